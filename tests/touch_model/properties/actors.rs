//! Responders, recognizers and delegates that check what they are told.

use std::rc::Rc;
use std::time::Duration;

use touchchain::hid::{Phase, TouchId};
use touchchain::ui::{
    Context, Gesture, GestureContext, GestureDelegate, Recognizer, RecognizerId, Responder, Response, Touch,
    TouchEvent, View, ViewId, Window,
};

use super::ops::Answer;
use super::world::World;

/// A view or a controller that keeps account of its touches.
pub struct Witness {
    world: Rc<World>,
    response: Response,
    open: Vec<(TouchId, ViewId)>,
    seen: Vec<TouchId>,
}

impl Witness {
    pub fn new(world: &Rc<World>, handles: bool) -> Self {
        let response = if handles { Response::Handled } else { Response::Forward };
        Self { world: world.clone(), response, open: Vec::new(), seen: Vec::new() }
    }
}

impl Responder for Witness {
    fn touches(&mut self, cx: &mut Context, event: &TouchEvent) -> Response {
        for touch in event.touches() {
            if event.phase() == Phase::Began {
                assert!(!self.seen.contains(&touch.id), "{:?} began twice", touch.id);
                self.seen.push(touch.id);
                self.open.push((touch.id, touch.view));
                self.world.endings_owed.update(|owed| owed + 1);
            }
            assert!(
                self.open.contains(&(touch.id, touch.view)),
                "{touch:?} is over, never began or changed view"
            );
            if event.phase().is_final() {
                self.open.retain(|&(id, _)| id != touch.id);
                self.world.endings_owed.update(|owed| owed - 1);
            }
        }
        self.world.in_handler(cx);
        self.response
    }
}

impl View for Witness {}

/// A recognizer with no regard for the state machine.
pub struct Erratic {
    pub script: u32,
    pub steps_left: u32,
}

impl Erratic {
    fn step(&mut self, cx: &mut GestureContext) {
        self.script = self.script.rotate_right(3);
        self.steps_left = self.steps_left.saturating_sub(1);
        match self.script & 7 {
            _ if self.steps_left == 0 => {}
            0 => cx.begin(),
            1 => cx.change(),
            2 => cx.end(),
            3 => cx.fail(),
            4 => cx.set_timer(Duration::from_millis(100)),
            5 => cx.clear_timer(),
            6 => {
                let first = cx.fingers().next().map(|touch| touch.id);
                first.into_iter().for_each(|touch| cx.ignore(touch));
            }
            _ => {}
        }
    }
}

impl Recognizer for Erratic {
    fn name(&self) -> &str {
        "erratic"
    }

    fn touches(&mut self, cx: &mut GestureContext, _: &TouchEvent) {
        self.step(cx);
    }

    fn timer(&mut self, cx: &mut GestureContext) {
        self.step(cx);
    }
}

impl GestureDelegate for Answer {
    fn should_receive(&self, _: &Window, touch: &Touch) -> bool {
        *self != Self::RefusesSomeTouches || touch.id.0.is_multiple_of(2)
    }

    fn should_begin(&self, _: &Window, _: &Gesture) -> bool {
        *self != Self::NeverBegins
    }

    fn runs_with(&self, _: &Window, _: RecognizerId) -> bool {
        *self == Self::Shares
    }

    fn waits_for(&self, _: &Window, _: RecognizerId) -> bool {
        *self == Self::Waits
    }

    fn goes_before(&self, _: &Window, _: RecognizerId) -> bool {
        *self == Self::GoesFirst
    }
}
