use std::fs;

use super::Warned;
use crate::scene::Review;
use crate::testing::Harness;
use crate::ui::{Action, Shared, Style, Target, Window};
use crate::widgets::{Button, Label};
use crate::{Color, SceneFile, Value};

fn showing(text: &str) -> Harness {
    Harness::with_scene(480, 480, SceneFile::parse(&format!("format = 2\n{text}")).unwrap())
}

type Log = Shared<Vec<String>>;

/// A handler, and what it was given.
fn logger(screen: &mut Harness) -> (impl FnMut(&mut Window, Option<&Value>) + use<>, Log) {
    let log: Log = screen.share(Vec::new());
    let handler = move |window: &mut Window, value: Option<&Value>| {
        log.update(window, |log| log.push(value.map_or("none".into(), Value::to_string)));
    };
    (handler, log)
}

fn sends(screen: &mut Harness, name: &str) -> Log {
    let (handler, log) = logger(screen);
    screen.on_send(name, handler);
    log
}

fn changes(screen: &mut Harness, name: &str) -> Log {
    let (handler, log) = logger(screen);
    screen.watch_value(name, handler);
    log
}

fn press(screen: &mut Harness, id: &str) {
    screen.wait(500);
    screen.tap_view(screen.find(id).unwrap());
}

fn text(screen: &Harness, id: &str) -> String {
    screen.get(screen.downcast::<Label>(screen.find(id).unwrap()).unwrap()).unwrap().text().into()
}

#[test]
fn a_mistake_is_worded_as_check_words_it() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("panel.toml");
    for text in ["format = 2\nview = [{ kind = 'buton' }]", "view = [{ kind = 'image', path = 'none.png' }]"]
    {
        fs::write(&path, text).unwrap();
        let expected = Review::of_file(&path, None).unwrap_err().to_string();
        assert_eq!(format!("{:?}", SceneFile::load(&path).unwrap_err()), expected);
    }
    assert!(SceneFile::parse("view = 3").unwrap_err().to_string().starts_with("scene:1:"));
}

#[test]
fn a_send_is_heard_only_after_its_guards_and_beside_the_scenes_own_on_action() {
    let mut screen = showing(
        "lock = { pin = '4826', at_start = false }
        on_action.heat = { set = 'heating', to = true, pin = true }
        view = [{ id = 'go', kind = 'button', on_tap = { send = 'heat', value = 180, confirm = 'Sure?' } }]",
    );
    let heard = sends(&mut screen, "heat");
    press(&mut screen, "go");
    press(&mut screen, "confirm_no");
    press(&mut screen, "go");
    press(&mut screen, "confirm_yes");
    assert!(heard.get(&screen).is_empty());
    "4826".chars().for_each(|digit| press(&mut screen, &format!("pin_{digit}")));
    screen.settle();
    assert_eq!(heard.get(&screen), ["180"]);
    assert_eq!(screen.value("heating"), Some(true.into()));
}

#[test]
fn an_action_that_the_program_sends_to_the_scene_is_held_to_its_guards() {
    let mut screen = showing("on_action.stop = { set = 'speed', to = 0, confirm = 'Stop?' }");
    assert!(screen.send_action(Action::new("stop"), Target::FromSender));
    screen.settle();
    assert_eq!(screen.value("speed"), None);
    press(&mut screen, "confirm_yes");
    assert_eq!(screen.value("speed"), Some(0.into()));
}

#[test]
fn a_dragged_control_is_heard_seldom_and_with_its_last_value() {
    let mut screen = showing("view = [{ id = 'it', kind = 'slider', on_change = { send = 'dim' } }]");
    let heard = sends(&mut screen, "dim");
    let y = screen.center_of(screen.find("it").unwrap()).y;
    screen.swipe((32.0, y), (479.0, y), 200);
    screen.settle();
    let heard = heard.get(&screen);
    assert!(heard.len() <= 4 && heard.last().unwrap() == "100", "{heard:?}");
}

#[test]
fn a_watcher_hears_the_program_a_finger_and_what_is_computed_but_no_repeat() {
    let mut screen = showing(
        "value.double.expr = 'count * 2'
        view = [{ id = 'more', kind = 'button', on_tap = { set = 'count', to = '{{ count + 1 }}' } },
                { id = 'shown', kind = 'label', text = '{{ double }}' }]",
    );
    let seen = changes(&mut screen, "double");
    screen.set_value("count", 1);
    screen.set_value("count", 2);
    assert_eq!((text(&screen, "shown"), seen.get(&screen).len()), ("4".into(), 1));
    press(&mut screen, "more");
    screen.set_value("count", 3);
    screen.settle();
    assert_eq!(seen.get(&screen), ["none", "4", "6"]);
    assert!(screen.is_asleep());
}

