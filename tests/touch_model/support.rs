//! Shorthand for building screens and seeing what happened on them.

use std::cell::RefCell;
use std::rc::Rc;

use touchchain::hid::{KeyEvent, RemoteCommand, Shake};
use touchchain::testing::Harness;
use touchchain::ui::{
    Action, Context, Focus, GestureState, Handle, Recognizer, RecognizerId, Responder, Response, TouchEvent,
    View, ViewId, Window,
};
use touchchain::widgets::Container;

/// Small, since a debug build paints every frame.
pub fn screen() -> (Harness, ViewId) {
    let screen = Harness::new(400, 300);
    let root = screen.root();
    (screen, root)
}

/// Adds a view with a name and a frame.
pub fn put<V: View>(
    window: &mut Window,
    parent: impl Into<ViewId>,
    name: &str,
    frame: [i32; 4],
    view: V,
) -> Handle<V> {
    let view = window.add(parent, view);
    window.set_name(view, name);
    window.set_frame(view, frame);
    view
}

/// Adds a plain view, which forwards its touches.
pub fn plain(window: &mut Window, parent: impl Into<ViewId>, name: &str, frame: [i32; 4]) -> ViewId {
    put(window, parent, name, frame, Container::new()).id()
}

/// A screen filled by one plain view called `pad`, which takes any number of fingers.
pub fn pad() -> (Harness, ViewId, Log) {
    let (mut screen, root) = screen();
    let pad = plain(&mut screen, root, "pad", FULL);
    screen.set_multi_touch(pad, true);
    (screen, pad, Log::default())
}

pub const FULL: [i32; 4] = [0, 0, 400, 300];

/// Such as `tap lamp` or `change dimmer 40`.
pub fn actions(screen: &mut Harness) -> Vec<String> {
    screen.take_traced("action", &["event", "view", "value"])
}

/// Such as `began lamp`. A run of moves counts as one.
pub fn touches(screen: &mut Harness) -> Vec<String> {
    let mut lines = screen.take_traced("touch", &["phase", "view"]);
    lines.dedup_by(|line, before| line == before && line.starts_with("moved"));
    lines
}

pub const NOTHING: [&str; 0] = [];

/// A finger moves, rests, and lifts, so that nothing is flung.
pub fn drag_and_rest(screen: &mut Harness, from: (i32, i32), to: (i32, i32)) {
    let finger = screen.down(from);
    screen.drag(finger, to, 100);
    screen.wait(100);
    screen.up(finger);
}

#[track_caller]
pub fn assert_near(actual: impl Into<f64>, expected: f64, tolerance: f64) {
    let actual = actual.into();
    assert!((actual - expected).abs() <= tolerance, "{actual} is not within {tolerance} of {expected}");
}

/// What handlers saw, in order. Clones share it.
#[derive(Clone, Default)]
pub struct Log(Rc<RefCell<Vec<String>>>);

impl Log {
    pub fn push(&self, line: impl Into<String>) {
        self.0.borrow_mut().push(line.into());
    }

    pub fn take(&self) -> Vec<String> {
        self.0.take()
    }

    /// Adds a recognizer that logs its actions, such as `pan Began`. A run of changes counts as one.
    pub fn watch(
        &self,
        window: &mut Window,
        view: impl Into<ViewId>,
        name: &'static str,
        recognizer: impl Recognizer,
    ) -> RecognizerId {
        let log = self.clone();
        window.add_recognizer(view, recognizer, move |_, gesture| {
            let line = format!("{name} {:?}", gesture.state);
            if gesture.state != GestureState::Changed || log.0.borrow().last() != Some(&line) {
                log.push(line);
            }
        })
    }

    /// A responder that logs everything, such as `card Began`, and forwards it.
    pub fn spy(&self, name: &'static str) -> Spy {
        Spy {
            name,
            log: self.clone(),
            response: Response::Forward,
            performs: "",
            takes_focus: true,
            lets_go: true,
        }
    }

    /// The same, but it handles everything.
    pub fn handler(&self, name: &'static str) -> Spy {
        Spy { response: Response::Handled, ..self.spy(name) }
    }
}

pub struct Spy {
    name: &'static str,
    log: Log,
    pub response: Response,
    pub performs: &'static str,
    pub takes_focus: bool,
    pub lets_go: bool,
}

impl Spy {
    pub fn performing(self, action: &'static str) -> Self {
        Self { performs: action, ..self }
    }

    fn note(&self, what: impl std::fmt::Debug) -> Response {
        self.log.push(format!("{} {what:?}", self.name));
        self.response
    }
}

impl Responder for Spy {
    fn touches(&mut self, _: &mut Context, event: &TouchEvent) -> Response {
        self.note(event.phase())
    }

    fn key(&mut self, _: &mut Context, key: &KeyEvent) -> Response {
        self.note(key.state)
    }

    fn remote(&mut self, _: &mut Context, command: RemoteCommand) -> Response {
        self.note(command)
    }

    fn shake(&mut self, _: &mut Context, shake: Shake) -> Response {
        self.note(shake)
    }

    fn can_perform(&self, _: &Window, action: &str) -> bool {
        action == self.performs
    }

    fn perform(&mut self, _: &mut Context, action: &Action) {
        self.note(format_args!("{}", action.name));
    }
}

impl View for Spy {
    fn can_become_first_responder(&self) -> bool {
        self.takes_focus
    }

    fn can_resign_first_responder(&self) -> bool {
        self.lets_go
    }

    fn focus_changed(&mut self, _: &mut Context, focus: Focus) {
        self.note(focus);
    }
}

/// A view that handles its touches with a closure.
pub struct OnTouch<F>(F);

pub fn on_touch<F: FnMut(&mut Context, &TouchEvent) + 'static>(handler: F) -> OnTouch<F> {
    OnTouch(handler)
}

impl<F: FnMut(&mut Context, &TouchEvent) + 'static> Responder for OnTouch<F> {
    fn touches(&mut self, cx: &mut Context, event: &TouchEvent) -> Response {
        self.0(cx, event);
        Response::Handled
    }
}

impl<F: FnMut(&mut Context, &TouchEvent) + 'static> View for OnTouch<F> {}
