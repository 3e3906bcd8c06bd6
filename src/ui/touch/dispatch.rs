//! One frame of a touchscreen, on its way to recognizers and views.

use std::borrow::Cow;

use serde::Serialize;
use smallvec::SmallVec;

use super::{Delivery, History, RecentTap, Sample, Touch, Track};
use crate::base::time::Timestamp;
use crate::hid::{Finger, HandEvent, Phase, TouchId};
use crate::ui::tree::{Flags, Visit};
use crate::ui::{ViewId, Window};

/// A touch that a recognizer holds back for ever loses its oldest moves past this.
const LONGEST_BACKLOG: usize = 4096;

type Ids = SmallVec<[TouchId; 10]>;

impl Window {
    pub(in crate::ui) fn dispatch_hand(&mut self, hand: &HandEvent) {
        let fingers = |phase| hand.fingers().iter().filter(move |finger| finger.phase == phase);
        // Every new touch is hit-tested before any handler can change the tree.
        let mut landed = Ids::new();
        let mut walks = Vec::new();
        for finger in fingers(Phase::Began) {
            if self.touches.get(finger.id).is_none() {
                self.latch(finger, hand.time, &mut walks);
                landed.push(finger.id);
            }
        }
        // Endings come before landings, so that a finger that replaces another finds its view free.
        for phase in [Phase::Moved, Phase::Cancelled, Phase::Ended] {
            let changed: Ids = fingers(phase)
                .filter(|finger| self.follow_finger(finger, hand.time))
                .map(|finger| finger.id)
                .collect();
            self.announce(phase, &changed, hand.time);
        }
        let mut walks = walks.into_iter();
        for &id in &landed {
            self.admit(id, walks.next());
        }
        self.announce(Phase::Began, &landed, hand.time);
        for index in 0..self.touches.observers.len() {
            self.touches.observers[index].clone().borrow_mut()(self, &());
        }
    }

    fn latch(&mut self, finger: &Finger, time: Timestamp, walks: &mut Vec<Vec<Visit>>) {
        self.lay_out();
        let position = finger.position;
        let view = if self.trace.is_on() {
            let (view, visits) = self.hit_test_logged(position);
            walks.push(visits);
            view
        } else {
            self.hit_test(position)
        };
        let touch = Touch {
            id: finger.id,
            view,
            phase: Phase::Began,
            position,
            previous: position,
            start: position,
            time,
            start_time: time,
            tap_count: self.count_tap(finger, time),
            pressure: finger.pressure,
        };
        self.touches.tracks.push(Track {
            touch,
            history: History::new(Sample { time, position }),
            delivery: Delivery::Landing,
            revoked: None,
            delivered_at: position,
            has_backlog: false,
            has_drifted: false,
            recognizers: SmallVec::new(),
            concealed: self.is_taking_a_secret(),
        });
    }

    fn count_tap(&mut self, finger: &Finger, time: Timestamp) -> u16 {
        let (taps, limits) = (&mut self.touches.recent_taps, &self.thresholds);
        taps.retain(|tap| time - tap.lifted_at <= limits.tap_gap);
        let earlier =
            taps.iter().position(|tap| tap.position.distance(finger.position) <= limits.tap_distance);
        earlier.map_or(1, |index| taps.remove(index).count.saturating_add(1))
    }

