//! A multitouch interface for a Raspberry Pi with no desktop.

mod app;

mod bitmap;

mod cache;

#[doc(hidden)]
pub mod cli;

mod color;

mod config;

mod display;

pub mod draw;

pub mod geometry;

pub mod hid;

mod host;

mod input;

#[cfg(feature = "internals")]
#[doc(hidden)]
pub mod internals;

mod links;

mod log;

mod shell;

mod paint;

mod source;

mod storage;

pub mod gestures;

mod stage;

pub mod testing;

mod trace;

pub mod ui;

pub mod widgets;

mod text;

mod time;

mod value;

mod wiring;

pub use app::{App, AppError, AppHandle};
pub use color::Color;
pub use shell::Place;
pub use time::Timestamp;
pub use value::Value;

#[cfg(doctest)]
#[doc = include_str!("../docs/rust.md")]
struct RustGuide;
