use std::time::Duration;

use super::Recording;
use crate::base::time::Timestamp;
use crate::geometry::Viewport;
use crate::hid::DeviceId;
use crate::input::config::InputConfig;
use crate::input::decoder::Decoder;
use crate::input::description::Role;
use crate::input::raw::{RawEvent, Report};
use crate::input::sink::{Decoded, Sink};

/// A longer pause is a step of the wall clock, which older tools record by.
const LONGEST_PAUSE: Duration = Duration::from_secs(3600);

impl Recording {
    /// What a replay plays. The first frame is at time zero, time never runs backwards, and contacts that
    /// are still down at the end are cancelled.
    pub fn decode(&self, viewport: Viewport, config: &InputConfig) -> impl Iterator<Item = Decoded> + use<> {
        let mut decoders = Vec::new();
        let mut timeline = Vec::new();
        for (track, id) in self.tracks.iter().zip(1..) {
            // The config's names choose among the devices of a machine, and here the choice has been made.
            let mut roles = config.roles(&track.device);
            roles.push(Role::Touch);
            timeline.extend(by_frame(&track.events).map(|event| (decoders.len(), event)));
            decoders.push(Decoder::new(DeviceId(id), &track.device, &roles, config));
        }
        if decoders.len() > 1 {
            timeline.sort_by_key(|(_, event)| event.time);
        }

        let mut timeline = timeline.into_iter();
        let mut sink = Sink::new(viewport);
        let (mut now, mut last_recorded) = (Timestamp::ZERO, None);
        std::iter::from_fn(move || {
            while sink.queue.is_empty() && !decoders.is_empty() {
                let Some((index, event)) = timeline.next() else {
                    // A lift or a shake that is under way ends as it would if the device fell silent.
                    now = now.max(expire(&mut decoders, Timestamp::from_micros(u64::MAX), &mut sink));
                    decoders.drain(..).for_each(|mut decoder| decoder.cancel(now, &mut sink));
                    break;
                };
                let pause = event.time - last_recorded.replace(event.time).unwrap_or(event.time);
                now = now + pause.min(LONGEST_PAUSE);
                expire(&mut decoders, now, &mut sink);
                decoders[index].feed(RawEvent { time: now, ..event }, &mut sink);
            }
            sink.queue.pop_front()
        })
    }
}

/// Meets the decoders' deadlines up to `limit` in their order, and returns the last.
fn expire(decoders: &mut [Decoder], limit: Timestamp, sink: &mut Sink) -> Timestamp {
    let mut last = Timestamp::ZERO;
    while let Some(due) = decoders.iter().filter_map(Decoder::deadline).min().filter(|&due| due <= limit) {
        decoders.iter_mut().for_each(|decoder| decoder.expire(due, sink));
        last = due;
    }
    last
}

/// Dates each event by the end of its frame. An unfinished last frame is left out.
fn by_frame(events: &[RawEvent]) -> impl Iterator<Item = RawEvent> {
    let ends_frame = |event: &RawEvent| event.report == Report::EndOfFrame;
    events.split_inclusive(ends_frame).flat_map(move |frame| {
        let end = frame.last().filter(|event| ends_frame(event));
        frame.iter().filter_map(move |event| Some(RawEvent { time: end?.time, ..*event }))
    })
}
