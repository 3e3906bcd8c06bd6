//! Which widget stands for each kind of view, and how each is told its text and its value.

use std::rc::Rc;

use super::Live;
use super::clock::{Clock, WallClock};
use super::list::{self, Rows};
use crate::base::value::Value;
use crate::draw::Icon;
use crate::scene::file::kind::{Choice, Kind};
use crate::scene::file::outline::ViewIndex;
use crate::ui::{Handle, ViewId, Window};
use crate::widgets::{
    Button, Certainty, Container, Gauge, ImageView, Label, ListView, Pages, ProgressBar, ScrollView,
    Segmented, Slider, Sparkline, Stepper, Switch, TextField,
};

pub(super) enum Widget {
    /// Nothing about it changes with a value.
    Inert,
    Label(Handle<Label>),
    Image(Handle<ImageView>),
    Button(Handle<Button>),
    Switch(Handle<Switch>),
    Slider(Handle<Slider>),
    Stepper(Handle<Stepper>),
    Segmented(Handle<Segmented>),
    TextField(Handle<TextField>),
    Gauge(Handle<Gauge>),
    Progress(Handle<ProgressBar>),
    Sparkline(Handle<Sparkline>),
    List(Handle<ListView>, Rows),
    Pages(Handle<Pages>),
}

fn add<V: crate::ui::View>(
    window: &mut Window,
    parent: ViewId,
    view: V,
    wrap: impl FnOnce(Handle<V>) -> Widget,
) -> (ViewId, Widget) {
    let handle = window.add(parent, view);
    (handle.id(), wrap(handle))
}

fn segmented(choices: &[Choice]) -> Segmented {
    choices.iter().fold(Segmented::default(), |all, choice| {
        all.with_segment(&choice.text, choice.icon, choice.value.clone())
    })
}

impl Live {
    pub(super) fn add_widget(
        self: &Rc<Self>,
        window: &mut Window,
        parent: ViewId,
        index: ViewIndex,
        wall: WallClock,
    ) -> (ViewId, Widget) {
        let spec = &self.scene.views[index.0];
        let has_caption =
            spec.appearance.has_caption() || spec.rules.iter().any(|(_, rule)| rule.has_caption());
        match spec.kind {
            Kind::View if !has_caption => add(window, parent, Container::new(), |_| Widget::Inert),
            Kind::View | Kind::Label { max_lines: None } => {
                add(window, parent, Label::new(""), Widget::Label)
            }
            Kind::Label { max_lines: Some(lines) } => {
                add(window, parent, Label::new("").with_max_lines(lines), Widget::Label)
            }
            Kind::Clock(ref format) => {
                let label = window.add(parent, Label::new(""));
                let clock = Clock::start(window, label, format.clone(), wall);
                self.clocks.borrow_mut().push(clock);
                (label.id(), Widget::Label(label))
            }
            Kind::Image { fit, .. } => add(window, parent, ImageView::new(None, fit), Widget::Image),
            Kind::Button => add(window, parent, Button::new(""), Widget::Button),
            Kind::Switch => add(window, parent, Switch::new(""), Widget::Switch),
            Kind::Slider { range, vertical: false } => {
                add(window, parent, Slider::new(range), Widget::Slider)
            }
            Kind::Slider { range, vertical: true } => {
                add(window, parent, Slider::new(range).vertical(), Widget::Slider)
            }
            Kind::Stepper(range) => add(window, parent, Stepper::new(range), Widget::Stepper),
            Kind::Segmented(ref choices) | Kind::Tabs { ref choices, .. } => {
                add(window, parent, segmented(choices), Widget::Segmented)
            }
            Kind::TextField { ref placeholder, password, keyboard, limits } => {
                let field = TextField::new().with_placeholder(placeholder).with_keyboard(keyboard);
                let field = limits.into_iter().fold(field, |field, it| field.with_limits(it.min, it.max));
                add(window, parent, if password { field.password() } else { field }, Widget::TextField)
            }
            Kind::Gauge { range, .. } => add(window, parent, Gauge::new(range), Widget::Gauge),
            Kind::Progress(range) => add(window, parent, ProgressBar::new(range), Widget::Progress),
            Kind::Sparkline { samples, min, max } => {
                let mut line = Sparkline::new(samples).with_limits(min, max);
                let history =
                    spec.bind.iter().flat_map(|name| self.store.borrow_mut().history(name, samples));
                history.for_each(|sample| line.push(sample));
                add(window, parent, line, Widget::Sparkline)
            }
            Kind::Scroll { horizontal, deceleration } => {
                let view = if horizontal { ScrollView::horizontal() } else { ScrollView::new() };
                add(window, parent, view.with_deceleration(deceleration), |_| Widget::Inert)
            }
            Kind::List { row_height, deceleration } => {
                let (list, rows) = list::new(self, index, row_height);
                add(window, parent, list.with_deceleration(deceleration), |list| Widget::List(list, rows))
            }
            Kind::Pages { dots, swipe } => {
                add(window, parent, Pages::new().with_dots(dots).with_swiping(swipe), Widget::Pages)
            }
        }
    }
}

