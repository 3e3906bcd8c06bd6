//! Our side: the stock widgets, on the stage that the daemon runs.

use std::cell::Cell;
use std::time::Duration;

use touchchain::geometry::Point;
use touchchain::hid::{DeviceId, Finger, HandEvent, HidEvent, Phase, TouchId};
use touchchain::internals::Rig;
use touchchain::ui::{Context, Responder, Response, Style, Theme, TouchEvent, View, ViewId, Window};
use touchchain::widgets::{Button, Container, Label, NumberRange, ScrollView, Slider};
use touchchain::{Color, Timestamp};

use crate::memory::PanelMemory;
use crate::scenes::{self, ACCENT, BACKGROUND, CARD, Frame, GRID, KNOB, RADIUS, Scene, Screen, WHITE};
use crate::side::{Contact, REPORT_MS, Side};

/// Widgets smooth a drag by drawing the finger where it was this long ago. A frame that comes this long after
/// a report therefore shows what LVGL shows.
const FRAME_DELAY: Duration = Duration::from_millis(5);

thread_local! {
    static LAST_TOUCHED: Cell<Option<i32>> = const { Cell::new(None) };
}

pub struct Ours {
    pub rig: Rig,
    now: Timestamp,
    finger: TouchId,
    /// A panel's memory, if frames are to be copied out.
    panel: Option<PanelMemory>,
}

impl Ours {
    pub fn new(scene: Scene, screen: Screen) -> Self {
        let mut ours = Self::blank(screen);
        build(ours.rig.window(), scene, screen);
        ours
    }

    pub fn blank(screen: Screen) -> Self {
        Self::on(Rig::new(screen.width as u32, screen.height as u32), None)
    }

    /// Each frame is also turned a quarter and copied out to `panel`.
    pub fn turned(scene: Scene, panel: Screen) -> Self {
        let memory = PanelMemory::new((panel.width * panel.height * 4) as usize);
        let mut ours = Self::on(Rig::turned(panel.width as u32, panel.height as u32), Some(memory));
        build(ours.rig.window(), scene, panel.turned());
        ours
    }

    fn on(mut rig: Rig, panel: Option<PanelMemory>) -> Self {
        let mut theme = Theme::DARK;
        [theme.background, theme.control, theme.accent, theme.text] =
            [BACKGROUND, CARD, ACCENT, WHITE].map(Color::hex);
        (theme.radius, theme.font_size) = (RADIUS as f32, 18.0);
        rig.window().set_theme(theme);
        Self { rig, now: Timestamp::ZERO, finger: TouchId(0), panel }
    }

    pub fn panel(&mut self) -> Option<&mut [u8]> {
        self.panel.as_mut().map(PanelMemory::bytes)
    }
}

impl Side for Ours {
    fn touch(&mut self, contact: Contact, [x, y]: [i32; 2]) {
        self.now = self.now + Duration::from_millis(REPORT_MS.into());
        self.finger.0 += u64::from(contact == Contact::Down);
        let phase = match contact {
            Contact::Down => Phase::Began,
            Contact::Move => Phase::Moved,
            Contact::Up => Phase::Ended,
        };
        let finger = Finger::new(self.finger, phase, Point::from((x, y)));
        self.rig.handle(&HidEvent::Hand(HandEvent::new(self.now, DeviceId(0), [finger])));
    }

    fn draw(&mut self) {
        let now = self.now + FRAME_DELAY;
        match &mut self.panel {
            Some(memory) => self.rig.present(now, memory.bytes()),
            None => self.rig.render(now),
        }
    }

    fn invalidate(&mut self) {
        self.rig.invalidate();
    }

    fn pixels(&self) -> &[u32] {
        self.rig.pixels()
    }

    fn last_touched(&self) -> Option<i32> {
        LAST_TOUCHED.get()
    }
}

pub fn place<V: View>(
    window: &mut Window,
    parent: impl Into<ViewId>,
    view: V,
    frame: Frame,
) -> touchchain::ui::Handle<V> {
    let view = window.add(parent, view);
    window.set_frame(view, frame);
    view
}

fn build(window: &mut Window, scene: Scene, screen: Screen) {
    match scene {
        Scene::Panel => panel(window, screen),
        Scene::List => list(window, screen),
        Scene::Grid => drop(grid(window, screen, GRID * GRID)),
    }
}

fn panel(window: &mut Window, screen: Screen) {
    let root = window.root();
    for (text, frame) in screen.buttons() {
        place(window, root, Button::new(text), frame);
    }
    let [x, y, length, thickness] = screen.track();
    let mut slider = Slider::new(NumberRange::new(0.0, length.into()));
    slider.set_value((length / 2).into());
    place(window, root, slider, [x, y - (KNOB - thickness) / 2, length, KNOB]);
}

fn list(window: &mut Window, screen: Screen) {
    let list = place(window, window.root(), ScrollView::new(), screen.frame());
    for (text, frame @ [_, _, width, height]) in screen.rows() {
        let card = place(window, list, Container::new(), frame);
        window.set_style(card, Style::new().color(Color::hex(CARD)).radius(RADIUS as f32));
        place(
            window,
            card,
            Label::new(text),
            [scenes::ROW_INDENT, 0, width - 2 * scenes::ROW_INDENT, height],
        );
    }
    window.lay_out();
    window.update(list, |list, cx| list.scroll_to(cx, (0, scenes::FIRST_OFFSET)));
}

/// Returns the touchable views: a hundred in each of `containers`.
pub fn grid(window: &mut Window, screen: Screen, containers: i32) -> Vec<ViewId> {
    let mut cells = Vec::new();
    for outer in 0..containers {
        let container = place(window, window.root(), Container::new(), screen.container(outer));
        for inner in 0..GRID * GRID {
            let cell = place(window, container, Touchable(outer * GRID * GRID + inner), screen.cell(inner));
            window.set_style(cell, Style::new().color(Color::hex(scenes::cell_color(inner))));
            cells.push(cell.into());
        }
    }
    cells
}

struct Touchable(i32);

impl Responder for Touchable {
    fn touches(&mut self, _: &mut Context, event: &TouchEvent) -> Response {
        if event.phase() == Phase::Began {
            LAST_TOUCHED.set(Some(self.0));
        }
        Response::Handled
    }
}

impl View for Touchable {
    fn is_confined(&self) -> bool {
        true
    }
}
