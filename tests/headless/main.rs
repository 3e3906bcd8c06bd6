//! The binary with no display, driven from outside. These need no device and no privilege.

mod apps;
mod daemon;
mod offline;
mod support;
