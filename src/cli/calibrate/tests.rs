use std::time::Duration;

use super::procedure::{Failure, Procedure, Step, TARGETS, check, target};
use crate::base::time::Timestamp;
use crate::geometry::{Point, Size, Vector, Viewport};
use crate::hid::{DeviceId, Finger, HandEvent, Phase, TouchId};
use crate::input::{Calibration, FitError, Sample, TouchMode};

const PANEL: DeviceId = DeviceId(1);
const SCENE: Size = Size::new(800.0, 480.0);
const CONFIRMATION_TIME: Duration = Duration::from_secs(15);

struct Sitting {
    procedure: Procedure,
    now: Timestamp,
}

/// Its axes are transposed, and one runs backwards.
fn raw(point: Point) -> Point {
    Point::new(3900.0 - point.y * 7.0, 200.0 + point.x * 4.0)
}

impl Sitting {
    fn new() -> Self {
        let procedure = Procedure::new(Viewport::default(), CONFIRMATION_TIME, Timestamp::ZERO);
        Self { procedure, now: Timestamp::ZERO }
    }

    fn wait(&mut self, time: Duration) {
        self.now = self.now + time;
        self.procedure.advance(self.now);
    }

    fn stroke(&mut self, device: DeviceId, trail: &[Point], ending: Phase) {
        let phases = [Phase::Began].into_iter().chain(std::iter::repeat(Phase::Moved));
        for (phase, &position) in phases.zip(trail).chain([(ending, &trail[trail.len() - 1])]) {
            self.procedure.touch(&HandEvent::new(
                self.now,
                device,
                [Finger::new(TouchId(1), phase, position)],
            ));
        }
    }

    fn tap(&mut self, position: Point) {
        self.wait(Duration::from_secs(1));
        self.stroke(PANEL, &[position], Phase::Ended);
    }

    fn touch_targets(&mut self) {
        (0..TARGETS.len()).for_each(|index| self.tap(raw(target(index, SCENE))));
    }
}

fn right_calibration() -> Calibration {
    let samples =
        [0, 1, 2, 3, 4].map(|index| target(index, SCENE)).map(|target| Sample { raw: raw(target), target });
    Calibration::fit(&samples, Viewport::default()).unwrap()
}

#[test]
fn targets_are_read_raw_and_the_confirmation_through_the_new_calibration() {
    let mut sitting = Sitting::new();
    assert_eq!(sitting.procedure.touch_mode(), TouchMode::Raw);
    sitting.touch_targets();
    assert_eq!(sitting.procedure.touch_mode(), TouchMode::Trial(PANEL, right_calibration()));
    sitting.tap(check(SCENE).0 + Vector::new(20.0, -20.0));
    assert_eq!(sitting.procedure.step(), Step::Confirmed { device: PANEL, calibration: right_calibration() });
}

#[test]
fn wild_reports_bounces_cancelled_touches_and_other_devices_do_not_spoil_the_fit() {
    let mut sitting = Sitting::new();
    for index in 0..TARGETS.len() {
        let (true_place, wild) = (raw(target(index, SCENE)), Point::new(4095.0, 0.0));
        sitting.wait(Duration::from_secs(1));
        sitting.stroke(PANEL, &[wild], Phase::Cancelled);
        sitting.stroke(PANEL, &[wild, true_place, true_place, true_place, wild], Phase::Ended);
        sitting.stroke(PANEL, &[true_place + Vector::new(9.0, 9.0)], Phase::Ended);
        sitting.stroke(DeviceId(2), &[wild], Phase::Ended);
    }
    assert_eq!(sitting.procedure.touch_mode(), TouchMode::Trial(PANEL, right_calibration()));
}

#[test]
fn a_calibration_that_is_not_confirmed_in_time_is_dropped() {
    let mut sitting = Sitting::new();
    sitting.touch_targets();
    sitting.wait(CONFIRMATION_TIME);
    sitting.tap(check(SCENE).0);
    assert_eq!(sitting.procedure.step(), Step::Failed(Failure::Unconfirmed));
    assert_eq!(sitting.procedure.touch_mode(), TouchMode::Normal);
}

#[test]
fn hunting_for_the_last_target_does_not_confirm() {
    let mut sitting = Sitting::new();
    sitting.touch_targets();
    [90.0, 70.0, 50.0, 0.0].into_iter().for_each(|off| sitting.tap(check(SCENE).0 + Vector::new(off, 0.0)));
    assert_eq!(sitting.procedure.step(), Step::Failed(Failure::Missed));
}

#[test]
fn touches_that_do_not_fit_are_asked_for_again_but_not_for_ever() {
    let mut sitting = Sitting::new();
    let mut round = || {
        (0..TARGETS.len()).for_each(|index| sitting.tap(Point::new(index as f32 * 500.0, 7.0)));
        sitting.procedure.step()
    };
    let again = Step::Collecting { done: 0, is_retry: true };
    assert_eq!(
        [round(), round(), round()],
        [again, again, Step::Failed(Failure::Unfit(FitError::Degenerate))]
    );
}

#[test]
fn it_ends_by_itself_when_nobody_is_there() {
    let mut sitting = Sitting::new();
    sitting.wait(Duration::from_secs(60));
    assert_eq!(sitting.procedure.step(), Step::Failed(Failure::Untouched));
}
