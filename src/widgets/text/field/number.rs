//! What a field that is for a number accepts.

use crate::base::locale::Locale;

/// A plain decimal number between two limits, either of which may be missing.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct NumberLimits {
    pub min: Option<f64>,
    pub max: Option<f64>,
}

impl NumberLimits {
    pub fn accept(self, text: &str) -> bool {
        // Rust also reads `1e3` and `inf`, which a device may not.
        let is_plain = text.bytes().all(|byte| byte.is_ascii_digit() || b"-.".contains(&byte));
        let range = self.min.unwrap_or(f64::MIN)..=self.max.unwrap_or(f64::MAX);
        is_plain && text.parse().is_ok_and(|number| range.contains(&number))
    }

    /// What to tell a person who typed something else.
    pub fn request(self, locale: &Locale) -> String {
        let written = |limit: f64| locale.decimal(&limit.to_string()).into_owned();
        match (self.min.map(written), self.max.map(written)) {
            (Some(min), Some(max)) => format!("Enter a number from {min} to {max}"),
            (Some(min), None) => format!("Enter a number of at least {min}"),
            (None, Some(max)) => format!("Enter a number of at most {max}"),
            (None, None) => "Enter a number".into(),
        }
    }
}
