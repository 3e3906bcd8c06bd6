//! A recognizer of your own: rub from side to side, anywhere, to wipe a tally.

use std::time::Duration;

use touchchain::ui::{GestureContext, Recognizer, TouchEvent};
use touchchain::widgets::{Button, Label};
use touchchain::{App, AppError};

const STROKES: u32 = 4;
const SHORTEST_STROKE: f32 = 40.0;
const LONGEST_PAUSE: Duration = Duration::from_millis(500);

#[derive(Default)]
struct Rub {
    strokes: u32,
    /// The farthest x of this stroke, and its direction: 1 or -1.
    tip: Option<(f32, f32)>,
}

impl Recognizer for Rub {
    fn name(&self) -> &str {
        "rub"
    }

    fn touches(&mut self, cx: &mut GestureContext, event: &TouchEvent) {
        let touch = event.touches()[0];
        if cx.fingers().count() != 1 {
            return cx.fail();
        }
        let (x, (tip, direction)) = (touch.position.x, self.tip.unwrap_or((touch.start.x, 0.0)));
        if (x - tip) * direction > 0.0 {
            self.tip = Some((x, direction));
        } else if (x - tip).abs() >= SHORTEST_STROKE {
            self.tip = Some((x, (x - tip).signum()));
            self.strokes += 1;
            cx.set_timer(LONGEST_PAUSE);
        }
        if self.strokes == STROKES {
            // The window now cancels the touch, so a rub that starts on the button does not press it.
            cx.end();
        }
    }

    fn timer(&mut self, cx: &mut GestureContext) {
        cx.fail();
    }

    fn reset(&mut self) {
        *self = Self::default();
    }
}

fn main() -> Result<(), AppError> {
    App::new("tally").run(|window| {
        let tally = window.add(window.root(), Label::new("|||"));
        let button = window.add(window.root(), Button::new("Tap to count, rub to wipe"));
        window.on_tap(button, move |window| {
            window.update(tally, |tally, _| tally.set_text(format!("{}|", tally.text())));
        });
        window.add_recognizer(window.root(), Rub::default(), move |window, _| {
            window.update(tally, |tally, _| tally.set_text(""));
        });
    })
}
