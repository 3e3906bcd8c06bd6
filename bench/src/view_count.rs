//! How cost grows with the number of views, all of them in sight.

use touchchain::Color;
use touchchain::ui::Style;

use crate::Figures;
use crate::ours::{self, Ours};
use crate::scenes::{GRID, Screen, center};
use crate::side::{Contact, Side};
use crate::timing::{median, median_micros, micros};

const SCREEN: Screen = Screen::SEVEN_INCH;
const COLD_RUNS: usize = 9;

pub fn measure(views: i32, steps: i32) -> anyhow::Result<Figures> {
    let containers = views / GRID.pow(2);
    let cold = (0..COLD_RUNS).map(|_| {
        let mut ours = Ours::blank(SCREEN);
        micros(|| {
            ours::grid(ours.rig.window(), SCREEN, containers);
            ours.draw();
        })
    });
    let mut figures = vec![("build and first frame, µs".into(), median(cold.collect()))];

    let mut ours = Ours::blank(SCREEN);
    let cells = ours::grid(ours.rig.window(), SCREEN, containers);
    let scattered = |step: i32| step * 3571 % views;
    let redraw = median_micros(steps, |_| {
        ours.invalidate();
        ours.draw();
    });
    let recolor = median_micros(steps, |step| {
        let style = Style::new().color(Color::hex(step as u32));
        ours.rig.window().set_style(cells[scattered(step) as usize], style);
        ours.draw();
    });
    let tap = median_micros(steps, |step| {
        let [left, top, ..] = SCREEN.container(scattered(step) / GRID.pow(2));
        let [x, y] = center(SCREEN.cell(scattered(step) % GRID.pow(2)));
        ours.touch(Contact::Down, [left + x, top + y]);
        ours.touch(Contact::Up, [left + x, top + y]);
    });
    figures.extend([
        ("redraw all, µs".into(), redraw),
        ("recolour one view and redraw, µs".into(), recolor),
        ("dispatch a tap, down and up, µs".into(), tap),
    ]);
    Ok(figures)
}
