//! Where a command's result goes: to a file, or with `-` to standard output.

use std::fs::File;
use std::io::{self, Write};
use std::path::Path;

use anyhow::Context;

pub(super) fn is_stdout(path: &Path) -> bool {
    path == Path::new("-")
}

pub(super) fn open(path: &Path) -> anyhow::Result<Box<dyn Write>> {
    if is_stdout(path) {
        return Ok(Box::new(io::stdout()));
    }
    Ok(Box::new(File::create(path).with_context(|| cannot_write(path))?))
}

pub(super) fn save(path: &Path, bytes: &[u8]) -> anyhow::Result<()> {
    if is_stdout(path) {
        return Ok(print(bytes)?);
    }
    std::fs::write(path, bytes).with_context(|| cannot_write(path))
}

pub(super) fn print(bytes: &[u8]) -> io::Result<()> {
    let mut out = io::stdout().lock();
    out.write_all(bytes).and_then(|()| out.flush())
}

fn cannot_write(path: &Path) -> String {
    format!("cannot write {}", path.display())
}
