//! The scenes in config/. Their snapshots are the pictures in the docs.

use std::cell::Cell;
use std::fs;
use std::time::Duration;

use jiff::civil::date;
use jiff::tz::TimeZone;
use jiff::{SignedDuration, ZonedDateTime};

use super::{Scene, StagedScene, Wall, WallClock, in_project, parse};
use crate::geometry::PixelSize;
use crate::scene::Review;

const OFFICIAL_SIZES: [(u32, u32); 3] = [(800, 480), (1280, 720), (720, 1280)];

thread_local! {
    static SECONDS_PASSED: Cell<i64> = const { Cell::new(0) };
    static CLOCK_READINGS: Cell<usize> = const { Cell::new(0) };
}

fn read_the_clock() -> ZonedDateTime {
    CLOCK_READINGS.set(CLOCK_READINGS.get() + 1);
    let time = date(2031, 6, 2).at(9, 0, 0, 0) + SignedDuration::from_secs(SECONDS_PASSED.get());
    time.to_zoned_datetime(TimeZone::UTC).unwrap()
}

impl Wall {
    /// It is 09:00 UTC on Monday 2 June 2031, until `pass_seconds` moves the clock.
    pub(super) fn on_monday_at_nine(text: &str) -> Self {
        SECONDS_PASSED.set(0);
        let scene = parse(text).unwrap_or_else(|error| panic!("{error}"));
        Self::with_clock(scene, 800, 480, WallClock::Told(read_the_clock))
    }

    pub(super) fn pass_seconds(&mut self, seconds: u32) {
        for _ in 0..seconds {
            SECONDS_PASSED.set(SECONDS_PASSED.get() + 1);
            self.wait(1000);
        }
    }

    /// What the views in sight say, of those whose id starts so.
    pub(super) fn texts_of(&mut self, prefix: &str) -> Vec<String> {
        let sightings = self.with_panel(StagedScene::survey).into_iter();
        let wanted = sightings.filter(|it| it.id.as_ref().is_some_and(|id| id.starts_with(prefix)));
        wanted.filter_map(|it| it.text).collect()
    }

    /// Taps one of the `count` equal parts of a segmented control.
    pub(super) fn choose(&mut self, id: &str, index: u8, count: u8) {
        let frame = self.place_of(id);
        self.tap((frame.x + frame.width * (f32::from(index) + 0.5) / f32::from(count), frame.center().y));
    }
}

pub(super) fn on_each_display(file: &str, mut check: impl FnMut(&mut Wall, &dyn Fn(&mut Wall, &str))) {
    for (width, height) in OFFICIAL_SIZES {
        let scene = Scene::load(&in_project(file)).unwrap_or_else(|error| panic!("{error}"));
        let snapshot = |wall: &mut Wall, name: &str| {
            wall.settle();
            wall.assert_snapshot(in_project(&format!("docs/pictures/{name}-{width}x{height}.png")));
        };
        check(&mut Wall::sized(scene, width, height), &snapshot);
    }
}

#[test]
fn the_status_panel_looks_as_documented() {
    on_each_display("config/scene.toml", |wall, snapshot| {
        let readings = [
            ("system.hostname", "workshop"),
            ("system.model", "Raspberry Pi 4 Model B Rev 1.4"),
            ("system.address", "192.0.2.17"),
            ("system.uptime", "12 d 4 h"),
            ("system.load", "0.42"),
            ("system.memory", "31"),
            ("system.disk", "58"),
            ("system.temperature", "47.2"),
            ("screen.brightness", "70"),
        ];
        readings.into_iter().for_each(|(name, value)| wall.set(name, value));
        (0..60).for_each(|step: i32| {
            wall.set("system.cpu", 12 + step * 7 % 11 + (45 - (step - 36).pow(2)).max(0))
        });
        snapshot(wall, "status");
    });
}

