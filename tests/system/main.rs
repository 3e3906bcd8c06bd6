//! The built binary, driven from outside against a real kernel. `tests/system/run` runs these.

mod apps;
mod calibrate;
mod clock;
mod doctor;
mod drag;
mod gestures;
mod hid;
mod host;
mod hotplug;
mod idle;
mod keys;
mod noise;
mod outputs;
mod recording;
mod rig;
mod scenes;
mod screen;
mod screens;
mod service;
mod soak;
mod touch;
