//! Fingers, keys, overlays and changes to the tree, in any order.

use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;
use touchchain::geometry::Point;
use touchchain::hid::{Key, Modifiers, TouchId};
use touchchain::testing::Harness;
use touchchain::ui::Handle;
use touchchain::widgets::{Confirm, KeyboardKind, Notice, PinLock, ScrollView, TextField};

use crate::support::Named;

const KEYS: &[Key] = &[
    Key::Character('1'),
    Key::Character('a'),
    Key::Character('v'),
    Key::Character('x'),
    Key::Character('\u{301}'),
    Key::Backspace,
    Key::Left,
    Key::Home,
    Key::Tab,
    Key::Enter,
    Key::Escape,
];

#[derive(Clone, Debug)]
enum Op {
    Tap(i32, i32),
    Down(i32, i32),
    Drag(i32, i32),
    Up,
    Cancel,
    Wait(u64),
    Key(Key, Modifiers),
    SetText(usize, &'static str),
    Hide(usize),
    Remove(usize),
    Resize(u32, u32),
    Confirm,
    Lock,
    Notice,
}

fn op() -> impl Strategy<Value = Op> {
    let (point, field) = (|| (0..320, 0..320), || 0..3usize);
    let modifiers = select(vec![Modifiers::empty(), Modifiers::SHIFT, Modifiers::CONTROL]);
    prop_oneof![
        10 => point().prop_map(|(x, y)| Op::Tap(x, y)),
        8 => point().prop_map(|(x, y)| Op::Down(x, y)),
        6 => point().prop_map(|(x, y)| Op::Drag(x, y)),
        8 => select(vec![Op::Up, Op::Up, Op::Cancel]),
        5 => (0..700u64).prop_map(Op::Wait),
        8 => (select(KEYS), modifiers).prop_map(|(key, modifiers)| Op::Key(key, modifiers)),
        3 => (field(), select(vec!["", "é", "🇳🇴 שלום word"])).prop_map(|(field, text)| Op::SetText(field, text)),
        1 => prop_oneof![field().prop_map(Op::Hide), field().prop_map(Op::Remove)],
        1 => (200..400u32, 200..400u32).prop_map(|(width, height)| Op::Resize(width, height)),
        1 => select(vec![Op::Confirm, Op::Lock, Op::Notice]),
    ]
}

fn apply(screen: &mut Harness, fields: [Handle<TextField>; 3], fingers: &mut Vec<TouchId>, op: Op) {
    match op {
        Op::Tap(x, y) => screen.tap((x, y)),
        Op::Down(x, y) => fingers.push(screen.down((x, y))),
        Op::Drag(..) | Op::Up | Op::Cancel if fingers.is_empty() => {}
        Op::Drag(x, y) => screen.drag(fingers[0], (x, y), 20),
        Op::Up => screen.up(fingers.remove(0)),
        Op::Cancel => screen.cancel(fingers.remove(0)),
        Op::Wait(millis) => screen.wait(millis),
        Op::Key(key, modifiers) => screen.press_key(key, modifiers),
        Op::SetText(field, text) => _ = screen.update(fields[field], |field, _| field.set_text(text)),
        Op::Hide(field) => screen.set_hidden(fields[field], true),
        Op::Remove(field) => screen.remove(fields[field]),
        Op::Resize(width, height) => screen.resize(width, height),
        Op::Confirm => _ = Confirm::new("Sure?").show(screen, |_| {}),
        Op::Lock => _ = PinLock::new("1").cancellable().show(screen, |_| {}),
        Op::Notice => _ = Notice::new("Saved").show(screen),
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 32,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Default::default()
    })]

    #[test]
    fn the_keyboard_is_there_exactly_while_a_field_is_edited_and_the_panel_ends_up_asleep(
        ops in prop::collection::vec(op(), 20..80),
    ) {
        let (mut screen, mut fingers) = (Harness::new(320, 320), Vec::new());
        let root = screen.root();
        let list = screen.add(root, ScrollView::new().always_bouncing());
        let fields = [TextField::new(), TextField::new().password(), TextField::new().with_keyboard(KeyboardKind::Number)];
        let fields = fields.map(|field| screen.add(list, field));
        screen.set_clipboard("pasted text");
        for op in ops {
            apply(&mut screen, fields, &mut fingers, op);
            let has_keyboard = screen.shows("keyboard");
            let edited = fields.iter().filter(|&&field| screen.get(field).is_some_and(TextField::is_editing)).count();
            prop_assert_eq!(edited, usize::from(has_keyboard));
            let is_modal = screen.shows("confirm") || screen.shows("pin_lock");
            prop_assert_eq!(screen.first_responder().is_some(), has_keyboard || is_modal);
            prop_assert!(!(has_keyboard && is_modal));
            prop_assert!(has_keyboard || (!screen.shows("menu") && screen.bounds(root).origin() == Point::ZERO));
        }
        fingers.into_iter().for_each(|finger| screen.up(finger));
        screen.settle();
        // A wrong PIN is counted down for longer than that.
        prop_assert!(screen.is_asleep() || screen.shows("pin_lock"));
    }
}
