//! One file's picture: where it hangs, what is kept of it, and when it has to be read again.

use std::path::Path;
use std::time::Duration;

use crate::base::time::Timestamp;
use crate::draw::{Decoded, Delivery, Demand, FileError, Order, Outcome, Revision, Room, pixel_count};
use crate::geometry::{PixelSize, Point, Rect, Size};
use crate::ui::{Handle, Window};
use crate::widgets::{Fit, ImageView};

/// A picture is stretched or squeezed by up to these factors before it is decoded again.
const MOST_GROWTH: f32 = 1.2;
const MOST_SHRINKAGE: f32 = 2.0;
/// A file that cannot be shown is taken to be half written until it has been still for this long,
const GRACE: Duration = Duration::from_secs(2);
/// or has never been whole in this long.
const LONGEST_GRACE: Duration = Duration::from_secs(30);

#[derive(Default)]
pub(super) struct Picture {
    views: Vec<(Handle<ImageView>, Fit)>,
    demand: Demand,
    is_in_sight: bool,
    screen: PixelSize,
    kept: Option<Kept>,
    news: Option<News>,
    health: Health,
    /// Why it was ordered, until it is delivered.
    ordered_for: Option<Reason>,
    /// The number of its last order.
    last_turn: u64,
}

struct Kept {
    decoded: Decoded,
    revision: Revision,
    is_stretched: bool,
    /// The screen that it was made for.
    screen: PixelSize,
}

/// What has happened since it was last ordered.
#[derive(Clone, Copy)]
struct News {
    /// If not, its revision says whether it has changed.
    was_written: bool,
    was_mounted: bool,
}

/// What the last reading found.
#[derive(Clone, Copy, Default)]
enum Health {
    #[default]
    Sound,
    Missing,
    /// It cannot be shown, but may be half written.
    Doubtful {
        since: Timestamp,
        revision: Revision,
        still_since: Timestamp,
    },
    /// It cannot be shown, and that has been said.
    Broken,
}

/// The most pressing first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Reason {
    OverBudget,
    MountedInSight,
    Mounted,
    OutOfDate,
}

/// The least goes first. Pictures with the same reason take turns, so that a busy camera starves no other.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Urgency {
    reason: Reason,
    last_turn: u64,
}

/// What a delivery leaves to be done.
pub(super) enum Sequel {
    Nothing,
    LookAgainIn(Duration),
    Complain(FileError),
}

impl Picture {
    /// Ready for the views of a new scene.
    pub fn taken_down(self) -> Self {
        Self { news: Some(News { was_mounted: true, was_written: self.was_written() }), ..self.unhung() }
    }

    /// Ready for the views of the same scene, some of which have come or gone.
    pub fn unhung(self) -> Self {
        Self { views: Vec::new(), ..self }
    }

    pub fn hang(&mut self, window: &mut Window, view: Handle<ImageView>, fit: Fit) {
        self.views.push((view, fit));
        let image = self.kept.as_ref().map(|kept| kept.decoded.image.clone());
        window.update(view, |view, _| view.set_image(image));
    }

    pub fn file_changed(&mut self) {
        self.news = Some(News { was_written: true, was_mounted: self.was_mounted() });
    }

    fn was_written(&self) -> bool {
        self.news.is_some_and(|news| news.was_written)
    }

    fn was_mounted(&self) -> bool {
        self.news.is_some_and(|news| news.was_mounted)
    }

    /// Finds the room that its views have now, at `scale` pixels to the point, and lifts its limit.
    pub fn measure(&mut self, window: &Window, screen: PixelSize, scale: f32) {
        self.screen = screen;
        self.demand.most_pixels = None;
        self.demand.rooms.clear();
        self.demand.rooms.extend(self.views.iter().filter_map(|&(view, fit)| {
            let size = shown_size(window, view)?;
            Some(Room { size: Size::new(size.width * scale, size.height * scale), fit })
        }));
        let whole = Rect::at(Point::ZERO, window.size());
        let mut frames = self.views.iter().filter_map(|&(view, _)| window.screen_frame(view));
        self.is_in_sight = frames.any(|frame| frame.intersection(whole).is_some());
    }

    pub fn limit_to(&mut self, most_pixels: Option<u64>) {
        self.demand.most_pixels = most_pixels;
    }

    /// It is read again when one of its views has room for it.
    pub fn let_go_if_unseen(&mut self, window: &mut Window) {
        if self.demand.rooms.is_empty() && self.kept.take().is_some() {
            self.show(window);
        }
    }

    fn show(&self, window: &mut Window) {
        let image = self.kept.as_ref().map(|kept| &kept.decoded.image);
        for &(view, _) in &self.views {
            window.update(view, |view, _| view.set_image(image.cloned()));
        }
    }

    /// One that has yet to come is counted as filling its room, so that its share is there when it does.
    pub fn pixels_wanted(&self) -> u64 {
        let area = |room: &Room| (room.size.width * room.size.height) as u32;
        match &self.kept {
            Some(_) if self.demand.rooms.is_empty() => self.pixels_kept(),
            Some(kept) => pixel_count(self.demand.size_for(kept.decoded.natural)),
            None => self.demand.rooms.iter().map(area).max().unwrap_or(0).into(),
        }
    }

