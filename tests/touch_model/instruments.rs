//! How a dial and a colour picker take a finger, and when a chart wakes the panel.

use std::time::Duration;

use touchchain::Color;
use touchchain::geometry::Point;
use touchchain::testing::Harness;
use touchchain::ui::{ControlEvent, Handle, View, ViewId};
use touchchain::widgets::{
    Button, Certainty, Chart, ColorPicker, Dial, GaugeFace, History, NumberRange, Pages, ScrollView, Series,
};

use crate::support::*;

/// A dial here has its centre at 150, 150, and its arc about 87 from that.
const FRAME: [i32; 4] = [50, 50, 200, 200];

fn around(degrees: i32, radius: f32) -> Point {
    let (sin, cos) = (degrees as f32).to_radians().sin_cos();
    Point::new(150.0 + sin * radius, 150.0 - cos * radius)
}

fn on_arc(degrees: i32) -> Point {
    around(degrees, 87.0)
}

fn watched<V: View>(screen: &mut Harness, parent: ViewId, control: V) -> (Handle<V>, Log) {
    let (control, log) = (put(screen, parent, "it", FRAME, control), Log::default());
    let changes = log.clone();
    screen.on(control, ControlEvent::ValueChanged, move |_, value| changes.push(value.unwrap().to_string()));
    (control, log)
}

fn dial_at(value: f64, sweep: f32) -> Dial {
    let (mut dial, mut face) = (Dial::new(NumberRange::default()), GaugeFace::default());
    face.sweep = Some(sweep);
    dial.set_face(face);
    dial.set_value(value);
    dial
}

fn alone<V: View>(control: V) -> (Harness, Handle<V>, Log) {
    let (mut screen, root) = screen();
    let (control, log) = watched(&mut screen, root, control);
    (screen, control, log)
}

#[test]
fn a_touch_on_a_dials_arc_sets_it_and_one_on_its_knob_or_off_its_arc_does_not() {
    let (mut screen, dial, log) = alone(dial_at(50.0, 270.0));
    for point in [on_arc(10), on_arc(180), around(90, 30.0), Point::new(52.0, 52.0)] {
        screen.tap(point);
    }
    screen.swipe(around(0, 20.0), on_arc(90), 20);
    assert_eq!((log.take(), screen.get(dial).unwrap().value()), (vec![], 50.0));
    screen.tap(on_arc(81));
    screen.tap(on_arc(-140));
    assert_eq!(log.take(), ["80", "0"]);
}

#[test]
fn a_dial_stays_at_its_end_while_the_finger_circles_on_and_follows_it_back() {
    for (sweep, middle, end) in [(270.0, 0, 135), (360.0, 180, 360)] {
        for (way, last) in [(1, "100"), (-1, "0")] {
            let (mut screen, _, log) = alone(dial_at(50.0, sweep));
            let finger = screen.down(on_arc(middle));
            let reach = end - middle;
            for degrees in (45..=reach + 405).step_by(45) {
                screen.drag(finger, on_arc(middle + way * degrees), 1);
            }
            let values = log.take();
            assert_eq!((values.len() as i32, &*values[values.len() - 1]), (reach / 45, last));
            screen.drag(finger, on_arc(middle + way * (reach - 45)), 1);
            assert_eq!(log.take(), [&*values[values.len() - 2]]);
        }
    }
}

#[test]
fn a_finger_that_crosses_a_dials_centre_does_not_throw_it_to_the_other_end() {
    for millis in [1, 100] {
        let (mut screen, dial, _) = alone(dial_at(0.0, 180.0));
        screen.swipe(on_arc(-90), on_arc(90), millis);
        assert_eq!(screen.get(dial).unwrap().value(), 0.0);
    }
}

#[test]
fn a_second_finger_and_code_leave_a_held_dial_alone() {
    let (mut screen, dial, log) = alone(dial_at(50.0, 270.0));
    let finger = screen.down(on_arc(0));
    screen.swipe(on_arc(-100), on_arc(-60), 20);
    screen.update(dial, |dial, _| dial.set_value(3.0));
    screen.drag(finger, on_arc(27), 1);
    screen.up(finger);
    assert_eq!(log.take(), ["60"]);
}

