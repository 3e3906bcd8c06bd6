use std::ops::Range;

use super::claim::Heading;
use super::indicator::Indicator;
use super::physics::{Deceleration, Span};
use super::scroller::{Release, Request, Scroller};
use super::shared::{catching_methods, follow_fingers, free_scrolling_methods};
use crate::geometry::Point;
use crate::ui::{Context, Handle, Layout, Placement, View, ViewId, Window};
use crate::widgets::Container;

/// Rows are placed from the nearest multiple of this offset, so that their `f32` frames stay exact.
const ANCHOR_STEP: f64 = 16_384.0;
/// More than any screen can show, so that an absurdly tall list cannot build all its rows.
const MOST_ROWS: usize = 4096;

type Build = Box<dyn FnMut(&mut Window, ViewId, usize)>;
type Discard = Box<dyn FnMut(&mut Window, ViewId)>;

/// A scrolling column of equal rows, of which only those in sight exist. A million cost no more than ten.
///
/// A row is built each time that it comes into sight, so keep what it shows outside it.
///
/// ```
/// use touchchain::testing::Harness;
/// use touchchain::widgets::{Label, ListView};
///
/// let mut screen = Harness::new(320, 240);
/// let root = screen.root();
/// let log = ListView::new(52.0, 1_000_000, |window, row, index| {
///     window.add(row, Label::new(format!("Entry {index}")));
/// });
/// let log = screen.add(root, log);
///
/// screen.settle();
/// assert_eq!(screen.children(log).len(), 4);
/// ```
#[must_use]
pub struct ListView {
    pub(super) scroller: Scroller,
    indicator: Indicator,
    row_height: f64,
    count: usize,
    build: Build,
    discard: Discard,
    /// In order: those in sight, and any that a finger is on.
    rows: Vec<(usize, ViewId)>,
}

impl ListView {
    /// `build` fills the row with this index, which starts as an empty view with [`Layout::row`].
    ///
    /// The index goes stale when rows are inserted, removed or moved, so a handler asks [`Self::locate`].
    pub fn new(
        row_height: f32,
        count: usize,
        build: impl FnMut(&mut Window, ViewId, usize) + 'static,
    ) -> Self {
        Self {
            scroller: Self::new_scroller(),
            indicator: Indicator::default(),
            row_height: row_height.max(1.0).into(),
            count,
            build: Box::new(build),
            discard: Box::new(|_, _| {}),
            rows: Vec::new(),
        }
    }

    /// One whose flings slow down at this rate.
    pub fn with_deceleration(mut self, deceleration: Deceleration) -> Self {
        self.scroller.deceleration = deceleration;
        self
    }

    /// `discard` hears of each row just before it is removed.
    pub(crate) fn with_discard(self, discard: impl FnMut(&mut Window, ViewId) + 'static) -> Self {
        Self { discard: Box::new(discard), ..self }
    }

    /// How many rows there are.
    pub fn count(&self) -> usize {
        self.count
    }

    /// Adds or removes rows at the end. Those that stay are not built again.
    pub fn set_count(&mut self, cx: &mut Context, count: usize) {
        self.count = count;
        self.layout(cx);
    }

    /// Builds the rows in sight again, and cancels their touches.
    pub fn reload(&mut self, cx: &mut Context) {
        self.rearrange(cx, self.count, |_| None);
    }

    /// Makes room for a row at `index`, or at the end if that is past it. Change your own data first.
    ///
    /// Here and in the methods that remove and move rows, those that stay keep their views and their touches, and
    /// what is scrolled to stays where it is. A list that is at its top stays at its top.
    pub fn insert_row(&mut self, cx: &mut Context, index: usize) {
        self.insert_rows(cx, index, 1);
    }

    /// Makes room for `count` rows, of which the first gets `index`.
    pub fn insert_rows(&mut self, cx: &mut Context, index: usize, count: usize) {
        let (at, added) = (index.min(self.count), count.min(usize::MAX - self.count));
        let moved = |old: usize| if old < at { old } else { old.saturating_add(added) };
        self.edit(cx, self.count + added, moved(self.top_row()), &|old| Some(moved(old)));
    }

