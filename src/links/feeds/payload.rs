//! Turns what a file, a command or a broker gave into a value, as docs/feeds.md describes it.

use std::borrow::Cow;
use std::cell::OnceCell;
use std::mem::{Discriminant, discriminant};

use super::encoding;
use super::json::{self, Document};
use crate::base::value::Value;
use crate::base::wiring::{Feed, FeedSource};

/// More than a value may hold, since a feed may want one field of a large document.
pub(in crate::links) const LONGEST_PAYLOAD_MIB: u64 = 2;
pub(in crate::links) const LONGEST_PAYLOAD_BYTES: usize = (LONGEST_PAYLOAD_MIB as usize) << 20;

/// What a payload holds for one feed.
#[derive(Clone, Debug, PartialEq)]
pub(in crate::links) enum Reading {
    Value(Value),
    /// The source says that it does not know.
    Nothing,
    /// The document lacks the field.
    Absent,
    Unfit(Unfit),
}

/// Why a source gives no value.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub(in crate::links) enum Unfit {
    #[error("{0}")]
    Unreadable(String),
    #[error("expected text in UTF-8, UTF-16 or Latin-1, but the data is binary")]
    NotText,
    #[error("`field` needs JSON: {0}")]
    NotJson(String),
    #[error("the text is over the length limit of {} KiB", Value::LONGEST_BYTES >> 10)]
    TooLong,
    #[error("the list or map is over the length limit of {} MiB", Value::LONGEST_JSON_BYTES >> 20)]
    JsonTooLong,
    #[error("`factor` needs a number alone, such as 48.5, but the reading has other text")]
    NotANumber,
    #[error("`factor` cannot tell whether the reading's comma marks decimals or thousands")]
    AmbiguousComma,
    #[error("the reading times `factor` is too large for a number")]
    Overflow,
}

/// Is the same for faults that are worth only one message between them.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(in crate::links) struct FaultKind {
    /// The value, unless all that share its source have the same fault.
    value: Option<String>,
    cause: Discriminant<Unfit>,
}

impl Unfit {
    pub fn is_of_whole_payload(&self) -> bool {
        matches!(self, Self::Unreadable(_) | Self::NotText | Self::NotJson(_))
    }

    pub fn kind(&self, value: &str) -> FaultKind {
        FaultKind { value: (!self.is_of_whole_payload()).then(|| value.into()), cause: discriminant(self) }
    }
}

/// It is decoded and parsed once at most, however many feeds pick from it.
pub(in crate::links) struct Payload<'a> {
    bytes: &'a [u8],
    text: OnceCell<Option<Cow<'a, str>>>,
    json: OnceCell<Result<Document, Unfit>>,
}

impl<'a> Payload<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        Self { bytes, text: OnceCell::new(), json: OnceCell::new() }
    }

    pub fn is_blank(&self) -> bool {
        self.text().is_some_and(|text| text.trim().is_empty())
    }

    pub fn read(&self, feed: &Feed) -> Reading {
        self.pick(feed).unwrap_or_else(Reading::Unfit)
    }

    fn text(&self) -> Option<&str> {
        self.text.get_or_init(|| encoding::decode(self.bytes)).as_deref()
    }

    fn pick(&self, feed: &Feed) -> Result<Reading, Unfit> {
        let text = self.text().ok_or(Unfit::NotText)?;
        let trimmed = text.trim();
        if trimmed.is_empty() || json::spells_nothing(trimmed) {
            return Ok(Reading::Nothing);
        }
        let value = match (&feed.field, &feed.source) {
            (Some(path), _) => {
                let parse = || Document::parse(trimmed).map_err(|error| Unfit::NotJson(error.to_string()));
                let document = self.json.get_or_init(parse).as_ref().map_err(Unfit::clone)?;
                match document.field(path) {
                    None => return Ok(Reading::Absent),
                    Some(None) => return Ok(Reading::Nothing),
                    Some(Some(value)) => value,
                }
            }
            // It may be the echo of a text field, whose spaces somebody typed.
            (None, FeedSource::Mqtt { .. }) if trimmed.replacen(',', ".", 1).parse::<f64>().is_err() => {
                text.into()
            }
            (None, _) => trimmed.into(),
        };
        check_length(&value)?;
        Ok(scale(value, feed.factor))
    }
}

