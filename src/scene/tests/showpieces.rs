//! The thermostat and the music player in config/, and the demo. Their snapshots are pictures in the docs.

use super::shipped::on_each_display;
use super::{NOTHING, Scene, StagedScene, Wall, in_project};
use crate::geometry::Point;

const SET_POINT: &str = "publish zigbee2mqtt/radiator/set/current_heating_setpoint";

fn load(file: &str) -> Wall {
    Wall::sized(Scene::load(&in_project(file)).unwrap(), 800, 480)
}

fn hear_the_valve(wall: &mut Wall) {
    wall.set("mqtt.online", true);
    let readings = [
        ("room", "19.6"),
        ("target", "21.5"),
        ("opening", "45"),
        ("mode", "heat"),
        ("preset", "comfort"),
        ("child_lock", "UNLOCK"),
        ("window_detection", "ON"),
        ("correction", "-0.5"),
        ("battery_low", "false"),
    ];
    readings.into_iter().for_each(|(name, reading)| wall.hear(name, reading));
}

/// A day in which the room follows a schedule.
fn live_a_day(wall: &mut Wall) {
    let mut room = 20.5;
    for quarter in 0..96 {
        let target = match quarter / 4 {
            0..3 | 17.. => 21.5,
            3..10 => 17.0,
            _ => 20.0,
        };
        room += (target - room) * if target > room { 0.16 } else { 0.05 };
        wall.hear("target", &*target.to_string());
        wall.hear("room", &*format!("{room:.2}"));
        wall.wait(900_000);
    }
}

#[test]
fn the_thermostat_looks_as_documented() {
    on_each_display("config/thermostat.toml", |wall, snapshot| {
        hear_the_valve(wall);
        snapshot(wall, "thermostat");
        if wall.picture().size().width == 800 {
            wall.press("to_options");
            snapshot(wall, "thermostat-options");
            wall.tap((400, 10));
            live_a_day(wall);
            wall.press("to_history");
            snapshot(wall, "thermostat-history");
        }
    });
}

#[test]
fn the_thermostat_sends_one_message_for_a_turn_and_none_while_it_is_off() {
    let mut wall = load("config/thermostat.toml");
    assert_eq!((wall.held("dial"), wall.text_of("goal")), ("null unknown".into(), "–°"));
    hear_the_valve(&mut wall);
    let (middle, reach) = (Point::new(231.0, 252.0), 200.0);
    let turn = |wall: &mut Wall| {
        let finger = wall.down((middle.x + reach * 0.35, middle.y - reach * 0.94));
        wall.drag(finger, (middle.x + reach * 0.7, middle.y - reach * 0.7), 300);
        assert_eq!(wall.sent_out(), NOTHING);
        wall.up(finger);
        wall.sent_out()
    };
    assert_eq!(turn(&mut wall), [format!("{SET_POINT} 23.5")]);
    assert_eq!(wall.held("dial"), "23.5 pending");

    wall.hear("mode", "off");
    assert_eq!((turn(&mut wall), wall.text_of("doing")), (vec![], "Off"));
    wall.press("to_options");
    wall.settle();
    wall.press("lock");
    assert_eq!(wall.sent_out(), ["publish zigbee2mqtt/radiator/set/child_lock LOCK"]);
}

const QUEUE: &str = "1\tPrélude\tClaude Debussy\t4:21\n2\tMenuet\tClaude Debussy\t4:09\n\
    3\tClair de lune\tClaude Debussy\t5:02\n4\tPassepied\tClaude Debussy\t3:48\n\
    5\tGymnopédie No. 1\tErik Satie\t3:05\n6\tPavane pour une infante défunte\tMaurice Ravel\t6:32";

/// What mpc 0.34 prints for the scene's commands.
fn hear_the_player(wall: &mut Wall) {
    let status = r#"{"state": "playing", "place": "3", "length": "5:02", "shuffle": "off", "repeat": "on"}"#;
    let song = "Clair de lune\tClaude Debussy\tSuite bergamasque\tdebussy/3.flac";
    let readings =
        [("status", status), ("song", song), ("elapsed", "1:47"), ("volume", "60%"), ("queue", QUEUE)];
    readings.into_iter().for_each(|(name, reading)| wall.hear(name, reading));
}

fn show_a_cover(wall: &mut Wall) {
    wall.set("cover", in_project("docs/pictures/dusk.png").to_str().unwrap());
    wall.set("cover_of", "debussy/3.flac");
    wall.lay_out();
    wall.with_panel(StagedScene::load_pictures);
}

#[test]
fn the_music_player_looks_as_documented() {
    on_each_display("config/music.toml", |wall, snapshot| {
        hear_the_player(wall);
        show_a_cover(wall);
        snapshot(wall, "music");
        if wall.picture().size().width == 800 {
            wall.press("to_queue");
            snapshot(wall, "music-queue");
        }
    });
}

#[test]
fn the_music_player_runs_mpc_and_shows_no_song_with_anothers_cover() {
    let mut wall = load("config/music.toml");
    wall.press("play");
    assert_eq!((wall.text_of("title").to_owned(), wall.sent_out()), ("No player".into(), vec![]));

    hear_the_player(&mut wall);
    assert!(matches!(&wall.sent_out()[..], [fetch] if fetch.ends_with(r#""sh", "debussy/3.flac"]"#)));
    assert_eq!([wall.text_of("gone"), wall.text_of("left")], ["1:47", "−3:15"]);
    show_a_cover(&mut wall);
    assert!(!wall.is_hidden(wall.view("artwork")));
    ["play", "seek", "to_queue"].into_iter().for_each(|id| wall.press(id));
    wall.settle();
    wall.press("entry[2/Menuet]");
    let expected =
        [r#"run ["mpc", "pause"]"#, r#"run ["mpc", "seek", "151"]"#, r#"run ["mpc", "play", "2"]"#];
    assert_eq!(wall.sent_out(), expected);

    wall.hear("song", "Menuet\t\t\tdebussy/2.flac");
    assert!(wall.is_hidden(wall.view("artwork")));
    wall.hear("song", None);
    assert_eq!(wall.text_of("title"), "Not playing");
}

#[test]
fn the_demos_sheet_and_floor_plan_look_as_documented() {
    on_each_display("src/cli/demo/scene.toml", |wall, snapshot| {
        if wall.picture().size().width != 800 {
            return;
        }
        wall.press("music");
        snapshot(wall, "demo-sheet");
        wall.tap((400, 10));
        wall.settle();
        wall.press("rooms");
        wall.settle();
        let [left, right] = wall.down_together([(420, 250), (500, 250)]);
        wall.drag_together([(left, (380, 260)), (right, (540, 240))], 300);
        snapshot(wall, "demo-pinch");
    });
}
