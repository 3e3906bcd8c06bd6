//! A multitouch interface for a Raspberry Pi with no desktop.
//!
//! An [`App`] runs a [`Window`](ui::Window), which holds a tree of views. Touches reach them as on iOS: by a
//! hit-test, past gesture recognizers, and up a responder chain.
//!
//! ```no_run
//! use touchchain::App;
//! use touchchain::widgets::{Button, Notice};
//!
//! App::new("hello").run(|window| {
//!     let button = window.add(window.root(), Button::new("Tap me"));
//!     window.on_tap(button, |window| {
//!         Notice::new("Hello, world").show(window);
//!     });
//! })?;
//! # Ok::<(), touchchain::AppError>(())
//! ```
//!
//! Start with [`widgets`] and [`ui::Window`], and test a screen with [`testing::Harness`]. A view of your own
//! implements [`ui::View`] and draws with [`draw::Canvas`]. The repository's `docs/rust.md` is a short guide.

mod app;

mod bitmap;

mod cache;

mod calibrate;

#[doc(hidden)]
pub mod cli;

mod color;

mod config;

mod daemon;
mod demo;

mod display;

mod doctor;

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

mod replay;

mod scene;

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

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
