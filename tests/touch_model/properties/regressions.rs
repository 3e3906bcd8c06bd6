//! Stories that once broke a property, or that chance seldom finds.

use super::Run;
use super::ops::Op::{self, *};
use super::ops::{Answer, Kind, Sort};

fn check(story: &[Op]) {
    Run::play(story).assert_looks_like_a_fresh_copy();
}

#[test]
fn rows_that_come_back_into_sight_overlap_as_they_did_at_first() {
    check(&[
        Add { parent: 0, kind: Kind::List, frame: None },
        Turn { view: 1, degrees: 30, percent: 50 },
        Scroll(1, (0, 3)),
        Wait(20),
        Scroll(1, (0, 1)),
    ]);
}

#[test]
fn pans_that_began_on_separate_fingers_do_not_both_take_a_third() {
    let pan =
        |view| Recognize { view, sort: Sort::Pan, cancels: true, delays_began: false, delays_ended: true };
    check(&[
        Add { parent: 0, kind: Kind::Forwarding, frame: Some([0, 0, 80, 120]) },
        pan(0),
        pan(1),
        Delegate(0, Answer::RefusesSomeTouches),
        Down((40, 10)),
        Move { finger: 0, by: (0, 30), millis: 10 },
        Down((120, 10)),
        Move { finger: 1, by: (0, 30), millis: 10 },
        Tap((120, 100)),
        Down((40, 100)),
    ]);
}
