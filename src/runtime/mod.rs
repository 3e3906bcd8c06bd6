//! What joins the other folders on a loop: the daemon, and a program's [`App`](app::App).

pub(crate) mod app;
pub(crate) mod config;
pub(crate) mod daemon;
pub(crate) mod host;
mod unanswered;
mod wired;
