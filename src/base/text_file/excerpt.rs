//! The line that an error quotes, with its secrets masked.

use std::ops::Range;

use super::secrets::{MASK, boundary, masked, pins_of, secrets_in_toml, surroundings};

/// How many characters of a long line are shown on each side of the mistake.
const SHOWN: usize = 80;
/// How far before and after a mistake is searched for what marks a secret, such as its key or its table.
const SEARCHED_BYTES: (usize, usize) = (8192, 2048);
const BLOCK_BYTES: usize = 4096;

/// What every error needs to know of the whole text.
#[derive(Clone, Debug)]
pub(super) struct Index {
    /// Where each block of the text starts.
    blocks: Vec<Position>,
    pins: Vec<String>,
}

impl Index {
    pub fn new(text: &str) -> Self {
        let mut blocks = vec![Position::default()];
        for block in text.as_bytes().chunks_exact(BLOCK_BYTES) {
            blocks.push(blocks[blocks.len() - 1].after(block));
        }
        Self { blocks, pins: pins_of(text) }
    }

    fn position(&self, text: &str, at: usize) -> Position {
        self.blocks[at / BLOCK_BYTES].after(&text.as_bytes()[at - at % BLOCK_BYTES..at])
    }
}

/// Both count from 0.
#[derive(Clone, Copy, Debug, Default)]
struct Position {
    line: usize,
    column: usize,
}

impl Position {
    fn after(mut self, utf8: &[u8]) -> Self {
        for &byte in utf8 {
            match byte {
                b'\n' => self = Self { line: self.line + 1, column: 0 },
                // The rest of a character.
                0x80..=0xbf => {}
                _ => self.column += 1,
            }
        }
        self
    }
}

pub(super) struct Excerpt {
    pub line: usize,
    /// In the line as it is masked, since the true one would tell how long a secret is.
    pub column: usize,
    /// What is shown before the mistake.
    pub lead: String,
    /// What is shown from the mistake on.
    pub rest: String,
    /// How many characters of `rest` are to blame.
    pub blamed_length: usize,
    /// Those that the span touches, which the cause may repeat.
    pub blamed_secrets: String,
}

impl Excerpt {
    pub fn new(text: &str, index: &Index, span: Range<usize>) -> Self {
        let start = boundary(text, span.start);
        let position = index.position(text, start);

        let from = boundary(text, start.saturating_sub(SEARCHED_BYTES.0));
        let near = &text[from..boundary(text, start + SEARCHED_BYTES.1)];
        let (start, end) = (start - from, boundary(near, span.end.max(start) - from));
        let kept = surroundings(near, start..end);
        let (start, end, near) = (start - kept.start, end - kept.start, &near[kept]);
        let line_start = near[..start].rfind('\n').map_or(0, |end| end + 1);
        let line_end = near[start..].find('\n').map_or(near.len(), |length| start + length);

        let secrets = secrets_in_toml(near, line_start..line_end, &index.pins);
        let blamed = secrets.iter().filter(|secret| secret.start < end && start < secret.end);
        let blamed_secrets = blamed.map(|secret| &near[secret.clone()]).collect::<Vec<_>>().join("\n");

        let in_line = |at: usize| at.clamp(line_start, line_end) - line_start;
        let secrets = secrets.iter().map(|secret| in_line(secret.start)..in_line(secret.end));
        let secrets: Vec<_> = secrets.filter(|secret| !secret.is_empty()).collect();
        let shown = masked(&near[line_start..line_end], &secrets);
        let (shown_start, shown_end) =
            (moved(in_line(start), &secrets).start, moved(in_line(end), &secrets).end);
        let (lead, rest) = shown.split_at(shown_start);

        let lead_length = lead.chars().count();
        let printable = |c: char| if c.is_control() { ' ' } else { c };
        Self {
            line: position.line + 1,
            column: position.column - near[line_start..start].chars().count() + lead_length + 1,
            lead: lead.chars().skip((lead_length + 1).saturating_sub(SHOWN)).map(printable).collect(),
            rest: rest.chars().take(SHOWN).map(printable).collect(),
            blamed_length: shown[shown_start..shown_end].chars().count().clamp(1, SHOWN),
            blamed_secrets,
        }
    }
}

/// Where a place is once `secrets` are masked. One inside a secret becomes the whole mask.
fn moved(at: usize, secrets: &[Range<usize>]) -> Range<usize> {
    let earlier = secrets.iter().filter(|secret| secret.end <= at);
    let (hidden, masks) =
        earlier.fold((0, 0), |(hidden, masks), secret| (hidden + secret.len(), masks + MASK.len()));
    match secrets.iter().find(|secret| secret.start < at && at < secret.end) {
        Some(secret) => secret.start - hidden + masks..secret.start - hidden + masks + MASK.len(),
        None => at - hidden + masks..at - hidden + masks,
    }
}

#[cfg(test)]
mod tests {
    use crate::base::text_file::TextFile;

    #[test]
    fn lines_and_columns_are_counted_far_into_a_file_and_far_along_a_line() {
        let text = format!("{}a = '{}' oops", "# naïve\n".repeat(3000), "é".repeat(20_000));
        let error = TextFile::new("f", &text).error(text.len() - 4..text.len(), "no").to_string();
        assert!(error.starts_with("f:3001:20008: no\n 3001 | éé"), "{error}");
        assert!(error.ends_with(&format!("é' oops\n      | {}^^^^", " ".repeat(79))), "{error}");
    }

    #[test]
    fn a_huge_value_is_not_repeated_in_full() {
        let source = TextFile::new("f", format!("a = '{}'", "é".repeat(50_000)));
        assert!(source.error(0..1, source.text()).to_string().len() < 9000);
        let error = source.parse_toml::<std::collections::HashMap<String, f32>>().unwrap_err().to_string();
        assert!(error.len() < 400 && error.contains("expected a number"), "{error}");
    }
}
