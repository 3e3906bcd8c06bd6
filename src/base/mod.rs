//! What every other folder may use. Nothing here knows of views or devices.

pub(crate) mod bitmap;
pub(crate) mod cache;
pub(crate) mod child;
pub(crate) mod color;
pub mod geometry;
pub(crate) mod locale;
pub(crate) mod log;
pub(crate) mod storage;
pub(crate) mod text_file;
pub(crate) mod thread;
pub(crate) mod time;
pub(crate) mod trace;
pub(crate) mod value;
pub(crate) mod wiring;
