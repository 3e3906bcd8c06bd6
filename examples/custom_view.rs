//! A view of your own: a round dial that draws itself, is hit only on its disc, and reports like a control.

use touchchain::draw::{Align, Canvas, Path};
use touchchain::geometry::{Point, Rect};
use touchchain::hid::Phase;
use touchchain::ui::{Context, ControlEvent, Look, Responder, Response, TouchEvent, View};
use touchchain::widgets::Label;
use touchchain::{App, AppError};

struct Dial {
    /// Clockwise from the top.
    degrees: i32,
}

fn radius(rect: Rect) -> f32 {
    rect.width.min(rect.height) / 2.0
}

impl View for Dial {
    fn draw(&self, canvas: &mut Canvas, look: &Look) {
        let (center, radius) = (look.rect.center(), radius(look.rect));
        canvas.fill_circle(center, radius, look.theme.surface);
        let arc = Path::new().arc(center, radius - 28.0, -90.0, self.degrees as f32);
        canvas.stroke_path(&arc, 24.0, look.accent());
        let text = format!("{}°", self.degrees);
        canvas.text(&text, look.rect, &look.text_style().align(Align::Center), look.text_color());
    }

    fn point_inside(&self, area: Rect, point: Point) -> bool {
        point.distance(area.center()) < radius(area)
    }
}

impl Responder for Dial {
    fn touches(&mut self, cx: &mut Context, event: &TouchEvent) -> Response {
        // The touch stays with the dial even when the finger leaves it.
        if let (Phase::Began | Phase::Moved, Some(location)) =
            (event.phase(), cx.location(&event.touches()[0]))
        {
            let hand = location - cx.own_bounds().center();
            self.degrees = (hand.x.atan2(-hand.y).to_degrees().round() as i32).rem_euclid(360);
            cx.emit(ControlEvent::ValueChanged, Some(self.degrees.into()));
            cx.redraw();
        }
        Response::Handled
    }
}

fn main() -> Result<(), AppError> {
    App::new("dial").run(|window| {
        let label = window.add(window.root(), Label::new("Turn the dial"));
        let dial = window.add(window.root(), Dial { degrees: 120 });
        window.on_change(dial, move |window, value| {
            window.update(label, |label, _| label.set_text(format!("Heading {value}")));
        });
    })
}
