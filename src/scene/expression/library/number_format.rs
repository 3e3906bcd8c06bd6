//! Numbers, written for people.

#[derive(Clone, Copy)]
pub(super) struct NumberFormat {
    pub signed: bool,
    /// Zeroes are put in front until there are this many digits before the point.
    pub digits: usize,
    pub grouped: bool,
    pub decimals: usize,
}

impl NumberFormat {
    pub fn apply(self, number: f64, spelling: &str) -> String {
        // A whole number past 2^53 is exact only as text.
        let unsigned = match spelling.trim().parse::<i128>() {
            Ok(whole) => format!("{}{}", whole.unsigned_abs(), &format!("{:.*}", self.decimals, 0.0)[1..]),
            Err(_) => format!("{:.*}", self.decimals, number.abs()),
        };
        let (whole, fraction) = unsigned.split_at(unsigned.find('.').unwrap_or(unsigned.len()));
        let whole = format!("{whole:0>width$}", width = self.digits);
        // A small negative number rounds to 0, not to -0.
        let is_negative = number < 0.0 && unsigned.contains(|digit| ('1'..='9').contains(&digit));
        let mut text = String::from(if is_negative {
            "-"
        } else if self.signed {
            "+"
        } else {
            ""
        });
        for (index, digit) in whole.chars().enumerate() {
            if self.grouped && index > 0 && (whole.len() - index) % 3 == 0 {
                text.push(',');
            }
            text.push(digit);
        }
        text + fraction
    }
}

/// With `digits` that count, less any zeroes at the end of the fraction.
pub(super) fn with_si_prefix(number: f64, unit: &str, digits: usize) -> String {
    const PREFIXES: [&str; 11] = ["p", "n", "µ", "m", "", "k", "M", "G", "T", "P", "E"];
    const UNPREFIXED: i32 = 4;
    // Rounding comes first, since it may carry into the next prefix.
    let rounded = format!("{number:.*e}", digits.max(1) - 1);
    let (mantissa, exponent) = rounded.split_once('e').unwrap_or(("0", "0"));
    let exponent: i32 = exponent.parse().unwrap_or(0);
    let thousands = exponent.div_euclid(3).clamp(-UNPREFIXED, PREFIXES.len() as i32 - 1 - UNPREFIXED);
    let scaled: f64 = format!("{mantissa}e{}", exponent - 3 * thousands).parse().unwrap_or(number);
    let prefix = PREFIXES[(thousands + UNPREFIXED) as usize];
    format!("{} {prefix}{unit}", scaled + 0.0).trim_end().into()
}

/// As `1:02:03` or `2:03`.
pub(super) fn as_clock(seconds: u64) -> String {
    match (seconds / 3600, seconds / 60 % 60, seconds % 60) {
        (0, minutes, seconds) => format!("{minutes}:{seconds:02}"),
        (hours, minutes, seconds) => format!("{hours}:{minutes:02}:{seconds:02}"),
    }
}

/// The largest unit and the one after it, as `1 h 2 min`.
pub(super) fn as_units(seconds: u64) -> String {
    let counts = [
        (seconds / 86_400, "d"),
        (seconds / 3600 % 24, "h"),
        (seconds / 60 % 60, "min"),
        (seconds % 60, "s"),
    ];
    let shown = counts.iter().skip_while(|(count, _)| *count == 0).take(2).filter(|(count, _)| *count > 0);
    let parts: Vec<_> = shown.map(|(count, unit)| format!("{count} {unit}")).collect();
    if parts.is_empty() { "0 s".into() } else { parts.join(" ") }
}

/// The first number in text that was written for people, in any of the usual notations.
pub(super) fn number_in(text: &str, point: Option<char>) -> Option<f64> {
    let is_digit = |character: char| character.is_ascii_digit();
    let (before, rest) = text.split_at(text.find(is_digit)?);
    let leading_point =
        before.strip_suffix(['.', ',']).filter(|earlier| !earlier.ends_with(char::is_alphabetic));
    let mut written = String::from(if leading_point.is_some() { "0." } else { "" });
    for (at, character) in rest.char_indices() {
        let digits_after =
            || rest[at + character.len_utf8()..].chars().take(4).take_while(|&c| is_digit(c)).count();
        match character {
            '0'..='9' => written.push(character),
            '.' | ',' if digits_after() > 0 => written.push(character),
            ' ' | '\u{a0}' | '\u{202f}' | '\'' | '’'
                if digits_after() == 3 && !written.contains(['.', ',']) => {}
            _ => break,
        }
    }
    // The last mark is the point, unless it is one of several alike.
    let last_mark = written.chars().rfind(|&character| !is_digit(character));
    let point = point.or(last_mark.filter(|&mark| written.matches(mark).count() == 1));
    let (whole, fraction) = point.and_then(|point| written.split_once(point)).unwrap_or((&written, "0"));
    if whole.split(['.', ',']).skip(1).any(|group| !(2..=3).contains(&group.len())) {
        return None;
    }
    let number: f64 = format!("{}.{fraction}", whole.replace(['.', ','], "")).parse().ok()?;
    Some(if leading_point.unwrap_or(before).ends_with(['-', '−']) { -number } else { number })
}
