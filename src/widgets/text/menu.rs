//! The bar of edit commands that floats by a selection.

use crate::base::color::Color;
use crate::draw::Shadow;
use crate::geometry::{Rect, Size, Vector};
use crate::hid::TouchId;
use crate::ui::{Action, Context, Level, Placement, Responder, Style, Target, View, ViewId, Window};
use crate::widgets::{Button, Container};

const COMMANDS: [(&str, &str); 4] = [
    (Action::CUT, "Cut"),
    (Action::COPY, "Copy"),
    (Action::PASTE, "Paste"),
    (Action::SELECT_ALL, "Select all"),
];
const HEIGHT: f32 = 48.0;
const ITEM_PADDING: f32 = 18.0;
/// From the selection, and from the edges of the screen.
const MARGIN: f32 = 6.0;

/// Cut, copy, paste and select all, each shown only if the chain from the first responder can perform it.
///
/// A [`TextField`](crate::widgets::TextField) shows it by itself. A view of your own becomes first responder,
/// implements [`Responder::can_perform`] for [`Action::COPY`] and the like, and calls [`EditMenu::show`].
/// The buttons are named `menu_cut`, `menu_copy`, `menu_paste` and `menu_select_all`.
#[derive(Debug)]
#[non_exhaustive]
pub struct EditMenu;

#[derive(Default)]
struct Shown {
    overlay: Option<ViewId>,
    /// The fingers that were down as it appeared, which do not dismiss it.
    earlier_touches: Vec<TouchId>,
    is_watching_touches: bool,
}

impl EditMenu {
    /// Shows the menu above `area`, which is in the first responder's coordinates, or below it for lack of room.
    ///
    /// It appears once the current handler has returned, unless there is no first responder or no command. It
    /// goes with a choice, a touch elsewhere, a change of first responder or a resize.
    pub fn show(window: &mut Window, area: Rect) {
        window.defer(move |window| open(window, area));
    }

    /// Takes the menu away, if it is showing.
    pub fn hide(window: &mut Window) {
        if let Some(overlay) = window.state::<Shown>().overlay.take() {
            window.remove(overlay);
        }
    }
}

fn open(window: &mut Window, area: Rect) {
    EditMenu::hide(window);
    let Some(owner) = window.first_responder() else { return };
    let is_possible = |name| window.performer(&Action::new(name), Target::FromFirstResponder).is_some();
    let commands: Vec<_> = COMMANDS.into_iter().filter(|(name, _)| is_possible(name)).collect();
    if commands.is_empty() {
        return;
    }
    let overlay = window.add_overlay(Level::Menu, Menu { owner, area, commands, screen: window.size() }).id();
    window.after_focus_change(move |window| window.remove(overlay));
    let earlier_touches = window.touches().map(|touch| touch.id).collect();
    let shown = Shown { overlay: Some(overlay), earlier_touches, is_watching_touches: true };
    if !std::mem::replace(window.state(), shown).is_watching_touches {
        window.on_touches(hide_if_touched_elsewhere);
    }
}

fn hide_if_touched_elsewhere(window: &mut Window) {
    let Some(overlay) = window.state::<Shown>().overlay else { return };
    let elsewhere = window.touches().filter(|touch| !window.is_within(touch.view, overlay));
    let elsewhere: Vec<TouchId> = elsewhere.map(|touch| touch.id).collect();
    if elsewhere.iter().any(|touch| !window.state::<Shown>().earlier_touches.contains(touch)) {
        EditMenu::hide(window);
    }
}

struct Menu {
    owner: ViewId,
    area: Rect,
    commands: Vec<(&'static str, &'static str)>,
    screen: Size,
}

impl Responder for Menu {}

impl View for Menu {
    fn added(&mut self, cx: &mut Context) {
        let (overlay, theme, look) = (cx.view(), *cx.theme(), cx.look());
        let width_of =
            |title| look.layout_text(title, &look.text_style(), None).size().width + 2.0 * ITEM_PADDING;
        let widths: Vec<f32> = self.commands.iter().map(|(_, title)| width_of(title)).collect();
        let natural: f32 = widths.iter().sum();
        let squeeze = ((self.screen.width - 2.0 * MARGIN) / natural).min(1.0);
        cx.set_pass_through(overlay, true);

        let bar = cx.add(overlay, Container::new());
        cx.set_handles_touches(bar, true);
        let color =
            if theme.surface.is_light() { theme.surface } else { theme.control.mix(theme.text, 0.08) };
        let shadow = Shadow::new(Color::BLACK.faded(0.3), 14.0, Vector::new(0.0, 3.0));
        cx.set_name(bar, "menu");
        cx.set_style(bar, Style::new().color(color).radius(theme.radius).shadow(shadow));
        let area = cx.convert_rect(self.area, self.owner, overlay).unwrap_or(self.area);
        cx.set_frame(bar, place(Size::new(natural * squeeze, HEIGHT), area, self.screen));

        let mut left = 0.0;
        for (&(name, title), width) in self.commands.iter().zip(widths) {
            let button = cx.add(bar, Button::new(title));
            cx.set_name(button, &format!("menu_{name}"));
            cx.set_style(button, Style::new().color(Color::CLEAR));
            cx.set_frame(button, [left, 0.0, width * squeeze, HEIGHT]);
            cx.on_tap(button, move |window| {
                EditMenu::hide(window);
                window.send_action(Action::new(name).sent_by(button), Target::FromFirstResponder);
            });
            left += width * squeeze;
        }
    }

    fn placement(&self) -> Placement {
        Placement::Custom
    }

    fn layout(&mut self, cx: &mut Context) {
        if cx.size() != self.screen {
            EditMenu::hide(cx);
        }
    }
}

fn place(size: Size, area: Rect, screen: Size) -> Rect {
    let above = area.y - MARGIN - size.height;
    let y = if above >= MARGIN { above } else { area.bottom() + MARGIN };
    let on_screen =
        |start: f32, length: f32, room: f32| start.min(room - MARGIN - length).max(MARGIN).round();
    let x = on_screen(area.center().x - size.width / 2.0, size.width, screen.width);
    Rect::new(x, on_screen(y, size.height, screen.height), size.width, size.height)
}
