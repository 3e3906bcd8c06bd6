//! Turns what a file, a command or a broker gave into a value.

use std::cell::OnceCell;

use serde_json::Value as Json;

use crate::value::Value;
use crate::wiring::Feed;

/// More than a value may hold, since a feed may want one field of a large document.
pub(in crate::links) const LONGEST_PAYLOAD_BYTES: usize = 1 << 20;

/// Why a payload gives no value.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub(in crate::links) enum Unfit {
    #[error("expected JSON: {0}")]
    NotJson(String),
    #[error("the JSON has no field `{0}`")]
    NoField(String),
    #[error("the text is over the length limit of {} KiB", Value::LONGEST_BYTES >> 10)]
    TooLong,
}

pub(in crate::links) struct Payload<'a> {
    bytes: &'a [u8],
    /// Parsed once, however many feeds pick from it.
    json: OnceCell<Result<Json, Unfit>>,
}

impl<'a> Payload<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        Self { bytes: bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes), json: OnceCell::new() }
    }

    pub fn value_for(&self, feed: &Feed) -> Result<Value, Unfit> {
        let value = match &feed.field {
            Some(path) => self.field(path)?,
            None => String::from_utf8_lossy(self.bytes).as_ref().into(),
        };
        check_length(&value)?;
        Ok(scale(value, feed.factor))
    }

    fn field(&self, path: &str) -> Result<Value, Unfit> {
        let parse = || serde_json::from_slice(self.bytes).map_err(|error| Unfit::NotJson(error.to_string()));
        let json = self.json.get_or_init(parse).as_ref().map_err(Unfit::clone)?;
        Ok(match find(json, path).ok_or_else(|| Unfit::NoField(path.into()))? {
            Json::Null => Value::default(),
            Json::Bool(on) => Value::Bool(*on),
            Json::Number(number) => number.as_f64().map(Value::Number).unwrap_or_default(),
            Json::String(text) => text.as_str().into(),
            nested => nested.to_string().into(),
        })
    }
}

pub(in crate::links) fn check_length(value: &Value) -> Result<(), Unfit> {
    match value {
        Value::Text(text) if text.len() > Value::LONGEST_BYTES => Err(Unfit::TooLong),
        _ => Ok(()),
    }
}

/// A key may itself hold dots, as `pm2.5` does.
fn find<'a>(json: &'a Json, path: &str) -> Option<&'a Json> {
    let child = |key: &str| json.get(key).or_else(|| json.get(key.parse::<usize>().ok()?));
    child(path)
        .or_else(|| path.match_indices('.').find_map(|(at, _)| find(child(&path[..at])?, &path[at + 1..])))
}

/// Leaves alone what is no number, such as `unavailable`.
pub(super) fn scale(value: Value, factor: Option<f64>) -> Value {
    let number = value.as_number().filter(|_| !matches!(value, Value::Bool(_)));
    let product =
        number.zip(factor).map(|(number, factor)| number * factor).filter(|product| product.is_finite());
    // Fifteen digits drop the noise of binary fractions: 3 times 0.1 shows as 0.3.
    product.and_then(|product| format!("{product:.14e}").parse().ok()).map_or(value, Value::Number)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::wiring::FeedSource;

    fn value(payload: &str, field: Option<&str>, factor: Option<f64>) -> Result<Value, Unfit> {
        let source = FeedSource::Mqtt { topic: "topic".into() };
        let feed = Feed { value: "name".into(), source, field: field.map(Into::into), factor };
        Payload::new(payload.as_bytes()).value_for(&feed)
    }

    #[test]
    fn a_field_is_found_through_objects_lists_and_keys_with_dots() {
        let json = "\u{feff}{\"air\":{\"pm2.5\":[4,{\"ok\":true}],\"0\":\"zero\",\"none\":null}}";
        let field = |path| value(json, Some(path), None);
        assert_eq!(field("air.pm2.5.0"), Ok(4.into()));
        assert_eq!(field("air.pm2.5.1.ok"), Ok(true.into()));
        assert_eq!(field("air.pm2.5.1"), Ok(r#"{"ok":true}"#.into()));
        assert_eq!((field("air.0"), field("air.none")), (Ok("zero".into()), Ok("".into())));
        assert_eq!(field("air.co2"), Err(Unfit::NoField("air.co2".into())));
    }

    #[test]
    fn a_payload_with_no_field_stays_text() {
        assert_eq!(value("007", None, None), Ok("007".into()));
    }

    #[test]
    fn a_factor_scales_numbers_alone_and_adds_no_noise() {
        assert_eq!(value("3", None, Some(0.1)), Ok(0.3.into()));
        assert_eq!(value(r#"{"t":"48312"}"#, Some("t"), Some(0.001)), Ok(48.312.into()));
        assert_eq!(value("unavailable", None, Some(2.0)), Ok("unavailable".into()));
        assert_eq!(value("1e308", None, Some(10.0)), Ok("1e308".into()));
    }

    #[test]
    fn bad_payloads_are_refused_with_the_reason() {
        assert!(matches!(value(&"[".repeat(100_000), Some("0"), None), Err(Unfit::NotJson(_))));
        assert_eq!(value(&"x".repeat(Value::LONGEST_BYTES + 1), None, None), Err(Unfit::TooLong));
    }
}
