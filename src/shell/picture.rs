//! The daemon's own copy of what the app in front shows.

use std::time::Duration;

use super::connection::Connection;
use super::protocol::{Frame, MOST_DAMAGE_RECTS};
use crate::base::bitmap::Bitmap;
use crate::base::time::Timestamp;
use crate::geometry::{PixelRect, PixelSize};

/// How long home stays on the screen for an app that has not drawn yet. Then the screen goes black, since
/// home no longer answers touches.
const FIRST_FRAME_PATIENCE: Duration = Duration::from_millis(300);

/// What is new in an app's picture.
pub(crate) struct Update<'a> {
    pub bitmap: &'a Bitmap,
    pub damage: Vec<PixelRect>,
    /// When the input happened that this answers, by the app's own account.
    pub input_time: Option<Timestamp>,
}

pub(super) struct Picture {
    bitmap: Bitmap,
    /// Set until there is something to show.
    hidden_until: Option<Timestamp>,
    /// Even a frame with no damage takes a turn at the display, or an app could spin.
    is_fresh: bool,
    damage: Vec<PixelRect>,
    input_time: Option<Timestamp>,
}

impl Picture {
    /// Starts from the last frame of `app`, so that even a frozen app comes back at once.
    pub fn new(app: &mut Connection, size: PixelSize, now: Timestamp) -> Self {
        let (mut bitmap, damage) = (Bitmap::new(size), vec![size.rect()]);
        let hidden_until = (!app.copy_out(&damage, &mut bitmap)).then(|| now + FIRST_FRAME_PATIENCE);
        Self { bitmap, hidden_until, is_fresh: true, damage, input_time: None }
    }

    pub fn apply(&mut self, frame: &Frame, app: &mut Connection) {
        self.is_fresh = true;
        if !app.copy_out(&frame.damage, &mut self.bitmap) {
            return;
        }
        self.hidden_until = None;
        self.damage.extend(&frame.damage);
        let everything = self.bitmap.size().rect();
        if self.damage.len() > MOST_DAMAGE_RECTS || self.damage.contains(&everything) {
            self.damage = vec![everything];
        }
        self.input_time = frame.input_time;
    }

    pub fn deadline(&self) -> Option<Timestamp> {
        self.hidden_until
    }

    pub fn advance(&mut self, now: Timestamp) {
        self.hidden_until.take_if(|until| *until <= now);
    }

    pub fn bitmap(&self) -> Option<&Bitmap> {
        self.hidden_until.is_none().then_some(&self.bitmap)
    }

    pub fn has_update(&self) -> bool {
        self.hidden_until.is_none() && self.is_fresh
    }

    pub fn take_update(&mut self) -> Option<Update<'_>> {
        self.is_fresh &= self.hidden_until.is_some();
        self.hidden_until.is_none().then(|| Update {
            bitmap: &self.bitmap,
            damage: std::mem::take(&mut self.damage),
            input_time: self.input_time.take(),
        })
    }
}
