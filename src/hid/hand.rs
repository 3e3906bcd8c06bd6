use serde::{Deserialize, Serialize};
use smallvec::SmallVec;

use crate::base::time::Timestamp;
use crate::geometry::Point;

/// Numbers a contact from landing to lifting. Ids are never reused, across all devices.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct TouchId(pub u64);

/// Numbers an input device for as long as it stays plugged in.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct DeviceId(pub u32);

/// Where a contact is in its life.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Phase {
    /// It landed.
    Began,
    /// It moved.
    Moved,
    /// It is down, and did not move in this frame.
    Stationary,
    /// It lifted.
    Ended,
    /// It is over, and must have no effect.
    Cancelled,
}

impl Phase {
    /// Whether nothing follows this phase.
    pub fn is_final(self) -> bool {
        matches!(self, Self::Ended | Self::Cancelled)
    }
}

bitflags::bitflags! {
    /// What changed in a frame. The bits are numbered as in IOKit's digitizer event mask.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
    pub struct Changes: u32 {
        /// A finger came into the sensor's range, or left it.
        const RANGE = 1 << 0;
        /// A finger landed or lifted.
        const TOUCH = 1 << 1;
        /// A finger moved.
        const POSITION = 1 << 2;
        /// A contact was withdrawn.
        const CANCEL = 1 << 7;
    }
}

/// One contact in one frame.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Finger {
    /// Which contact this is.
    pub id: TouchId,
    /// The device's slot. A frame lists a slot twice when a new contact replaces an old one.
    pub index: u16,
    /// What happened to it in this frame.
    pub phase: Phase,
    /// Where it is, in scene points.
    pub position: Point,
    /// From 0 to 1, on devices that measure it.
    pub pressure: Option<f32>,
}

impl Finger {
    /// A finger in slot 0 with no pressure.
    pub fn new(id: TouchId, phase: Phase, position: Point) -> Self {
        Self { id, index: 0, phase, position, pressure: None }
    }

    /// What changed about it in this frame.
    pub fn changes(&self) -> Changes {
        match self.phase {
            Phase::Began | Phase::Ended => Changes::RANGE | Changes::TOUCH,
            Phase::Cancelled => Changes::RANGE | Changes::TOUCH | Changes::CANCEL,
            Phase::Moved => Changes::POSITION,
            Phase::Stationary => Changes::empty(),
        }
    }
}

/// One frame of a touchscreen, with a child for each finger, the still ones too.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct HandEvent {
    /// The kernel's time for the frame. A landing or a lift is delivered a little later, once it is known to be real.
    pub time: Timestamp,
    /// The touchscreen that it came from.
    pub device: DeviceId,
    fingers: SmallVec<[Finger; 10]>,
}

impl HandEvent {
    /// A frame with these fingers. Up to ten need no allocation.
    pub fn new(time: Timestamp, device: DeviceId, fingers: impl IntoIterator<Item = Finger>) -> Self {
        Self { time, device, fingers: fingers.into_iter().collect() }
    }

    /// The fingers that are down, and those that ended in this frame.
    pub fn fingers(&self) -> &[Finger] {
        &self.fingers
    }

    /// The same frame in other points, of which there are `factor` to each of these.
    pub(crate) fn scaled(&self, factor: f32) -> Self {
        let scaled = |finger: &Finger| Finger {
            position: Point::new(finger.position.x * factor, finger.position.y * factor),
            ..*finger
        };
        Self::new(self.time, self.device, self.fingers.iter().map(scaled))
    }

    /// Everything that changed about any finger.
    pub fn changes(&self) -> Changes {
        self.fingers.iter().map(Finger::changes).collect()
    }

    /// Whether any finger is still down after this frame.
    pub fn is_touching(&self) -> bool {
        self.fingers.iter().any(|finger| !finger.phase.is_final())
    }
}
