//! The kinds of view. Each has a module, which holds its keys with their meanings, and builds and updates its widget.
//!
//! A new kind is a new module and a line in [`ALL`]. `check`, the schema and the reference follow from that.

mod button;
mod chart;
mod clock;
mod color_picker;
mod common;
mod dial;
mod dropdown;
mod gauge;
mod image;
mod label;
mod list;
mod modal;
mod navigation;
mod pages;
mod progress;
mod role;
mod scroll;
mod segmented;
mod slider;
mod sparkline;
mod stepper;
mod switch;
mod tabs;
mod text_field;
mod view;

use std::fmt::Debug;
use std::path::Path;
use std::rc::Rc;
use std::sync::Arc;
use std::time::Duration;

pub(super) use common::Choice;
pub(super) use role::{Event, Role};

use super::expression::{Name, Surroundings};
use super::keys::Table;
use crate::base::time::Timestamp;
use crate::base::value::Value;
use crate::base::wiring::EntityKind;
use crate::draw::Icon;
use crate::ui::{Layout, ViewId, Window};
use crate::widgets::{Calendar, Certainty, Fit, Series};

/// The first is the default.
pub(super) const ALL: &[KindInfo] = &[
    view::INFO,
    label::INFO,
    clock::INFO,
    image::INFO,
    button::INFO,
    switch::INFO,
    slider::INFO,
    dial::INFO,
    color_picker::INFO,
    stepper::INFO,
    segmented::INFO,
    dropdown::INFO,
    text_field::INFO,
    gauge::INFO,
    progress::INFO,
    sparkline::INFO,
    chart::INFO,
    scroll::INFO,
    list::INFO,
    pages::INFO,
    tabs::INFO,
    navigation::INFO,
    modal::SHEET,
    modal::POPUP,
];

#[derive(Debug)]
pub(super) struct KindInfo {
    pub word: &'static str,
    /// For the reference.
    pub summary: &'static str,
    pub role: Role,
    pub lettering: Lettering,
    /// What `text` means to it, if it takes that.
    pub text: Option<&'static str>,
    pub takes_icon: bool,
    /// The look keys that it ignores.
    pub idle_keys: &'static [&'static str],
    /// Reads its own keys.
    pub read: fn(&Table) -> Arc<dyn Kind>,
}

/// What lies behind a kind's text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Lettering {
    /// A background of its own, or it has no text.
    Backed,
    /// The backgrounds of the views that it is in.
    SeeThrough,
    /// The same, and it is nothing but text, which pales while it shows what is pending.
    Bare,
}

/// One view's own keys, as they are at one moment.
pub(super) trait Kind: Debug + Send + Sync {
    fn add(&self, window: &mut Window, parent: ViewId, outset: &dyn Outset) -> ViewId;

    /// Gives the widget the keys that may follow values.
    fn update(&self, _: &mut Window, _: ViewId) {}

    fn show(&self, _: &mut Window, _: ViewId, _: &Shown) {}

    fn usual_layout(&self) -> Layout {
        Layout::column()
    }

    /// Whether it is there for its area and its children: it catches touches, and any text sits in its middle.
    fn is_a_surface(&self) -> bool {
        false
    }

    /// What a control holds until something sets it.
    fn resting_value(&self) -> Option<Value> {
        None
    }

    /// What the widget makes of the value that it was shown, for a script that asks.
    fn held(&self, _: &Window, _: ViewId, value: Option<Value>) -> Option<Value> {
        value.and_then(|value| value.as_number()).map(Value::from)
    }

    /// Where a finger has dragged it to.
    fn position(&self, _: &Window, _: ViewId) -> Option<Value> {
        None
    }

    /// What it is to Home Assistant, if it can be exposed with a `bind`.
    fn entity(&self) -> Option<EntityKind> {
        None
    }

    /// Whether a value is within its limits. None if it has none.
    fn accepts(&self, _: &Value) -> Option<bool> {
        None
    }

    fn is_secret(&self) -> bool {
        false
    }

    /// Hears of each number that its value is set to, changed or not.
    fn add_sample(&self, _: &mut Window, _: ViewId, _: f64) {}

    fn picture(&self) -> Option<Picture<'_>> {
        None
    }
}

#[derive(Clone, Copy)]
pub(super) struct Picture<'a> {
    pub path: &'a Path,
    pub fit: Fit,
    pub is_optional: bool,
}

/// What a kind may ask of the scene while it builds its widget.
pub(super) trait Outset {
    /// Whether it has a `text` or an `icon`, under any rule.
    fn has_caption(&self) -> bool;
    /// The latest numbers of its value, of which at least this many are kept from now on.
    fn history(&self, samples: usize) -> Vec<f64>;
    fn rows(&self) -> Rc<dyn Rows>;
    fn recorder(&self) -> Rc<dyn Recorder>;
}

/// Gives a chart its lines, whose histories are kept from then on.
pub(super) trait Recorder {
    fn named(&self, name: &Name, span: Duration, now: Timestamp) -> Series;
    /// That of the chart's `bind` or `value`.
    fn own(&self, span: Duration, now: Timestamp) -> Option<Series>;
    fn calendar(&self) -> Calendar;
}

/// Fills the rows of a list as they come into sight.
pub(super) trait Rows {
    fn build(&self, window: &mut Window, row: ViewId, position: usize);
    fn discard(&self, window: &mut Window, row: ViewId);
}

/// What a view is to show now.
pub(super) struct Shown<'a> {
    /// Only if it has changed.
    pub text: Option<&'a str>,
    /// Only if it has changed.
    pub icon: Option<Option<Icon>>,
    /// None for a view that has never had a value.
    pub held: Option<(Option<&'a Value>, Certainty)>,
    /// The pages that it turns.
    pub pages: &'a [Choice],
    pub world: &'a dyn Surroundings,
}

impl KindInfo {
    /// Whether it is text and nothing else, so that its keys are about that text.
    pub fn is_text(&self, kind: &dyn Kind) -> bool {
        self.lettering == Lettering::Bare && !kind.is_a_surface()
    }
}

impl Shown<'_> {
    fn value(&self) -> Option<&Value> {
        self.held?.0
    }

    fn number(&self) -> Option<f64> {
        self.value()?.as_number()
    }

    fn certainty(&self) -> Certainty {
        self.held.map_or(Certainty::Known, |(_, certainty)| certainty)
    }
}
