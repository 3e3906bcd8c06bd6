//! The work that is timed, written once for both sides.

use std::time::Instant;

use anyhow::ensure;

use crate::scenes::{GRID, Scene, Screen, center};
use crate::side::{Contact, Side};

/// A dragged finger turns round after this many steps.
const STEPS_EACH_WAY: i32 = 32;
/// Every workload is back where it started after this many steps.
pub const STEPS_PER_ROUND: i32 = 2 * STEPS_EACH_WAY;
const DRAG_STEP: i32 = 4;
const SCROLL_STEP: i32 = 7;

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
#[value(rename_all = "snake_case")]
pub enum Workload {
    FullPanel,
    FullList,
    Press,
    Drag,
    Scroll,
    Dispatch,
}

/// How far a finger is from its start after `step`, in steps.
fn there_and_back(step: i32) -> i32 {
    STEPS_EACH_WAY - ((step + 1) % STEPS_PER_ROUND - STEPS_EACH_WAY).abs()
}

/// Visits all the views of the grid in a scattered order.
fn grid_view(step: i32) -> i32 {
    step % GRID.pow(4) * 3571 % GRID.pow(4)
}

impl Workload {
    pub fn name(self) -> &'static str {
        match self {
            Self::FullPanel => "full_panel",
            Self::FullList => "full_list",
            Self::Press => "press",
            Self::Drag => "drag",
            Self::Scroll => "scroll",
            Self::Dispatch => "dispatch",
        }
    }

    /// The least that is wanted, and the aim, in times LVGL's speed.
    pub fn targets(self) -> (f64, f64) {
        match self {
            Self::FullPanel => (1.5, 3.0),
            Self::FullList => (2.0, 4.0),
            Self::Press => (1.5, 4.0),
            Self::Drag | Self::Scroll => (4.0, 10.0),
            Self::Dispatch => (3.0, 10.0),
        }
    }

    pub fn scene(self) -> Scene {
        match self {
            Self::FullPanel | Self::Press | Self::Drag => Scene::Panel,
            Self::FullList | Self::Scroll => Scene::List,
            Self::Dispatch => Scene::Grid,
        }
    }

    /// Where the finger is at `step`. For a drag, step -1 is the start.
    fn finger(self, screen: Screen, step: i32) -> [i32; 2] {
        match self {
            Self::FullPanel | Self::FullList => [0, 0],
            Self::Press => {
                screen.buttons().nth(step as usize % 12).map_or([0, 0], |(_, frame)| center(frame))
            }
            Self::Drag => {
                let [x, y] = center(screen.track());
                [x + DRAG_STEP * there_and_back(step), y]
            }
            Self::Scroll => [screen.width / 2, screen.height - 120 - SCROLL_STEP * there_and_back(step)],
            Self::Dispatch => {
                let [left, top, ..] = screen.container(grid_view(step) / GRID.pow(2));
                let [x, y] = center(screen.cell(grid_view(step) % GRID.pow(2)));
                [left + x, top + y]
            }
        }
    }

    /// Draws the first frame, and gets any drag under way.
    pub fn start(self, side: &mut dyn Side, screen: Screen) {
        side.draw();
        if matches!(self, Self::Drag | Self::Scroll) {
            let [x, y] = self.finger(screen, -1);
            let (across, down) = if self == Self::Drag { (1, 0) } else { (0, 1) };
            side.touch(Contact::Down, [x, y]);
            for distance in (1..20).chain((0..=20).rev()) {
                side.touch(Contact::Move, [x + across * distance, y + down * distance]);
                side.draw();
            }
        }
    }

    /// Does one step, and returns how many microseconds its work took.
    pub fn time(self, side: &mut dyn Side, screen: Screen, step: i32) -> f64 {
        let at = self.finger(screen, step);
        let started = Instant::now();
        self.work(side, at);
        let taken = started.elapsed();
        self.tidy(side, at);
        taken.as_secs_f64() * 1e6
    }

    /// Does one step, checks that it has its effect, and returns the frame that it leaves.
    pub fn check(self, side: &mut dyn Side, screen: Screen, step: i32) -> anyhow::Result<Vec<u32>> {
        let (at, before) = (self.finger(screen, step), side.pixels().to_vec());
        self.work(side, at);
        let after = side.pixels().to_vec();
        match self {
            Self::FullPanel | Self::FullList => ensure!(after == before, "a full redraw changed the frame"),
            Self::Press | Self::Drag | Self::Scroll => {
                ensure!(after != before, "step {step} drew nothing new")
            }
            Self::Dispatch => {
                ensure!(side.last_touched() == Some(grid_view(step)), "step {step} missed its view")
            }
        }
        self.tidy(side, at);
        Ok(after)
    }

    #[inline(never)]
    fn work(self, side: &mut dyn Side, at: [i32; 2]) {
        match self {
            Self::FullPanel | Self::FullList => side.invalidate(),
            Self::Press => side.touch(Contact::Down, at),
            Self::Drag | Self::Scroll => side.touch(Contact::Move, at),
            Self::Dispatch => return side.touch(Contact::Down, at),
        }
        side.draw();
    }

    fn tidy(self, side: &mut dyn Side, at: [i32; 2]) {
        if matches!(self, Self::Press | Self::Dispatch) {
            side.touch(Contact::Up, at);
        }
        if self == Self::Press {
            side.draw();
        }
    }
}
