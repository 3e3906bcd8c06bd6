//! Where the arc of a gauge or a dial lies.

use super::GaugeFace;
use super::face::FULL_TURN;
use crate::draw::{Canvas, Path};
use crate::geometry::{Point, Rect, Size, Vector};
use crate::ui::Look;
use crate::widgets::certainty::{draw_hollow, draw_hollow_arc};

/// In diameters.
const USUAL_THICKNESS: f32 = 0.085;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Ring {
    pub center: Point,
    /// To its outer edge.
    pub diameter: f32,
    pub thickness: f32,
    pub face: GaugeFace,
}

impl Ring {
    pub fn new(center: Point, diameter: f32, face: GaugeFace) -> Self {
        let thickness = match face.thickness {
            Some(given) => given.min(diameter / 2.0).max(1.0),
            None => (diameter * USUAL_THICKNESS).round().max(2.0),
        };
        Self { center, diameter, thickness, face }
    }

    /// To the middle of the arc.
    pub fn radius(self) -> f32 {
        (self.diameter - self.thickness) / 2.0
    }

    /// From the centre towards a fraction of the arc, one point long.
    pub fn direction(self, fraction: f32) -> Vector {
        let (sin, cos) =
            (self.face.start_degrees() + self.face.sweep_degrees() * fraction).to_radians().sin_cos();
        Vector::new(cos, sin)
    }

    pub fn point(self, fraction: f32) -> Point {
        self.center + self.direction(fraction) * self.radius()
    }

    /// How far clockwise from the start a point is, from 0 to 360.
    pub fn degrees_to(self, point: Point) -> f32 {
        let Vector { x, y } = point - self.center;
        (y.atan2(x).to_degrees() - self.face.start_degrees()).rem_euclid(FULL_TURN)
    }

    /// From its start to a fraction of it.
    pub fn arc(self, fraction: f32) -> Path {
        let (start, sweep) = (self.face.start_degrees(), self.face.sweep_degrees());
        Path::new().arc(self.center, self.radius(), start, sweep * fraction)
    }

    pub fn draw_hollow(self, canvas: &mut Canvas, look: &Look) {
        if self.face.is_full() {
            for side in [self.diameter, self.diameter - 2.0 * self.thickness + 4.0] {
                draw_hollow(canvas, look, Rect::around(self.center, Size::new(side, side)), side);
            }
        } else {
            let angles = [self.face.start_degrees(), self.face.sweep_degrees()];
            draw_hollow_arc(canvas, look, self.center, self.radius(), self.thickness, angles);
        }
    }
}
