use std::borrow::Cow;

use super::Diagnostic;
use super::excerpt::{Excerpt, Index};

const MARK: &str = "\u{feff}";

/// Decodes UTF-8 or UTF-16, with or without a byte-order mark, and makes every line end in LF.
pub(super) fn decode(name: &str, bytes: &[u8]) -> Result<String, Diagnostic> {
    if let [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] | [_, 0, 0, 0, ..] | [0, 0, 0, _, ..] = bytes {
        return Err(Diagnostic::in_file(name, "this is UTF-32 or not text at all; save it as UTF-8"));
    }
    let text = match bytes {
        [0xff, 0xfe, ..] | [_, 0, ..] => from_utf16(name, bytes, u16::from_le_bytes)?,
        [0xfe, 0xff, ..] | [0, _, ..] => from_utf16(name, bytes, u16::from_be_bytes)?,
        _ => from_utf8(name, bytes)?,
    };
    let body = text.strip_prefix(MARK).unwrap_or(&text);
    // Most files need no further copy.
    if body.len() == text.len() && !body.contains('\r') {
        return Ok(text);
    }
    Ok(body.replace("\r\n", "\n").replace('\r', "\n"))
}

/// Decodes UTF-8, or UTF-16 with a byte-order mark, and replaces whatever is broken.
pub(crate) fn decode_lossy(bytes: &[u8]) -> Cow<'_, str> {
    match bytes {
        [0xff, 0xfe, body @ ..] => String::from_utf16_lossy(&units(body, u16::from_le_bytes)).into(),
        [0xfe, 0xff, body @ ..] => String::from_utf16_lossy(&units(body, u16::from_be_bytes)).into(),
        _ => String::from_utf8_lossy(without_mark(bytes)),
    }
}

fn units(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Vec<u16> {
    bytes.as_chunks().0.iter().copied().map(unit).collect()
}

fn without_mark(utf8: &[u8]) -> &[u8] {
    utf8.strip_prefix(MARK.as_bytes()).unwrap_or(utf8)
}

fn from_utf16(name: &str, bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, Diagnostic> {
    let text = String::from_utf16(&units(bytes, unit)).ok().filter(|_| bytes.len().is_multiple_of(2));
    text.ok_or_else(|| Diagnostic::in_file(name, "this is broken UTF-16; save it as UTF-8"))
}

fn from_utf8(name: &str, bytes: &[u8]) -> Result<String, Diagnostic> {
    let bytes = without_mark(bytes);
    str::from_utf8(bytes).map(str::to_owned).map_err(|error| not_utf8(name, bytes, error.valid_up_to()))
}

/// A code page cannot be told from its bytes, and a wrong guess would show wrong text.
fn not_utf8(name: &str, bytes: &[u8], at: usize) -> Diagnostic {
    let text = String::from_utf8_lossy(bytes);
    let excerpt = Excerpt::new(&text, &Index::new(&text), at..at + char::REPLACEMENT_CHARACTER.len_utf8());
    let byte =
        if excerpt.blamed_secrets.is_empty() { format!("byte 0x{:02x}", bytes[at]) } else { "a byte".into() };
    let cause = format!(
        "{byte} is not UTF-8: the file is in a legacy encoding such as Windows-1252 or Latin-1; save it as UTF-8"
    );
    Diagnostic::quoting(name, &excerpt, &cause)
}

#[cfg(test)]
mod tests {
    use super::*;

    const CLEAN: &str = "a = \"21 °C\"\nb = 2\n";

    #[test]
    fn marks_line_ends_and_utf16_read_like_a_clean_file() {
        let windows = CLEAN.replace('\n', "\r\n");
        let marked = format!("\u{feff}{windows}");
        for text in [&windows, &marked] {
            let little: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
            let big: Vec<u8> = text.encode_utf16().flat_map(u16::to_be_bytes).collect();
            for bytes in [text.as_bytes(), &little, &big] {
                assert_eq!(decode("f", bytes).unwrap(), CLEAN);
                assert!(text != &marked || decode_lossy(bytes) == windows);
            }
        }
    }

    #[test]
    fn utf16_that_is_cut_short_or_has_half_a_pair_is_refused() {
        for bytes in [&b"\xff\xfea\0b"[..], b"\xfe\xff\0a\xd8\0"] {
            assert!(decode("f", bytes).unwrap_err().to_string().contains("broken UTF-16"));
        }
    }

    #[test]
    fn a_code_page_is_refused_by_name_and_line() {
        let message = decode("f", b"a = 1\nb = \"21 \xb0C\"").unwrap_err().to_string();
        assert!(message.starts_with("f:2:9: byte 0xb0") && message.contains("Windows-1252"), "{message}");
    }
}