#[test]
fn the_home_panel_looks_as_documented_and_publishes_what_zigbee2mqtt_expects() {
    on_each_display("config/home.toml", |wall, snapshot| {
        let states = [
            ("mqtt.online", "true"),
            ("ceiling", "ON"),
            ("bedroom", "ON"),
            ("reading_lamp", "OFF"),
            ("kitchen", "OFF"),
            ("porch", "OFF"),
            ("blinds", "60"),
            ("outside", "8.4"),
            ("humidity", "46"),
            ("target", "21"),
            ("mode", "heat"),
            ("door_closed", "false"),
        ];
        states.into_iter().for_each(|(name, value)| wall.set(name, value));
        (0..48).for_each(|step| {
            wall.set("inside", 19.5 + f64::from(step) / 40.0 + (f64::from(step) / 5.0).sin() / 3.0)
        });
        snapshot(wall, "home");

        let ceiling = wall.children(wall.view("lamps"))[0];
        wall.tap_view(ceiling);
        assert_eq!(wall.sent_out(), [r#"publish zigbee2mqtt/ceiling/set {"state":"OFF"}"#]);
        wall.set("ceiling", "OFF");
        if wall.size().width == 800.0 {
            wall.swipe((550, 150), (200, 150), 150);
            snapshot(wall, "home-climate");
        }
    });
}

#[test]
fn the_mixer_looks_as_documented_and_takes_ten_fingers_at_once() {
    const FADERS: [&str; 10] =
        ["kick", "snare", "hats", "bass", "guitar", "keys", "synth", "voice", "choir", "reverb"];
    on_each_display("config/mixer.toml", |wall, snapshot| {
        wall.set("synth_muted", true);
        snapshot(wall, "mixer");

        let middles = FADERS.map(|fader| {
            let fader = wall.view(fader);
            wall.center_of(fader)
        });
        let fingers = wall.down_together(middles);
        wall.drag_together(fingers.map(|finger| (finger, (400, 0))), 200);
        wall.up_together(fingers);
        assert_eq!(FADERS.map(|fader| wall.value(fader)), ["100"; 10]);

        assert_eq!(wall.held("kick_mute"), "false known");
        wall.press("kick_mute");
        assert_eq!(wall.value("kick_muted"), "true");
    });
}

const TIMETABLE: &str = r#"[
    {"time": "2031-06-02T08:55", "line": "1", "mode": "bus", "to": "Gone"},
    {"time": "2031-06-02T08:59", "line": "2", "mode": "train", "to": "Late", "delay": 5, "platform": 7},
    {"time": "2031-06-02T09:01", "line": "3", "mode": "bus", "to": "Soon", "delay": null},
    {"time": "2031-06-02T09:10", "line": "4", "mode": "train", "to": "Off", "cancelled": true, "platform": 8},
    {"time": "2031-06-02T11:30", "line": "5", "mode": "ferry", "to": "Far"}
]"#;

/// With the edit that its comments ask for.
fn live_departure_board() -> Wall {
    let text = fs::read_to_string(in_project("config/departures.toml")).unwrap();
    Wall::on_monday_at_nine(&text.replace("initial = \"sample\"\n# file", "file"))
}

#[test]
fn the_departure_board_looks_as_documented_and_owns_up_to_its_sample() {
    on_each_display("config/departures.toml", |wall, snapshot| {
        assert_eq!(wall.texts_of("source"), ["Sample timetable, not live"]);
        snapshot(wall, "departures");
    });
}

#[test]
fn departures_count_down_in_the_order_that_they_leave_and_then_drop_off() {
    let mut wall = live_departure_board();
    wall.hear("departures", TIMETABLE);
    assert_eq!(wall.texts_of("source"), ["Departures"]);
    assert_eq!(wall.texts_of("trip.to"), ["Soon", "Late", "Off", "Far"]);
    assert_eq!(wall.texts_of("trip.time"), ["09:01", "08:59 · 5 min late", "09:10", "11:30"]);
    assert_eq!(wall.texts_of("trip.wait"), ["1 min", "4 min", "Cancelled", "11:30"]);
    assert_eq!(wall.texts_of("trip.platform"), ["Platform 7"]);

    let late = wall.view("trip[2/Late/2031-06-02T08:59]");
    wall.pass_seconds(60);
    assert_eq!(wall.texts_of("trip.wait"), ["Now", "3 min", "Cancelled", "11:30"]);
    wall.pass_seconds(60);
    assert_eq!(wall.texts_of("trip.wait"), ["2 min", "Cancelled", "11:30"]);
    assert_eq!(wall.view("trip[2/Late/2031-06-02T08:59]"), late);
}

#[test]
fn the_departure_board_filters_and_tells_no_departures_from_no_information() {
    let mut wall = live_departure_board();
    assert_eq!(wall.texts_of("notice"), ["No departure information"]);
    wall.hear("departures", TIMETABLE);
    wall.choose("filter", 1, 4);
    assert_eq!(wall.texts_of("trip.to"), ["Late", "Off"]);
    assert!(wall.texts_of("notice").is_empty());
    wall.choose("filter", 2, 4);
    assert_eq!(wall.texts_of("notice"), ["No more departures by tram"]);
    wall.choose("filter", 0, 4);

    for no_list in [None, Some("Bad gateway"), Some(r#"{"error": "busy"}"#)] {
        wall.hear("departures", r#"[{"time": "soon", "line": "1", "to": "Somewhere"}]"#);
        assert_eq!(wall.texts_of("trip.wait"), ["–"]);
        wall.hear("departures", no_list);
        assert_eq!(wall.texts_of("notice"), ["No departure information"]);
        assert!(wall.texts_of("trip").is_empty());
    }
    wall.hear("departures", "[]");
    assert_eq!(wall.texts_of("notice"), ["No more departures"]);
}

#[test]
fn the_departure_board_wakes_only_on_the_minute() {
    let sample = Wall::on_monday_at_nine(&fs::read_to_string(in_project("config/departures.toml")).unwrap());
    assert_sleeps_between_minutes(sample, ["4 min", "3 min"]);
    let mut live = live_departure_board();
    live.hear("departures", TIMETABLE);
    assert_sleeps_between_minutes(live, ["1 min", "Now"]);
}

fn assert_sleeps_between_minutes(mut wall: Wall, first_waits: [&str; 2]) {
    let start = wall.now();
    for (minute, first_wait) in (1..).zip(first_waits) {
        assert!(wall.texts_of("trip.wait").iter().any(|wait| wait == first_wait));
        wall.pass_seconds(2);
        assert!(!wall.stage_mut().wants_frame());
        assert_eq!(wall.stage_mut().next_deadline(), Some(start + Duration::from_secs(60 * minute)));
        CLOCK_READINGS.set(0);
        wall.pass_seconds(57);
        assert_eq!(CLOCK_READINGS.get(), 0);
        wall.pass_seconds(1);
    }
}

#[test]
fn every_shipped_scene_fills_every_official_display_and_overflows_none() {
    let in_config = fs::read_dir(in_project("config")).unwrap().map(|entry| entry.unwrap().path());
    let mut files: Vec<_> = in_config.filter(|path| !path.ends_with("config.toml")).collect();
    files.push(in_project("src/cli/demo/scene.toml"));
    assert!(files.len() >= 7);
    for (file, (width, height)) in files.iter().flat_map(|file| OFFICIAL_SIZES.map(|size| (file, size))) {
        let at = format!("{} at {width}x{height}", file.display());
        let review = Review::of_file(file, Some(PixelSize::new(width, height))).unwrap();
        assert!(review.warnings.is_empty(), "{at}: {:?}", review.warnings);

        let mut wall = Wall::sized(Scene::load(file).unwrap(), width, height);
        assert!(wall.size().width.max(wall.size().height) < 900.0, "{at} does not grow with the screen");
        let pixels = wall.picture().pixels();
        let is_drawn = |x: u32, y: u32| pixels[(y * width + x) as usize] != pixels[0];
        let rows: Vec<_> = (0..height).map(|y| (0..width).any(|x| is_drawn(x, y))).collect();
        let columns: Vec<_> = (0..width).map(|x| (0..height).any(|y| is_drawn(x, y))).collect();
        for lines in [rows, columns] {
            let widest_gap = lines.split(|&is_drawn| is_drawn).map(<[_]>::len).max().unwrap();
            assert!(widest_gap * 8 < lines.len(), "{at} leaves {widest_gap} lines empty");
        }
    }
}
