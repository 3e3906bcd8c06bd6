use std::io::{self, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, anyhow};

use super::output::print;
use crate::base::text_file::{TextFile, decode_lossy, read_stream};
use crate::scene::{Scene, upgrade, with_assets_optional};

const SIZE_LIMIT_MIB: u64 = 16;

#[derive(clap::Args)]
pub(super) struct Args {
    /// The scene file, which is left as it is
    scene: PathBuf,
}

#[derive(PartialEq)]
enum Assets {
    Found,
    Unreadable,
}

pub(super) fn run(args: Args) -> anyhow::Result<()> {
    let (name, bytes) = (args.scene.display().to_string(), read_stream(&args.scene, SIZE_LIMIT_MIB)?);
    let (source, path) = (TextFile::decode(&name, &bytes)?, std::path::absolute(&args.scene)?);
    let folder = path.parent().unwrap_or(Path::new(""));
    let assets = load(&source, folder)?;
    let mut upgraded = upgrade(&source)?;
    if upgraded.text == source.text() {
        writeln!(io::stderr(), "note: {name} is in format 2 already")?;
        return Ok(print(&bytes)?);
    }
    load(&TextFile::new(format!("{name} in format 2"), &upgraded.text), folder)
        .context("the upgraded scene would not load, so keep this one, which still works")?;

    if assets == Assets::Unreadable {
        upgraded.notes.push("a picture or a font cannot be read from here. `check` names it.".into());
    }
    for note in &upgraded.notes {
        writeln!(io::stderr(), "note: {note}")?;
    }
    let newline = if decode_lossy(&bytes).contains("\r\n") { "\r\n" } else { "\n" };
    Ok(print(upgraded.text.replace('\n', newline).as_bytes())?)
}

fn load(source: &TextFile, folder: &Path) -> anyhow::Result<Assets> {
    let Err(mistake) = Scene::parse(source, folder) else { return Ok(Assets::Found) };
    match with_assets_optional(source).map(|text| Scene::parse(&TextFile::new("", text), folder)) {
        Some(Ok(_)) => Ok(Assets::Unreadable),
        _ => Err(anyhow!("{mistake}")),
    }
}