pub(in crate::links) fn check_length(value: &Value) -> Result<(), Unfit> {
    match value.exceeded_limit() {
        None => Ok(()),
        Some(Value::LONGEST_JSON_BYTES) => Err(Unfit::JsonTooLong),
        Some(_) => Err(Unfit::TooLong),
    }
}

/// A word such as `unavailable` passes. Other text with a digit does not: it would be taken for the scaled reading.
pub(super) fn scale(value: Value, factor: Option<f64>) -> Reading {
    let Some(factor) = factor else { return Reading::Value(value) };
    let number = match &value {
        Value::Number(number) => Ok(*number),
        Value::Text(text) if json::spells_nothing(text.trim()) => return Reading::Nothing,
        Value::Text(text) if text.contains(char::is_numeric) => number_in(text.trim()),
        _ => return Reading::Value(value),
    };
    // Fifteen digits drop the noise of binary fractions: 3 times 0.1 shows as 0.3.
    let product = number.and_then(|number| {
        let rounded = format!("{:.14e}", number * factor).parse::<f64>().ok();
        rounded.filter(|product| product.is_finite()).ok_or(Unfit::Overflow)
    });
    product.map_or_else(Reading::Unfit, |product| Reading::Value(product.into()))
}

fn number_in(text: &str) -> Result<f64, Unfit> {
    if let Some((whole, fraction)) = text.trim_start_matches(['-', '+']).split_once(',') {
        if ![whole, fraction].iter().all(|part| part.bytes().all(|byte| byte.is_ascii_digit())) {
            return Err(Unfit::NotANumber);
        }
        if fraction.len() == 3 && (1..=3).contains(&whole.len()) && !whole.starts_with('0') {
            return Err(Unfit::AmbiguousComma);
        }
    }
    text.replacen(',', ".", 1).parse().map_err(|_| Unfit::NotANumber)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::links::rig::json_list;

    fn read(payload: impl AsRef<[u8]>, field: Option<&str>, factor: Option<f64>) -> Reading {
        let source = FeedSource::Mqtt { topic: "topic".into() };
        let feed = Feed { value: "name".into(), source, field: field.map(Into::into), factor };
        Payload::new(payload.as_ref()).read(&feed)
    }

    fn known(value: impl Into<Value>) -> Reading {
        Reading::Value(value.into())
    }

    #[test]
    fn a_field_is_found_through_objects_lists_and_keys_with_dots() {
        let json = "\u{feff}{\"air\":{\"pm2.5\":[4,{\"ok\":true}],\"0\":\"zero\",\"note\":\"\"}}\0\0";
        let field = |path| read(json, Some(path), None);
        assert_eq!(field("air.pm2.5.0"), known(4));
        assert_eq!(field("air.pm2.5.1.ok"), known(true));
        assert_eq!(field("air.pm2.5.1"), known(r#"{"ok":true}"#));
        assert_eq!([field("air.0"), field("air.note")], [known("zero"), known("")]);
        assert_eq!([field("air.co2"), field("air.pm2.5.2")], [Reading::Absent, Reading::Absent]);
    }

    #[test]
    fn a_map_keeps_the_order_of_its_keys_and_loses_its_spaces() {
        let json = r#"{"a.b": [0, {"rooms": {"porch": {"on": nan, "level": 3},
            "attic": ["caf\u00e9 \" \\", {}]}}]}"#;
        let rooms = r#"{"porch":{"on":null,"level":3},"attic":["café \" \\",{}]}"#;
        assert_eq!(read(json, Some("a.b.1.rooms"), None), known(rooms));
    }

    #[test]
    fn each_way_to_say_nothing_is_understood_bare_and_in_a_field_and_spares_the_other_fields() {
        for word in ["null", "NULL", "nan", "NaN", "-nan", "inf", "-Inf", "+INF", "Infinity", "-Infinity"] {
            let json = format!(r#"{{"pond":{{"ph":{word}}},"tank":[{word}, 6.5],"name":"{word}"}}"#);
            for path in ["pond.ph", "pond.ph.raw", "tank.0"] {
                assert_eq!(read(&json, Some(path), None), Reading::Nothing, "{json}");
            }
            assert_eq!(read(&json, Some("tank.1"), None), known(6.5));
            assert_eq!(read(&json, Some("name"), None), known(word));
            assert_eq!(read(&json, Some("name"), Some(2.0)), Reading::Nothing);
        }
        for payload in ["", " \r\n", "\0", "Null", " nAn\n", "-inf\0"] {
            assert_eq!(
                [None, Some("ph")].map(|field| read(payload, field, None)),
                [const { Reading::Nothing }; 2]
            );
        }
        assert_eq!(read("[1e999,2]", Some("0"), None), Reading::Nothing);
    }

    #[test]
    fn a_payload_with_no_field_stays_text_and_only_a_number_loses_its_spaces() {
        for text in ["007", "unavailable", "None", "info", "3,75", "volt=1.2V", " two words "] {
            assert_eq!(read(text, None, None), known(text));
        }
        assert_eq!(read("\t 19.50\r\n", None, None), known("19.50"));
    }

    #[test]
    fn a_whole_number_keeps_every_digit() {
        for digits in
            ["9007199254740995", "-9007199254740995", "18446744073709551615", "-89014103211118510720"]
        {
            assert_eq!(read(format!(r#"{{"id":{digits}}}"#), Some("id"), None), known(digits));
            assert_eq!(read(digits, None, None), known(digits));
        }
        assert_eq!(read("[9007199254740992]", Some("0"), None), known(9_007_199_254_740_992.0));
    }

    #[test]
    fn a_factor_scales_numbers_adds_no_noise_and_lets_words_pass() {
        assert_eq!(read("3", None, Some(0.1)), known(0.3));
        assert_eq!(read(r#"{"t":"48312"}"#, Some("t"), Some(0.001)), known(48.312));
        assert_eq!(read("unavailable", None, Some(2.0)), known("unavailable"));
        assert_eq!(read("[true]", Some("0"), Some(2.0)), known(true));
    }

    #[test]
    fn a_factor_reads_a_decimal_comma_unless_it_could_mark_thousands() {
        for (text, doubled) in [("3,75", 7.5), (" -8,5\n", -17.0), ("0,125", 0.25), ("1013,250", 2026.5)] {
            assert_eq!(read(text, None, Some(2.0)), known(doubled));
        }
        assert_eq!(read("-4,250", None, Some(2.0)), Reading::Unfit(Unfit::AmbiguousComma));
    }

    #[test]
    fn no_reading_gets_past_a_factor_unscaled() {
        for text in ["volt=1.2V", "230 V", "1.234,5", "1,2,3", "0x1F", "[5]", "２３"] {
            assert_eq!(read(text, None, Some(2.0)), Reading::Unfit(Unfit::NotANumber), "{text}");
        }
        assert_eq!(read("1e308", None, Some(10.0)), Reading::Unfit(Unfit::Overflow));
    }

    #[test]
    fn a_list_may_be_as_long_as_its_limit_bare_or_in_a_field() {
        let too_long = Reading::Unfit(Unfit::JsonTooLong);
        let (longest, longer) =
            (json_list(Value::LONGEST_JSON_BYTES), json_list(Value::LONGEST_JSON_BYTES + 1));
        for (list, reading) in [(&longest, known(longest.as_str())), (&longer, too_long)] {
            assert!(read(list, None, None) == reading);
            assert!(read(format!(r#"{{"songs":{list}}}"#), Some("songs"), None) == reading);
        }
    }

    #[test]
    fn bad_payloads_are_refused_with_the_reason() {
        assert!(matches!(read("[".repeat(100_000), Some("0"), None), Reading::Unfit(Unfit::NotJson(_))));
        assert_eq!(read("x".repeat(Value::LONGEST_BYTES + 1), None, None), Reading::Unfit(Unfit::TooLong));
        assert_eq!(read(b"GIF89a\x01\0\0\x80", None, None), Reading::Unfit(Unfit::NotText));
    }
}
