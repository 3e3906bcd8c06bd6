use std::rc::Rc;

use super::Modal;
use crate::base::color::Color;
use crate::base::value::Value;
use crate::draw::{Align, Canvas, Icon};
use crate::geometry::{Axis, Point, Rect, Size};
use crate::ui::{
    Context, ControlEvent, Gesture, Handle, Layout, LifeCycle, Look, Recognizer, Responder, Response,
    Stretch, Style, Theme, TouchEvent, View, ViewId, Window,
};
use crate::widgets::button::{CONTROL_HEIGHT, LEAST_HEIGHT, pressed};
use crate::widgets::caption::Caption;
use crate::widgets::certainty::{NO_VALUE, draw_dots, hollow_out};
use crate::widgets::tracker::is_single_tap;
use crate::widgets::{Button, Certainty, ListView, Tracker};

const PADDING: f32 = 16.0;
const LIST_PADDING: f32 = 6.0;
const NARROWEST_LIST: f32 = 180.0;
/// Around the list, on each side.
const SCREEN_MARGIN: f32 = 16.0;
/// Only so many options are measured for its width.
const MOST_MEASURED: usize = 32;

/// One choice among many, from a list that pops up. It emits `ValueChanged` with the value of the option.
#[derive(Debug, Default)]
#[must_use]
pub struct Dropdown {
    options: Rc<Vec<(Caption, Value)>>,
    value: Option<Value>,
    certainty: Certainty,
    tracker: Tracker,
    popup: Option<Handle<Modal>>,
}

impl Dropdown {
    /// An option for each text, whose value is that text. None is chosen.
    pub fn new<T: AsRef<str>>(texts: impl IntoIterator<Item = T>) -> Self {
        texts
            .into_iter()
            .fold(Self::default(), |all, text| all.with_option(text.as_ref(), None, text.as_ref()))
    }

    /// With one more option, whose value need not be what it shows.
    pub fn with_option(mut self, text: &str, icon: Option<Icon>, value: impl Into<Value>) -> Self {
        Rc::make_mut(&mut self.options).push((one_line(text, icon), value.into()));
        self
    }

    /// Takes the options of another drop-down. If they differ, a list that is open closes, and chooses nothing.
    pub fn set_options(&mut self, cx: &mut Context, other: Self) {
        let face = |(caption, value): &(Caption, Value)| (caption.text.clone(), caption.icon, value.clone());
        if !self.options.iter().map(face).eq(other.options.iter().map(face)) {
            self.options = other.options;
            self.close(cx);
        }
    }

    /// The value of the option that is chosen, or else the one that it was given.
    pub fn value(&self) -> Option<&Value> {
        self.chosen().map(|index| &self.options[index].1).or(self.value.as_ref())
    }

    /// Chooses the option with this value. One that no option has is shown as it is.
    pub fn set_value(&mut self, value: &Value) {
        self.value = Some(value.clone());
    }

    /// Says how far its value can be believed. Once it is unknown, no option is chosen.
    pub fn set_certainty(&mut self, certainty: Certainty) {
        self.certainty = certainty;
        self.value.take_if(|_| certainty == Certainty::Unknown);
    }

    pub(crate) fn clear(&mut self) {
        self.value = None;
    }

    pub(in crate::widgets) fn text(&self) -> String {
        self.caption().text
    }

    fn chosen(&self) -> Option<usize> {
        let value = self.value.as_ref()?;
        self.options.iter().position(|(_, own)| own.matches(value))
    }

    fn caption(&self) -> Caption {
        match (self.chosen(), &self.value) {
            (Some(index), _) => self.options[index].0.clone(),
            (None, Some(value)) => one_line(&value.to_string(), None),
            (None, None) => one_line(NO_VALUE, None),
        }
    }

    fn widest_option(&self, look: &Look) -> f32 {
        let widths =
            self.options.iter().take(MOST_MEASURED).map(|(caption, _)| caption.measure(look, None).width);
        widths.fold(0.0, f32::max)
    }

