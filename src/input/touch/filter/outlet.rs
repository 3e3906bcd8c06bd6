//! Packs what the filter lets through into frames again, and counts what it does not.

use smallvec::SmallVec;

use super::course::Sample;
use super::noise::{Cause, Noise, NoiseTally};
use crate::base::time::Timestamp;
use crate::geometry::Point;
use crate::hid::{DeviceId, Finger, HandEvent, HidEvent, Phase, TouchId};
use crate::input::sink::{Decoded, Sink};

#[derive(Debug)]
pub(super) struct Outlet {
    pub tally: NoiseTally,
    device: DeviceId,
    /// The touches that are down, as they were last sent.
    down: Vec<Finger>,
    /// What is yet to be sent, in the order of time.
    steps: Vec<(Timestamp, Finger)>,
    noise: Vec<(TouchId, Point, Cause)>,
    /// No frame is dated before the one that was sent last.
    time: Timestamp,
}

impl Outlet {
    pub fn new(device: DeviceId) -> Self {
        let (down, steps, noise) = Default::default();
        Self { tally: NoiseTally::default(), device, down, steps, noise, time: Timestamp::ZERO }
    }

    /// Passes on a frame of contacts as it is, for the trace.
    pub fn relay(&self, time: Timestamp, contacts: impl Iterator<Item = Finger>, sink: &mut Sink) {
        let hand = HandEvent::new(time, self.device, contacts);
        if !hand.changes().is_empty() {
            sink.queue.push_back(Decoded::Contacts(hand));
        }
    }

    /// A move to where the touch already is only updates its pressure.
    pub fn step(&mut self, touch: TouchId, index: u16, phase: Phase, sample: Sample) {
        let Sample { time, position, pressure, .. } = sample;
        let place = self.steps.partition_point(|&(other, _)| other <= time);
        self.steps.insert(place, (time, Finger { id: touch, index, phase, position, pressure }));
        self.tally.touches += u64::from(phase.is_final());
    }

    pub fn report(&mut self, contact: TouchId, position: Point, cause: Cause) {
        self.tally.count(cause);
        self.noise.push((contact, position, cause));
    }

    pub fn flush(&mut self, now: Timestamp, sink: &mut Sink) {
        let noise =
            |(contact, position, cause)| Decoded::Noise(Noise { time: now, contact, position, cause });
        sink.queue.extend(self.noise.drain(..).map(noise));
        while let Some(&(time, _)) = self.steps.first() {
            let is_in_frame = |(count, (other_time, finger)): &(usize, &(Timestamp, Finger))| {
                *other_time == time && self.steps[..*count].iter().all(|(_, other)| other.id != finger.id)
            };
            let count = self.steps.iter().enumerate().take_while(is_in_frame).count();
            let fingers = self.frame_of(count);
            if fingers.iter().any(|finger| finger.phase != Phase::Stationary) {
                self.time = self.time.max(time);
                let event = HidEvent::Hand(HandEvent::new(self.time, self.device, fingers));
                sink.queue.push_back(Decoded::Event { due: now, event });
            }
        }
    }

    /// Takes the first `count` steps, and lists them with the fingers that stay still.
    fn frame_of(&mut self, count: usize) -> SmallVec<[Finger; 10]> {
        self.down.iter_mut().for_each(|finger| finger.phase = Phase::Stationary);
        for (_, step) in self.steps.drain(..count) {
            match self.down.iter_mut().find(|finger| finger.id == step.id) {
                Some(finger) if step.phase.is_final() => finger.phase = step.phase,
                Some(finger) => {
                    let phase =
                        if step.position == finger.position { Phase::Stationary } else { Phase::Moved };
                    *finger = Finger { phase, ..step };
                }
                None => self.down.push(step),
            }
        }
        self.down.sort_unstable_by_key(|finger| (finger.index, finger.id));
        let fingers = self.down.iter().copied().collect();
        self.down.retain(|finger| !finger.phase.is_final());
        fingers
    }
}
