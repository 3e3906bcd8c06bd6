//! The lock fails closed.

use super::{Scene, Wall};
use crate::base::text_file::TextFile;
use crate::scene::Pin;

const KIOSK: &str = "lock = { pin = '7391', at_start = false }\nview = [{ id = 'leave', kind = 'button', on_tap = { lock = true } }]";
const NO_LOCK: &str = "view = [{ kind = 'label' }]";

fn locked() -> Wall {
    let mut wall = Wall::new(KIOSK);
    wall.press("leave");
    wall
}

fn reload_in_a_moment(wall: &mut Wall, text: &str) {
    wall.with_panel(|panel| panel.reload(super::parse(text).unwrap()));
    wall.wait(300);
}

#[test]
fn a_scene_that_is_empty_or_half_saved_does_not_open_the_lock() {
    for text in ["", "format = 1", NO_LOCK] {
        let mut wall = locked();
        reload_in_a_moment(&mut wall, text);
        assert!(wall.panel.is_locked() && wall.find("pin_lock").is_some(), "{text}");
        wall.reload(KIOSK);
        wall.wait(60_000);
        assert!(wall.panel.is_locked(), "{text}");
    }
    let mut wall = locked();
    wall.reload("format = 1");
    wall.wait(60_000);
    assert!(wall.panel.is_locked());
    wall.enter("7391");
    assert!(!wall.panel.is_locked());
}

#[test]
fn the_delay_outlives_a_reload_and_is_shared_with_guards() {
    let mut wall = locked();
    ["1111", "2222", "3333"].into_iter().for_each(|pin| wall.enter(pin));
    for text in ["", KIOSK] {
        reload_in_a_moment(&mut wall, text);
        wall.enter("7391");
        assert!(wall.panel.is_locked() && wall.seen("pin_lock").text.unwrap().contains("Try again"));
    }
    wall.wait(5000);
    wall.enter("4444");
    assert_eq!(wall.seen("pin_lock").text.unwrap(), "Enter PIN\nTry again in 10 s");
}

#[test]
fn an_owner_gets_in_by_unlock_by_a_new_pin_or_by_taking_the_lock_out() {
    let ways: [fn(&mut Wall); 3] = [
        |wall| wall.with_panel(|panel| panel.unlock()),
        |wall| {
            reload_in_a_moment(wall, &KIOSK.replace("7391", "5566"));
            wall.enter("5566");
        },
        |wall| wall.reload(NO_LOCK),
    ];
    for way in ways {
        let mut wall = locked();
        ["1111", "2222", "3333"].into_iter().for_each(|pin| wall.enter(pin));
        way(&mut wall);
        assert!(!wall.panel.is_locked() && wall.find("pin_lock").is_none());
    }
}

#[test]
fn a_broken_file_keeps_as_much_of_its_lock_as_can_be_read() {
    let pin = Pin::new("7391");
    for (text, expected) in [
        ("oops\n[lock]\npin = '7391'\nat_start = false\n[[view]]\nkind = ", Some((pin.clone(), false))),
        ("view = [\n{ kind = 'x' },\n]\nlock = { pin = '7391' }\n[[", Some((pin.clone(), true))),
        ("[value]\nlock = { mqtt = 'a' }\n[ lock ] # mine\npin = '7391'\noops", Some((pin, true))),
        ("[lock]\npin = '7391\nat_start = false", Some((None, true))),
        ("[lock\npin = '7391'", Some((None, true))),
        ("# [lock]\n[value]\nlock = { mqtt = 'a' }\n[[view]]\non_tap.lock = true\noops", None),
    ] {
        let lock = Scene::stand_in_for_text(Some(&TextFile::new("", text))).top.lock;
        assert_eq!(lock.map(|lock| (lock.policy.pin, lock.policy.at_start)), expected, "{text}");
    }
}

#[test]
fn nothing_behind_the_lock_is_listed_and_neither_are_its_digits() {
    let mut wall = locked();
    wall.enter("739");
    let sightings = wall.with_panel(|panel| panel.survey());
    assert_eq!((sightings.len(), sightings[0].text.as_deref()), (12, Some("Enter PIN")));
}
