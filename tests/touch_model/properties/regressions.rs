//! Stories that once broke a property.

use super::Run;
use super::ops::Kind;
use super::ops::Op::{self, *};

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
