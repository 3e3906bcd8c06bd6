//! The text field, the keyboards, the edit menu, labels and the overlays, driven by fingers and keys.

mod confirm;
mod editor;
mod hardware_keys;
mod in_view;
mod keyboard;
mod labels;
mod languages;
mod menu;
mod monkey;
mod notice;
mod password;
mod pin_lock;
mod selection;
mod sizes;
mod support;
