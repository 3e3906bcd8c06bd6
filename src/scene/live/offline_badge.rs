//! The badge that says that the broker is away. It lies over the scene, where it hides the least.

use std::time::Duration;

use super::Live;
use crate::base::wiring::builtin;
use crate::draw::{Icon, Weight};
use crate::geometry::{Point, Rect, Size, Transform};
use crate::gestures::Tap;
use crate::ui::{Alignment, Layout, Level, Mark, Style, TimerId, ViewId, Window};
use crate::widgets::{Container, Label};

/// From the edge of the screen, and from its neighbours where there is room for that.
const MARGIN: f32 = 6.0;
/// Between the spots that are tried.
const STRIDE: f32 = 8.0;
/// A control still works under the badge, but text is lost.
const INK_WEIGHT: f32 = 16.0;
/// Where every spot hides something, another must hide less than this share, or each new digit would move it.
const WORTH_A_MOVE: f32 = 0.7;
/// How often it looks while the scene moves, so that it does not dodge about during a slide.
const PATIENCE: Duration = Duration::from_millis(600);

#[derive(Default)]
struct Placing {
    /// The screen's size when it was placed. None until it has been, since it was shown.
    screen: Option<Size>,
    /// What it hid when it last looked for a better spot. None if it is to look again.
    hidden: Option<f32>,
    timer: Option<TimerId>,
}

#[derive(Clone, Copy)]
struct Badge {
    cover: ViewId,
    label: ViewId,
}

impl Live {
    pub(super) fn refresh_offline_badge(&self, window: &mut Window) {
        let Some(cover) = self.offline_badge.get() else { return };
        let is_online = self.get(builtin::ONLINE).is_some_and(|online| online.is_on());
        if window.is_hidden(cover) != is_online {
            window.set_hidden(cover, is_online);
            let Placing { timer, .. } = std::mem::take(window.state());
            timer.into_iter().for_each(|timer| window.cancel_timer(timer));
        }
    }

    /// For a change that may free a spot, though nothing slides and nothing under the badge differs.
    pub(super) fn review_offline_badge(&self, window: &mut Window) {
        if self.offline_badge.get().is_some() {
            window.state::<Placing>().hidden = None;
        }
    }
}

pub(super) fn add_offline_badge(window: &mut Window) -> ViewId {
    let cover = window.add_overlay(Level::Dialog, Container::new()).id();
    window.set_name(cover, "offline_badge");
    window.set_interactive(cover, false);
    window.set_layout(cover, Layout::column().align(Alignment::Center).padding(MARGIN));
    let label = window.add(cover, Label::new("Offline").with_icon(Icon::named("cloud-off"))).id();
    let style = Style::new().color(window.theme().warning).radius(16.0).font_size(15.0).weight(Weight::Bold);
    window.set_style(label, style);
    let mut layout = Layout::row();
    layout.padding = [5.0, 14.0, 5.0, 12.0];
    window.set_layout(label, layout);
    window.watch_frames(move |window| Badge { cover, label }.follow_frame(window));
    cover
}

impl Badge {
    fn follow_frame(self, window: &mut Window) {
        if window.is_hidden(self.cover) {
            return;
        }
        let is_moving = window.wants_frame() || window.touches().next().is_some();
        if is_moving && Some(window.size()) == window.state::<Placing>().screen {
            self.place_later(window);
        } else {
            self.place(window);
        }
    }

    fn place_later(self, window: &mut Window) {
        if window.state::<Placing>().timer.is_some() {
            return;
        }
        let timer = window.after(PATIENCE, move |window| {
            *window.state() = Placing { hidden: None, timer: None, ..*window.state() };
            if window.touches().next().is_some() { self.place_later(window) } else { self.place(window) }
        });
        window.state::<Placing>().timer = Some(timer);
    }

    /// Mostly this looks only under the badge, and at its usual spot.
    fn place(self, window: &mut Window) {
        let (screen, usual) = (window.size(), window.frame(self.label));
        let before: Placing = std::mem::take(window.state());
        before.timer.into_iter().for_each(|timer| window.cancel_timer(timer));
        let is_placed = before.screen == Some(screen);
        let here = window.transform(self.label).bounding_box(usual);

        let (mut spot, mut hidden) = (usual, self.hidden_at(window, usual));
        if hidden > 0.0 && is_placed && here != usual {
            (spot, hidden) = (here, self.hidden_at(window, here));
        }
        if hidden > 0.0 && (before.hidden != Some(hidden) || before.timer.is_some()) {
            let (best, least) = self.best_spot(window, usual);
            if least < hidden * if is_placed { WORTH_A_MOVE } else { 1.0 } {
                (spot, hidden) = (best, self.hidden_at(window, best));
            }
        }
        if spot != here {
            window.set_transform(self.label, Transform::translation(spot.origin() - usual.origin()));
        }
        *window.state() = Placing { screen: Some(screen), hidden: Some(hidden), timer: None };
    }

    /// The one that hides the least, then the one that crowds the least, then the nearest to the usual one.
    fn best_spot(self, window: &mut Window, usual: Rect) -> (Rect, f32) {
        let screen = window.size();
        let far = Point::new(screen.width - usual.width - MARGIN, screen.height - usual.height - MARGIN);
        let near = Point::new(MARGIN, MARGIN);
        let (top_right, bottom_left) = (Point::new(far.x, near.y), Point::new(near.x, far.y));
        let mut best = (usual, [f32::INFINITY; 3]);
        for (from, to) in [(near, top_right), (bottom_left, far), (near, bottom_left), (top_right, far)] {
            let spot_at =
                |corner: Point| Rect::at(Point::new(corner.x.round(), corner.y.round()), usual.size());
            let obstacles = self.obstacles(window, spot_at(from).union(spot_at(to)).grown(MARGIN));
            let strides = (from.distance(to) / STRIDE).ceil().max(1.0);
            for spot in (0..=strides as u16).map(|index| spot_at(from.lerp(to, f32::from(index) / strides))) {
                let distance = spot.origin().distance(usual.origin());
                let score = [overlap(&obstacles, spot), overlap(&obstacles, spot.grown(MARGIN)), distance];
                if score < best.1 {
                    best = (spot, score);
                }
            }
        }
        (best.0, best.1[0])
    }

    fn hidden_at(self, window: &mut Window, spot: Rect) -> f32 {
        overlap(&self.obstacles(window, spot), spot)
    }

    /// Each with what a point of it is worth.
    fn obstacles(self, window: &mut Window, area: Rect) -> Vec<(Rect, f32)> {
        let marks = window.marks_behind(self.cover, area).into_iter();
        let weigh = |(mark, rect)| match mark {
            Mark::Ink => Some((rect, INK_WEIGHT)),
            Mark::View(view) => window.claims(view, &Tap::new()).then_some((rect, 1.0)),
        };
        marks.filter_map(weigh).collect()
    }
}

/// Rounded, so that spots which are alike score alike.
fn overlap(obstacles: &[(Rect, f32)], spot: Rect) -> f32 {
    let share =
        |&(rect, weight): &(Rect, f32)| rect.intersection(spot).map(|it| it.width * it.height * weight);
    obstacles.iter().filter_map(share).sum::<f32>().round()
}