    pub fn pixels_kept(&self) -> u64 {
        self.kept.as_ref().map_or(0, |kept| pixel_count(kept.size()))
    }

    pub fn is_awaited(&self) -> bool {
        matches!(self.ordered_for, Some(Reason::MountedInSight))
            || (self.was_mounted() && self.is_in_sight && !self.demand.rooms.is_empty())
    }

    /// Nothing, if there is no work to do on it.
    pub fn urgency(&self, now: Timestamp, is_overdrawn: bool) -> Option<Urgency> {
        let reason = match self.health {
            _ if self.demand.rooms.is_empty() => return None,
            Health::Sound if is_overdrawn && self.could_be_smaller() => Reason::OverBudget,
            _ if self.was_mounted() && self.is_in_sight => Reason::MountedInSight,
            _ if self.was_mounted() => Reason::Mounted,
            _ if self.was_written() => Reason::OutOfDate,
            Health::Sound if !self.is_well_sized() => Reason::OutOfDate,
            Health::Doubtful { still_since, .. } if now >= still_since + GRACE => Reason::OutOfDate,
            _ => return None,
        };
        Some(Urgency { reason, last_turn: self.last_turn })
    }

    fn could_be_smaller(&self) -> bool {
        let wanted = |kept: &Kept| pixel_count(self.demand.size_for(kept.decoded.natural));
        self.kept.as_ref().is_some_and(|kept| wanted(kept) < self.pixels_kept())
    }

    fn is_well_sized(&self) -> bool {
        let Some(kept) = &self.kept else { return false };
        let (has, wants) = (kept.size(), self.demand.size_for(kept.decoded.natural));
        let is_near = |has: u32, wants: u32| {
            (MOST_SHRINKAGE.recip()..=MOST_GROWTH).contains(&(wants as f32 / has as f32))
        };
        let is_for_the_same_use = kept.screen == self.screen && kept.is_stretched == self.demand.stretches();
        has == wants
            || (is_for_the_same_use && is_near(has.width, wants.width) && is_near(has.height, wants.height))
    }

    pub fn order(&mut self, path: &Path, urgency: Urgency, turn: u64) -> Order {
        let has_only_to_be_checked = self.was_mounted()
            && !self.was_written()
            && urgency.reason != Reason::OverBudget
            && self.is_well_sized();
        let unless = self.kept.as_ref().filter(|_| has_only_to_be_checked).map(|kept| kept.revision);
        (self.news, self.ordered_for, self.last_turn) = (None, Some(urgency.reason), turn);
        Order { path: path.into(), demand: self.demand.clone(), unless }
    }

    pub fn receive(&mut self, window: &mut Window, Delivery { order, outcome }: Delivery) -> Sequel {
        self.ordered_for = None;
        self.health = match outcome {
            Outcome::Failed(error, revision) => return self.doubt(error, revision, window.now()),
            // A writer that starts by deleting its file is not reported anew each time.
            Outcome::Missing if matches!(self.health, Health::Broken) => Health::Broken,
            Outcome::Missing => Health::Missing,
            Outcome::Unchanged => Health::Sound,
            Outcome::Decoded(decoded, revision) => {
                let is_stretched = order.demand.stretches();
                self.kept = Some(Kept { decoded, revision, is_stretched, screen: self.screen });
                self.show(window);
                Health::Sound
            }
        };
        Sequel::Nothing
    }

    fn doubt(&mut self, error: FileError, revision: Revision, now: Timestamp) -> Sequel {
        let (since, still_since) = match self.health {
            Health::Broken => return Sequel::Nothing,
            Health::Sound | Health::Missing => (now, now),
            Health::Doubtful { since, revision: seen, still_since } => {
                (since, if seen == revision { still_since } else { now })
            }
        };
        if now >= still_since + GRACE || now >= since + LONGEST_GRACE {
            self.health = Health::Broken;
            return Sequel::Complain(error);
        }
        self.health = Health::Doubtful { since, revision, still_since };
        Sequel::LookAgainIn(still_since + GRACE - now)
    }
}

impl Kept {
    fn size(&self) -> PixelSize {
        self.decoded.image.bitmap().size()
    }
}

/// The size on the screen of what lies inside a view's padding, along the view's own axes.
fn shown_size(window: &Window, view: Handle<ImageView>) -> Option<Size> {
    let (frame, [top, right, bottom, left]) = (window.frame(view), window.layout(view).padding);
    let (width, height) = (frame.width - left - right, frame.height - top - bottom);
    if width <= 0.0 || height <= 0.0 {
        return None;
    }
    let origin = window.view_to_screen(Point::ZERO, view)?;
    let length = |x, y| Some((window.view_to_screen(Point::new(x, y), view)? - origin).length());
    Some(Size::new(length(width, 0.0)?, length(0.0, height)?))
}
