//! The view tree, and how events find their way through it.
//!
//! A [`Window`] owns every view and hands out ids. A touch is hit-tested once, when it lands. The
//! [`Recognizer`]s of that view and its ancestors see it first, and then it goes up the chain of
//! [`Responder`]s until one handles it.
//!
//! A handler is lent the whole window and may change anything in it. Changes to data apply at once, and
//! whatever would run another handler is queued, so handlers never nest.

mod binding;
mod chain;
mod frame;
mod gesture;
mod ids;
mod shared;
mod state;
mod stock;
mod tasks;
mod thresholds;
mod timers;
mod touch;
mod tree;
mod view;
mod window;

pub use binding::FromValue;
pub use chain::{Action, Context, ControlEvent, LifeCycle, Responder, Response, Target};
pub(crate) use chain::{Outlook, Presence};
pub use frame::{
    Alignment, Animation, Border, Flow, Gradient, Layout, Length, Look, Placement, Stretch, Style, Theme,
};
pub use frame::{Ending, Timing};
pub(crate) use frame::{Mark, Spring, Swing};
pub use gesture::{
    Delay, Gesture, GestureContext, GestureDelegate, GestureState, Recognizer, RecognizerOptions,
    RequirementCycle,
};
pub use ids::{Handle, RecognizerId, ResponderId, TimerId, ViewId};
pub use shared::Shared;
pub use thresholds::Thresholds;
pub use touch::{Sample, Touch, TouchEvent};
pub use tree::{Level, Probe};
pub use view::{Focus, View};
pub use window::Window;