impl Widget {
    pub fn is_control(&self) -> bool {
        matches!(
            self,
            Self::Switch(_) | Self::Slider(_) | Self::Stepper(_) | Self::Segmented(_) | Self::TextField(_)
        )
    }

    /// Whether its text lies on its ancestors' backgrounds.
    pub fn is_see_through(&self) -> bool {
        matches!(self, Self::Label(_) | Self::Switch(_) | Self::Slider(_) | Self::Gauge(_))
    }

    pub fn show_text(&self, window: &mut Window, text: &str) {
        match *self {
            Self::Label(view) => window.update(view, |view, _| view.set_text(text)),
            Self::Button(view) => window.update(view, |view, _| view.set_text(text)),
            Self::Switch(view) => window.update(view, |view, _| view.set_text(text)),
            Self::Slider(view) => window.update(view, |view, _| view.set_text(text)),
            Self::Stepper(view) => window.update(view, |view, _| view.set_text(text)),
            Self::Gauge(view) => window.update(view, |view, _| view.set_text(text)),
            Self::TextField(view) => window.update(view, |view, _| view.set_text(text)),
            _ => None,
        };
    }

    pub fn show_icon(&self, window: &mut Window, icon: Option<Icon>) {
        match *self {
            Self::Label(view) => window.update(view, |view, _| view.set_icon(icon)),
            Self::Button(view) => window.update(view, |view, _| view.set_icon(icon)),
            Self::Switch(view) => window.update(view, |view, _| view.set_icon(icon)),
            Self::Slider(view) => window.update(view, |view, _| view.set_icon(icon)),
            _ => None,
        };
    }

    pub fn needs_a_number(&self) -> bool {
        matches!(
            self,
            Self::Slider(_) | Self::Stepper(_) | Self::Gauge(_) | Self::Progress(_) | Self::Sparkline(_)
        )
    }

    pub fn show_value(&self, window: &mut Window, value: Option<&Value>, certainty: Certainty) {
        let (is_on, number) = (value.is_some_and(Value::is_on), value.and_then(Value::as_number));
        macro_rules! show {
            ($handle:ident => $set:expr) => {
                _ = window.update($handle, |$handle, _| {
                    $set;
                    $handle.set_certainty(certainty);
                })
            };
        }
        match *self {
            Self::Button(view) => show!(view => view.set_selected(is_on)),
            Self::Switch(view) => show!(view => view.set_on(is_on)),
            Self::Segmented(view) => show!(view => match value {
                Some(value) => view.set_value(value),
                None => view.clear(),
            }),
            Self::Slider(view) => show!(view => view.set_value(number.unwrap_or(f64::MIN))),
            Self::Stepper(view) => show!(view => view.set_value(number.unwrap_or(f64::MIN))),
            Self::Gauge(view) => show!(view => view.set_value(number)),
            Self::Progress(view) => show!(view => view.set_value(number.unwrap_or(f64::MIN))),
            Self::Sparkline(view) => _ = window.update(view, |view, _| view.set_certainty(certainty)),
            Self::TextField(view) if window.first_responder() != Some(view.id()) => {
                show!(view => view.set_text(value.map(Value::to_string).unwrap_or_default()))
            }
            Self::List(view, ref rows) => list::show(window, view, rows, &value.cloned().unwrap_or_default()),
            _ => {}
        }
    }
}
