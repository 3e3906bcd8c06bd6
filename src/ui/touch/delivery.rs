//! Telling views of their touches, once the recognizers let them go.

use std::borrow::Cow;
use std::mem;

use serde::Serialize;

use super::{Delivery, Touch, TouchEvent, Track};
use crate::base::time::Timestamp;
use crate::hid::{Phase, TouchId};
use crate::ui::chain::Path;
use crate::ui::tree::Flags;
use crate::ui::{Context, Delay, Responder, ResponderId, Response, Window};

impl Window {
    pub(in crate::ui) fn deliver_touches(&mut self) {
        loop {
            self.close_revoked_unheard();
            let due = self
                .touches
                .tracks
                .iter()
                .enumerate()
                .filter_map(|(index, track)| Some((index, self.due(track)?)));
            let Some((first, phase)) = due.min_by_key(|&(_, phase)| phase != Phase::Cancelled) else { break };
            self.deliver(first, phase);
        }
    }

    /// Forgets the touches that are over for everyone.
    pub(in crate::ui) fn retire_touches(&mut self) {
        let touches = &mut self.touches;
        let is_open = |track: &Track| !matches!(track.delivery, Delivery::Closed);
        touches.tracks.retain(|track| track.is_down() || is_open(track));
        let tracks = &touches.tracks;
        touches.backlog.retain(|(id, _)| tracks.iter().any(|track| track.touch.id == *id && is_open(track)));
    }

    /// When the next touch that is held back for a limited time is let go.
    pub(in crate::ui) fn next_release(&self) -> Option<Timestamp> {
        let held = self.touches.tracks.iter().filter(|track| matches!(track.delivery, Delivery::Held));
        let delays =
            held.flat_map(|track| self.undecided(track).map(move |options| (track, options.delays_began)));
        delays
            .filter_map(|(track, delay)| match delay {
                Delay::AtMost(limit) => Some(track.touch.start_time + limit),
                Delay::None | Delay::UntilFailure => None,
            })
            .filter(|&release| release > self.now)
            .min()
    }

    /// A view that never heard of a touch gets no cancel either.
    fn close_revoked_unheard(&mut self) {
        for index in 0..self.touches.tracks.len() {
            let track = &mut self.touches.tracks[index];
            if let (Delivery::Held, Some(reason)) = (&track.delivery, track.revoked) {
                track.delivery = Delivery::Closed;
                if !track.concealed {
                    self.trace_withheld(&self.touches.tracks[index].touch, reason);
                }
            }
        }
    }

    /// What the track's view should be told now.
    fn due(&self, track: &Track) -> Option<Phase> {
        let holds_began = |delay| match delay {
            Delay::None => false,
            Delay::UntilFailure => true,
            Delay::AtMost(limit) => track.is_down() && self.now < track.touch.start_time + limit,
        };
        match track.delivery {
            Delivery::Landing | Delivery::Closed => None,
            Delivery::Held => (!self.undecided(track).any(|options| holds_began(options.delays_began)))
                .then_some(Phase::Began),
            Delivery::Told(_) if track.revoked.is_some() => Some(Phase::Cancelled),
            Delivery::Told(_) if track.has_backlog => Some(Phase::Moved),
            Delivery::Told(_) => (!track.is_down()
                && !self.undecided(track).any(|options| options.delays_ended))
            .then_some(Phase::Ended),
        }
    }

