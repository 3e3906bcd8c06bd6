//! Points, rectangles and transforms. Unless a type's name says pixels, the unit is the scene point.

mod pixels;
mod plane;
mod transform;
mod viewport;

pub(crate) use pixels::{PixelRect, PixelSize};
pub use plane::{Axis, Edge, Point, Rect, Size, Vector};
pub use transform::Transform;
pub(crate) use viewport::{Rotation, Viewport};