    fn open(&mut self, cx: &mut Context) {
        self.close(cx);
        let (view, look, screen) = (cx.view(), cx.look(), cx.size());
        let row_height = (look.text_style().size * 2.6).round().max(CONTROL_HEIGHT - 4.0);
        let most_rows =
            ((screen.height - 2.0 * (SCREEN_MARGIN + LIST_PADDING)) / row_height - 0.5).floor().max(1.0);
        // Half a row at the end shows that there are more.
        let rows = (self.options.len() as f32).min(most_rows + 0.5);
        let width =
            (self.widest_option(&look) + 3.0 * PADDING).max(cx.own_bounds().width).max(NARROWEST_LIST);
        let mut style = Style::new().color(Color::CLEAR);
        (style.font_size, style.accent) = (look.style.font_size, look.style.accent);

        let popup = cx.add(view, Modal::popup_at(view));
        let layout =
            Layout::column().padding(LIST_PADDING).width(width.min(screen.width - 2.0 * SCREEN_MARGIN));
        cx.set_layout(popup, layout.height(rows * row_height + 2.0 * LIST_PADDING));
        cx.set_name(popup, "options");
        let (options, chosen) = (self.options.clone(), self.chosen());
        let list = ListView::new(row_height, options.len(), move |window, row, index| {
            let (caption, value) = options[index].clone();
            let mut button = Button::new(caption.text).with_icon(caption.icon);
            button.set_selected(chosen == Some(index));
            let button = window.add(row, button);
            window.set_style(button, style.align(Align::Left));
            window.on_tap(button, move |window| choose(window, view, popup, &value));
        });
        let list = cx.add(popup, list);
        let first = chosen.unwrap_or(0).saturating_sub(most_rows as usize / 2);
        cx.update(list, |list, cx| list.scroll_to_row(cx, first));
        cx.on_life_cycle(popup, move |window, step| {
            if step == LifeCycle::DidDisappear {
                window.remove(popup);
            }
        });
        cx.update(popup, Modal::present);
        self.popup = Some(popup);
    }

    fn close(&mut self, cx: &mut Context) {
        self.popup.take().into_iter().for_each(|popup| cx.remove(popup));
    }
}

fn one_line(text: &str, icon: Option<Icon>) -> Caption {
    let mut caption = Caption::new(text);
    (caption.icon, caption.max_lines) = (icon, Some(1));
    caption
}

fn choose(window: &mut Window, view: ViewId, popup: Handle<Modal>, value: &Value) {
    // Two fingers may lift from two options at once, and the first decides.
    let was_open = window.get(popup).is_some_and(Modal::is_presented);
    window.update(popup, Modal::dismiss);
    let is_usable = window.lineage(view).all(|it| window.is_enabled(it));
    let Some(dropdown) = window.downcast::<Dropdown>(view).filter(|_| was_open && is_usable) else { return };
    window.update(dropdown, |dropdown, cx| {
        if dropdown.value() != Some(value) {
            (dropdown.value, dropdown.certainty) = (Some(value.clone()), Certainty::Known);
            cx.emit(ControlEvent::ValueChanged, Some(value.clone()));
        }
    });
}

impl Responder for Dropdown {
    fn touches(&mut self, cx: &mut Context, event: &TouchEvent) -> Response {
        let mut is_tapped = false;
        self.tracker.follow(cx, event, |_, step| is_tapped |= step.is_tap());
        if is_tapped && !self.options.is_empty() {
            self.open(cx);
        }
        Response::Handled
    }
}

impl View for Dropdown {
    fn restyle(&self, style: &mut Style, theme: &Theme) {
        style.radius.get_or_insert(theme.radius);
        if self.certainty == Certainty::Unknown {
            hollow_out(style, theme);
        }
        let color = *style.color.get_or_insert(theme.control);
        if self.tracker.is_pressed() {
            style.text_color.get_or_insert(theme.text_on(color));
            style.color = Some(pressed(color, theme));
        }
    }

    fn draw(&self, canvas: &mut Canvas, look: &Look) {
        let (inner, side) = (look.rect.inset(PADDING, 0.0), chevron_side(look));
        let ink = look.text_color();
        let text = Rect { width: inner.width - side - PADDING / 2.0, ..inner };
        let mark = Point::new(inner.right() - side / 2.0, inner.center().y);
        if self.certainty == Certainty::Pending {
            self.caption().draw(canvas, look, text, ink.faded(0.55));
            return draw_dots(canvas, mark, ink);
        }
        self.caption().draw(canvas, look, text, ink);
        if let Some(chevron) = Icon::named("chevrons-up-down") {
            canvas.icon(chevron, Rect::around(mark, Size::new(side, side)), ink.faded(0.65));
        }
    }

    fn measure(&self, look: &Look, _: Option<f32>) -> Size {
        let height = (look.text_style().size * 1.3 + PADDING).round().max(CONTROL_HEIGHT);
        Size::new(self.widest_option(look).max(PADDING) + chevron_side(look) + 2.5 * PADDING + 1.0, height)
    }

    fn slack(&self, look: &Look) -> f32 {
        self.measure(look, None).height - LEAST_HEIGHT.max(look.text_style().line_height())
    }

    fn stretch(&self) -> Stretch {
        Stretch::Along(Axis::Horizontal)
    }

    fn is_confined(&self) -> bool {
        true
    }

    fn allows_gesture(&self, recognizer: &dyn Recognizer, _: &Gesture) -> bool {
        !is_single_tap(recognizer)
    }
}

fn chevron_side(look: &Look) -> f32 {
    (look.text_style().size * 1.1).round()
}
