//! Scene files. `file` reads one into plain data and finds every mistake; `live` turns that data into
//! views and keeps them in step with the named values.

mod file;
mod format1;
mod live;
#[cfg(test)]
mod tests;

pub(crate) use file::Scene;
pub(crate) use file::lock::{LockPolicy, Pin};
pub(crate) use format1::{upgrade, with_assets_optional};
pub(crate) use live::{Broker, LockState, StagedScene, WallClock};
