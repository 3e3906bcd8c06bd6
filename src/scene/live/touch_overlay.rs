//! `show_touches`: draws each finger, tied by a line to the view that it is latched to.

use crate::base::color::Color;
use crate::draw::{Align, Canvas, TextStyle, Weight};
use crate::geometry::{Point, Rect, Size, Vector};
use crate::ui::{Level, Look, Responder, Touch, View, Window};

const FINGER_RADIUS: f32 = 24.0;
const COLORS: [u32; 6] = [0xffb340, 0x4fe0b0, 0xff7ac0, 0x7cc4ff, 0xd6f05a, 0xc5a3ff];
const TAG: TextStyle = TextStyle::new(14.0).weight(Weight::Bold).align(Align::Center);

#[derive(Default)]
struct TouchOverlay {
    marks: Vec<Mark>,
}

struct Mark {
    position: Point,
    color: Color,
    name: String,
    /// None for the window, and for a view that is out of sight.
    latched: Option<Rect>,
}

pub(super) fn add(window: &mut Window) {
    let overlay = window.add_overlay(Level::Toast, TouchOverlay::default());
    window.set_name(overlay, "touch_overlay");
    window.set_interactive(overlay, false);
    window.on_touches(move |window| {
        let marks = window.touches().map(|touch| mark(window, touch)).collect();
        window.update(overlay, |overlay, _| overlay.marks = marks);
    });
}

fn mark(window: &Window, touch: &Touch) -> Mark {
    Mark {
        position: touch.position,
        color: Color::hex(COLORS[touch.id.0 as usize % COLORS.len()]),
        name: window.name(touch.view).into(),
        latched: window.unclipped_frame(touch.view).filter(|_| touch.view != window.root()),
    }
}

impl Responder for TouchOverlay {}

impl View for TouchOverlay {
    fn draw(&self, canvas: &mut Canvas, look: &Look) {
        for &Mark { position, color, ref name, latched } in &self.marks {
            if let Some(rect) = latched.map(|rect| rect.grown(3.0)) {
                canvas.stroke_rect(rect, 15.0, 2.0, color);
                let anchor = Point::new(
                    position.x.min(rect.right()).max(rect.x),
                    position.y.min(rect.bottom()).max(rect.y),
                );
                let length = anchor.distance(position);
                if length > FINGER_RADIUS {
                    canvas.line(anchor, position.lerp(anchor, FINGER_RADIUS / length), 2.0, color);
                    canvas.fill_circle(anchor, 4.0, color);
                }
            }
            canvas.fill_circle(position, FINGER_RADIUS, color.faded(0.35));
            let ring = Rect::around(position, Size::new(2.0 * FINGER_RADIUS, 2.0 * FINGER_RADIUS));
            canvas.stroke_rect(ring, FINGER_RADIUS, 2.5, color);

            let size = Size::new(look.layout_text(name, &TAG, None).size().width + 18.0, 24.0);
            let lift = if position.y > 64.0 { -42.0 } else { 42.0 };
            let tag = Rect::around(position + Vector::new(0.0, lift), size);
            let tag = Rect { x: tag.x.min(look.rect.width - size.width).max(0.0), ..tag };
            canvas.fill_rect(tag, 12.0, color);
            canvas.text(name, tag, &TAG, Color::hex(0x101418));
        }
    }
}
