//! Where a colour picker's wheel and bar lie, and what each point of them means.

use super::hsv::Hsv;
use crate::draw::Image;
use crate::geometry::{Point, Rect, Size, Vector};

pub(super) const KNOB: f32 = 32.0;
const BAR: f32 = 28.0;
const GAP: f32 = 20.0;
/// What the bar adds to the wheel.
pub(super) const BESIDE: f32 = GAP + KNOB;
/// The wheel's colours change smoothly, so a small picture does for any size.
const WHEEL_PIXELS: u32 = 160;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Part {
    Wheel,
    Bar,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Parts {
    pub center: Point,
    pub radius: f32,
    /// Where the middle of the bar's knob is at black and at full brightness.
    pub dark: Point,
    pub bright: Point,
}

impl Parts {
    /// The bar is beside the wheel if `room` is wide, and otherwise below it.
    pub fn within(room: Rect) -> Self {
        let is_wide = room.width > room.height;
        let (long, short) = (room.width.max(room.height), room.width.min(room.height));
        let radius = (short.min(long - BESIDE) / 2.0).floor().max(KNOB / 2.0 + 1.0);
        let (outward, brighter) = match is_wide {
            true => (Vector::new(1.0, 0.0), Vector::new(0.0, -1.0)),
            false => (Vector::new(0.0, 1.0), Vector::new(1.0, 0.0)),
        };
        let center = Point::new(room.center().x.round(), room.center().y.round()) - outward * (BESIDE / 2.0);
        let (middle, half) =
            (center + outward * (radius + GAP + KNOB / 2.0), brighter * (radius - KNOB / 2.0));
        Self { center, radius, dark: middle - half, bright: middle + half }
    }

    pub fn wheel(self) -> Rect {
        Rect::around(self.center, Size::new(2.0 * self.radius, 2.0 * self.radius))
    }

    pub fn bar(self) -> Rect {
        Rect::at(self.dark, Size::ZERO).union(Rect::at(self.bright, Size::ZERO)).grown(BAR / 2.0)
    }

    pub fn at(self, point: Point) -> Option<Part> {
        let is_on_wheel = point.distance(self.center) <= self.radius + GAP / 2.0;
        (self.bar().grown(GAP / 2.0 + 2.0).contains(point).then_some(Part::Bar))
            .or(is_on_wheel.then_some(Part::Wheel))
    }

    /// The knob stays inside the wheel, whose rim is all at full saturation.
    fn travel(self) -> f32 {
        self.radius - (KNOB / 2.0).min(self.radius * 0.12)
    }

    pub fn knob(self, part: Part, hsv: Hsv) -> Point {
        let (sin, cos) = hsv.hue.to_radians().sin_cos();
        match part {
            Part::Wheel => self.center + Vector::new(sin, -cos) * (hsv.saturation * self.travel()),
            Part::Bar => self.dark.lerp(self.bright, hsv.brightness),
        }
    }

    /// `hsv` with one of its knobs at `point`.
    pub fn moved(self, part: Part, hsv: Hsv, point: Point) -> Hsv {
        let (outward, bar) = (point - self.center, self.bright - self.dark);
        match part {
            Part::Wheel => Hsv {
                hue: outward.x.atan2(-outward.y).to_degrees(),
                saturation: (outward.length() / self.travel()).min(1.0),
                // On black, the wheel would seem not to work.
                brightness: if hsv.brightness * 255.0 < 0.5 { 1.0 } else { hsv.brightness },
            },
            Part::Bar => {
                Hsv { brightness: ((point - self.dark).dot(bar) / bar.dot(bar)).clamp(0.0, 1.0), ..hsv }
            }
        }
    }
}

/// Red is at the top, and white in the middle.
pub(super) fn wheel_picture() -> Option<Image> {
    thread_local!(static PICTURE: Option<Image> = paint_wheel());
    PICTURE.with(Clone::clone)
}

fn paint_wheel() -> Option<Image> {
    let radius = WHEEL_PIXELS as f32 / 2.0;
    let center = Point::new(radius - 0.5, radius - 0.5);
    let parts = Parts { center, radius, dark: center, bright: center };
    let mut rgba = Vec::new();
    for index in 0..WHEEL_PIXELS * WHEEL_PIXELS {
        let point = Point::new((index % WHEEL_PIXELS) as f32, (index / WHEEL_PIXELS) as f32);
        let color = parts.moved(Part::Wheel, Hsv::WHITE, point).color();
        rgba.extend([color.r, color.g, color.b, color.a]);
    }
    Image::from_rgba(WHEEL_PIXELS, WHEEL_PIXELS, &rgba)
}