#[test]
fn an_unknown_dial_takes_a_touch_where_its_knob_was_and_a_button_inside_one_works() {
    let mut dial = dial_at(50.0, 270.0);
    dial.set_certainty(Certainty::Unknown);
    let (mut screen, dial, log) = alone(dial);
    put(&mut screen, dial, "boost", [70, 70, 60, 60], Button::new(""));
    screen.tap((150, 150));
    assert_eq!((actions(&mut screen), log.take()), (vec!["tap boost".into()], vec![]));
    screen.tap(on_arc(0));
    assert_eq!(log.take(), ["50"]);
}

/// Whether a quick drag changed the control, and whether it scrolled what the control is in.
fn dragged_in_a_scroll_view<V: View>(control: V, from: Point, to: Point) -> (bool, bool) {
    let (mut screen, root) = screen();
    let scroll = put(&mut screen, root, "scroll", [0, 0, 300, 300], ScrollView::new());
    plain(&mut screen, scroll, "far", [0, 900, 10, 10]);
    let (_, log) = watched(&mut screen, scroll.id(), control);
    screen.swipe(from, to, 60);
    (!log.take().is_empty(), screen.bounds(scroll).y > 0.0)
}

#[test]
fn a_scroll_view_gets_the_drags_that_are_not_along_an_arc_or_a_bar_or_of_a_knob() {
    let up = |from: Point| Point::new(from.x, from.y - 50.0);
    let dial = |from| dragged_in_a_scroll_view(dial_at(0.0, 270.0), from, up(from));
    assert_eq!(
        [on_arc(90), on_arc(0), around(0, 0.0)].map(dial),
        [(true, false), (false, true), (false, true)]
    );
    let picker = |from| dragged_in_a_scroll_view(ColorPicker::new(), from, up(from));
    assert_eq!([WHITE, RED, DARK].map(picker), [(true, false), (false, true), (false, true)]);
}

/// Places on a colour picker.
const WHITE: Point = Point::new(150.0, 124.0);
const RED: Point = Point::new(150.0, 52.0);
const DARK: Point = Point::new(80.0, 234.0);
const BRIGHT: Point = Point::new(220.0, 234.0);

#[test]
fn a_colour_picker_keeps_its_hue_through_black_and_its_knob_still_under_a_finger() {
    let (mut screen, picker, log) = alone(ColorPicker::new());
    screen.tap((WHITE.x + 8.0, WHITE.y));
    screen.tap(RED);
    screen.tap(DARK);
    screen.update(picker, |picker, _| picker.set_color(Color::BLACK));
    screen.tap(BRIGHT);
    assert_eq!(log.take(), ["#ff0000", "#000000", "#ff0000"]);
}

#[test]
fn a_finger_keeps_to_the_part_of_a_colour_picker_that_it_landed_on_whatever_another_does() {
    let (mut screen, _, log) = alone(ColorPicker::new());
    let finger = screen.down(RED);
    screen.tap(DARK);
    screen.drag(finger, (150, 234), 1);
    assert_eq!(log.take(), ["#ff0000", "#00ffff"]);
}

#[test]
fn a_chart_moves_a_point_at_a_time_and_only_while_its_line_is_in_sight() {
    let (mut screen, root) = screen();
    let pages = put(&mut screen, root, "pages", [0, 0, 300, 200], Pages::new());
    let span = Duration::from_secs(6000);
    let (history, mut chart) = (History::new(span), Chart::new(span).with_virtual_clock());
    chart.set_series(vec![Series::new(history.clone())]);
    let chart = screen.add(pages, chart);
    screen.add(pages, Button::new(""));
    let sleeps = |screen: &mut Harness| {
        screen.settle();
        screen.is_asleep()
    };
    assert!(sleeps(&mut screen), "with nothing to draw");

    screen.update(chart, |_, cx| history.record(cx.now(), 5.0));
    assert!(!sleeps(&mut screen));
    screen.update(pages, |pages, cx| pages.jump_to(cx, 1));
    assert!(sleeps(&mut screen), "on another page");
    screen.wait(3_000_000);
    screen.update(pages, |pages, cx| pages.jump_to(cx, 0));
    let accent = screen.theme().accent;
    let has_line = |screen: &mut Harness, x| (0..200).any(|y| screen.pixel(x, y) == accent);
    assert_eq!([120, 200].map(|x| has_line(&mut screen, x)), [false, true]);
    screen.set_hidden(pages, true);
    assert!(sleeps(&mut screen), "hidden");
}
