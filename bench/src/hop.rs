//! What it costs to run a window as an app: two trips over the socket, two wake-ups and two copies.

use std::thread::sleep;
use std::time::{Duration, Instant};

use anyhow::ensure;
use touchchain::draw::Canvas;
use touchchain::geometry::Point;
use touchchain::hid::{DeviceId, Finger, HandEvent, HidEvent, Phase, TouchId};
use touchchain::internals::Hop;
use touchchain::ui::{Context, Look, Responder, Response, TouchEvent, View, Window};
use touchchain::{Color, Timestamp};

use crate::Figures;
use crate::scenes::{ACCENT, KNOB, Screen};

/// Long enough for both threads to fall asleep, as they do between the frames of a real panel.
const PAUSE: Duration = Duration::from_millis(1);

/// A knob under the finger, which may also tint the whole screen.
struct Follower {
    finger: Point,
    tints: bool,
}

impl Responder for Follower {
    fn touches(&mut self, cx: &mut Context, event: &TouchEvent) -> Response {
        self.finger = event.touches()[0].position;
        cx.redraw();
        Response::Handled
    }
}

impl View for Follower {
    fn draw(&self, canvas: &mut Canvas, look: &Look) {
        if self.tints {
            canvas.fill_rect(look.rect, 0.0, Color::hex(self.finger.x as u32));
        }
        canvas.fill_circle(self.finger, KNOB as f32 / 2.0, Color::hex(ACCENT));
    }
}

fn build<const TINTS: bool>(window: &mut Window) {
    window.add(window.root(), Follower { finger: Point::ZERO, tints: TINTS });
}

pub fn measure(screen: Screen, steps: i32) -> anyhow::Result<Figures> {
    let mut figures = Figures::new();
    for (name, build) in
        [("a knob moves", build::<false> as fn(&mut Window)), ("every pixel changes", build::<true>)]
    {
        let added = added_micros(screen, steps, build)?;
        for (rank, percent) in [("median", 50), ("99th percentile", 99)] {
            figures.push((format!("{name}, {rank}, µs"), added[(added.len() * percent).div_ceil(100) - 1]));
        }
    }
    Ok(figures)
}

/// For each move, how much longer it takes through the app than at home. Sorted.
fn added_micros(screen: Screen, steps: i32, build: fn(&mut Window)) -> anyhow::Result<Vec<f64>> {
    let folder = tempfile::tempdir()?;
    let mut hop = Hop::new(screen.width as u32, screen.height as u32, &folder.path().join("socket"), build)?;
    let (mut added, mut expected) = (Vec::new(), Vec::new());
    for step in 0..steps {
        let phase = if step == 0 { Phase::Began } else { Phase::Moved };
        let finger = Finger::new(TouchId(1), phase, (100 + step % 100 * 4, 200).into());
        let event = HidEvent::Hand(HandEvent::new(Timestamp::ZERO, DeviceId(1), [finger]));
        let is_last = step == steps - 1;
        hop.ask_for_frame();

        sleep(PAUSE);
        let start = Instant::now();
        let picture = hop.at_home(&event);
        let at_home = start.elapsed();
        if is_last {
            expected = picture.to_vec();
        }

        sleep(PAUSE);
        let start = Instant::now();
        let picture = hop.through_app(&event)?;
        added.push((start.elapsed().as_secs_f64() - at_home.as_secs_f64()) * 1e6);
        ensure!(!is_last || picture == expected, "the app's picture differs from home's");
    }
    added.sort_by(f64::total_cmp);
    Ok(added)
}
