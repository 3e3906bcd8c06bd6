//! What comes in over other content and goes again: a navigation's screens, sheets, pop-ups and drop-downs.

mod backing;
mod dropdown;
mod going_back;
mod modal;
mod navigation;
mod slide;
mod veil;

pub use dropdown::Dropdown;
pub use modal::Modal;
pub use navigation::Navigation;
pub(super) use slide::Slide;