    /// Takes a row out, if there is one at `index`. Change your own data first.
    pub fn remove_row(&mut self, cx: &mut Context, index: usize) {
        self.remove_rows(cx, index, 1);
    }

    /// Takes out `count` rows from `index` on, or as many as there are.
    pub fn remove_rows(&mut self, cx: &mut Context, index: usize, count: usize) {
        let gone = index.min(self.count)..index.saturating_add(count).min(self.count);
        let closed_up = |old: usize| old - (old.clamp(gone.start, gone.end) - gone.start);
        let moved = |old| (!gone.contains(&old)).then(|| closed_up(old));
        self.edit(cx, self.count - gone.len(), closed_up(self.top_row()), &moved);
    }

    /// Moves the row at `from`, if there is one, so that its index is `to`, or the last if that is past the end.
    pub fn move_row(&mut self, cx: &mut Context, from: usize, to: usize) {
        if from >= self.count {
            return;
        }
        let (to, top) = (to.min(self.count - 1), self.top_row());
        let moved = |old: usize| {
            let without = old - usize::from(old > from);
            Some(if old == from { to } else { without + usize::from(without >= to) })
        };
        self.edit(cx, self.count, top - usize::from(from < top) + usize::from(to < top), &moved);
    }

    /// The list that a view is in, and the present index of its row. The view is a row or anything inside one.
    ///
    /// There is none once the row is gone, and while the list is building rows or being changed.
    pub fn locate(window: &Window, view: impl Into<ViewId>) -> Option<(Handle<Self>, usize)> {
        let mut lineage = window.lineage(view.into());
        let (list, row) =
            lineage.find_map(|row| Some((window.downcast::<Self>(window.parent(row)?)?, row)))?;
        let &(index, _) = window.get(list)?.rows.iter().find(|&&(_, other)| other == row)?;
        Some((list, index))
    }

    /// A jump would end a fling, in which a shift of the rows cannot be seen.
    fn edit(&mut self, cx: &mut Context, count: usize, top: usize, moved: &dyn Fn(usize) -> Option<usize>) {
        let is_flying = self.scroller.is_busy() && !self.scroller.is_held();
        self.renumber(cx, count, Some(top).filter(|_| !is_flying), moved);
    }

    /// Gives each row a new index, or none if it goes. Those that stay keep their views, and so their touches.
    pub(crate) fn rearrange(
        &mut self,
        cx: &mut Context,
        count: usize,
        moved: impl Fn(usize) -> Option<usize>,
    ) {
        let top = moved(self.top_row()).filter(|_| !self.scroller.is_busy());
        self.renumber(cx, count, top, &moved);
    }

    fn top_row(&self) -> usize {
        (self.offset() / self.row_height) as usize
    }

    /// `top` is the new index of what is at the top, if the offset is to follow it.
    fn renumber(
        &mut self,
        cx: &mut Context,
        count: usize,
        top: Option<usize>,
        moved: &dyn Fn(usize) -> Option<usize>,
    ) {
        self.drop_rows(cx, |_, index, _| moved(index).is_none());
        self.rows.iter_mut().for_each(|(index, _)| *index = moved(*index).unwrap_or(*index));
        self.count = count;
        // What a person has scrolled to stays where it is.
        let shift = top.map_or(0.0, |new| (new as f64 - self.top_row() as f64) * self.row_height);
        let offset = self.offset() + shift;
        let must_follow = shift != 0.0 && self.offset() > 0.0;
        self.fit_content(cx);
        if must_follow {
            self.scroller.ask(cx, Request::Jump([0.0, offset]));
        }
        self.fill(cx);
    }

    fn drop_rows(&mut self, cx: &mut Context, goes: impl Fn(&Window, usize, ViewId) -> bool) {
        let gone: Vec<_> = self.rows.extract_if(.., |&mut (index, row)| goes(cx, index, row)).collect();
        for (_, row) in gone {
            (self.discard)(cx, row);
            cx.remove(row);
        }
    }

