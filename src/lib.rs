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
//! implements [`ui::View`] and draws with [`draw::Canvas`]. A screen that is written in TOML is a
//! [`SceneFile`]. The repository's `docs/rust.md` is a short guide.

pub mod draw;
pub mod gestures;
pub mod hid;
pub mod testing;
pub mod ui;
pub mod widgets;

#[doc(hidden)]
pub mod cli;

mod base;
mod display;
mod input;
mod links;
mod paint;
mod runtime;
mod scene;
mod shell;

pub use base::color::Color;
pub use base::geometry;
pub use base::time::Timestamp;
pub use base::value::Value;
pub use runtime::app::{App, AppError, AppHandle};
pub use scene::{SceneError, SceneFile};
pub use shell::Place;
#[cfg(feature = "internals")]
#[doc(hidden)]
pub use testing::internals;

#[cfg(doctest)]
#[doc = include_str!("../docs/rust.md")]
struct RustGuide;

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
