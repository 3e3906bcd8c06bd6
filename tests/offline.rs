//! `check`, `explain`, `replay` and `demo`, which need no daemon.

use std::fs;
use std::path::Path;
use std::process::{Command, Output};

use serde_json::{Value, json};
use tempfile::TempDir;
use tiny_skia::Pixmap;

const SCENE: &str = r##"
background = "#000080"
view = [
    { id = "card", frame = [0, 0, 400, 300], color = "#ff0000", controller = { id = "boss" } },
    { id = "lamp", parent = "card", kind = "button", frame = [0, 0, 200, 100], on_tap = { run = ["touch", "ran"] } },
    { id = "tail", parent = "card", frame = [350, 0, 200, 100] },
    { id = "veil", frame = [0, 0, 800, 480], alpha = 0.005 },
    { id = "list", kind = "scroll", frame = [600, 0, 200, 480] },
    { parent = "list", frame = [0, 0, 200, 3000] },
]"##;

/// A protocol B panel on which one finger follows `path`, 10 ms a step, and may then lift.
fn recording((width, height): (u32, u32), path: &[(i32, i32)], ending: &str) -> String {
    let mut text = format!(
        "N: made-up panel\nI: 0018 0000 0000 0000\nP: 02 00 00 00 00 00 00 00\nB: 00 0b 00 00 00 00 00 00 00\n\
         B: 03 00 00 00 00 00 80 60 02\nA: 2f 0 9 0 0\nA: 35 0 {} 0 0\nA: 36 0 {} 0 0\nA: 39 0 65535 0 0\n\
         E: 0.000000 0003 0039 7\n",
        width - 1,
        height - 1
    );
    for (step, (x, y)) in path.iter().enumerate() {
        let time = format!("0.{:06}", step * 10_000);
        text += &format!("E: {time} 0003 0035 {x}\nE: {time} 0003 0036 {y}\nE: {time} 0000 0000 0\n");
    }
    text + &ending.replace("TIME", &format!("0.{:06}", path.len() * 10_000))
}

const LIFT: &str = "E: TIME 0003 0039 -1\nE: TIME 0000 0000 0\n";

fn folder_with(recording: &str) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("scene.toml"), SCENE).unwrap();
    fs::write(folder.path().join("finger.evemu"), recording).unwrap();
    folder
}

fn touchchain(folder: &TempDir, arguments: &str) -> Output {
    Command::new(env!("CARGO_BIN_EXE_touchchain"))
        .args(arguments.split(' '))
        .current_dir(folder)
        .output()
        .unwrap()
}

