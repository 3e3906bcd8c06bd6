use std::cell::RefCell;
use std::ops::{Deref, DerefMut};
use std::rc::Rc;

use touchchain::geometry::{Point, Rect};
use touchchain::hid::{HidEvent, Key, KeyEvent, KeyState, Modifiers};
use touchchain::testing::Harness;
use touchchain::ui::{ControlEvent, Handle, ViewId, Window};
use touchchain::widgets::TextField;

/// Long enough that the next tap is not part of a double tap, and that a dialog listens.
pub const PAUSE: u64 = 500;
pub const FIELD: [i32; 4] = [100, 100, 400, 56];

/// What handlers have noted.
#[derive(Clone, Default)]
pub struct Log(Rc<RefCell<Vec<String>>>);

impl Log {
    pub fn note(&self, line: impl Into<String>) {
        self.0.borrow_mut().push(line.into());
    }

    pub fn noting(&self, line: &'static str) -> impl Fn(&mut Window) + use<> {
        let log = self.clone();
        move |_| log.note(line)
    }

    pub fn take(&self) -> Vec<String> {
        self.0.take()
    }

    pub fn is_empty(&self) -> bool {
        self.0.borrow().is_empty()
    }
}

pub trait Named {
    fn view(&mut self, name: &str) -> ViewId;
    fn shows(&mut self, name: &str) -> bool;
    fn rect_of(&mut self, name: &str) -> Rect;
    fn at(&mut self, name: &str) -> Point;
    fn tap_named(&mut self, name: &str);
    /// Taps the keys of the on-screen keyboard whose names are in `keys`, between spaces.
    fn tap_keys(&mut self, keys: &str);
    fn key(&mut self, key: Key);
    fn half_key(&mut self, key: Key, state: KeyState);
    fn control(&mut self, letter: char);
}

impl Named for Harness {
    #[track_caller]
    fn view(&mut self, name: &str) -> ViewId {
        assert!(self.shows(name), "there is no {name}");
        self.find(name).unwrap()
    }

    fn shows(&mut self, name: &str) -> bool {
        self.wait(0);
        self.find(name).is_some()
    }

    #[track_caller]
    fn rect_of(&mut self, name: &str) -> Rect {
        self.lay_out();
        let view = self.view(name);
        self.lay_out();
        self.screen_frame(view).unwrap()
    }

    #[track_caller]
    fn at(&mut self, name: &str) -> Point {
        self.rect_of(name).center()
    }

    #[track_caller]
    fn tap_named(&mut self, name: &str) {
        let center = self.at(name);
        self.tap(center);
    }

    #[track_caller]
    fn tap_keys(&mut self, keys: &str) {
        for key in keys.split(' ') {
            self.tap_named(&format!("key_{key}"));
        }
    }

    fn key(&mut self, key: Key) {
        self.press_key(key, Modifiers::empty());
    }

    fn half_key(&mut self, key: Key, state: KeyState) {
        self.send(HidEvent::Key(KeyEvent::new(self.now(), key, state, Modifiers::empty())));
    }

    fn control(&mut self, letter: char) {
        self.press_key(Key::Character(letter), Modifiers::CONTROL);
    }
}

/// A screen with one field, named `field`, whose events are logged.
pub struct Form {
    screen: Harness,
    pub field: Handle<TextField>,
    pub events: Log,
}

impl Form {
    pub fn new(mut field: TextField, text: &str) -> Self {
        let (mut screen, events) = (Harness::new(800, 480), Log::default());
        field.set_text(text);
        let root = screen.root();
        let field = screen.add(root, field);
        screen.set_name(field, "field");
        screen.set_frame(field, FIELD);
        use ControlEvent::{EditingBegan, EditingEnded, Submit, ValueChanged};
        for event in [EditingBegan, ValueChanged, Submit, EditingEnded] {
            let events = events.clone();
            screen.on(field, event, move |_, text| events.note(format!("{event:?} {}", text.unwrap())));
        }
        Self { screen, field, events }
    }

    /// One that is being edited, with the caret at the end.
    pub fn editing(field: TextField, text: &str) -> Self {
        let mut form = Self::new(field, text);
        form.screen.make_first_responder(form.field);
        form.wait(PAUSE);
        form.events.take();
        form
    }

    pub fn of(text: &str) -> Self {
        Self::editing(TextField::new(), text)
    }

    pub fn add_field(&mut self, name: &str, frame: [i32; 4]) -> Handle<TextField> {
        let root = self.root();
        let field = self.add(root, TextField::new());
        self.set_name(field, name);
        self.set_frame(field, frame);
        field
    }

    pub fn text(&self) -> &str {
        self.get(self.field).unwrap().text()
    }

    pub fn selected(&self) -> &str {
        self.get(self.field).unwrap().selected_text()
    }

    pub fn is_editing(&self) -> bool {
        self.get(self.field).unwrap().is_editing()
    }
}

impl Deref for Form {
    type Target = Harness;

    fn deref(&self) -> &Harness {
        &self.screen
    }
}

impl DerefMut for Form {
    fn deref_mut(&mut self) -> &mut Harness {
        &mut self.screen
    }
}

/// The point of the field that is this far into its text.
pub fn along(points: i32) -> (i32, i32) {
    (FIELD[0] + 16 + points, FIELD[1] + FIELD[3] / 2)
}

pub fn encloses(outer: Rect, inner: Rect) -> bool {
    outer.union(inner) == outer
}