    fn fit_content(&mut self, cx: &mut Context) {
        let [top, _, bottom, _] = cx.layout(cx.view()).padding;
        let content = self.count as f64 * self.row_height + f64::from(top + bottom);
        let down = Span::new(content, cx.own_bounds().height.into());
        self.scroller.resize(cx, [Span::default(), down], Heading::of(false, down.end > 0.0));
        cx.redraw();
    }

    /// The view of a row, while it is in sight.
    pub fn row(&self, index: usize) -> Option<ViewId> {
        self.rows.iter().find(|&&(other, _)| other == index).map(|&(_, row)| row)
    }

    /// Those that exist, each with its index.
    pub(crate) fn rows(&self) -> &[(usize, ViewId)] {
        &self.rows
    }

    /// How many points it has scrolled down.
    pub fn offset(&self) -> f64 {
        self.scroller.offset()[1]
    }

    /// Brings a row as near to the top as it can come, at once.
    pub fn scroll_to_row(&mut self, cx: &mut Context, index: usize) {
        self.scroller.ask(cx, Request::Jump([0.0, index as f64 * self.row_height]));
        self.fill(cx);
    }

    fn in_sight(&self, top_padding: f64) -> Range<usize> {
        let (top, height) = (self.scroller.drawn()[1] - top_padding, self.scroller.spans()[1].viewport);
        let end = if height > 0.0 { ((top + height) / self.row_height).ceil() as usize } else { 0 };
        let first = (top / self.row_height) as usize;
        first..end.min(self.count).min(first.saturating_add(MOST_ROWS))
    }

    fn fill(&mut self, cx: &mut Context) {
        let list = cx.view();
        let [top, right, _, left] = cx.layout(list).padding;
        let in_sight = self.in_sight(top.into());
        let (count, is_scrolling) = (self.count, self.scroller.is_busy());
        self.drop_rows(cx, |window, index, row| {
            let is_touched = || window.touches().any(|touch| window.is_within(touch.view, row));
            index >= count || (!in_sight.contains(&index) && (is_scrolling || !is_touched()))
        });

        let anchor = (self.scroller.drawn()[1] / ANCHOR_STEP).trunc() * ANCHOR_STEP;
        self.scroller.set_anchor(cx, anchor);
        let (width, height) = (cx.own_bounds().width - left - right, self.row_height);
        let frame = |index| [left, top + (index as f64 * height - anchor) as f32, width, height as f32];
        for &(index, row) in &self.rows {
            cx.set_frame(row, frame(index));
        }
        self.sort_rows(cx);
        let built = self.rows.len();
        for index in in_sight {
            if self.rows[..built].binary_search_by_key(&index, |&(index, _)| index).is_err() {
                let row = cx.add(list, Container::new()).id();
                cx.set_frame(row, frame(index));
                cx.set_layout(row, Layout::row());
                (self.build)(cx, row, index);
                self.rows.push((index, row));
            }
        }
        self.sort_rows(cx);
    }

    /// Which of two rows is in front must not depend on the way that the list was scrolled.
    fn sort_rows(&mut self, cx: &mut Context) {
        if !self.rows.is_sorted_by_key(|&(index, _)| index) {
            self.rows.sort_unstable_by_key(|&(index, _)| index);
            self.rows.iter().for_each(|&(_, row)| cx.bring_to_front(row));
        }
    }

    fn carry_on(&mut self, cx: &mut Context, release: Option<Release>) {
        if let Some(release) = release {
            self.scroller.coast(cx, release);
            self.fill(cx);
        }
        self.indicator.follow(cx, &self.scroller);
    }
}

follow_fingers!(ListView);

impl View for ListView {
    fn added(&mut self, cx: &mut Context) {
        let view = cx.view();
        cx.set_clip(view, true);
    }

    fn placement(&self) -> Placement {
        Placement::Custom
    }

    fn layout(&mut self, cx: &mut Context) {
        self.fit_content(cx);
        self.fill(cx);
    }

    fn frame(&mut self, cx: &mut Context) {
        self.scroller.frame(cx);
        self.fill(cx);
        self.indicator.follow(cx, &self.scroller);
    }

    free_scrolling_methods!();
    catching_methods!();
}
