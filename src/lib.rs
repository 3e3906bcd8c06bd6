//! A multitouch interface for a Raspberry Pi with no desktop.

mod bitmap;

mod cache;

mod color;

pub mod draw;

pub mod geometry;

pub mod hid;

mod source;

mod text;

mod time;

pub use color::Color;
pub use time::Timestamp;
