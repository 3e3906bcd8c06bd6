//! A trace file, which may still be growing.

use std::cell::{Cell, RefCell};
use std::fs::File;
use std::io::{Read, Seek, SeekFrom};
use std::path::PathBuf;

use serde_json::Value;

use super::{artefact, eventually};

/// A pattern is a JSON object: a line matches if it has all of those fields, with those values.
pub struct Trace {
    path: PathBuf,
    lines: RefCell<Vec<Value>>,
    bytes_read: Cell<u64>,
    /// How many lines `expect` has gone past.
    cursor: Cell<usize>,
}

impl Trace {
    pub fn new(path: PathBuf) -> Self {
        Self { path, lines: RefCell::default(), bytes_read: Cell::default(), cursor: Cell::default() }
    }

    /// Waits for a matching line after the one that was last expected.
    #[track_caller]
    pub fn expect(&self, pattern: Value) -> Value {
        eventually(|| {
            self.catch_up();
            let lines = self.lines.borrow();
            let found = (self.cursor.get()..lines.len()).find(|&index| matches(&lines[index], &pattern));
            let index =
                found.ok_or_else(|| format!("{pattern} after line {} of the trace", self.cursor.get()))?;
            self.cursor.set(index + 1);
            Ok(lines[index].clone())
        })
    }

    /// Every matching line so far.
    pub fn all(&self, pattern: Value) -> Vec<Value> {
        self.catch_up();
        self.lines.borrow().iter().filter(|line| matches(line, &pattern)).cloned().collect()
    }

    /// One field of every matching line so far.
    pub fn column(&self, pattern: Value, field: &str) -> Vec<Value> {
        self.all(pattern).iter().map(|line| line[field].clone()).collect()
    }

    fn catch_up(&self) {
        let Ok(mut file) = File::open(&self.path) else { return };
        let mut news = Vec::new();
        file.seek(SeekFrom::Start(self.bytes_read.get())).and_then(|_| file.read_to_end(&mut news)).unwrap();
        for line in news.split_inclusive(|&byte| byte == b'\n').filter(|line| line.ends_with(b"\n")) {
            self.bytes_read.set(self.bytes_read.get() + line.len() as u64);
            self.lines.borrow_mut().push(serde_json::from_slice(line).unwrap());
        }
    }
}

fn matches(line: &Value, pattern: &Value) -> bool {
    pattern.as_object().unwrap().iter().all(|(field, wanted)| match (line.get(field), wanted.as_f64()) {
        (Some(found), Some(number)) => found.as_f64() == Some(number),
        (found, _) => found == Some(wanted),
    })
}

impl Drop for Trace {
    fn drop(&mut self) {
        if std::thread::panicking() {
            let text = std::fs::read_to_string(&self.path).unwrap_or_default();
            let _ = std::fs::write(artefact("jsonl"), &text);
            let lines: Vec<&str> = text.lines().collect();
            eprintln!("--- end of the trace ---\n{}", lines[lines.len().saturating_sub(25)..].join("\n"));
        }
    }
}
