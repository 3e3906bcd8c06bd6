//! The numbers along an axis or a scale.

use crate::base::locale::Locale;

const PREFIXES: [(f64, &str); 4] = [(1e12, "T"), (1e9, "G"), (1e6, "M"), (1e3, "k")];
/// From here on, noughts give way to a prefix.
const LEAST_PREFIXED: f64 = 1e5;
const MOST_DECIMALS: usize = 9;

/// The smallest of 1, 2, 5, 10, 20 and so on that is at least `least`.
pub(super) fn round_step(least: f64) -> f64 {
    let power = 10f64.powf(least.log10().floor());
    [1.0, 2.0, 5.0]
        .into_iter()
        .map(|it| it * power)
        .find(|&it| it >= least * 0.999_999)
        .unwrap_or(10.0 * power)
}

/// One of some numbers that are `step` apart, and of which none is farther from zero than `largest`.
pub(super) fn label(number: f64, step: f64, largest: f64, locale: &Locale) -> String {
    if number.abs() < step * 1e-6 {
        return "0".into();
    } else if largest >= 1e16 {
        return format!("{number:.2e}");
    }
    let suits = |&(unit, _): &(f64, &str)| largest >= LEAST_PREFIXED.max(unit) && step >= unit / 100.0;
    let (unit, prefix) = PREFIXES.into_iter().find(suits).unwrap_or((1.0, ""));
    let is_enough = |decimals: &usize| {
        let shifted = |it: f64| it / unit * 10f64.powi(*decimals as i32);
        let is_whole = |it: f64| (shifted(it) - shifted(it).round()).abs() < 1e-4;
        shifted(step) >= 10.0 || (shifted(step) > 0.5 && is_whole(step) && is_whole(number))
    };
    let digits = format!("{:.*}", (0..MOST_DECIMALS).find(is_enough).unwrap_or(MOST_DECIMALS), number / unit);
    format!("{}{prefix}", locale.decimal(&digits))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn steps_are_round_and_labels_are_as_short_as_tells_them_apart() {
        assert_eq!([0.7, 1.0, 13.0, 420.0, 501.0].map(round_step), [1.0, 1.0, 20.0, 500.0, 1000.0]);
        assert_eq!(label(2.5e6, 5e5, 3e6, &Locale::named("de").unwrap()), "2,5M");
        let label = |number, step, largest| label(number, step, largest, &Locale::PLAIN);
        assert_eq!(label(0.1 + 0.2, 0.1, 1.0), "0.3");
        assert_eq!(label(-1e-17, 0.1, 1.0), "0");
        assert_eq!(label(100.0 / 3.0, 100.0 / 3.0, 100.0), "33");
        assert_eq!(label(2.5e6, 5e5, 3e6), "2.5M");
        assert_eq!(label(101_325.0, 5.0, 101_330.0), "101325");
    }
}
