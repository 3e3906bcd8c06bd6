//! What a view draws with.
//!
//! A [`Canvas`] records shapes, text and images as data and touches no pixels. Each frame is compared with
//! the last to find what to repaint, so a view never says what changed.

mod brush;
mod canvas;
mod decode;
mod display_list;
mod drawing;
mod file;
pub(crate) mod fit;
mod image;
mod path;
pub(crate) mod text;

pub use brush::{Brush, Shadow};
pub use canvas::Canvas;
pub(crate) use canvas::Occasion;
pub(crate) use decode::Decoded;
#[cfg(feature = "internals")]
pub(crate) use decode::decode_to_size;
#[cfg(test)]
pub(crate) use decode::tests::samples;
pub(crate) use display_list::{DisplayList, LayerKey, Step};
pub(crate) use drawing::{Drawing, Item, Shape};
pub(crate) use file::{Delivery, FileError, Order, Outcome, Revision, check_fully, check_quickly};
pub(crate) use fit::{Demand, Room, pixel_count};
pub use image::Image;
pub use path::Path;
pub use text::{Align, Icon, TextLayout, TextStyle, Typeface, Weight};
