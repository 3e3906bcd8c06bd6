//! Once warm, a finger's move goes from the kernel's events to its view without using the heap.

use std::cell::Cell;
use std::rc::Rc;

use crate::base::time::Timestamp;
use crate::base::trace::Trace;
use crate::geometry::{PixelSize, Viewport};
use crate::gestures::{LongPress, Pan, Pinch, Tap};
use crate::hid::{Changes, HidEvent};
use crate::input::{Decoded, InputConfig, Recording, Stroke};
use crate::paint::stage::Stage;
use crate::ui::{ControlEvent, Window};
use crate::widgets::{Button, Container, NumberRange, ScrollView, Slider};

const STROKE_MS: u64 = 800;
/// Long enough for whatever the first stroke set moving to come to rest.
const SECOND_STROKE_MS: u64 = 6000;
const LEAST_MOVES: usize = 40;

/// Plays each path as one finger, all at once, first to warm up and then checking every move.
/// Frames are drawn uncounted.
fn drag_without_allocating<T>(paths: &[[(i32, i32); 2]], build: impl FnOnce(&mut Window) -> T) -> (Stage, T) {
    let mut stage = Stage::new(Viewport::default(), Trace::off(), Timestamp::ZERO);
    let built = build(stage.window_mut());
    let strokes_at = |start| paths.iter().map(move |&path| Stroke::new(start, STROKE_MS, path));
    let strokes: Vec<Stroke> = strokes_at(0).chain(strokes_at(SECOND_STROKE_MS)).collect();
    let recording = Recording::from_strokes(PixelSize::DEFAULT_PANEL, &strokes);
    let mut events =
        recording.decode(Viewport::default(), &InputConfig::default()).filter_map(Decoded::into_event);
    let mut moves = 0;
    loop {
        let mut event = None;
        let heap = allocation_counter::measure(|| event = events.next().inspect(|event| stage.handle(event)));
        let Some(HidEvent::Hand(hand)) = event else { break };
        if hand.changes() == Changes::POSITION && hand.time.as_micros() >= SECOND_STROKE_MS * 1000 {
            moves += 1;
            assert_eq!(heap.count_total, 0, "move {moves} allocated");
        }
        if hand.time.as_micros() % 80_000 == 0 {
            stage.render(hand.time);
        }
    }
    assert!(moves > LEAST_MOVES);
    (stage, built)
}

fn counter() -> (Rc<Cell<usize>>, impl Fn() + Clone) {
    let count = Rc::new(Cell::new(0));
    (count.clone(), move || count.set(count.get() + 1))
}

#[test]
fn ten_fingers_on_ten_sliders_allocate_nothing() {
    let (changes, count) = counter();
    let paths: Vec<_> = (0..10).map(|row| [(20, 24 + 48 * row), (780, 24 + 48 * row)]).collect();
    drag_without_allocating(&paths, |window| {
        for row in 0..10 {
            let (slider, count) =
                (window.add(window.root(), Slider::new(NumberRange::default())), count.clone());
            window.set_frame(slider, [0, 48 * row, 800, 48]);
            window.on_change(slider, move |_, _| count());
        }
    });
    assert!(changes.get() > 10 * 2 * LEAST_MOVES);
}

#[test]
fn a_finger_that_slides_off_a_button_allocates_nothing() {
    let (exits, count) = counter();
    drag_without_allocating(&[[(20, 20), (780, 400)]], |window| {
        let button = window.add(window.root(), Button::new("Off"));
        window.set_frame(button, [0, 0, 450, 480]);
        window.on(button, ControlEvent::DragExit, move |_, _| count());
    });
    assert_eq!(exits.get(), 2);
}

#[test]
fn scrolling_allocates_nothing() {
    let (stage, list) = drag_without_allocating(&[[(400, 470), (400, 10)]], |window| {
        let list = window.add(window.root(), ScrollView::new());
        window.set_frame(list, [0, 0, 800, 480]);
        (0..60).for_each(|_| _ = window.add(list, Button::new("Row")));
        list
    });
    assert!(stage.window().get(list).unwrap().offset().y > 400.0);
}

#[test]
fn a_pinch_among_rival_recognizers_allocates_nothing() {
    let (reports, count) = counter();
    drag_without_allocating(&[[(380, 240), (20, 240)], [(420, 240), (780, 240)]], |window| {
        let view = window.add(window.root(), Container::new());
        window.set_frame(view, [0, 0, 800, 480]);
        window.add_recognizer(view, Pinch::new(), move |_, _| count());
        window.add_recognizer(view, Pan::new(), |_, _| {});
        window.add_recognizer(view, Tap::new(), |_, _| {});
        window.add_recognizer(view, LongPress::new(), |_, _| {});
    });
    assert!(reports.get() > 2 * LEAST_MOVES);
}
