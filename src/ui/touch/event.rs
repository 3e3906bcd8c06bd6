use crate::base::time::Timestamp;
use crate::geometry::Point;
use crate::hid::{Phase, TouchId};
use crate::ui::ViewId;

/// One finger. Positions are on the screen: see [`Context::location`](crate::ui::Context::location).
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Touch {
    /// Which contact this is.
    pub id: TouchId,
    /// The view that it is latched to, for life.
    pub view: ViewId,
    /// Where it is in its life.
    pub phase: Phase,
    /// Where it is.
    pub position: Point,
    /// Where it was when the receiver last heard of it.
    pub previous: Point,
    /// Where it landed.
    pub start: Point,
    /// When the device reported this.
    pub time: Timestamp,
    /// When it landed.
    pub start_time: Timestamp,
    /// 1, or more if it follows quick taps nearby.
    pub tap_count: u16,
    /// From 0 to 1, on devices that measure it.
    pub pressure: Option<f32>,
}

/// Where a finger was on the screen at one moment.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Sample {
    /// When.
    pub time: Timestamp,
    /// Where.
    pub position: Point,
}

/// The touches of one view or one recognizer that are in one phase.
#[derive(Clone, Copy, Debug)]
pub struct TouchEvent<'a> {
    pub(in crate::ui) phase: Phase,
    pub(in crate::ui) touches: &'a [Touch],
    pub(in crate::ui) samples: &'a [(TouchId, Sample)],
}

impl<'a> TouchEvent<'a> {
    /// Began, moved, ended or cancelled. Never stationary.
    pub fn phase(&self) -> Phase {
        self.phase
    }

    /// At least one touch.
    pub fn touches(&self) -> &'a [Touch] {
        self.touches
    }

    /// For a move, every sample since the last delivery, oldest first, ending with the delivered one.
    pub fn coalesced(&self, touch: TouchId) -> impl Iterator<Item = Sample> + use<'a> {
        self.samples.iter().filter(move |(id, _)| *id == touch).map(|&(_, sample)| sample)
    }
}
