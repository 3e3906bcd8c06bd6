//! Rewrites numbers that are spelt plainly. Any other text stays as it is.

use std::borrow::Cow;

use super::Locale;

/// For a locale that has no mark of its own, where groups are asked for.
const NARROW_SPACE: &str = "\u{202f}";

impl Locale {
    pub fn has_decimal_comma(&self) -> bool {
        self.0.as_ref().is_some_and(|it| it.point == ",")
    }

    /// `-1234.5` with this locale's point.
    pub fn decimal<'a>(&self, plain: &'a str) -> Cow<'a, str> {
        match (&self.0, plain.split_once('.')) {
            (Some(it), Some((whole, fraction))) if is_digits(unsigned(whole)) && is_digits(fraction) => {
                format!("{whole}{}{fraction}", it.point).into()
            }
            _ => plain.into(),
        }
    }

    /// `-1,234.5` with this locale's point and groups.
    pub fn grouped<'a>(&self, plain: &'a str) -> Cow<'a, str> {
        let (whole, fraction) = plain.split_once('.').map_or((plain, None), |it| (it.0, Some(it.1)));
        let digits = unsigned(whole).replace(',', "");
        let Some(it) = self.0.as_ref().filter(|_| is_digits(&digits) && fraction.is_none_or(is_digits))
        else {
            return plain.into();
        };
        let (mut groups, mut rest) = (Vec::new(), &*digits);
        while !rest.is_empty() {
            let size = it.groups.get(groups.len()).or(it.groups.last()).map_or(3, |&size| size);
            let (before, group) = rest.split_at(rest.len().saturating_sub(size));
            groups.push(group);
            rest = before;
        }
        groups.reverse();
        let sign = &whole[..whole.len() - unsigned(whole).len()];
        let whole = groups.join(if it.thousands.is_empty() { NARROW_SPACE } else { &it.thousands });
        let fraction = fraction.map(|digits| format!("{}{digits}", it.point)).unwrap_or_default();
        format!("{sign}{whole}{fraction}").into()
    }
}

fn unsigned(number: &str) -> &str {
    number.strip_prefix(['-', '+']).unwrap_or(number)
}

fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}
