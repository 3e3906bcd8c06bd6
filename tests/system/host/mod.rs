//! Tests that need no device, and so run outside the guest.

mod real_gestures;
