//! `touchchain run --headless`, driven from outside. These need no device and no privilege.

mod apps;
mod daemon;
mod support;
