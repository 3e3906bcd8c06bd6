//! An open event node: every read and ioctl.

use std::fs::OpenOptions;
use std::io;
use std::os::fd::{AsFd, BorrowedFd};
use std::os::unix::fs::OpenOptionsExt;
use std::path::Path;
use std::time::UNIX_EPOCH;

use evdev::raw_stream::RawDevice;
use evdev::{AbsoluteAxisCode as Abs, EventType, KeyCode};
use input_linux::{AbsoluteAxis, EvdevHandle, EventKind};
use nix::libc;

use crate::base::time::Timestamp;
use crate::input::description::{AxisInfo, Description, Protocol};
use crate::input::raw::{RawEvent, Report, Snapshot};

/// Enough reads to empty the largest kernel buffer, but a flooding device cannot hold the loop.
const MOST_READS: usize = 128;
const KEY_COUNT: usize = libc::KEY_CNT;
/// The axes that the decoder keeps for each slot. The tracking id comes first, as it does in a frame.
const SLOT_AXES: [AbsoluteAxis; 6] = [
    AbsoluteAxis::MultitouchTrackingId,
    AbsoluteAxis::MultitouchPositionX,
    AbsoluteAxis::MultitouchPositionY,
    AbsoluteAxis::MultitouchPressure,
    AbsoluteAxis::MultitouchToolType,
    AbsoluteAxis::MultitouchDistance,
];

/// How reading ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Stream {
    Intact,
    /// The kernel's buffer overflowed: take a snapshot.
    Overflowed,
}

pub(super) struct Node {
    device: RawDevice,
    pub description: Description,
}

impl Node {
    pub fn open(path: &Path) -> io::Result<Self> {
        let file = OpenOptions::new().read(true).custom_flags(libc::O_NONBLOCK).open(path)?;
        // At once, since changing the clock throws away whatever is queued.
        EvdevHandle::new(file.as_fd()).set_clock_id(libc::CLOCK_MONOTONIC)?;
        let device = RawDevice::from_fd(file.into())?;
        Ok(Self { description: describe(&device)?, device })
    }

    /// Has the kernel hold back all keys but these, and all scan codes, so typing never reaches this process.
    pub fn hear_only(&self, keys: impl Iterator<Item = KeyCode>) -> io::Result<()> {
        let mut mask = [0u8; KEY_COUNT / 8];
        for key in keys.map(|key| usize::from(key.0)) {
            mask[key / 8] |= 1 << (key % 8);
        }
        let handle = EvdevHandle::new(self.as_fd());
        handle.set_event_mask_raw(EventKind::Key, &mask)?;
        // A mouse on the same node would wake the loop for nothing.
        [EventKind::Misc, EventKind::Relative, EventKind::Led]
            .into_iter()
            .try_for_each(|kind| handle.set_event_mask_raw(kind, &[0; 8]))
    }

    pub fn is_grabbed(&self) -> bool {
        self.device.is_grabbed()
    }

    pub fn set_grabbed(&mut self, grabbed: bool) -> io::Result<()> {
        if grabbed { self.device.grab() } else { self.device.ungrab() }
    }

    /// Whether another program has grabbed it. The only way to find out is to try.
    pub fn is_taken(&mut self) -> bool {
        let attempt = self.device.grab().and_then(|()| self.device.ungrab());
        attempt.is_err_and(|error| error.kind() == io::ErrorKind::ResourceBusy)
    }

    /// Hands over what is queued, up to an overflow. An error means that the device is gone.
    pub fn read(&mut self, mut take: impl FnMut(RawEvent)) -> io::Result<Stream> {
        for _ in 0..MOST_READS {
            let events = match self.device.fetch_events() {
                Err(error) if error.kind() == io::ErrorKind::WouldBlock => break,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
                events => events?,
            };
            for event in events {
                let report = Report::from_numbers(event.event_type().0, event.code(), event.value());
                if report == Report::Overflow {
                    return Ok(Stream::Overflowed);
                }
                let time = Timestamp::ZERO + event.timestamp().duration_since(UNIX_EPOCH).unwrap_or_default();
                take(RawEvent { time, report });
            }
        }
        Ok(Stream::Intact)
    }

    /// Throws away what is queued, which the ioctls' answers already include, and asks for the state.
    pub fn snapshot(&mut self) -> io::Result<Snapshot> {
        if self.read(|_| {})? == Stream::Overflowed {
            self.read(|_| {})?;
        }
        let keys_down = self.device.get_key_state()?.iter().collect();
        // The kernel answers 0 for the per-slot axes here, whatever the slots hold.
        let axes = self.device.get_absinfo()?.filter(|(axis, _)| axis.0 <= Abs::ABS_MT_SLOT.0);
        let axes = axes.map(|(axis, info)| (axis, info.value())).collect();

        let mut slots = Vec::new();
        if let Some(Protocol::Slots(count)) = self.description.protocol() {
            slots.resize(count, Vec::new());
            // Asking for more values than there are slots would return uninitialised memory.
            let mut values = vec![0; count];
            for axis in SLOT_AXES.into_iter().filter(|&axis| self.description.has_axis(Abs(axis as u16))) {
                EvdevHandle::new(self.as_fd()).multi_touch_slots(axis, &mut values)?;
                slots.iter_mut().zip(&values).for_each(|(slot, &value)| slot.push((Abs(axis as u16), value)));
            }
        }
        Ok(Snapshot { keys_down, axes, slots })
    }
}

impl AsFd for Node {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.device.as_fd()
    }
}

/// The keys that are not on a keyboard: a touchscreen's, a pen's and a mouse's.
pub(super) fn buttons() -> impl Iterator<Item = KeyCode> {
    (KeyCode::BTN_0.0..KeyCode::KEY_OK.0).map(KeyCode)
}

fn describe(device: &RawDevice) -> io::Result<Description> {
    let id = device.input_id();
    let keys = device.supported_keys().into_iter().flat_map(|keys| keys.iter());
    let steps = device.supported_relative_axes().into_iter().flat_map(|axes| axes.iter());
    let mut description = Description {
        id: [id.bus_type().0, id.vendor(), id.product(), id.version()],
        properties: device.properties().iter().map(|property| property.0).collect(),
        codes: keys.map(|key| (EventType::KEY.0, key.0)).collect(),
        ..Description::default()
    };
    description.codes.extend(steps.map(|axis| (EventType::RELATIVE.0, axis.0)));
    description.set_name(device.name().unwrap_or_default());
    for (axis, info) in device.get_absinfo()? {
        let (fuzz, flat, resolution) = (info.fuzz(), info.flat(), info.resolution());
        description
            .add_axis(axis, AxisInfo { min: info.minimum(), max: info.maximum(), fuzz, flat, resolution });
    }
    Ok(description)
}
