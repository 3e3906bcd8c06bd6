//! JSON as devices write it.

use std::borrow::Cow;
use std::collections::HashMap;

use serde_json::value::RawValue;
use serde_json::{Deserializer, Value as Json};

use crate::base::value::Value;

/// Past this, not every whole number is an `f64`.
const LARGEST_EXACT: u128 = 1 << 53;

pub(super) struct Document {
    text: String,
    /// It sorts the keys of its maps.
    tree: Json,
}

impl Document {
    pub fn parse(text: &str) -> serde_json::Result<Self> {
        let text = mend(text).into_owned();
        Ok(Self { tree: serde_json::from_str(&text)?, text })
    }

    /// `None` if it lacks the field, and `Some(None)` if that is `null`.
    pub fn field(&self, path: &str) -> Option<Option<Value>> {
        let mut keys = Vec::new();
        Some(match find(&self.tree, path, &mut keys)? {
            Json::Null => None,
            Json::Bool(on) => Some(Value::Bool(*on)),
            Json::Number(number) => match number.as_i128() {
                Some(whole) if whole.unsigned_abs() > LARGEST_EXACT => Some(whole.to_string().into()),
                _ => number.as_f64().map(Value::Number),
            },
            Json::String(text) => Some(text.as_str().into()),
            Json::Array(_) | Json::Object(_) => keys
                .into_iter()
                .try_rfold(self.text.as_str(), text_of_child)
                .and_then(compact)
                .map(Value::from),
        })
    }
}

/// Valid JSON with no white space between its tokens, and no needless escapes. Keys keep their order.
pub(in crate::links) fn compact(mut json: &str) -> Option<String> {
    let mut compacted = String::new();
    while let Some(quote) = json.find('"') {
        let mut strings = Deserializer::from_str(&json[quote..]).into_iter::<String>();
        compacted.extend(json[..quote].split_ascii_whitespace());
        compacted += &serde_json::to_string(&strings.next()?.ok()?).ok()?;
        json = &json[quote + strings.byte_offset()..];
    }
    compacted.extend(json.split_ascii_whitespace());
    Some(compacted)
}

/// Whether it is how some language prints a number that it does not have.
pub(super) fn spells_nothing(word: &str) -> bool {
    let unsigned = word.strip_prefix(['-', '+']).unwrap_or(word);
    word.eq_ignore_ascii_case("null")
        || ["nan", "inf", "infinity"].iter().any(|known| unsigned.eq_ignore_ascii_case(known))
}

/// A key may itself hold dots, as `pm2.5` does. All that is below a `null` is `null`.
/// `keys` gains those that lead to what is found, the innermost first.
fn find<'a, 'p>(json: &'a Json, path: &'p str, keys: &mut Vec<&'p str>) -> Option<&'a Json> {
    if json.is_null() {
        return Some(json);
    }
    let child = |key: &str| json.get(key).or_else(|| json.get(key.parse::<usize>().ok()?));
    let (key, found) = child(path).map(|found| (path, found)).or_else(|| {
        let below = |(at, _)| Some((&path[..at], find(child(&path[..at])?, &path[at + 1..], keys)?));
        path.match_indices('.').find_map(below)
    })?;
    keys.push(key);
    Some(found)
}

fn text_of_child<'a>(json: &'a str, key: &str) -> Option<&'a str> {
    let child = if json.starts_with('[') {
        *serde_json::from_str::<Vec<&RawValue>>(json).ok()?.get(key.parse::<usize>().ok()?)?
    } else {
        *serde_json::from_str::<HashMap<String, &RawValue>>(json).ok()?.get(key)?
    };
    Some(child.get())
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
            let parsed = Document::parse(&format!("{{{quoted}:[{quoted},nan]}}")).unwrap().tree;
            prop_assert_eq!(parsed, serde_json::json!({ text: [quoted, null] }));
        }

        #[test]
        fn a_document_cut_anywhere_is_refused(length in 0..30_usize) {
            let cut: String = r#"{"é\"\\":[-inf,"\é",1e999,nan]}"#.chars().take(length).collect();
            prop_assert!(Document::parse(&cut).is_err());
        }
    }
}
