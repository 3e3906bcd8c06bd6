//! The stock views and controls. They reach the window only through the API that your own views get.
//!
//! Change one through [`Window::update`](crate::ui::Window::update). A control reports what a person did
//! as a [`ControlEvent`](crate::ui::ControlEvent), and stays silent when code sets its value.

mod button;
mod caption;
mod certainty;
mod chart;
mod color_picker;
mod container;
mod description;
mod fader_text;
mod gauge;
mod graduation;
mod grasp;
mod image;
mod key_cap;
mod label;
mod overlay;
mod progress;
mod range;
mod screens;
mod scroll;
mod segmented;
mod slider;
mod sparkline;
mod stepper;
mod switch;
mod text;
mod tracker;

pub use button::Button;
pub use certainty::Certainty;
pub(crate) use certainty::NO_VALUE;
pub(crate) use chart::Calendar;
pub use chart::{Chart, History, Series};
pub use color_picker::ColorPicker;
pub use container::Container;
pub(crate) use description::{Description, describe};
pub use gauge::{Dial, Gauge, GaugeFace};
pub use image::{Fit, ImageView};
pub use label::Label;
pub use overlay::{Confirm, Notice, PinLock};
pub(crate) use overlay::{PinKeeper, Tries};
pub use progress::ProgressBar;
pub use range::NumberRange;
pub use screens::{Dropdown, Modal, Navigation};
pub use scroll::{Deceleration, ListView, Pages, ScrollView};
pub use segmented::Segmented;
pub use slider::Slider;
pub use sparkline::Sparkline;
pub use stepper::Stepper;
pub use switch::Switch;
pub(crate) use text::NumberLimits;
pub use text::{EditMenu, KeyboardKind, KeyboardLayout, TextField};
pub use tracker::{Tracked, Tracker};
