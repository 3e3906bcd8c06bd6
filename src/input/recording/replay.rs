use std::time::Duration;

use super::Recording;
use crate::geometry::Viewport;
use crate::hid::{DeviceId, HidEvent};
use crate::input::config::InputConfig;
use crate::input::decoder::{Decoder, Sink};
use crate::input::description::Role;
use crate::input::raw::{RawEvent, Report};
use crate::time::Timestamp;

/// A longer pause is a step of the wall clock, which older tools record by.
const LONGEST_PAUSE: Duration = Duration::from_secs(3600);

impl Recording {
    /// The events of a replay. The first frame is at time zero, time never runs backwards, and contacts that
    /// are still down at the end are cancelled.
    pub fn events(&self, viewport: Viewport, config: &InputConfig) -> impl Iterator<Item = HidEvent> + use<> {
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
            while sink.events.is_empty() && !decoders.is_empty() {
                let Some((index, event)) = timeline.next() else {
                    // A shake that is under way ends as it would if the sensor fell silent.
                    decoders.sort_by_key(Decoder::deadline);
                    for mut decoder in decoders.drain(..) {
                        now = now.max(decoder.deadline().unwrap_or(now));
                        decoder.expire(now, &mut sink);
                        decoder.cancel(now, &mut sink);
                    }
                    break;
                };
                let pause = event.time - last_recorded.replace(event.time).unwrap_or(event.time);
                now = now + pause.min(LONGEST_PAUSE);
                decoders.iter_mut().for_each(|decoder| decoder.expire(now, &mut sink));
                sink.events.make_contiguous().sort_by_key(HidEvent::time);
                decoders[index].feed(RawEvent { time: now, ..event }, &mut sink);
            }
            sink.events.pop_front()
        })
    }
}

/// Dates each event by the end of its frame. An unfinished last frame is left out.
fn by_frame(events: &[RawEvent]) -> impl Iterator<Item = RawEvent> {
    let ends_frame = |event: &RawEvent| event.report == Report::EndOfFrame;
    events.split_inclusive(ends_frame).flat_map(move |frame| {
        let end = frame.last().filter(|event| ends_frame(event));
        frame.iter().filter_map(move |event| Some(RawEvent { time: end?.time, ..*event }))
    })
}
