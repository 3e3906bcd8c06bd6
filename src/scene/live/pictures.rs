//! The pictures of a scene's `image` views.
//!
//! The panel reads no file. It gives out orders for what its views lack, and is handed the results.

mod budget;
mod picture;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::StagedScene;
use super::actions::report;
use crate::draw::{Delivery, Order};
use crate::widgets::ImageView;
use picture::{Picture, Sequel};

/// What outlives a reload.
#[derive(Default)]
pub(super) struct Pictures {
    by_path: BTreeMap<PathBuf, Picture>,
    orders_given: u64,
    /// Whether the log has been told that they do not all fit.
    were_rationed: bool,
}

impl StagedScene {
    /// Gives a scene that has just been mounted the pictures that the last one had, and forgets the rest.
    pub(super) fn inherit_pictures(&mut self) {
        self.hang_pictures(Picture::taken_down);
    }

    /// Gives each `image` view its picture. `reuse` makes ready one that has been hanging.
    fn hang_pictures(&mut self, reuse: fn(Picture) -> Picture) {
        let (live, window) = (&self.live, self.stage.window_mut());
        let mut before = std::mem::take(&mut self.pictures.by_path);
        live.needs.pictures_are_stale.set(false);
        let images =
            live.instances.borrow().select(|view| window.downcast::<ImageView>(view.view()).is_some());
        for view in images {
            let (Some(widget), kind) = (window.downcast::<ImageView>(view.view()), view.kind()) else {
                continue;
            };
            let Some(wanted) = kind.picture() else {
                window.update(widget, |widget, _| widget.set_image(None));
                continue;
            };
            let picture = self.pictures.by_path.entry(wanted.path.into()).or_insert_with(|| {
                before.remove(wanted.path).map(reuse).unwrap_or_else(|| {
                    live.needs.has_new_files.set(true);
                    Picture::default().taken_down()
                })
            });
            picture.hang(window, widget, wanted.fit);
        }
    }

    /// The files that the scene includes, and its pictures.
    pub fn watched_files(&self) -> Vec<PathBuf> {
        self.includes().iter().chain(self.pictures.by_path.keys()).cloned().collect()
    }

    /// Whether there are more of them since this was last asked.
    pub fn has_new_files(&mut self) -> bool {
        self.live.needs.has_new_files.take()
    }

    /// Has a picture read afresh. The old one stays until then, and if the new one cannot be shown.
    pub fn file_changed(&mut self, changed: &Path) {
        if let Some(picture) = self.pictures.by_path.get_mut(changed) {
            picture.file_changed();
        }
    }

    /// The most pressing work on a picture. Deliver one order before asking for the next.
    pub fn next_picture_order(&mut self) -> Option<Order> {
        self.measure_pictures();
        let Pictures { by_path, orders_given, were_rationed } = &mut self.pictures;
        let window = self.stage.window_mut();
        let share = budget::largest_share(by_path.values().map(Picture::pixels_wanted));
        if share.is_some() && !std::mem::replace(were_rationed, true) {
            tracing::warn!(
                "the scene's pictures are over the limit of {} megapixels in all, so the largest are less sharp",
                budget::MOST_MEGAPIXELS
            );
        }
        let is_overdrawn = budget::is_exceeded(by_path.values().map(Picture::pixels_kept).sum());
        let pressing = by_path.iter_mut().filter_map(|(path, picture)| {
            picture.limit_to(share);
            if is_overdrawn {
                picture.let_go_if_unseen(window);
            }
            Some((picture.urgency(window.now(), is_overdrawn)?, path, picture))
        });
        let (urgency, path, picture) = pressing.min_by_key(|&(urgency, ..)| urgency)?;
        *orders_given += 1;
        Some(picture.order(path, urgency, *orders_given))
    }

    fn measure_pictures(&mut self) {
        if self.pictures.by_path.is_empty() && !self.live.needs.pictures_are_stale.get() {
            return;
        }
        // No frame has done it if the screen is blank, or an app is in front. It may build rows with pictures.
        self.stage.window_mut().lay_out();
        if self.live.needs.pictures_are_stale.get() {
            self.hang_pictures(Picture::unhung);
        }
        let screen = self.stage.bitmap().size();
        let window = self.stage.window_mut();
        let scale = screen.width as f32 / window.size().width;
        self.pictures.by_path.values_mut().for_each(|picture| picture.measure(window, screen, scale));
    }

    pub fn deliver_picture(&mut self, delivery: Delivery) {
        // A reload may have dropped it meanwhile.
        let Some(picture) = self.pictures.by_path.get_mut(&delivery.order.path) else { return };
        let window = self.stage.window_mut();
        match picture.receive(window, delivery) {
            Sequel::Nothing => {}
            // The timer has only to wake the loop, which then asks for an order.
            Sequel::LookAgainIn(delay) => _ = window.after(delay, |_| {}),
            Sequel::Complain(error) => report(window, &error.to_string()),
        }
    }

    /// Whether a view is still to get the picture that it had to show when the scene was loaded.
    pub fn awaits_pictures(&mut self) -> bool {
        self.measure_pictures();
        self.pictures.by_path.values().any(Picture::is_awaited)
    }

    /// Fulfils every order on this thread, for a replay or a test.
    pub fn load_pictures(&mut self) {
        while let Some(order) = self.next_picture_order() {
            self.deliver_picture(order.fulfil());
        }
    }
}
