use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

use super::Diagnostic;

/// Decodes UTF-8 or UTF-16, with or without a byte-order mark, and makes every line end in LF.
pub(super) fn decode(name: &str, bytes: &[u8]) -> Result<String, Diagnostic> {
    if let [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] | [_, 0, 0, 0, ..] | [0, 0, 0, _, ..] = bytes {
        return Err(Diagnostic::in_file(name, "this is UTF-32 or not text at all; save it as UTF-8"));
    }
    let (encoding, mark_length) = Encoding::for_bom(bytes).unwrap_or(match bytes {
        [_, 0, ..] => (UTF_16LE, 0),
        [0, _, ..] => (UTF_16BE, 0),
        _ => (UTF_8, 0),
    });
    let body = &bytes[mark_length..];
    match encoding.decode_without_bom_handling_and_without_replacement(body) {
        Some(text) if text.contains('\r') => Ok(text.replace("\r\n", "\n").replace('\r', "\n")),
        Some(text) => Ok(text.into_owned()),
        None if encoding == UTF_8 => Err(not_utf8(name, body)),
        None => {
            Err(Diagnostic::in_file(name, format!("this is broken {}; save it as UTF-8", encoding.name())))
        }
    }
}

/// A code page cannot be told from its bytes, and a wrong guess would show wrong text.
fn not_utf8(name: &str, bytes: &[u8]) -> Diagnostic {
    let at = Encoding::utf8_valid_up_to(bytes);
    let cause = format!(
        "byte 0x{:02x} is not UTF-8: the file is in a legacy encoding such as Windows-1252 or Latin-1; save it as UTF-8",
        bytes[at]
    );
    Diagnostic::at_span(name, &String::from_utf8_lossy(bytes), at..at, cause)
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
            }
        }
    }

    #[test]
    fn a_code_page_is_refused_by_name_and_line() {
        let message = decode("f", b"a = 1\nb = \"21 \xb0C\"").unwrap_err().to_string();
        assert!(message.starts_with("f:2:9: byte 0xb0") && message.contains("Windows-1252"), "{message}");
    }
}
