//! What a control holds, and what flows between a scene and the world outside.

use std::fmt;
use std::sync::Arc;

use serde::{Deserialize, Serialize, Serializer};

/// A truth value, a number or some text. Each reads as the others where that makes sense.
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(untagged, expecting = "expected true, false, a number or a string")]
#[non_exhaustive]
pub enum Value {
    /// On or off.
    Bool(bool),
    /// A number.
    Number(f64),
    /// Text, which is never interpreted as anything but a value.
    Text(Arc<str>),
}

impl Value {
    /// The longest text that a named value may hold, in bytes.
    pub(crate) const LONGEST_BYTES: usize = 64 * 1024;
    /// The same for a list or a map, as JSON.
    pub(crate) const LONGEST_JSON_BYTES: usize = 1 << 20;
    const ON_WORDS: [&str; 3] = ["true", "on", "yes"];
    const OFF_WORDS: [&str; 7] = ["", "false", "off", "no", "null", "unknown", "unavailable"];

    /// The finite number that it is or spells. On is 1 and off is 0.
    pub fn as_number(&self) -> Option<f64> {
        match self {
            Self::Bool(on) => Some(f64::from(u8::from(*on))),
            Self::Number(number) => Some(*number),
            Self::Text(text) => text.trim().parse().ok(),
        }
        .filter(|number| number.is_finite())
    }

    /// Whether it counts as on. Off are false, zero, no text, and words such as `off`, `no` and `unavailable`.
    pub fn is_on(&self) -> bool {
        self.as_number().map_or_else(|| !self.is_one_of(&Self::OFF_WORDS), |number| number != 0.0)
    }

    /// The length limit in bytes, if it is over it.
    pub(crate) fn exceeded_limit(&self) -> Option<usize> {
        let Self::Text(text) = self else { return None };
        Some(Self::limit_of(text)).filter(|&limit| text.len() > limit)
    }

    pub(crate) fn limit_of(text: &str) -> usize {
        if text.trim_start().starts_with(['[', '{']) { Self::LONGEST_JSON_BYTES } else { Self::LONGEST_BYTES }
    }

    /// Whether both say the same: `"40.0"` matches 40, and `"ON"` matches true.
    pub(crate) fn matches(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Text(a), Self::Text(b)) => a == b,
            (Self::Bool(true), text @ Self::Text(_)) | (text @ Self::Text(_), Self::Bool(true)) => {
                text.is_one_of(&Self::ON_WORDS) || text.as_number() == Some(1.0)
            }
            (Self::Bool(false), other) | (other, Self::Bool(false)) => !other.is_on(),
            _ => self.as_number() == other.as_number(),
        }
    }

    fn is_one_of(&self, words: &[&str]) -> bool {
        matches!(self, Self::Text(text) if words.iter().any(|word| text.trim().eq_ignore_ascii_case(word)))
    }
}

impl Default for Value {
    fn default() -> Self {
        "".into()
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Bool(on) => on.fmt(f),
            // Adding zero turns -0 into 0.
            Self::Number(number) => (number + 0.0).fmt(f),
            Self::Text(text) => text.fmt(f),
        }
    }
}

impl Serialize for Value {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match *self {
            Self::Bool(on) => serializer.serialize_bool(on),
            // 40, not 40.0: readers in typed languages expect an integer.
            Self::Number(number) if number.fract() == 0.0 && number.abs() < 1e15 => {
                serializer.serialize_i64(number as i64)
            }
            Self::Number(number) => serializer.serialize_f64(number),
            Self::Text(ref text) => serializer.serialize_str(text),
        }
    }
}

impl From<bool> for Value {
    fn from(on: bool) -> Self {
        Self::Bool(on)
    }
}

impl From<f64> for Value {
    fn from(number: f64) -> Self {
        Self::Number(number)
    }
}

impl From<i32> for Value {
    fn from(number: i32) -> Self {
        Self::Number(number.into())
    }
}

impl From<&str> for Value {
    fn from(text: &str) -> Self {
        Self::Text(text.into())
    }
}

impl From<String> for Value {
    fn from(text: String) -> Self {
        Self::Text(text.into())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_from_outside_reads_as_a_switch_would_expect() {
        for (text, on) in
            [("ON", true), ("off", false), ("0.0", false), ("2", true), ("", false), ("heat", true)]
        {
            assert_eq!(Value::from(text).is_on(), on, "{text}");
        }
    }

    #[test]
    fn values_of_different_types_match_by_meaning() {
        assert!(Value::from("40.0").matches(&40.into()) && Value::from("ON").matches(&true.into()));
        assert!(!Value::from("heat").matches(&true.into()) && !Value::from("007").matches(&"7".into()));
    }

    #[test]
    fn whole_numbers_are_written_without_a_point() {
        assert_eq!(serde_json::to_string(&[Value::from(40), Value::from(0.5)]).unwrap(), "[40,0.5]");
        assert_eq!(Value::from(-0.0).to_string(), "0");
    }
}
