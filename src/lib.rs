//! A multitouch interface for a Raspberry Pi with no desktop.

mod bitmap;

mod color;

pub mod geometry;

pub mod hid;

mod source;

mod time;

pub use color::Color;
pub use time::Timestamp;
