//! Gauges, dials, charts and colour pickers in a scene.

use std::time::Duration;

use super::{NOTHING, Wall, parse};
use crate::base::color::Color;
use crate::ui::Theme;

const THERMOSTAT: &str = r#"
format = 2
value.target = { initial = 20 }
value.most = { initial = 30 }
[[view]]
id = "dial"
kind = "dial"
frame = [0, 0, 200, 200]
bind = "target"
min = 10
max = "{{ most }}"
step = 0.5
sweep = 180
mark = "{{ room }}"
"#;

#[test]
fn a_dial_follows_its_range_tells_of_its_press_and_works_while_its_mark_is_unknown() {
    let keys =
        "on_press = { run = ['press', '{{ value }}'] }\non_release = { run = ['release', '{{ value }}'] }";
    let mut wall = Wall::new(&format!("{THERMOSTAT}{keys}"));
    wall.tap((100, 100));
    assert_eq!(wall.sent_out(), NOTHING);
    wall.set("most", 50);
    wall.tap((100, 13));
    assert_eq!(wall.held("dial"), "30 known");
    assert_eq!(wall.sent_out(), [r#"run ["press", "30"]"#, r#"run ["release", "30"]"#]);
    assert_ne!(wall.pixel(186, 100), Theme::DARK.text);
    wall.set("room", 50);
    assert_eq!(wall.pixel(186, 100), Theme::DARK.text);
    assert!(
        parse(&THERMOSTAT.replace("{{ room }}", "room")).unwrap_err().contains("`mark` must be a number")
    );
}

#[test]
fn a_guarded_dial_asks_once_the_finger_lifts() {
    let mut wall = Wall::new(&format!("{THERMOSTAT}on_change = {{ run = ['heat'], confirm = 'Sure?' }}"));
    wall.tap((187, 100));
    wall.settle();
    assert_eq!((wall.value("target"), wall.sent_out()), ("20".into(), vec![]));
    wall.press("confirm_yes");
    assert_eq!((wall.value("target"), wall.sent_out()), ("30".into(), vec![r#"run ["heat"]"#.into()]));
}

#[test]
fn a_dial_with_children_keeps_its_size_and_gives_them_its_middle() {
    let mut wall = Wall::new(
        "format = 2\nview = [{ id = 'dial', kind = 'dial', children = [\
         { id = 'boost', kind = 'button', text = 'Boost', on_tap = { run = ['boost'] } }] }]",
    );
    assert_eq!((wall.place_of("dial").height, wall.seen("dial").text), (448.0, None));
    wall.tap((400, 240));
    assert_eq!((wall.sent_out(), wall.held("dial")), (vec![r#"run ["boost"]"#.into()], "0 known".into()));
}

#[test]
fn stacked_gauges_are_separate_rings_at_any_size() {
    let ring = |padding| format!("{{ kind = 'gauge', bind = 'v', text = '', padding = {padding} }}");
    let scene =
        format!("layout = 'stack'\nvalue.v.initial = 99\nview = [{}]", [0, 20, 40].map(ring).join(","));
    for side in [200, 500] {
        let mut wall = Wall::sized(parse(&scene).unwrap(), side, side);
        let mut is_ring: Vec<_> =
            (0..side / 2).map(|y| wall.pixel(side / 2, y) == Theme::DARK.accent).collect();
        is_ring.dedup();
        assert_eq!(is_ring.iter().filter(|&&it| it).count(), 3, "at {side}");
    }
}

#[test]
fn a_colour_picker_sends_its_colour_and_is_unknown_for_what_is_none() {
    let mut wall = Wall::new(
        "format = 2\nview = [{ id = 'it', kind = 'color_picker', frame = [0, 0, 200, 200], bind = 'lamp', \
         on_release = { run = ['lamp', '{{ value }}'] } }]",
    );
    wall.set("lamp", "#0F8");
    assert_eq!(wall.held("it"), "#00ff88 known");
    for nonsense in ["unavailable", "#12345", "#+12345", "#ééé", "123456", ""] {
        wall.set("lamp", nonsense);
        assert_eq!(wall.held("it"), "null unknown", "{nonsense}");
    }
    assert!(wall.find("toast").is_none());
    wall.tap((100, 2));
    assert_eq!(wall.held("it"), "#ff0000 known");
    assert_eq!(wall.sent_out(), [r##"run ["lamp", "#ff0000"]"##]);
}

const CHART: &str = r##"
format = 2
value.a = { stale_after = 2000 }
[[view]]
id = "chart"
kind = "chart"
frame = [0, 0, 300, 150]
visible = "not (away | default(false))"
window = 10000
min = 0
max = 10
accent = "#ff0000"
"##;

/// The stretches of a chart's width that have its line, as `#`, and those that do not.
fn stretches(wall: &mut Wall, color: Color) -> String {
    let wanted = u32::from_be_bytes([color.a, color.r, color.g, color.b]);
    let pixels = wall.picture().pixels();
    let mark = |x: usize| if (30..150).any(|y| pixels[y * 800 + x] == wanted) { '#' } else { '.' };
    let mut marks: Vec<_> = (0..296).map(mark).collect();
    marks.dedup();
    marks.into_iter().collect()
}

#[test]
fn a_chart_records_while_it_is_hidden_and_across_a_reload_and_shows_silence_as_a_gap() {
    for source in ["bind = 'a'", "value = '{{ a + 1 }}'", "series = ['a', { bind = 'b', text = 'Other' }]"] {
        let mut wall = Wall::new(&format!("{CHART}{source}"));
        wall.set("away", true);
        wall.set("a", 3);
        wall.wait(5_000_000);
        wall.reload(&format!("{CHART}{source}").replace("10000", "9000"));
        wall.set("a", 6);
        wall.wait(1_500_000);
        wall.set("away", false);
        assert_eq!(stretches(&mut wall, Color::hex(0xff0000)), ".#.#", "{source}");
    }
}

#[test]
fn a_series_with_no_colour_gets_one_that_no_other_has() {
    let mut wall = Wall::new(&format!("{CHART}series = [{{ bind = 'a', color = '#ff8a3d' }}, 'b', 'c']"));
    [("a", 2), ("b", 5), ("c", 8)].into_iter().for_each(|(name, number)| wall.set(name, number));
    wall.wait(1_500_000);
    for color in [0xff8a3d, 0xff0000, 0x2bb673] {
        assert_eq!(stretches(&mut wall, Color::hex(color)), ".#", "{color:x}");
    }
}

#[test]
fn a_chart_wakes_the_panel_once_for_each_points_worth_of_time() {
    let mut wall = Wall::new(&format!("{CHART}series = ['b']"));
    assert!(wall.is_asleep());
    wall.set("b", 4);
    assert_eq!(wall.held("chart"), "4 known");
    let mut wakings = Vec::new();
    for _ in 0..3 {
        wall.wait(100);
        let due = wall.stage_mut().next_deadline().unwrap();
        wall.stage_mut().play_until(due);
        wakings.push(due);
    }
    assert!(
        wakings.windows(2).all(|pair| pair[1] - pair[0] >= Duration::from_secs(10_000 / 300)),
        "{wakings:?}"
    );
}

#[test]
fn mistakes_in_a_chart_are_named() {
    for (keys, cause) in [
        ("series = [{ text = 'x' }]", "a series needs `bind`"),
        ("series = [{ bind = 'a', colour = 'red' }]", "`color`"),
        ("series = ['system.cpuu']", "system.cpu`"),
        ("series = ['a', 'a', 'a', 'a', 'a', 'a', 'a', 'a', 'a']", "limit of 8"),
    ] {
        let error = parse(&format!("{CHART}{keys}")).unwrap_err();
        assert!(error.contains(cause), "{error}");
    }
}

#[test]
fn what_waits_for_an_answer_is_pending_and_is_not_charted() {
    let mut wall = Wall::new(
        "format = 2\nvalue.t = { mqtt = 'in', publish = 'out' }\nvalue.c = { mqtt = 'in2', publish = 'out2' }\n\
         view = [{ id = 'dial', kind = 'dial', bind = 't', frame = [0, 0, 200, 200] }, \
         { id = 'picker', kind = 'color_picker', bind = 'c', frame = [200, 0, 200, 200] }, \
         { id = 'chart', kind = 'chart', series = ['t'], frame = [400, 0, 300, 200] }]",
    );
    wall.set("mqtt.online", true);
    wall.hear("t", "10");
    wall.tap((100, 13));
    wall.tap((300, 2));
    assert_eq!(
        ["dial", "picker", "chart"].map(|id| wall.held(id)),
        ["50 pending", "#ff0000 pending", "10 known"]
    );
    assert_eq!(wall.sent_out(), ["publish out 50", "publish out2 #ff0000"]);
    wall.hear("t", "50");
    wall.hear("c", "#FF0000");
    assert_eq!(
        ["dial", "picker", "chart"].map(|id| wall.held(id)),
        ["50 known", "#ff0000 known", "50 known"]
    );
}

#[test]
fn no_size_and_no_number_upsets_an_instrument() {
    let kinds = [
        "kind = 'gauge', ticks = 361, numbers = true, needle = true, sweep = 1, thickness = 1000",
        "kind = 'dial', ticks = 1, numbers = true, sweep = 360, min = -1e15, max = 1e15",
        "kind = 'chart', window = 1",
        "kind = 'color_picker'",
    ];
    for keys in kinds {
        let view = |side| format!("{{ {keys}, bind = 'v', frame = [0, 0, {side}, {side}], padding = 2 }}");
        let scene = parse(&format!("view = [{}]", [120, 30, 5, 0].map(view).join(","))).unwrap();
        let mut wall = Wall::with_clock(scene, 120, 120, super::WallClock::Stopped);
        for number in [f64::MAX, f64::MIN, 1e-320] {
            wall.set("v", number);
            wall.swipe((2, 2), (60, 60), 20);
        }
        assert!(wall.picture().pixels().windows(2).any(|pair| pair[0] != pair[1]), "{keys}");
    }
}

#[test]
fn home_assistant_sets_a_dial_and_a_colour_picker_but_not_to_nonsense() {
    let mut wall = Wall::new(
        "format = 2\nview = [{ id = 'dial', kind = 'dial', bind = 'target', expose = true }, \
         { id = 'lamp', kind = 'color_picker', bind = 'tint', expose = true }]",
    );
    for (name, value) in [("target", "21"), ("tint", "#ff8000"), ("tint", "orange")] {
        wall.with_panel(|scene| scene.ask_to_set(name, value.into()));
    }
    assert_eq!([wall.held("dial"), wall.held("lamp")], ["21 known", "#ff8000 known"]);
}
