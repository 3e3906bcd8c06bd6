/// The numbers that a control or a meter runs over.
#[derive(Clone, Copy, Debug, PartialEq)]
#[must_use]
pub struct NumberRange {
    min: f64,
    max: f64,
    step: f64,
}

impl Default for NumberRange {
    /// From 0 to 100, in steps of 1.
    fn default() -> Self {
        Self::new(0.0, 100.0)
    }
}

impl NumberRange {
    /// From `min` to `max`, in steps of 1 if they are at least 10 apart, and otherwise of 0.1, 0.01 and so
    /// on. Limits that are not finite, or not in order, give the default.
    pub fn new(min: f64, max: f64) -> Self {
        if !(max - min).is_normal() || max < min {
            return Self::default();
        }
        let decimals = if max - min >= 10.0 { 0.0 } else { (100.0 / (max - min)).log10().floor() };
        Self { min, max, step: 1.0 / 10f64.powf(decimals) }
    }

    /// With values this far apart, counted from the minimum. One that is not above zero changes nothing.
    pub fn with_step(self, step: f64) -> Self {
        if step > 0.0 && step.is_finite() { Self { step, ..self } } else { self }
    }

    /// The least value.
    pub fn min(self) -> f64 {
        self.min
    }

    /// The greatest value.
    pub fn max(self) -> f64 {
        self.max
    }

    /// How far apart its values are.
    pub fn step(self) -> f64 {
        self.step
    }

    pub(super) fn clamp(self, value: f64) -> f64 {
        value.max(self.min).min(self.max)
    }

    /// The nearest value of the range, free of binary fractions' noise: 0.3, not 0.30000000000000004.
    pub(super) fn snap(self, value: f64) -> f64 {
        if value >= self.max {
            return self.max;
        }
        let stepped = self.min + ((value - self.min) / self.step).round() * self.step;
        let precision = 10f64.powf((6.0 - self.step.log10().floor()).clamp(0.0, 15.0));
        self.clamp((stepped * precision).round() / precision)
    }

    /// How far along the range a value is, from 0 to 1.
    pub(super) fn fraction(self, value: f64) -> f32 {
        ((self.clamp(value) - self.min) / (self.max - self.min)) as f32
    }

    pub(super) fn at(self, fraction: f32) -> f64 {
        self.snap(self.min + (self.max - self.min) * f64::from(fraction))
    }

    /// A value with as many decimals as the step has.
    pub(super) fn format(self, value: f64) -> String {
        let is_whole = |decimals: &usize| {
            let scaled = self.step * 10f64.powi(*decimals as i32);
            (scaled - scaled.round()).abs() < 1e-9 * scaled
        };
        format!("{:.*}", (0..6).find(is_whole).unwrap_or(6), value + 0.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn values_snap_to_clean_decimals_and_both_ends_can_be_reached() {
        let tenths = NumberRange::new(0.0, 1.0).with_step(0.1);
        assert_eq!((tenths.at(0.31), tenths.format(0.3)), (0.3, "0.3".into()));
        let uneven = NumberRange::new(0.0, 100.0).with_step(30.0);
        assert_eq!([uneven.at(0.0), uneven.at(0.5), uneven.at(1.0)], [0.0, 60.0, 100.0]);
    }

    #[test]
    fn a_short_range_gets_a_fine_step() {
        assert_eq!(
            [100.0, 10.0, 5.0, 1.0].map(|max| NumberRange::new(0.0, max).step()),
            [1.0, 1.0, 0.1, 0.01]
        );
    }

    #[test]
    fn limits_that_make_no_range_give_the_default() {
        for (min, max) in [(1.0, 1.0), (2.0, 1.0), (f64::NAN, 1.0), (0.0, f64::INFINITY)] {
            assert_eq!(NumberRange::new(min, max), NumberRange::default());
        }
    }
}
