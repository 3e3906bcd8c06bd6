//! Tests that need no device, and so run outside the guest.

mod broker;
mod home_assistant;
mod mqtt;
mod python_app;
mod real_gestures;
mod schema;
mod states;
mod subscriptions;
mod triggers;
mod window;