    /// Delivers the track at `first`, with those of the same view that are due for the same.
    fn deliver(&mut self, first: usize, phase: Phase) {
        let (mut batch, mut samples) =
            (mem::take(&mut self.touches.batch), mem::take(&mut self.touches.batch_samples));
        let leader = &self.touches.tracks[first];
        let companions = self.touches.tracks[first..].iter().filter(|track| {
            track.touch.view == leader.touch.view
                && track.told() == leader.told()
                && self.due(track) == Some(phase)
        });
        batch.extend(companions.map(|track| track.as_delivered(phase)));
        if phase == Phase::Moved {
            let is_batched = |(id, _): &mut (TouchId, _)| batch.iter().any(|touch| touch.id == *id);
            samples.extend(self.touches.backlog.extract_if(.., is_batched));
        }

        let event = TouchEvent { phase, touches: &batch, samples: &samples };
        let (offered, handled_by) = match phase {
            Phase::Began => self.offer(batch[0].view.into(), |responder, cx| tell(responder, cx, &event)),
            _ => (Path::new(), self.retell(first, &event)),
        };
        // A responder may have been removed by one that came after it.
        let has_lost_one = !offered.iter().all(|&responder| self.is_present(responder));
        for touch in &batch {
            let Some(track) = self.touches.get_mut(touch.id) else { continue };
            track.delivered_at = touch.position;
            if has_lost_one {
                track.revoked.get_or_insert("a responder of its chain was removed");
            }
            match phase {
                Phase::Began => track.delivery = Delivery::Told(offered.clone()),
                Phase::Moved => track.has_backlog = false,
                Phase::Ended if !track.has_drifted && track.revoked.is_none() => {
                    let told = Path::from(track.told());
                    self.offer_tap(&told, handled_by);
                }
                _ => {}
            }
            self.trace_delivery(touch, handled_by);
            if let Some(track) = self.touches.get_mut(touch.id).filter(|_| phase.is_final()) {
                track.delivery = Delivery::Closed;
            }
        }
        batch.clear();
        samples.clear();
        (self.touches.batch, self.touches.batch_samples) = (batch, samples);
    }

    /// Tells those who heard the beginning. A move stops at the first who handles it; an ending reaches all.
    fn retell(&mut self, index: usize, event: &TouchEvent) -> Option<ResponderId> {
        let mut handled_by = None;
        for step in 0..self.touches.tracks[index].told().len() {
            let responder = self.touches.tracks[index].told()[step];
            if self.lend_responder(responder, |responder, cx| tell(responder, cx, event))
                == Some(Response::Handled)
            {
                handled_by.get_or_insert(responder);
                if !event.phase.is_final() {
                    break;
                }
            }
        }
        handled_by
    }

    fn trace_delivery(&self, touch: &Touch, handled_by: Option<ResponderId>) {
        #[derive(Serialize)]
        struct Line<'a, W> {
            id: TouchId,
            phase: Phase,
            view: Cow<'a, str>,
            #[serde(flatten)]
            walk: W,
            #[serde(skip_serializing_if = "Option::is_none")]
            reason: Option<&'a str>,
        }
        if !self.trace.is_on() {
            return;
        }
        let Some(track) = self.touches.get(touch.id).filter(|track| !track.concealed) else { return };
        let (id, phase, told) = (touch.id, touch.phase, track.told());
        let stop = told.iter().position(|&responder| phase == Phase::Moved && Some(responder) == handled_by);
        let walk = self.traced_walk(stop.map_or(told, |stop| &told[..=stop]), handled_by);
        let reason = track.revoked.filter(|_| phase == Phase::Cancelled);
        self.trace.write("touch", self.now, Line { id, phase, view: self.name(touch.view), walk, reason });
    }

    pub(super) fn trace_withheld(&self, touch: &Touch, reason: &str) {
        #[derive(Serialize)]
        struct Line<'a> {
            id: TouchId,
            view: Cow<'a, str>,
            reason: &'a str,
        }
        if self.trace.is_on() {
            self.trace.write(
                "withheld",
                self.now,
                Line { id: touch.id, view: self.name(touch.view), reason },
            );
        }
    }
}

fn tell(responder: &mut dyn Responder, cx: &mut Context, event: &TouchEvent) -> Response {
    let response = responder.touches(cx, event);
    if cx.tree.has(cx.view(), Flags::HANDLES_TOUCHES) { Response::Handled } else { response }
}

impl Track {
    pub(super) fn told(&self) -> &[ResponderId] {
        match &self.delivery {
            Delivery::Told(path) => path,
            _ => &[],
        }
    }

    /// The touch as its view should see it, which for one that was held back is in the past.
    fn as_delivered(&self, phase: Phase) -> Touch {
        let touch = Touch { phase, previous: self.delivered_at, ..self.touch };
        match phase {
            Phase::Began => Touch { position: touch.start, time: touch.start_time, ..touch },
            _ => touch,
        }
    }
}