#[test]
fn what_cannot_work_is_warned_of_once() {
    let mut screen = showing(
        "value.double.expr = 'count * 2'
        view = [{ id = 'go', kind = 'button', on_tap = { send = 'print' } }]",
    );
    sends(&mut screen, "prnt");
    for _ in 0..2 {
        ["double", "", "cont"].into_iter().for_each(|name| screen.set_value(name, 1));
        press(&mut screen, "go");
    }
    let warned = Vec::from_iter(screen.state::<Warned>().0.clone());
    let hints = ["cannot name a value", "is computed", "nothing hears", "`count`", "`print`"];
    assert_eq!(warned.len(), hints.len(), "{warned:#?}");
    assert!(warned.iter().zip(hints).all(|(warning, hint)| warning.contains(hint)), "{warned:#?}");

    let mut plain = Harness::new(100, 100);
    plain.set_value("count", 1);
    assert_eq!(plain.value("count"), None);
    assert_eq!(plain.state::<Warned>().0.len(), 1);
}

#[test]
fn a_rust_view_works_inside_a_scene_that_is_zoomed() {
    let mut screen =
        showing("design_size = [240, 240]\nview = [{ id = 'slot', frame = [120, 120, 100, 100] }]");
    let slot = screen.find("slot").unwrap();
    let button = screen.add(slot, Button::new(""));
    screen.set_frame(button, [0, 0, 100, 100]);
    screen.set_style(button, Style::new().color(Color::WHITE));
    screen.on_tap(button, |window| window.set_value("tapped", true));
    assert_eq!(screen.pixel(400, 400), Color::WHITE);
    screen.tap_view(button);
    assert_eq!(screen.value("tapped"), Some(true.into()));
}

#[test]
fn clocks_and_triggers_follow_the_virtual_time() {
    let mut screen = showing(
        "trigger = [{ start = true, do = { send = 'ring', value = 'start' } },
                    { at = '23:00', do = { send = 'ring', value = 'night' } }]
        view = [{ id = 'clock', kind = 'clock', format = '%H:%M' }]",
    );
    let heard = sends(&mut screen, "ring");
    screen.wait(61_000);
    assert_eq!(text(&screen, "clock"), "10:10");
    screen.set_time_of_day(22, 59);
    screen.wait(59_000);
    assert_eq!(heard.get(&screen), ["start"]);
    screen.wait(1_000);
    assert_eq!(heard.get(&screen), ["start", "night"]);
    assert_eq!(text(&screen, "clock"), "23:00");
}

#[test]
fn a_scene_that_is_left_alone_locks() {
    let mut screen = showing("lock = { pin = '4826', at_start = false, after = 30 }\nview = [{}]");
    screen.wait(20_000);
    screen.tap((5, 5));
    screen.wait(29_000);
    assert!(screen.find("pin_4").is_none());
    screen.wait(2_000);
    assert!(screen.find("pin_4").is_some());
}

#[test]
fn a_harness_shows_pictures_but_runs_no_command_and_reads_no_feed() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name| folder.path().join(name);
    let mut white = Harness::new(8, 8);
    let root = white.root();
    white.set_style(root, Style::new().color(Color::WHITE));
    white.save_png(path("white.png")).unwrap();
    fs::write(path("reading"), "7").unwrap();
    let scene = format!(
        "format = 2
        value.reading.file = 'reading'
        view = [{{ kind = 'image', path = 'white.png', frame = [0, 0, 50, 50] }},
                {{ id = 'go', kind = 'button', on_tap = [{{ run = ['touch', {:?}] }}, {{ send = 'done' }}] }}]",
        path("ran")
    );
    fs::write(path("scene.toml"), scene).unwrap();
    let mut screen = Harness::with_scene(200, 200, SceneFile::load(path("scene.toml")).unwrap());
    let done = sends(&mut screen, "done");
    assert_eq!(screen.pixel(8, 8), Color::WHITE);
    press(&mut screen, "go");
    screen.settle();
    assert_eq!((done.get(&screen).len(), screen.value("reading"), path("ran").exists()), (1, None, false));
}

#[test]
fn a_thread_sets_a_value() {
    let mut screen = showing("view = [{ id = 'shown', kind = 'label', text = '{{ heat }}°' }]");
    let handle = screen.app_handle();
    std::thread::spawn(move || handle.update(|window| window.set_value("heat", 21.5)));
    screen.wait_until(|screen| text(screen, "shown") == "21.5°");
}
