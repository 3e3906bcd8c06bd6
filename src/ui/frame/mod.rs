//! From the view tree to a display list. Handlers set flags, and these passes settle them in order:
//! animation, layout, drawing, composing.

mod animation;
mod compose;
mod culling;
mod expiry;
mod flow;
mod flow_squeeze;
mod flow_style;
mod invalidation;
mod layout;
mod look;
mod marks;
mod reflow;
mod sight;
mod solver;
mod spring;
mod style;
mod theme;
mod timing;

use std::rc::Rc;

pub use animation::Animation;
pub use layout::{Alignment, Flow, Layout, Length, Placement, Stretch};
pub use look::Look;
pub(crate) use marks::Mark;
pub(crate) use spring::{Spring, Swing};
pub use style::{Border, Gradient, Style};
pub use theme::Theme;
pub use timing::{Ending, Timing};

use super::{ViewId, Window};
use crate::base::locale::Locale;
use crate::base::time::Timestamp;
use crate::draw::text::Fonts;
use crate::draw::{DisplayList, Drawing};
use crate::geometry::{Rect, Size};

pub(super) struct Frames {
    pub theme: Theme,
    pub fonts: Fonts,
    pub locale: Locale,
    /// Pixels per point.
    pub scale: f32,
    /// The display list no longer shows the tree.
    pub stale: bool,
    /// Views whose drawings are out of date. If nothing else is, the list need not be made again.
    to_redraw: Vec<ViewId>,
    list: DisplayList,
    to_measure: Vec<ViewId>,
    to_lay_out: Vec<ViewId>,
    /// Views that were lent out when layout wanted them.
    missed: Vec<ViewId>,
    /// Views that asked for a frame, and an empty list to swap with it.
    to_tick: Vec<ViewId>,
    ticking: Vec<ViewId>,
    /// Views that want a frame once they are in sight.
    awaiting_sight: Vec<ViewId>,
    animations: Vec<animation::Running>,
    expiry: expiry::Expiry,
    /// Replaced drawings, to be filled again once the painter has let go of them.
    spare_drawings: Vec<Rc<Drawing>>,
}

/// What the passes remember about one view.
#[derive(Default)]
pub(super) struct Painted {
    is_current: bool,
    below: Option<Rc<Drawing>>,
    above: Option<Rc<Drawing>>,
    /// When those two are to be drawn again.
    expiry: Option<Timestamp>,
    /// Where in the display list those two were last put.
    steps: [usize; 2],
    /// That of its restyled box, which also rounds its clip.
    radius: f32,
    /// What it measured with no limit, when it was last laid out.
    natural_size: Option<Size>,
    /// How it stretched then.
    stretch: Option<Stretch>,
    /// How much height it could give up then, if it was asked.
    slack: Option<f32>,
    /// The limits on its width under which it measured something else then, and what that was.
    squeezed: Box<[(f32, Size)]>,
    slot: Option<Box<reflow::Slot>>,
    /// The area of its parent that it and its descendants may draw in.
    reach: Option<Rect>,
    bands: Option<Box<culling::Bands>>,
}

impl Frames {
    pub fn new(fonts: Fonts) -> Self {
        // They were those of the window that this one replaces.
        fonts.forget_typefaces();
        Self {
            theme: Theme::DARK,
            fonts,
            locale: Locale::PLAIN,
            scale: 1.0,
            stale: true,
            to_redraw: Vec::new(),
            list: DisplayList::default(),
            to_measure: Vec::new(),
            to_lay_out: Vec::new(),
            missed: Vec::new(),
            to_tick: Vec::new(),
            ticking: Vec::new(),
            awaiting_sight: Vec::new(),
            animations: Vec::new(),
            expiry: Default::default(),
            spare_drawings: Vec::new(),
        }
    }
}

impl Window {
    /// Whether a frame now could differ from the last one.
    pub(crate) fn wants_frame(&self) -> bool {
        let frames = &self.frames;
        let queues = [&frames.to_redraw, &frames.to_tick, &frames.to_measure, &frames.to_lay_out];
        frames.stale || queues.iter().any(|queue| !queue.is_empty()) || !frames.animations.is_empty()
    }

    /// Brings everything up to `time`, and says what the screen should show.
    pub(crate) fn display_list(&mut self, time: Timestamp) -> &DisplayList {
        self.advance(time);
        self.step_animations();
        self.tick_views();
        self.settle();
        // Layout may queue handlers, and they may change the layout. What is left waits for the next frame.
        for _ in 0..2 {
            self.lay_out();
            self.settle();
        }
        if std::mem::take(&mut self.frames.stale) || !self.redraw_in_place() {
            self.compose();
            self.wake_views_in_sight();
        }
        self.tell_frame_watcher();
        &self.frames.list
    }
}
