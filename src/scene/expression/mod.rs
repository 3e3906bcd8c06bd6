//! Jinja expressions over a panel's values. docs/expressions.md describes the language.
//!
//! minijinja parses, and `syntax` makes a `tree` of that. `walk` and `finding` evaluate it, and `writing` makes text
//! of it. The operators are ours, since a value here may be unknown, or a number that came as text.

mod compile;
mod data;
mod failure;
mod finding;
mod formula;
mod json;
mod library;
mod limits;
mod localising;
mod operators;
mod run;
mod scopes;
mod syntax;
#[cfg(test)]
mod tests;
mod tree;
mod variables;
mod walk;
mod words;
mod world;
mod writing;

pub(in crate::scene) use data::{Data, Datum};
pub(in crate::scene) use failure::{Failure, Fault};
pub(in crate::scene) use formula::Formula;
pub(in crate::scene) use limits::WORK_FOR_ONE_CHANGE;
pub(in crate::scene) use variables::progress;
pub(in crate::scene) use words::{usual_meaning, usual_opposite};
pub(in crate::scene) use world::{Format, Local, Name, Outlet, Setting, Site, Slot, Surroundings};
