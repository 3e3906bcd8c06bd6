//! A dashboard with all that the flat scenes lack: a photograph, gradients, shadows, translucency, curves
//! and text that changes.

use std::path::Path;

use anyhow::Context;
use touchchain::Color;
use touchchain::draw::{Icon, Image, Shadow};
use touchchain::geometry::{Transform, Vector};
use touchchain::ui::{Handle, Style, ViewId, Window};
use touchchain::widgets::{Button, Container, Fit, Gauge, ImageView, Label, NumberRange, Sparkline};

use crate::Figures;
use crate::ours::{Ours, place};
use crate::scenes::{ACCENT, Screen, center};
use crate::side::{Contact, Side, save_png};
use crate::timing::{median, median_micros, micros};

const SAMPLES: usize = 60;

#[derive(Default)]
struct Dashboard {
    cards: Vec<ViewId>,
    readings: Vec<Handle<Label>>,
    gauges: Vec<Handle<Gauge>>,
    charts: Vec<Handle<Sparkline>>,
}

fn photograph() -> Option<Image> {
    let (width, height) = (1600, 1200);
    let wave = |x: u32, y: u32, length: f32| {
        ((x as f32 / length).sin() * (y as f32 / length / 0.7).cos() * 50.0 + 70.0) as u8
    };
    let rgba: Vec<u8> = (0..height)
        .flat_map(|y| {
            (0..width).flat_map(move |x| [wave(x, y, 290.0), wave(y, x, 170.0), wave(x, y, 110.0) + 50, 255])
        })
        .collect();
    Image::from_rgba(width, height, &rgba)
}

/// Never the same twice, so that no cache can answer for it.
fn reading(step: i32, view: usize) -> f64 {
    50.0 + 45.0 * (f64::from(step) * 0.37 + view as f64).sin()
}

impl Dashboard {
    fn new(window: &mut Window, screen: Screen, photograph: &Image) -> Self {
        let (mut dashboard, root) = (Self::default(), window.root());
        place(window, root, ImageView::new(photograph.clone(), Fit::Cover), screen.frame());
        let shadow = Shadow::new(Color::BLACK.faded(0.5), 10.0, Vector::new(0.0, 4.0));
        let glass =
            Style::new().color(Color::BLACK.faded(0.45)).radius(16.0).border(1.0, Color::WHITE.faded(0.2));
        for (index, (text, frame @ [_, _, width, height])) in screen.buttons().enumerate() {
            let card = place(window, root, Container::new(), frame);
            window.set_style(card, glass.shadow(shadow));
            dashboard.cards.push(card.into());
            let (whole, inside) = ([0, 0, width, height], [12, 12, width - 24, height - 24]);
            match index % 6 {
                0 => {
                    let button =
                        place(window, card, Button::new(text).with_icon(Icon::named("lightbulb")), whole);
                    let degrees = if index == 0 { 35.0 } else { 90.0 };
                    window.set_style(
                        button,
                        Style::new().gradient(Color::hex(ACCENT), Color::hex(0xb03dff), degrees).radius(16.0),
                    );
                }
                1 => dashboard.gauges.push(place(window, card, Gauge::new(NumberRange::default()), inside)),
                2 => dashboard.charts.push(place(window, card, Sparkline::new(SAMPLES), inside)),
                3 => {
                    window.set_clip(card, true);
                    window.set_alpha(card, 0.8);
                    place(window, card, ImageView::new(photograph.clone(), Fit::Cover), whole);
                }
                _ => {
                    let label = place(window, card, Label::new(""), inside);
                    window.set_style(label, Style::new().font_size(28.0));
                    dashboard.readings.push(label);
                }
            }
        }
        (0..SAMPLES as i32).for_each(|step| dashboard.update_curves(window, -step));
        dashboard.update_text(window, -1);
        dashboard
    }

    fn update_text(&self, window: &mut Window, step: i32) {
        for (index, &label) in self.readings.iter().enumerate() {
            window.update(label, |label, _| label.set_text(format!("{:.3} W", reading(step, index))));
        }
    }

    fn update_curves(&self, window: &mut Window, step: i32) {
        for (index, (&gauge, &chart)) in self.gauges.iter().zip(&self.charts).enumerate() {
            window.update(gauge, |gauge, _| gauge.set_value(reading(step, index)));
            window.update(chart, |chart, _| chart.push(reading(step, index)));
        }
    }
}

pub fn measure(screen: Screen, steps: i32, frames: &Path) -> anyhow::Result<Figures> {
    let mut ours = Ours::blank(screen);
    let dashboard = Dashboard::new(ours.rig.window(), screen, &photograph().context("no photograph")?);
    let mut figures =
        vec![("first frame, scaling a 1600x1200 photograph, µs".into(), micros(|| ours.draw()))];
    save_png(ours.pixels(), screen, &frames.join(format!("rich-{screen}-ours.png")))?;

    let button = screen.buttons().next().map_or([0, 0], |(_, frame)| center(frame));
    let presses = (0..steps).map(|_| {
        let time = micros(|| {
            ours.touch(Contact::Down, button);
            ours.draw();
        });
        ours.touch(Contact::Up, button);
        ours.draw();
        time
    });
    figures.push(("press a gradient button, µs".into(), median(presses.collect())));

    let mut time = |name: &str, change: &dyn Fn(&mut Ours, i32)| {
        let time = median_micros(steps, |step| {
            change(&mut ours, step);
            ours.draw();
        });
        figures.push((format!("{name}, µs"), time));
    };
    time("redraw all", &|ours, _| ours.invalidate());
    time("four new readings as text", &|ours, step| dashboard.update_text(ours.rig.window(), step));
    time("two gauges and two charts move", &|ours, step| dashboard.update_curves(ours.rig.window(), step));
    time("all twelve cards fade", &|ours, step| {
        dashboard
            .cards
            .iter()
            .for_each(|&card| ours.rig.window().set_alpha(card, 0.2 + (step % 60) as f32 / 100.0));
    });
    time("one card turns", &|ours, step| {
        ours.rig.window().set_transform(dashboard.cards[6], Transform::rotation(1.0 + step as f32 * 0.11));
    });
    Ok(figures)
}
