//! Changes to a TOML file's text that leave the rest of it byte for byte.

use std::ops::Range;

use super::node::Node;

pub(super) struct Edits<'a> {
    file: &'a str,
    newline: &'static str,
    changes: Vec<(Range<usize>, String)>,
}

impl<'a> Edits<'a> {
    pub fn new(file: &'a str) -> Self {
        Self { file, newline: if file.contains("\r\n") { "\r\n" } else { "\n" }, changes: Vec::new() }
    }

    pub fn replace(&mut self, span: Range<usize>, text: String) {
        self.changes.push((span, text));
    }

    /// Below the comment that opens the file, unless that belongs to a table.
    pub fn add_at_the_top(&mut self, line: &str) {
        let is_comment = |line: &&str| line.trim_start().starts_with('#') && line.ends_with('\n');
        let end: usize = self.file.split_inclusive('\n').take_while(is_comment).map(str::len).sum();
        let is_table_next = self.file[end..].trim_start_matches([' ', '\t']).starts_with('[');
        let (at, newlines) = if is_table_next { (0, 2) } else { (end, 1) };
        self.replace(at..at, line.to_owned() + &self.newline.repeat(newlines));
    }

    /// Adds a key to the table that `sibling` is in, and writes it in the same manner.
    pub fn add_after(&mut self, sibling: &Node, key: &str, value: &str) {
        // Only a mistake puts a table here, and its span may be that of its key.
        if !sibling.holds_only_text() {
            return;
        }
        let (before, end) = (&self.file[..sibling.key_span.start], sibling.span().end);
        let (at, lead) = match &sibling.inline_prefix {
            Some(prefix) => (end, format!(", {prefix}")),
            None => {
                let indent_and_prefix = before.rsplit('\n').next().unwrap_or_default();
                let line_end = self.file[end..].find(['\r', '\n']).map_or(self.file.len(), |rest| end + rest);
                (line_end, format!("{}{indent_and_prefix}", self.newline))
            }
        };
        self.replace(at..at, format!("{lead}{key} = {value}"));
    }

    pub fn apply(mut self) -> String {
        self.changes.sort_by_key(|(span, _)| (span.start, span.end));
        let (mut text, mut done) = (String::new(), 0);
        for (span, replacement) in &self.changes {
            text.push_str(self.file.get(done..span.start).unwrap_or_default());
            text.push_str(replacement);
            done = span.end;
        }
        text + self.file.get(done..).unwrap_or_default()
    }
}