#[track_caller]
fn printed(folder: &TempDir, arguments: &str) -> String {
    let output = touchchain(folder, arguments);
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

#[track_caller]
fn refusal(folder: &TempDir, arguments: &str) -> String {
    let output = touchchain(folder, arguments);
    assert_eq!((output.status.code(), &output.stdout[..]), (Some(1), &[][..]));
    String::from_utf8(output.stderr).unwrap()
}

fn lines_of(trace: &str, kinds: &[&str]) -> Vec<Value> {
    let lines = trace.lines().map(|line| serde_json::from_str::<Value>(line).unwrap());
    lines.filter(|line| kinds.iter().any(|kind| line["type"] == *kind)).collect()
}

const REPLAY: &str = "replay finger.evemu --scene scene.toml --trace -";

#[test]
fn a_replayed_tap_is_traced_and_starts_no_command() {
    let folder = folder_with(&recording((800, 480), &[(50, 40)], LIFT));
    let touch = |t, phase| json!({"type": "touch", "t": t, "id": 1, "phase": phase, "view": "lamp", "chain": ["lamp"], "handled_by": "lamp"});
    assert_eq!(
        lines_of(&printed(&folder, REPLAY), &["contact", "touch", "action"]),
        [
            json!({"type": "contact", "t": 0.0, "id": 1, "phase": "began", "x": 50, "y": 40}),
            touch(0.0025, "began"),
            json!({"type": "contact", "t": 0.01, "id": 1, "phase": "ended", "x": 50, "y": 40}),
            touch(0.0345, "ended"),
            json!({"type": "action", "t": 0.0345, "view": "lamp", "event": "tap"}),
        ]
    );
    assert!(!folder.path().join("ran").exists());
}

/// A phantom on the lamp, and a second later a press on it that drops out for 9 ms.
fn noisy_recording() -> String {
    let frames = [("0.0004", -1), ("1.0000", 8), ("1.0500", -1), ("1.0590", 9), ("1.1000", -1)];
    let frame = |(time, id)| format!("E: {time}00 0003 0039 {id}\nE: {time}00 0000 0000 0\n");
    recording((800, 480), &[(50, 40)], &frames.map(frame).concat())
}

#[test]
fn noise_keeps_its_contact_lines_gets_lines_of_its_own_and_fires_nothing() {
    let trace = printed(&folder_with(&noisy_recording()), REPLAY);
    assert_eq!(lines_of(&trace, &["contact"]).len(), 6);
    assert_eq!(
        lines_of(&trace, &["noise", "action"]),
        [
            json!({"type": "noise", "t": 0.0004, "id": 1, "kind": "phantom", "outcome": "dropped", "x": 50, "y": 40,
                "reason": "it lasted 0.4 ms, and shortest_contact is 2.5 ms"}),
            json!({"type": "noise", "t": 1.059, "id": 3, "kind": "dropout", "outcome": "joined", "touch": 2, "x": 50,
                "y": 40, "reason": "it landed where touch 2 had lifted 9 ms before"}),
            json!({"type": "action", "t": 1.1245, "view": "lamp", "event": "tap"}),
        ]
    );
}

#[test]
fn explain_tells_what_became_of_each_contact_of_a_recording_under_the_given_settings() {
    let folder = folder_with(&noisy_recording());
    let story = printed(&folder, "explain finger.evemu --scene scene.toml");
    let expected = [
        "1 at 50,40 was dropped (phantom): it lasted 0.4 ms",
        "2 began on lamp",
        "was joined",
        "ended",
        "fired tap",
    ];
    assert!(
        story.lines().count() == 5 && story.lines().zip(expected).all(|(line, words)| line.contains(words)),
        "{story}"
    );

    fs::write(folder.path().join("config.toml"), "touch.filter.enabled = false").unwrap();
    let unfiltered = printed(&folder, "explain finger.evemu --scene scene.toml --config config.toml");
    assert_eq!(unfiltered.matches("lamp fired tap").count(), 3);
}

#[test]
fn noise_on_a_pin_pad_is_left_out_of_the_trace_with_its_contacts() {
    let folder = folder_with(&noisy_recording());
    fs::write(folder.path().join("scene.toml"), "lock = { pin = '4711' }").unwrap();
    assert_eq!(lines_of(&printed(&folder, REPLAY), &["contact", "noise"]), [Value::Null; 0]);
}

#[test]
fn a_finger_that_is_still_down_at_the_end_is_cancelled_and_taps_nothing() {
    let folder = folder_with(&recording((800, 480), &[(50, 40)], ""));
    let lines = lines_of(&printed(&folder, REPLAY), &["touch", "action"]);
    assert_eq!(lines.iter().map(|line| &line["phase"]).collect::<Vec<_>>(), ["began", "cancelled"]);
}

#[test]
fn a_fling_runs_on_after_the_last_event_and_replays_byte_for_byte() {
    let path: Vec<_> = (0..10).map(|step| (700, 400 - 20 * step)).collect();
    let folder = folder_with(&recording((800, 480), &path, LIFT));
    let trace = printed(&folder, REPLAY);
    // 180 points of drag less 10 of slop, and then 0.499 s at the release speed less 10 points a second.
    let rest = lines_of(&trace, &["scroll"]).last().unwrap()["y"].as_f64().unwrap();
    assert!((rest - (170.0 + 1990.0 * 0.499)).abs() < 2.0, "{rest}");
    assert_eq!(printed(&folder, REPLAY), trace);
}

#[test]
fn a_rotated_replay_turns_the_touch_and_saves_an_upright_picture() {
    let folder = folder_with(&recording((720, 1280), &[(699, 30)], LIFT));
    let trace = printed(&folder, &format!("{REPLAY} --size 720x1280 --rotate 90 --png last.png"));
    let landing = &lines_of(&trace, &["contact"])[0];
    assert_eq!((&landing["x"], &landing["y"]), (&json!(30), &json!(20)));

    let picture = Pixmap::load_png(folder.path().join("last.png")).unwrap();
    let color = |x, y| picture.pixel(x, y).map(|pixel| (pixel.red(), pixel.blue()));
    assert_eq!((picture.width(), color(10, 290), color(1279, 719)), (1280, Some((255, 0)), Some((0, 128))));
}

#[test]
fn a_dash_sends_the_picture_alone_to_standard_output() {
    let folder = folder_with(&recording((800, 480), &[(1, 1)], LIFT));
    for command in ["replay finger.evemu --scene scene.toml", "demo --headless"] {
        printed(&folder, &format!("{command} --png saved.png"));
        let piped = touchchain(&folder, &format!("{command} --png -")).stdout;
        assert!(piped == fs::read(folder.path().join("saved.png")).unwrap(), "{command}");
    }
    assert!(refusal(&folder, &format!("{REPLAY} --png -")).contains("cannot both go to standard output"));
    assert!(!folder.path().join("-").exists());
}

#[test]
fn explain_says_why_each_view_was_passed_over_and_gives_the_chain() {
    let folder = folder_with("");
    let overhang = printed(&folder, "explain --scene scene.toml --at 450,50");
    assert!(overhang.contains("alpha 0.005") && overhang.contains("overhang of tail"), "{overhang}");
    let inside = printed(&folder, "explain --scene scene.toml --at 360,50");
    assert!(inside.contains("tail -> card -> boss -> window -> application -> delegate"), "{inside}");
    assert!(refusal(&folder, "explain --scene scene.toml --at 900,50").contains("off the screen"));
}

#[test]
fn a_broken_file_gets_its_name_line_and_cause_from_every_command() {
    let folder = folder_with(&recording((800, 480), &[(1, 1)], "E: soon\n"));
    assert!(printed(&folder, "check scene.toml").contains("6 views"));
    assert!(refusal(&folder, REPLAY).contains("finger.evemu:14:"));
    assert!(refusal(&folder, "check missing.toml").contains("missing.toml: cannot read it"));
    fs::write(folder.path().join("scene.toml"), "[[view]]\nkind = 'slidr'").unwrap();
    for command in ["check scene.toml", "explain --scene scene.toml --at 1,1", REPLAY] {
        assert!(
            refusal(&folder, command)
                .contains("scene.toml:2:8: unknown kind `slidr`; did you mean `slider`?")
        );
    }
}

#[test]
fn the_demo_tells_where_each_touch_went_and_draws_the_readmes_picture() {
    let folder = folder_with("");
    let story = printed(&folder, "demo --headless");
    let touches = ["lamp fired tap", "pad fired double_tap", "pan began on list", "ended on door"];
    let screens =
        ["player fired disappear", "plan fired appear", "pinch began on map", "plan fired disappear"];
    for line in touches.into_iter().chain(screens) {
        assert!(story.contains(line), "{story}");
    }
    assert!(!story.contains("door fired"), "{story}");

    let documented = Path::new(env!("CARGO_MANIFEST_DIR")).join("docs/pictures/demo.png");
    let [drawn, documented] =
        [folder.path().join("touchchain-demo.png"), documented].map(|path| Pixmap::load_png(path).unwrap());
    let is_alike = drawn.data().iter().zip(documented.data()).all(|(a, b)| a.abs_diff(*b) <= 16);
    assert!(is_alike, "if the change is meant, run: touchchain demo --headless --png docs/pictures/demo.png");
}

#[test]
fn a_warning_fails_check_only_with_strict_and_depends_on_the_screen() {
    let folder = folder_with("");
    let scene = "format = 2\nview = [{ for = 'n in range(10)', kind = 'button' }]";
    fs::write(folder.path().join("scene.toml"), scene).unwrap();
    assert_eq!(printed(&folder, "check scene.toml"), "scene.toml: no mistakes in 1 view, but 1 warning\n");
    assert!(
        refusal(&folder, "check --strict scene.toml").contains("warning: at 800x480, this view overflows")
    );
    assert_eq!(
        printed(&folder, "check --strict --size 720x1280 scene.toml"),
        "scene.toml: no mistakes in 1 view\n"
    );
}

#[test]
fn explain_takes_its_point_in_the_screens_own_points_whatever_the_design_size() {
    let folder = folder_with("");
    let scene =
        "format = 2\ndesign_size = [400, 240]\nview = [{ id = 'corner', frame = [300, 200, 100, 40] }]";
    fs::write(folder.path().join("scene.toml"), scene).unwrap();
    let chain = |at: &str| {
        printed(&folder, &format!("explain --scene scene.toml --at {at}")).matches("corner").count()
    };
    assert!(chain("700,440") > chain("350,220"));
}