    /// Notes what a finger did, and says whether it is one of this window's.
    fn follow_finger(&mut self, finger: &Finger, time: Timestamp) -> bool {
        let limits = &self.thresholds;
        let is_followed =
            |track: &&mut Track| track.is_down() && !matches!(track.delivery, Delivery::Landing);
        let Some(track) = self.touches.get_mut(finger.id).filter(is_followed) else { return false };
        let (position, pressure, phase) = (finger.position, finger.pressure, finger.phase);
        track.touch =
            Touch { phase, position, previous: track.touch.position, time, pressure, ..track.touch };
        track.has_drifted |= position.distance(track.touch.start) > limits.tap_drift;
        match phase {
            Phase::Moved => {
                let sample = Sample { time, position };
                track.history.push(sample);
                if !matches!(track.delivery, Delivery::Closed) {
                    track.has_backlog = true;
                    if self.touches.backlog.len() == LONGEST_BACKLOG {
                        self.touches.backlog.drain(..LONGEST_BACKLOG / 2);
                    }
                    self.touches.backlog.push((finger.id, sample));
                }
            }
            Phase::Cancelled => track.revoked = Some("the contact was cancelled"),
            _ if !track.has_drifted && time - track.touch.start_time <= limits.tap_duration => {
                let tap =
                    RecentTap { position: track.touch.start, lifted_at: time, count: track.touch.tap_count };
                self.touches.recent_taps.push(tap);
            }
            _ => {}
        }
        true
    }

    /// Gathers a new touch's recognizers, and decides whether its view may have it.
    fn admit(&mut self, id: TouchId, walk: Option<Vec<Visit>>) {
        let Some(&Track { touch, revoked, .. }) = self.touches.get(id) else { return };
        if revoked.is_none() {
            self.join_recognizers(&touch);
        }
        let withheld =
            self.touches.get(id).and_then(|track| track.revoked).or_else(|| self.refusal(touch.view));
        let Some(track) = self.touches.get_mut(id) else { return };
        track.delivery = if withheld.is_some() { Delivery::Closed } else { Delivery::Held };
        if let Some(visits) = walk.filter(|_| !track.concealed) {
            self.trace_hit(&touch, &visits);
            if let Some(reason) = withheld {
                self.trace_withheld(&touch, reason);
            }
        }
    }

    fn refusal(&self, view: ViewId) -> Option<&'static str> {
        if !self.is_enabled(view) {
            return Some("its view is disabled");
        }
        let is_exclusive = |view| self.tree.has(view, Flags::EXCLUSIVE_TOUCH);
        let is_tracked =
            |track: &&Track| track.is_down() && matches!(track.delivery, Delivery::Held | Delivery::Told(_));
        self.touches.tracks.iter().filter(is_tracked).find_map(|other| match other.touch.view {
            same if same == view => (!self.tree.has(view, Flags::MULTI_TOUCH))
                .then_some("its view has a finger already, and multi_touch is off"),
            other => (is_exclusive(view) || is_exclusive(other))
                .then_some("another view has a finger, and one of them has exclusive_touch"),
        })
    }

    /// Tells recognizers, and then views, of touches that are all in one phase.
    pub(super) fn announce(&mut self, phase: Phase, ids: &[TouchId], time: Timestamp) {
        if ids.is_empty() {
            return;
        }
        self.feed_recognizers(phase, ids, time);
        if phase != Phase::Moved {
            for &id in ids {
                if let Some(touch) = self.touches.get(id).map(|track| track.touch) {
                    self.lend(touch.view, |view, cx| view.watch_touch(cx, &touch));
                }
            }
        }
        self.tasks.touches_changed = true;
        self.settle();
    }

    fn trace_hit(&self, touch: &Touch, visits: &[Visit]) {
        #[derive(Serialize)]
        struct Miss<'a> {
            view: Cow<'a, str>,
            reason: String,
        }
        #[derive(Serialize)]
        struct Line<'a> {
            id: TouchId,
            view: Cow<'a, str>,
            passed_over: Vec<Miss<'a>>,
            recognizers: Vec<String>,
        }
        let miss = |visit: &Visit| Miss { view: self.name(visit.view), reason: self.describe_visit(visit) };
        let joined = self.touches.get(touch.id).into_iter().flat_map(|track| &track.recognizers);
        let line = Line {
            id: touch.id,
            view: self.name(touch.view),
            passed_over: visits.iter().filter(|visit| self.is_near_miss(visit)).map(miss).collect(),
            recognizers: joined.map(|&id| self.describe_recognizer(id)).collect(),
        };
        self.trace.write("hit", self.now, line);
    }
}
