//! What lies over the whole screen: a question, a lock and notices.

mod confirm;
pub(super) mod focus;
mod notice;
mod pin_lock;

pub use confirm::Confirm;
pub(super) use confirm::Dialog;
pub use notice::Notice;
pub(super) use pin_lock::LockScreen;
pub use pin_lock::PinLock;
pub(crate) use pin_lock::{PinKeeper, Tries};
