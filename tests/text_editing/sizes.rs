use touchchain::geometry::{Point, Rect};
use touchchain::testing::Harness;
use touchchain::ui::Theme;
use touchchain::widgets::{Confirm, KeyboardKind, Notice, PinLock, TextField};

use crate::support::{Form, Named, PAUSE, along, encloses};

/// Every child of the named view is on the screen, clear of the others, and large enough for a finger.
fn assert_usable_at_each_size(screen: &mut Harness, name: &str) {
    for (width, height) in [(800, 480), (1280, 720), (720, 1280), (480, 320)] {
        screen.resize(width, height);
        screen.wait(50);
        let (view, whole) = (screen.view(name), Rect::at(Point::ZERO, screen.size()));
        let frames: Vec<Rect> =
            screen.children(view).iter().filter_map(|&key| screen.screen_frame(key)).collect();
        assert!(frames.len() >= 2);
        for (index, &frame) in frames.iter().enumerate() {
            let is_clear = frames[..index].iter().all(|other| other.intersection(frame).is_none());
            let is_large = frame.width.min(frame.height) >= 36.0;
            assert!(encloses(whole, frame) && is_clear && is_large, "{name} at {width}x{height}: {frame:?}");
        }
    }
}

#[test]
fn every_key_and_button_is_usable_at_each_size() {
    for kind in [KeyboardKind::Text, KeyboardKind::Number] {
        assert_usable_at_each_size(&mut Form::editing(TextField::new().with_keyboard(kind), ""), "keyboard");
    }
    let mut screen = Harness::new(800, 480);
    Confirm::new("A question that goes on and on. ".repeat(50)).show(&mut screen, |_| {});
    assert_usable_at_each_size(&mut screen, "confirm");
    PinLock::new("1234").cancellable().show(&mut screen, |_| {});
    assert_usable_at_each_size(&mut screen, "pin_lock");
}

#[test]
fn a_screen_of_one_pixel_breaks_nothing() {
    let mut form = Form::of("alpha bravo");
    form.tap(along(20));
    form.tap(along(20));
    Notice::new("Saved").show(&mut form);
    Notice::new("Broken").lasting().show(&mut form);
    form.resize(1, 1);
    form.wait(50);
    form.type_text("x");
    Confirm::new("Sure?").show(&mut form, |_| {});
    let lock = PinLock::new("1").show(&mut form, |_| {});
    form.wait(50);
    form.type_text("1");
    assert_eq!((form.text(), form.contains(lock)), ("x bravo", false));
}

#[test]
fn editing_and_the_lock_look_as_they_did() {
    let stored = |name| format!("{}/tests/text_editing/snapshots/{name}.png", env!("CARGO_MANIFEST_DIR"));
    let mut form = Form::of("alpha bravo charlie");
    form.tap(along(70));
    form.tap(along(70));
    form.wait(PAUSE);
    form.assert_snapshot(stored("editing"));
    form.set_theme(Theme::LIGHT);
    PinLock::new("1234").cancellable().show(&mut form, |_| {});
    form.type_text("12");
    form.assert_snapshot(stored("pin_lock"));
}
