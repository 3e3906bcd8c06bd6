//! Made-up recordings.

use evdev::{AbsoluteAxisCode as Abs, PropType};

use super::{Recording, Track};
use crate::base::time::Timestamp;
use crate::geometry::{PixelSize, Point};
use crate::input::description::{AxisInfo, Description};
use crate::input::raw::{RawEvent, Report};

const FRAME_MS: u64 = 16;
const TAP_MS: u64 = 80;
const SLOTS: usize = 10;

/// One finger, from landing to lifting.
#[derive(Clone, Debug)]
pub(crate) struct Stroke {
    first_frame: u64,
    /// How many frames follow the first before the finger lifts.
    moves: u64,
    path: Vec<Point>,
}

impl Stroke {
    /// A finger that lands at `start_ms`, and spends equal times on each leg of `path`, in panel pixels.
    pub fn new(start_ms: u64, lasts_ms: u64, path: impl IntoIterator<Item = impl Into<Point>>) -> Self {
        let path = path.into_iter().map(Into::into).collect();
        Self { first_frame: start_ms / FRAME_MS, moves: (lasts_ms / FRAME_MS).max(1), path }
    }

    pub fn tap(start_ms: u64, at: impl Into<Point>) -> Self {
        Self::new(start_ms, TAP_MS, [at])
    }

    fn lift_frame(&self) -> u64 {
        self.first_frame + self.moves + 1
    }

    fn position(&self, frame: u64) -> Option<Point> {
        let step = frame.checked_sub(self.first_frame).filter(|&step| step <= self.moves)?;
        let legs = step as f32 / self.moves as f32 * self.path.len().checked_sub(1)? as f32;
        let from = *self.path.get(legs as usize)?;
        Some(self.path.get(legs as usize + 1).map_or(from, |&to| from.lerp(to, legs.fract())))
    }
}

impl Recording {
    /// What a ten-finger panel of this size would report. The earliest stroke starts the replay's clock.
    pub fn from_strokes(panel: PixelSize, strokes: &[Stroke]) -> Self {
        let mut events = Vec::new();
        let mut slots = [None; SLOTS];
        for frame in 0..=strokes.iter().map(Stroke::lift_frame).max().unwrap_or(0) {
            let mut axes = Vec::new();
            for (stroke, id) in strokes.iter().zip(0..) {
                let owner = (frame != stroke.first_frame).then_some(id);
                let Some(slot) = slots.iter().position(|&held| held == owner) else { continue };
                let position = stroke.position(frame);
                slots[slot] = position.map(|_| id);
                axes.extend([
                    (Abs::ABS_MT_SLOT, slot as i32),
                    (Abs::ABS_MT_TRACKING_ID, slots[slot].unwrap_or(-1)),
                ]);
                if let Some(Point { x, y }) = position {
                    axes.push((Abs::ABS_MT_POSITION_X, x.round() as i32));
                    axes.push((Abs::ABS_MT_POSITION_Y, y.round() as i32));
                }
            }
            let time = Timestamp::from_micros(frame * FRAME_MS * 1000);
            let end = (!axes.is_empty()).then_some(Report::EndOfFrame);
            let reports = axes.into_iter().map(|(axis, value)| Report::Axis(axis, value)).chain(end);
            events.extend(reports.map(|report| RawEvent { time, report }));
        }
        Self { tracks: vec![Track { device: describe(panel), events }] }
    }
}

fn describe(panel: PixelSize) -> Description {
    let mut device = Description { name: "made-up touchscreen".into(), ..Description::default() };
    device.properties.insert(PropType::DIRECT.0);
    for (axis, count) in [
        (Abs::ABS_MT_SLOT, SLOTS as i32),
        (Abs::ABS_MT_TRACKING_ID, 65536),
        (Abs::ABS_MT_POSITION_X, panel.width as i32),
        (Abs::ABS_MT_POSITION_Y, panel.height as i32),
    ] {
        device.add_axis(axis, AxisInfo::between(0, count - 1));
    }
    device
}
