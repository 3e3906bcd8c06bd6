//! The touch model, rule by rule, through the harness that users get.

mod animation;
mod chain;
mod controls;
mod explaining;
mod first_responder;
mod frames;
mod gestures;
mod hit_testing;
mod instruments;
mod modals;
mod navigation;
mod nesting;
mod paging;
mod properties;
mod recognizers;
mod reflow;
mod scrolling;
mod support;
mod touches;
mod tree_changes;
mod zooming;
