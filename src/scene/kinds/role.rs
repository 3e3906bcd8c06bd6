//! How a finger works a kind of view, and so which events it has.

use crate::geometry::Edge;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::scene) enum Role {
    /// It has no value.
    Plain,
    /// Its value is its text.
    Text,
    /// It shows a number.
    Meter,
    Tapped,
    Toggled,
    Dragged,
    Stepped,
    Chosen,
    Typed,
    /// Only those of its rows exist that are in sight.
    Rows,
    /// Its value is the id of the child that shows.
    Pages,
    /// It shares the value of some pages.
    Tabs,
    /// Its value is the id of the child at the top of its stack.
    Navigation,
    /// It lies over the screen while it is presented.
    Modal,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::scene) enum Event {
    Tap,
    DoubleTap,
    LongPress,
    Swipe(Edge),
    EdgePan(Edge),
    Pan,
    Pinch,
    Rotate,
    Press,
    Release,
    Change,
    Submit,
    Appear,
    Disappear,
}

impl Role {
    /// Whether a finger can change its value directly.
    pub fn is_editable(self) -> bool {
        self.is_control() || self.holds_pages()
    }

    /// Whether it shows one child at a time. A navigation's screens are pages too.
    pub fn holds_pages(self) -> bool {
        matches!(self, Self::Pages | Self::Navigation)
    }

    pub fn is_control(self) -> bool {
        matches!(
            self,
            Self::Toggled | Self::Dragged | Self::Stepped | Self::Chosen | Self::Typed | Self::Tabs
        )
    }

    pub fn takes_bind(self) -> bool {
        !matches!(self, Self::Plain | Self::Tabs | Self::Modal)
    }

    pub fn needs_a_number(self) -> bool {
        matches!(self, Self::Dragged | Self::Stepped | Self::Meter)
    }

    pub fn is_on_or_off(self) -> bool {
        matches!(self, Self::Tapped | Self::Toggled)
    }

    pub fn has_event(self, event: Event) -> bool {
        match event {
            Event::Change => self.is_editable(),
            Event::Submit => self == Self::Typed,
            Event::Press | Event::Release => matches!(self, Self::Tapped | Self::Dragged),
            _ => true,
        }
    }

    /// Whether the event has a `value` even with no `bind`.
    pub fn supplies_value(self, event: Event) -> bool {
        match event {
            Event::Pinch | Event::Rotate | Event::Change | Event::Submit => true,
            Event::Press | Event::Release => self == Self::Dragged,
            _ => self == Self::Rows,
        }
    }

    /// The events that fire when a finger changes such a control. A guard on any of them holds the change back.
    pub fn changing_events(self) -> &'static [Event] {
        use Event::{Change, Press, Release, Submit, Tap};
        match self {
            Self::Tapped => &[Press, Release, Tap],
            Self::Toggled | Self::Stepped | Self::Chosen | Self::Tabs => &[Change, Tap],
            Self::Dragged => &[Press, Change, Release, Tap],
            Self::Typed => &[Change, Submit],
            Self::Pages | Self::Navigation => &[Change],
            Self::Plain | Self::Text | Self::Meter | Self::Rows | Self::Modal => &[],
        }
    }
}

const SWIPE: &str = "once, and before any scroll view or pages that it is in";
const EDGE: &str = "once, for a drag in from that edge of the screen";

impl Event {
    /// Each with its key, and when it fires.
    pub const ALL: [(&str, Self, &str); 20] = [
        (
            "on_tap",
            Self::Tap,
            "once. It waits for a double tap on the same view to fail. `value` is a bound button's.",
        ),
        ("on_double_tap", Self::DoubleTap, "once"),
        ("on_long_press", Self::LongPress, "once"),
        ("on_swipe_left", Self::Swipe(Edge::Left), SWIPE),
        ("on_swipe_right", Self::Swipe(Edge::Right), SWIPE),
        ("on_swipe_up", Self::Swipe(Edge::Top), SWIPE),
        ("on_swipe_down", Self::Swipe(Edge::Bottom), SWIPE),
        ("on_pan", Self::Pan, "as it goes, with `dx` and `dy`"),
        ("on_edge_left", Self::EdgePan(Edge::Left), EDGE),
        ("on_edge_right", Self::EdgePan(Edge::Right), EDGE),
        ("on_edge_top", Self::EdgePan(Edge::Top), EDGE),
        ("on_edge_bottom", Self::EdgePan(Edge::Bottom), EDGE),
        ("on_pinch", Self::Pinch, "as it goes. `value` is the scale."),
        ("on_rotate", Self::Rotate, "as it goes. `value` is the degrees."),
        ("on_press", Self::Press, "when a finger lands on it. `value` is a slider's."),
        ("on_release", Self::Release, "when the finger lifts or is cancelled. `value` is a slider's."),
        (
            "on_change",
            Self::Change,
            "when a finger changes it, or turns a page. `value` is the new one, in `publish` and `run` after `write` and `factor`.",
        ),
        ("on_submit", Self::Submit, "on Enter. `value` is the text."),
        (
            "on_appear",
            Self::Appear,
            "for a page, a screen, a sheet or a pop-up, once it is certain to come into sight",
        ),
        ("on_disappear", Self::Disappear, "the same, once it is certain to go"),
    ];

    /// Its key without `on_`.
    pub fn word(self) -> &'static str {
        Self::ALL.iter().find(|(_, event, _)| *event == self).map_or("", |(key, ..)| &key["on_".len()..])
    }
}
