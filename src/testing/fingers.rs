//! The pretend touchscreen. It reports every 10 ms while a finger moves.

use std::time::Duration;

use super::Harness;
use crate::geometry::Point;
use crate::hid::{DeviceId, Finger, HandEvent, HidEvent, Phase, TouchId};
use crate::ui::ViewId;

const REPORT_MILLIS: u64 = 10;
const TAP_MILLIS: u64 = 50;

impl Harness {
    /// A finger lands.
    pub fn down(&mut self, at: impl Into<Point>) -> TouchId {
        let [finger] = self.down_together([at]);
        finger
    }

    /// Several fingers land in one frame.
    pub fn down_together<const N: usize>(&mut self, points: [impl Into<Point>; N]) -> [TouchId; N] {
        let ids = points.map(|point| {
            self.last_touch_id += 1;
            let id = TouchId(self.last_touch_id);
            self.fingers.push(Finger::new(id, Phase::Began, point.into()));
            id
        });
        self.report(Duration::ZERO);
        ids
    }

    /// A finger moves in a straight line, at a steady speed, for this many milliseconds.
    pub fn drag(&mut self, finger: TouchId, to: impl Into<Point>, millis: u64) {
        self.drag_together([(finger, to)], millis);
    }

    /// Several fingers move at once.
    ///
    /// # Panics
    /// If one of them is not down.
    pub fn drag_together<const N: usize>(&mut self, moves: [(TouchId, impl Into<Point>); N], millis: u64) {
        let lines = moves.map(|(id, to)| (id, self.finger(id).position, to.into()));
        let steps = millis.div_ceil(REPORT_MILLIS).max(1);
        for step in 1..=steps {
            for (id, from, to) in lines {
                let finger = self.finger(id);
                finger.phase = Phase::Moved;
                finger.position = if step == steps { to } else { from.lerp(to, step as f32 / steps as f32) };
            }
            self.report(Duration::from_millis(millis) / steps as u32);
        }
    }

    /// A finger lifts.
    pub fn up(&mut self, finger: TouchId) {
        self.up_together([finger]);
    }

    /// Several fingers lift in one frame.
    ///
    /// # Panics
    /// If one of them is not down.
    pub fn up_together<const N: usize>(&mut self, fingers: [TouchId; N]) {
        fingers.into_iter().for_each(|id| self.finger(id).phase = Phase::Ended);
        self.report(Duration::ZERO);
    }

    /// The device withdraws a contact, as when it turns out to be a palm.
    ///
    /// # Panics
    /// If the finger is not down.
    pub fn cancel(&mut self, finger: TouchId) {
        self.finger(finger).phase = Phase::Cancelled;
        self.report(Duration::ZERO);
    }

    /// A finger lands, and lifts 50 ms later.
    pub fn tap(&mut self, at: impl Into<Point>) {
        let finger = self.down(at);
        self.wait(TAP_MILLIS);
        self.up(finger);
    }

    /// Taps the middle of a view, and so hits whatever is in front there.
    pub fn tap_view(&mut self, view: impl Into<ViewId>) {
        let center = self.center_of(view);
        self.tap(center);
    }

    /// A finger lands, moves for this many milliseconds, and lifts while still moving.
    pub fn swipe(&mut self, from: impl Into<Point>, to: impl Into<Point>, millis: u64) {
        let finger = self.down(from);
        self.drag(finger, to, millis);
        self.up(finger);
    }

    /// Where the middle of a view is on the screen.
    ///
    /// # Panics
    /// If the view is not in the window.
    pub fn center_of(&mut self, view: impl Into<ViewId>) -> Point {
        self.lay_out();
        let center = self.screen_frame(view).expect("the view is not in the window").center();
        let zoom = self.content.stage().zoom();
        Point::new(center.x * zoom, center.y * zoom)
    }

    fn finger(&mut self, id: TouchId) -> &mut Finger {
        self.fingers.iter_mut().find(|finger| finger.id == id).expect("that finger is not down")
    }

    fn report(&mut self, after: Duration) {
        let hand = HandEvent::new(self.now() + after, DeviceId(0), self.fingers.iter().copied());
        self.fingers.retain(|finger| !finger.phase.is_final());
        self.fingers.iter_mut().for_each(|finger| finger.phase = Phase::Stationary);
        self.send(HidEvent::Hand(hand));
    }
}
