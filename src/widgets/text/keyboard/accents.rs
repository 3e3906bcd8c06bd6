//! The strip of accented forms above a held letter.

use super::pages::Shift;
use crate::base::color::Color;
use crate::draw::Shadow;
use crate::geometry::{Rect, Vector};
use crate::ui::{Context, Handle, Style, ViewId, Window};
use crate::widgets::Container;
use crate::widgets::key_cap::{KeyCap, Legend, Tone};

const PADDING: f32 = 4.0;

pub(super) struct Strip {
    tray: ViewId,
    forms: Vec<(char, Handle<KeyCap>)>,
    chosen: usize,
}

impl Strip {
    /// The first form lies right above `key`, so a finger that is only slow still types the plain letter.
    pub fn open(cx: &mut Context, key: Rect, forms: &str, shift: Shift) -> Self {
        let (keyboard, theme, room) = (cx.view(), *cx.theme(), cx.own_bounds().width);
        let tray = cx.add(keyboard, Container::new()).id();
        let mut cells = places(key, room).map(|x| Rect { x, y: key.y - key.height - 3.0 * PADDING, ..key });
        let mut covered: Option<Rect> = None;
        let mut add = |form: char| {
            let cell = cells.next()?;
            let cap =
                KeyCap::add(cx, &format!("key_{form}"), Legend::Character(shift.apply(form)), Tone::Bare);
            cx.set_frame(cap, cell);
            covered = Some(covered.map_or(cell, |covered| covered.union(cell)));
            Some((form, cap))
        };
        let forms = forms.chars().map_while(&mut add).collect();
        let color =
            if theme.surface.is_light() { theme.surface } else { theme.control.mix(theme.text, 0.16) };
        let shadow = Shadow::new(Color::BLACK.faded(0.4), 14.0, Vector::new(0.0, 3.0));
        cx.set_style(tray, Style::new().color(color).radius(theme.radius).shadow(shadow));
        cx.set_frame(tray, covered.unwrap_or(key).grown(PADDING));
        cx.set_interactive(tray, false);
        let mut strip = Self { tray, forms, chosen: 0 };
        strip.choose(cx, key.center().x);
        strip
    }

    /// Lights the form that is nearest to `x`.
    pub fn choose(&mut self, window: &mut Window, x: f32) {
        let distances = self.forms.iter().map(|&(_, cap)| (window.frame(cap).center().x - x).abs());
        self.chosen = distances.enumerate().min_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |(index, _)| index);
        for (index, &(_, cap)) in self.forms.iter().enumerate() {
            window.update(cap, |cap, _| cap.tone = if index == self.chosen { Tone::Lit } else { Tone::Bare });
        }
    }

    /// Gives the form that was chosen.
    pub fn close(self, window: &mut Window) -> Option<char> {
        window.remove(self.tray);
        self.forms.iter().for_each(|&(_, cap)| window.remove(cap));
        self.forms.get(self.chosen).map(|&(form, _)| form)
    }
}

/// The left edges of the cells: the key's own, and then outwards on both sides for as long as they fit.
fn places(key: Rect, room: f32) -> impl Iterator<Item = f32> {
    const FARTHEST: u8 = 12;
    let steps = (1..=FARTHEST).map(f32::from).flat_map(|step| [step, -step]);
    let others = steps.map(move |step| key.x + step * key.width);
    std::iter::once(key.x).chain(others.filter(move |&x| x >= PADDING && x + key.width <= room - PADDING))
}
