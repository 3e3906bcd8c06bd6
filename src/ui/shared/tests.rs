use std::cell::RefCell;
use std::rc::Rc;

use super::*;
use crate::hid::{Key, Modifiers};
use crate::testing::Harness;
use crate::widgets::{Container, Label, NumberRange, Slider, Switch, TextField};

fn screen() -> (Harness, ViewId) {
    let screen = Harness::new(320, 240);
    let root = screen.root();
    (screen, root)
}

#[test]
fn a_follower_is_called_at_once_and_then_once_after_each_handler_that_changes_the_value() {
    let (mut screen, root) = screen();
    let (count, label) = (screen.share(1), screen.add(root, Label::new("")));
    screen.follow(label, count, |label, _, count| label.set_text(format!("{}{count};", label.text())));
    assert_eq!(screen.get(label).unwrap().text(), "1;");

    screen.defer(move |window| {
        count.set(window, 5);
        count.update(window, |count| *count += 1);
        assert_eq!((count.get(window), window.get(label).unwrap().text()), (6, "1;"));
    });
    screen.settle();
    assert_eq!(screen.get(label).unwrap().text(), "1;6;");
    assert!(screen.is_asleep());
}

#[test]
fn a_view_can_follow_from_one_of_its_own_methods() {
    let (mut screen, root) = screen();
    let (text, label) = (screen.share("on"), screen.add(root, Label::new("")));
    screen.update(label, |_, cx| cx.follow(label, text, |label, _, text| label.set_text(*text)));
    screen.wait(0);
    assert_eq!(screen.get(label).unwrap().text(), "on");
}

#[test]
fn followers_and_owned_values_are_dropped_with_their_view() {
    let (mut screen, root) = screen();
    let token = Rc::new(());
    let (lasting, card) = (screen.share(0), screen.add(root, Container::new()));
    let (owned, slider) = (screen.share_in(card, Some(token.clone())), Slider::new(NumberRange::default()));
    let (slider, held, bound) = (screen.add(card, slider), token.clone(), token.clone());
    screen.follow(slider, lasting, move |_, _, _| assert!(Rc::strong_count(&held) > 1));
    screen.bind(slider, lasting, move |_, _| assert!(Rc::strong_count(&bound) > 1));
    screen.remove(card);
    screen.wait(0);
    assert_eq!(Rc::strong_count(&token), 1);
    owned.set(&mut screen, Some(token.clone()));
    assert_eq!((owned.get(&screen), Rc::strong_count(&token)), (None, 1));
}

#[test]
fn in_another_window_it_is_the_default_and_changes_nothing() {
    let ((mut one, _), (mut other, _)) = (screen(), screen());
    let (first, second) = (one.share(1), other.share(2));
    assert_eq!(first.update(&mut other, |value| std::mem::replace(value, 9)), 0);
    assert_eq!((first.get(&other), first.get(&one), second.get(&other)), (0, 1, 2));
}

#[test]
fn a_watcher_may_change_the_value_that_it_watches() {
    let (mut screen, _) = screen();
    let (level, seen) = (screen.share(90), Rc::new(RefCell::new(Vec::new())));
    let log = seen.clone();
    screen.watch(level, move |window, &value| {
        log.borrow_mut().push(value);
        if value > 50 {
            level.update(window, |level| *level = 50);
        }
    });
    screen.wait(0);
    assert_eq!(*seen.borrow(), [90, 50]);
}

#[test]
fn followers_are_still_told_after_an_endless_cascade_was_cut_off() {
    let (mut screen, root) = screen();
    let (count, label) = (screen.share(1), screen.add(root, Label::new("")));
    screen.watch(count, move |window, &value| {
        if value > 0 {
            count.set(window, value + 1);
        }
    });
    screen.wait(0);
    screen.follow(label, count, |label, _, count| label.set_text(count.to_string()));
    count.set(&mut screen, 0);
    screen.wait(0);
    assert_eq!(screen.get(label).unwrap().text(), "0");
}

#[test]
fn bound_controls_follow_each_other_and_the_code() {
    let (mut screen, root) = screen();
    let on = screen.share(true);
    let switches = [(); 2].map(|()| screen.add(root, Switch::new("Fan")));
    switches.into_iter().for_each(|switch| screen.bind(switch, on, Switch::set_on));
    let shown = |screen: &Harness| switches.map(|switch| screen.get(switch).unwrap().is_on());
    assert_eq!(shown(&screen), [true; 2]);
    screen.tap_view(switches[0]);
    assert_eq!((on.get(&screen), shown(&screen)), (false, [false; 2]));

    // It is refused, so the switch that was tapped goes back too.
    screen.watch(on, move |window, &is_on| {
        if is_on {
            on.set(window, false);
        }
    });
    screen.tap_view(switches[0]);
    assert_eq!(shown(&screen), [false; 2]);
}

#[test]
fn typing_into_a_bound_field_leaves_the_caret_alone() {
    let (mut screen, root) = screen();
    let (name, field) = (screen.share(String::from("ad")), screen.add(root, TextField::new()));
    screen.bind(field, name, TextField::set_text);
    screen.make_first_responder(field);
    screen.press_key(Key::End, Modifiers::empty());
    screen.press_key(Key::Left, Modifiers::empty());
    screen.type_text("bc");
    assert_eq!(name.get(&screen), "abcd");
}
