//! What a view draws with.
//!
//! A [`Canvas`] records shapes, text and images as data and touches no pixels. Each frame is compared with
//! the last to find what to repaint, so a view never says what changed.

mod brush;
mod canvas;
mod decode;
mod display_list;
mod drawing;
mod image;
mod path;

pub use crate::text::{Align, Icon, TextLayout, TextStyle, Weight};
pub use brush::{Brush, Shadow};
pub use canvas::Canvas;
pub(crate) use display_list::{DisplayList, LayerKey, Step};
pub(crate) use drawing::{Drawing, Item, Shape};
pub use image::Image;
pub use path::Path;
