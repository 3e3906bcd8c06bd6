//! What lies over the whole screen: a question, a lock and notices.

mod confirm;
mod modal;
mod notice;
mod pin_lock;

pub use confirm::Confirm;
pub use notice::Notice;
pub use pin_lock::PinLock;
