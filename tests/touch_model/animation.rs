//! Animations that can be interrupted.

use std::time::Duration;

use touchchain::Color;
use touchchain::geometry::{Point, Transform, Vector};
use touchchain::testing::Harness;
use touchchain::ui::{Animation, Style, Timing, ViewId, Window};

use crate::support::*;

const HALF_A_SECOND: Duration = Duration::from_millis(500);

fn card() -> (Harness, ViewId, Log) {
    let (mut screen, root) = screen();
    let card = plain(&mut screen, root, "card", [0, 0, 20, 20]);
    (screen, card, Log::default())
}

fn logged(timing: Timing, log: &Log) -> Timing {
    let log = log.clone();
    timing.then(move |_, ending| log.push(format!("{ending:?}")))
}

fn x_after(screen: &mut Harness, card: ViewId, millis: u64) -> f32 {
    screen.wait(millis);
    screen.pixel(0, 0);
    screen.frame(card).x
}

#[test]
fn a_spring_that_is_given_a_new_target_keeps_its_speed() {
    let (mut screen, card, log) = card();
    let to = |x| Animation::Position(Point::new(x, 0.0));
    screen.animate_with(card, to(300.0), logged(Timing::spring(HALF_A_SECOND), &log));
    let [before, at] = [79, 1].map(|millis| x_after(&mut screen, card, millis));
    screen.animate_with(card, to(0.0), logged(Timing::spring(HALF_A_SECOND), &log));
    assert_near(x_after(&mut screen, card, 1) - at, (at - before).into(), 0.05);
    screen.settle();
    assert_eq!((screen.frame(card).x, log.take()), (0.0, vec!["Interrupted".into(), "Finished".into()]));
    assert!(screen.is_asleep());
}

#[test]
fn a_spring_takes_a_fingers_speed_and_swings_only_if_it_has_bounce() {
    for (bounce, swings) in [(0.0, false), (0.5, true)] {
        let (mut screen, card, _) = card();
        let timing =
            Timing::spring(HALF_A_SECOND).with_bounce(bounce).with_velocity(Vector::new(1000.0, 0.0));
        screen.animate_with(card, Animation::Position(Point::ZERO), timing);
        assert_near(x_after(&mut screen, card, 1), 1.0, 0.05);
        assert_eq!((0..30).any(|_| x_after(&mut screen, card, 20) < 0.0), swings);
    }
}

#[test]
fn each_setter_ends_the_animation_of_its_own_property_and_no_other() {
    let all = [
        Animation::Position(Point::new(100.0, 0.0)),
        Animation::Offset(Vector::new(0.0, 100.0)),
        Animation::Alpha(0.5),
        Animation::Color(Color::WHITE),
    ];
    let setters: [fn(&mut Window, ViewId); 4] = [
        |window, card| window.set_frame(card, [0, 0, 20, 20]),
        |window, card| window.set_transform(card, Transform::IDENTITY),
        |window, card| window.set_alpha(card, 1.0),
        |window, card| window.set_style(card, Style::new().color(Color::BLACK)),
    ];
    for (index, set) in setters.into_iter().enumerate() {
        let (mut screen, card, log) = card();
        all.into_iter()
            .for_each(|to| screen.animate_with(card, to, logged(Timing::ease(HALF_A_SECOND), &log)));
        screen.wait(100);
        set(&mut screen, card);
        screen.settle();
        let arrived = [
            screen.frame(card).x == 100.0,
            screen.transform(card) != Transform::IDENTITY,
            screen.alpha(card) == 0.5,
            screen.style(card).color == Some(Color::WHITE),
        ];
        assert_eq!(arrived, [0, 1, 2, 3].map(|property| property != index));
        assert_eq!(log.take(), ["Interrupted", "Finished", "Finished", "Finished"]);
    }
}

#[test]
fn a_completion_comes_once_whether_it_is_stopped_removed_or_has_nothing_to_do() {
    let (mut screen, card, log) = card();
    let fade = |screen: &mut Harness, to| {
        screen.animate_with(card, Animation::Alpha(to), logged(Timing::spring(HALF_A_SECOND), &log));
        screen.wait(100);
    };
    fade(&mut screen, 1.0);
    fade(&mut screen, 0.0);
    screen.stop_animations(card);
    screen.settle();
    assert!((0.2..0.9).contains(&screen.alpha(card)));
    fade(&mut screen, 1.0);
    screen.remove(card);
    screen.settle();
    assert_eq!(log.take(), ["Finished", "Interrupted", "Interrupted"]);
}
