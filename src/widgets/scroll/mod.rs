//! Views that scroll. `physics` is the arithmetic, `scroller` applies it to a view, and `claim` decides
//! whose a drag is.

mod claim;
mod indicator;
mod list;
mod pages;
mod physics;
mod scroll_view;
mod scroller;
mod shared;
mod zooming;

pub(super) use claim::tell;
pub use list::ListView;
pub use pages::Pages;
pub use physics::Deceleration;
pub use scroll_view::ScrollView;
