/// The arc that is open at the bottom.
const USUAL_SWEEP: f32 = 270.0;
pub(super) const FULL_TURN: f32 = 360.0;
const MOST_TICKS: u16 = 361;
/// For numbers that were asked for with no ticks.
const USUAL_TICKS: u16 = 11;

/// The shape and the markings of a [`Gauge`](super::Gauge) or a [`Dial`](super::Dial).
///
/// ```
/// use touchchain::widgets::GaugeFace;
///
/// let mut ring = GaugeFace::default();
/// (ring.sweep, ring.thickness) = (Some(360.0), Some(12.0));
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct GaugeFace {
    /// Of the arc, in points. By default it grows with the gauge.
    pub thickness: Option<f32>,
    /// Where the minimum is, in degrees clockwise from the top. By default the gap is at the bottom, and a
    /// full ring starts at the top.
    pub start: Option<f32>,
    /// Degrees from the minimum to the maximum: from 1 to 360, and by default 270.
    pub sweep: Option<f32>,
    /// How many marks there are along the arc, with one at each end. At most 361.
    pub ticks: u16,
    /// Whether as many ticks as there is room for have their numbers.
    pub has_numbers: bool,
    /// Whether a needle points to the value.
    pub has_needle: bool,
}

impl GaugeFace {
    pub(super) fn sweep_degrees(self) -> f32 {
        self.sweep.filter(|it| it.is_finite()).map_or(USUAL_SWEEP, |it| it.clamp(1.0, FULL_TURN))
    }

    /// Clockwise from the right, as a path has it.
    pub(super) fn start_degrees(self) -> f32 {
        let usual = if self.is_full() { 0.0 } else { -self.sweep_degrees() / 2.0 };
        (self.start.filter(|it| it.is_finite()).unwrap_or(usual) - 90.0).rem_euclid(FULL_TURN)
    }

    pub(super) fn is_full(self) -> bool {
        self.sweep_degrees() >= FULL_TURN
    }

    pub(super) fn has_usual_arc(self) -> bool {
        self.start.is_none() && self.sweep.is_none()
    }

    /// How many parts the ticks cut the arc into. The ends of a full ring share one tick.
    pub(super) fn intervals(self) -> u16 {
        match self.ticks.min(MOST_TICKS) {
            0 if self.has_numbers => USUAL_TICKS - 1,
            ticks if ticks == 0 || self.is_full() => ticks,
            ticks => (ticks - 1).max(1),
        }
    }

    /// How far below the centre the arc comes, in radii. It is negative for one that stays above.
    pub(super) fn depth(self) -> f32 {
        let (start, sweep) = (self.start_degrees(), self.sweep_degrees());
        match (90.0 - start).rem_euclid(FULL_TURN) <= sweep {
            true => 1.0,
            false => start.to_radians().sin().max((start + sweep).to_radians().sin()),
        }
    }
}
