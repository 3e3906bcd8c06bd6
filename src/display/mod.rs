//! Where finished pictures go: a DRM card, a framebuffer, a window or nowhere. It knows no views.
//!
//! `inventory` describes what the machine has, `choice` picks from that, and [`Screen`] keeps the
//! pick up to date while devices come and go.

mod backlight;
mod choice;
mod config;
mod console;
pub(crate) mod copy;
mod error;
mod fbdev;
mod holder;
mod hotplug;
mod inventory;
mod kms;
mod output;
mod pacer;
mod screen;
mod transpose;
#[cfg(feature = "window")]
mod window;

use smallvec::SmallVec;

pub(crate) use backlight::{Backlight, BacklightNews};
pub(crate) use config::DisplayConfig;
pub(crate) use error::DisplayError;
pub(crate) use inventory::list;
pub(crate) use output::Power;
pub(crate) use screen::{Screen, ScreenStatus};

use crate::base::time::Timestamp;
use crate::geometry::{PixelSize, Point, Rotation};
use crate::hid::{KeyEvent, Phase};

/// What happened to a [`Screen`].
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(not(feature = "window"), allow(dead_code, reason = "only the window has a mouse and keys"))]
pub(crate) enum ScreenEvent {
    /// There is a panel of this size, and it needs a whole frame. It may come again at any time.
    Attached {
        size: PixelSize,
        /// The rotation that makes the picture upright, according to the panel.
        orientation: Rotation,
    },
    /// The panel has gone.
    Lost,
    /// Another virtual terminal has the panel.
    Suspended,
    /// Our virtual terminal is back. `Attached` follows as soon as the panel is ours again.
    Resumed,
    /// Something happened to a backlight, which may be the panel's.
    Backlight(BacklightNews),
    /// The mouse, in the preview window.
    Pointer(PointerFrame),
    /// A key, in the preview window.
    Key(KeyEvent),
    /// The user closed the preview window.
    Closed,
}

/// The fingers that the mouse stands for, the still ones too.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct PointerFrame {
    pub time: Timestamp,
    pub contacts: SmallVec<[PointerContact; 2]>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct PointerContact {
    /// 0 for the mouse itself, and 1 for its mirror image in a pinch.
    pub slot: u16,
    pub phase: Phase,
    /// In panel pixels, as from a touchscreen.
    pub position: Point,
}
