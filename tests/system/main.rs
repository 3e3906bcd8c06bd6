//! The built binary, driven from outside against a real kernel. `tests/system/run` runs these.

mod apps;
mod idle;
mod gestures;
mod hotplug;
mod keys;
mod recording;
mod rig;
mod scenes;
mod screen;
mod touch;
mod host;
