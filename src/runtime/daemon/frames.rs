//! Chooses whose picture goes to the display.

use std::io;

use super::Daemon;
use crate::base::bitmap::Bitmap;
use crate::base::time::Timestamp;
use crate::runtime::host::Wakefulness;

impl Daemon {
    pub(super) fn draw(&mut self, now: Timestamp) {
        let (apps, stage) = (&mut self.shell.apps, self.home.scene.stage_mut());
        let shows_app = apps.picture().is_some();
        if std::mem::replace(&mut self.showed_app, shows_app) != shows_app {
            self.host.invalidate();
        }
        let has_news =
            self.host.needs_frame() || if shows_app { apps.has_update() } else { stage.wants_frame() };
        if !(has_news || apps.awaits_draw()) || !self.host.frame_slot(now) {
            return;
        }
        if !(has_news && shows_app) {
            apps.ask_for_frame();
        }
        if !has_news {
            return;
        }
        if let Some(update) = apps.take_update() {
            self.host.present(update.bitmap, &update.damage, update.input_time);
        } else {
            let (picture, damage) = stage.render(now);
            self.host.present(picture, damage, self.unanswered.take());
        }
    }

    /// A PNG file of what shows, upright, with any change that is still waiting for the display.
    pub(super) fn screenshot(&mut self, now: Timestamp) -> io::Result<Vec<u8>> {
        if self.host.wakefulness() == Wakefulness::Blank {
            return Bitmap::new(self.host.viewport().picture_size()).to_png();
        }
        if let Some(picture) = self.shell.apps.picture() {
            return picture.to_png();
        }
        if !self.host.is_touched() {
            self.home.wait_for_pictures();
        }
        let (picture, damage) = self.home.scene.stage_mut().render(now);
        self.unanswered.forget();
        if !damage.is_empty() {
            // The next render will not report this damage again.
            self.host.invalidate();
        }
        picture.to_png()
    }
}
