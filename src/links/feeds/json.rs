//! JSON as devices write it.

use std::borrow::Cow;

use serde_json::Value as Json;

use crate::base::value::Value;

/// Past this, not every whole number is an `f64`.
const LARGEST_EXACT: u128 = 1 << 53;

pub(super) fn parse(text: &str) -> serde_json::Result<Json> {
    serde_json::from_str(&mend(text))
}

/// Whether it is how some language prints a number that it does not have.
pub(super) fn spells_nothing(word: &str) -> bool {
    let unsigned = word.strip_prefix(['-', '+']).unwrap_or(word);
    word.eq_ignore_ascii_case("null")
        || ["nan", "inf", "infinity"].iter().any(|known| unsigned.eq_ignore_ascii_case(known))
}

/// A key may itself hold dots, as `pm2.5` does. All that is below a `null` is `null`.
pub(super) fn find<'a>(json: &'a Json, path: &str) -> Option<&'a Json> {
    if json.is_null() {
        return Some(json);
    }
    let child = |key: &str| json.get(key).or_else(|| json.get(key.parse::<usize>().ok()?));
    child(path)
        .or_else(|| path.match_indices('.').find_map(|(at, _)| find(child(&path[..at])?, &path[at + 1..])))
}

/// `None` for `null`.
pub(super) fn to_value(json: &Json) -> Option<Value> {
    Some(match json {
        Json::Null => return None,
        Json::Bool(on) => Value::Bool(*on),
        Json::Number(number) => match number.as_i128() {
            Some(whole) if whole.unsigned_abs() > LARGEST_EXACT => whole.to_string().into(),
            _ => Value::Number(number.as_f64()?),
        },
        Json::String(text) => text.as_str().into(),
        nested => nested.to_string().into(),
    })
}

/// Replaces the bare words that would fail the whole document, or lose digits. Strings stay as they are.
fn mend(text: &str) -> Cow<'_, str> {
    let is_in_word = |byte: &u8| byte.is_ascii_alphanumeric() || b"+-.".contains(byte);
    let (bytes, mut mended, mut copied, mut at) = (text.as_bytes(), String::new(), 0, 0);
    while let Some(byte) = bytes.get(at) {
        let start = at;
        at += 1;
        if *byte == b'"' {
            while let Some(&byte) = bytes.get(at) {
                at += if byte == b'\\' { 2 } else { 1 };
                if byte == b'"' {
                    break;
                }
            }
        } else if is_in_word(byte) {
            at += bytes[at..].iter().take_while(|byte| is_in_word(byte)).count();
            if let Some(better) = replacement(&text[start..at]) {
                mended.extend([&text[copied..start], &better]);
                copied = at;
            }
        }
    }
    if copied == 0 { text.into() } else { (mended + &text[copied..]).into() }
}

fn replacement(word: &str) -> Option<Cow<'static, str>> {
    let digits = word.strip_prefix('-').unwrap_or(word);
    if !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit()) {
        let fits = word.parse::<i64>().is_ok() || word.parse::<u64>().is_ok();
        return (!fits).then(|| format!("\"{word}\"").into());
    }
    let is_nothing = spells_nothing(word) || word.parse().is_ok_and(f64::is_infinite);
    (is_nothing && word != "null").then_some("null".into())
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #[test]
        fn no_string_is_altered(text in r#"(nan|inf|["\\é:, ]|99999999999999999999){0,12}"#) {
            let quoted = Json::from(text.as_str());
            let parsed = parse(&format!("{{{quoted}:[{quoted},nan]}}")).unwrap();
            prop_assert_eq!(parsed, serde_json::json!({ text: [quoted, null] }));
        }

        #[test]
        fn a_document_cut_anywhere_is_refused(length in 0..30_usize) {
            let cut: String = r#"{"é\"\\":[-inf,"\é",1e999,nan]}"#.chars().take(length).collect();
            prop_assert!(parse(&cut).is_err());
        }
    }
}
