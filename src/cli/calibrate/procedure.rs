//! The steps of a calibration, as a state machine that is told the touches and the time.

use std::time::Duration;

use crate::base::time::Timestamp;
use crate::geometry::{Point, Size, Viewport};
use crate::hid::{DeviceId, HandEvent, Phase, TouchId};
use crate::input::{Calibration, FitError, Sample, TouchMode};

/// As fractions of the scene. They keep clear of the edges, where resistive panels are least linear.
pub(super) const TARGETS: [(f32, f32); 5] = [(0.1, 0.12), (0.9, 0.12), (0.9, 0.88), (0.1, 0.88), (0.5, 0.5)];
/// On neither axis nor diagonal, so that no mirrored or transposed map can hit it.
const CHECK: (f32, f32) = (0.68, 0.6);
/// The radius that counts as a hit, as a fraction of the scene's shorter side.
const REACH: f32 = 0.075;
/// Rounds of targets that may fail to fit, and misses of the last target.
const ATTEMPTS: u8 = 3;
const PATIENCE: Duration = Duration::from_secs(60);
/// A resistive panel may close again as the finger leaves: this soon after, and this near in raw units.
const BOUNCE: (Duration, f32) = (Duration::from_millis(300), 60.0);
/// The median of this many reports is as good as that of more.
const LONGEST_TRAIL: usize = 256;

#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
pub(crate) enum Failure {
    #[error("no target was touched for {} seconds; if you did, see `touchchain doctor`", PATIENCE.as_secs())]
    Untouched,
    #[error(transparent)]
    Unfit(FitError),
    #[error("the new calibration was not confirmed in time")]
    Unconfirmed,
    #[error("with the new calibration, touches missed the target")]
    Missed,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Step {
    /// `done` targets have been touched.
    Collecting {
        done: usize,
        is_retry: bool,
    },
    /// The new calibration is on trial, and `miss` is where it put the last touch.
    Confirming {
        device: DeviceId,
        calibration: Calibration,
        miss: Option<Point>,
    },
    Confirmed {
        device: DeviceId,
        calibration: Calibration,
    },
    Failed(Failure),
}

pub(super) struct Procedure {
    viewport: Viewport,
    confirmation_time: Duration,
    step: Step,
    deadline: Timestamp,
    failures: u8,
    samples: Vec<Sample>,
    /// The touchscreen that gave the samples, and when it gave the last.
    source: Option<(DeviceId, Timestamp)>,
    /// The one finger that counts, and where it has been.
    finger: Option<(TouchId, Vec<Point>)>,
}

impl Procedure {
    pub fn new(viewport: Viewport, confirmation_time: Duration, now: Timestamp) -> Self {
        Self {
            viewport,
            confirmation_time,
            step: Step::Collecting { done: 0, is_retry: false },
            deadline: now + PATIENCE,
            failures: 0,
            samples: Vec::new(),
            source: None,
            finger: None,
        }
    }

    pub fn viewport(&self) -> Viewport {
        self.viewport
    }

    pub fn step(&self) -> Step {
        self.step
    }

    /// When it gives up, unless something is touched.
    pub fn deadline(&self) -> Timestamp {
        self.deadline
    }

    pub fn is_touched(&self) -> bool {
        self.finger.is_some()
    }

    /// How the positions given to [`Self::touch`] must be made.
    pub fn touch_mode(&self) -> TouchMode {
        match self.step {
            Step::Collecting { .. } => TouchMode::Raw,
            Step::Confirming { device, calibration, .. } => TouchMode::Trial(device, calibration),
            Step::Confirmed { .. } | Step::Failed(_) => TouchMode::Normal,
        }
    }

    pub fn advance(&mut self, now: Timestamp) {
        match self.step {
            _ if now < self.deadline => {}
            Step::Collecting { .. } => self.step = Step::Failed(Failure::Untouched),
            Step::Confirming { .. } => self.step = Step::Failed(Failure::Unconfirmed),
            Step::Confirmed { .. } | Step::Failed(_) => {}
        }
    }

    pub fn touch(&mut self, hand: &HandEvent) {
        self.advance(hand.time);
        if self.source.is_some_and(|(device, _)| device != hand.device) {
            return;
        }
        for finger in hand.fingers() {
            match (&mut self.finger, finger.phase) {
                (None, Phase::Began) => self.finger = Some((finger.id, vec![finger.position])),
                (Some((id, _)), _) if *id != finger.id => {}
                (Some((_, trail)), Phase::Moved) if trail.len() < LONGEST_TRAIL => {
                    trail.push(finger.position)
                }
                (Some(_), Phase::Cancelled) => self.finger = None,
                (Some((_, trail)), Phase::Ended) => {
                    let position = median(trail);
                    self.finger = None;
                    // The rest of the frame was made for the step that this may end.
                    return self.tapped(position, hand.device, hand.time);
                }
                _ => {}
            }
        }
    }

    fn tapped(&mut self, position: Point, device: DeviceId, now: Timestamp) {
        let size = self.viewport.scene_size();
        match self.step {
            Step::Collecting { .. } if self.is_bounce(position, now) => {}
            Step::Collecting { done, .. } => {
                self.samples.push(Sample { raw: position, target: target(done, size) });
                (self.source, self.deadline) = (Some((device, now)), now + PATIENCE);
                self.step = Step::Collecting { done: done + 1, is_retry: false };
                if done + 1 == TARGETS.len() {
                    self.fit(device, now);
                }
            }
            Step::Confirming { device, calibration, .. } => {
                let (center, reach) = check(size);
                self.step = if position.distance(center) <= reach {
                    Step::Confirmed { device, calibration }
                } else {
                    self.retry(
                        Step::Confirming { device, calibration, miss: Some(position) },
                        Failure::Missed,
                    )
                };
            }
            Step::Confirmed { .. } | Step::Failed(_) => {}
        }
    }

    fn is_bounce(&self, position: Point, now: Timestamp) -> bool {
        let last = self.samples.last().zip(self.source);
        last.is_some_and(|(sample, (_, time))| {
            now - time < BOUNCE.0 && sample.raw.distance(position) < BOUNCE.1
        })
    }

    fn fit(&mut self, device: DeviceId, now: Timestamp) {
        match Calibration::fit(&std::mem::take(&mut self.samples), self.viewport) {
            Ok(calibration) => {
                self.step = Step::Confirming { device, calibration, miss: None };
                (self.deadline, self.failures) = (now + self.confirmation_time, 0);
            }
            Err(error) => {
                self.source = None;
                self.step = self.retry(Step::Collecting { done: 0, is_retry: true }, Failure::Unfit(error));
            }
        }
    }

    fn retry(&mut self, again: Step, otherwise: Failure) -> Step {
        self.failures += 1;
        if self.failures < ATTEMPTS { again } else { Step::Failed(otherwise) }
    }
}

pub(super) fn target(index: usize, scene: Size) -> Point {
    Point::new(TARGETS[index].0 * scene.width, TARGETS[index].1 * scene.height)
}

/// The middle and the radius of the target that confirms.
pub(super) fn check(scene: Size) -> (Point, f32) {
    (Point::new(CHECK.0 * scene.width, CHECK.1 * scene.height), REACH * scene.width.min(scene.height))
}

/// A resistive panel reports wild values while the pressure builds up and dies down.
fn median(trail: &mut [Point]) -> Point {
    let middle = trail.len() / 2;
    let x = trail.select_nth_unstable_by(middle, |a, b| a.x.total_cmp(&b.x)).1.x;
    let y = trail.select_nth_unstable_by(middle, |a, b| a.y.total_cmp(&b.y)).1.y;
    Point::new(x, y)
}
