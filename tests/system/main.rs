//! The built binary, driven from outside against a real kernel. `tests/system/run` runs these.

mod apps;
mod idle;
mod recording;
mod rig;
