use std::collections::HashMap;
use std::path::PathBuf;
use std::{env, fs};

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;
use crate::base::time::Timestamp;
use crate::geometry::{PixelSize, Viewport};
use crate::hid::{HandEvent, HidEvent, Phase};
use crate::input::{Decoded, InputConfig};

const HEADER: &str = "N: panel\nA: 2f 0 9 0 0\nA: 35 0 799 0 0 0\nA: 36 0 479 0 0 0\n";

const LIBINPUT: &str = r#"# libinput record
version: 1
ndevices: 2
system:
  os: "debian:12"
devices:
- node: /dev/input/event1
  evdev:
    name: "Power: the # button"
    codes:
      1: [116] # EV_KEY
  events:
- node: /dev/input/event2
  evdev:
    # Name: panel
    name: "panel"
    id: [24, 0, 0, 0]
    codes:
      0: [0, 1, 2] # EV_SYN
      3: [47, 53, 54, 57] # EV_ABS
    absinfo:
      47: [0, 9, 0, 0, 0]
      53: [0, 799, 0, 0, 0]
      54: [0, 479, 0, 0, 0]
    properties: [1]
  udev:
    properties:
    - ID_INPUT=1
  quirks:
  events:
  - evdev:
    - [  3,      0,   3,  57,      12] # EV_ABS / ABS_MT_TRACKING_ID       12
    - [  3,      0,   3,  53,     100]
    - [  3,      0,   3,  54,     200]
    - [  3,      0,   0,   0,       0] # ------------ SYN_REPORT (0) ---------- +0ms
    libinput:
    - {time: 3.000000, type: TOUCH_DOWN, slot: 0, point: [1.0, 2.0]}
  - evdev:
    - [  3,  80000,   3,  57,      -1]
    - [  3,  80000,   0,   0,       0]
"#;

fn hands(recording: &Recording) -> Vec<HandEvent> {
    let hand = |decoded| if let Decoded::Contacts(hand) = decoded { Some(hand) } else { None };
    recording.decode(Viewport::default(), &InputConfig::default()).filter_map(hand).collect()
}

fn story(recording: &Recording) -> Vec<String> {
    let tell = |hand: &HandEvent| {
        let finger = hand.fingers().iter().find(|finger| finger.phase != Phase::Stationary).unwrap();
        let millis = (hand.time - Timestamp::ZERO).as_millis();
        format!("{millis} ms: {} {:?} {},{}", finger.id.0, finger.phase, finger.position.x, finger.position.y)
    };
    hands(recording).iter().map(tell).collect()
}

fn parse(text: &str) -> Result<Recording, String> {
    Recording::parse("tap.txt", text.as_bytes()).map_err(|error| error.to_string())
}

#[test]
fn time_starts_at_zero_survives_a_step_back_and_ends_with_a_cancel() {
    let events = "E: 1700000000.499000 0003 0039 0001\nE: 1700000000.499000 0003 0035 0404 # x\n\
                  E: 1700000000.500000 0000 0000 0000\n\
                  E: 5.000000 0003 0036 0010\nE: 5.000000 0000 0000 0\n\
                  E: 5.020000 0003 0036 0020\nE: 5.020000 0000 0000 0\n\
                  E: 9.000000 0003 0039 -001\n";
    assert_eq!(
        story(&parse(&format!("{HEADER}{events}")).unwrap()),
        ["0 ms: 1 Began 404,0", "0 ms: 1 Moved 404,10", "20 ms: 1 Moved 404,20", "20 ms: 1 Cancelled 404,20"]
    );
}

#[test]
fn a_libinput_file_is_read_past_its_other_devices_and_sections() {
    assert_eq!(story(&parse(LIBINPUT).unwrap()), ["0 ms: 1 Began 100,200", "80 ms: 1 Ended 100,200"]);
}

#[test]
fn a_broken_file_gets_its_name_the_line_and_the_cause() {
    for (text, message) in [
        (String::new(), "tap.txt:1: the recording is empty"),
        ("hello".into(), "tap.txt:1: `hello` is not a line of"),
        (format!("{HEADER}E: 0.1 0003"), "tap.txt:5: the line is cut short: expected an event code"),
        (format!("{HEADER}\nE: 0.1 0003 0035 ten"), "tap.txt:6: expected a value in decimal, found `ten`"),
        (format!("{HEADER}E: 99999999999999999.0 0 0 0"), "tap.txt:5: expected a time"),
        ("E: 0.1 0000 0000 0".into(), "--device"),
        (HEADER.replace("799", "0"), "no usable range for ABS_MT_POSITION_X"),
        (LIBINPUT.replace("version: 1", "version: 2"), "tap.txt:2: this is version 2"),
        (LIBINPUT.replace("57,      -1]", "57]"), "tap.txt:39: expected [seconds,"),
        (LIBINPUT.replace("[0, 799,", "[0, wide,"), "tap.txt:23: `wide` is not a whole number"),
    ] {
        let error = parse(&text).unwrap_err();
        assert!(error.contains(message), "{error}");
    }
}

#[test]
fn the_description_may_come_from_another_file_with_a_name_that_is_not_utf8() {
    let folder = tempfile::tempdir().unwrap();
    let (events, device) = (folder.path().join("events"), folder.path().join("device"));
    fs::write(&events, "E: 0.1 0003 0039 1\nE: 0.1 0003 0035 7\nE: 0.1 0000 0000 0\n").unwrap();
    fs::write(&device, [HEADER.as_bytes(), b"N: \xff\xfe panel\n"].concat()).unwrap();
    assert_eq!(story(&Recording::read(&events, Some(&device)).unwrap())[0], "0 ms: 1 Began 7,0");
}

#[test]
fn strokes_are_replayed_as_scripted_and_survive_being_written_out() {
    let strokes = [Stroke::new(0, 32, [(10, 10), (30, 10)]), Stroke::tap(16, (700, 400))];
    let recording = Recording::from_strokes(PixelSize::DEFAULT_PANEL, &strokes);
    assert_eq!(
        story(&recording),
        [
            "0 ms: 1 Began 10,10",
            "16 ms: 1 Moved 20,10",
            "32 ms: 1 Moved 30,10",
            "48 ms: 1 Ended 30,10",
            "112 ms: 2 Ended 700,400"
        ]
    );

    let (mut file, track) = (Vec::new(), &recording.tracks[0]);
    write_description(&mut file, &track.device).unwrap();
    for event in &track.events {
        write_event(&mut file, event.time - Timestamp::ZERO, event.report).unwrap();
    }
    let reread = &Recording::parse("written", &file).unwrap().tracks[0];
    assert_eq!((&reread.device, &reread.events), (&track.device, &track.events));
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn a_damaged_file_is_refused_by_name_or_replayed_in_order(
        damage in prop::collection::vec((any::<prop::sample::Index>(), prop::sample::select(&b"09-:[],# \n\xff"[..])), 1..4),
    ) {
        for text in [LIBINPUT.to_owned(), format!("{HEADER}E: 0.1 0003 0039 1\nE: 0.1 0 0 0\nE: 0.2 3 35 9\nE: 0.2 0 0 0")] {
            let mut bytes = text.into_bytes();
            damage.iter().for_each(|(index, byte)| *index.get_mut(&mut bytes) = *byte);
            match Recording::parse("damaged", &bytes) {
                Ok(recording) => prop_assert!(hands(&recording).is_sorted_by_key(|hand| hand.time)),
                Err(error) => prop_assert!(error.to_string().starts_with("damaged:")),
            }
        }
    }
}

fn real_recordings() -> Option<PathBuf> {
    let folder = env::var_os("TOUCHCHAIN_RECORDINGS").map(PathBuf::from);
    if folder.is_none() {
        assert!(env::var_os("CI").is_none(), "CI must set TOUCHCHAIN_RECORDINGS");
        // Straight to the descriptor, since the harness hides what a passing test prints.
        let notice = b"skipped: TOUCHCHAIN_RECORDINGS does not name a folder of real recordings\n";
        std::io::Write::write_all(&mut std::io::stderr(), notice).unwrap();
    }
    folder
}

#[test]
fn real_recordings_give_the_touches_that_libinput_found() {
    let Some(folder) = real_recordings() else { return };
    let table = fs::read_to_string(folder.join("expected.tsv")).unwrap();
    let rows: Vec<Vec<&str>> = table.lines().skip(1).map(|row| row.split('\t').collect()).collect();
    assert!(!rows.is_empty());
    for row in rows {
        let [file, header, touches, most_at_once, x_percent, y_percent] = row[..] else {
            panic!("bad row {row:?}")
        };
        let hands = hands(&Recording::read(&folder.join(file), Some(&folder.join(header))).unwrap());
        let fingers = || hands.iter().flat_map(HandEvent::fingers);
        let down = |hand: &HandEvent| hand.fingers().iter().filter(|finger| !finger.phase.is_final()).count();

        let begun = fingers().filter(|finger| finger.phase == Phase::Began).count();
        assert_eq!(begun.to_string(), touches, "touches in {file}");
        assert_eq!(fingers().filter(|finger| finger.phase.is_final()).count(), begun, "endings in {file}");
        assert_eq!(hands.iter().map(down).max().unwrap().to_string(), most_at_once, "most at once in {file}");
        let first = fingers().next().unwrap().position;
        for (found, expected) in [(first.x / 8.0, x_percent), (first.y / 4.8, y_percent)] {
            assert!(
                (found - expected.parse::<f32>().unwrap()).abs() < 0.01,
                "{found}% is not {expected}% in {file}"
            );
        }
    }
}

#[test]
fn in_the_real_recordings_the_filter_takes_only_contacts_of_no_duration() {
    let Some(folder) = real_recordings() else { return };
    let (mut contacts, mut touches) = (0, 0);
    for row in fs::read_to_string(folder.join("expected.tsv")).unwrap().lines().skip(1) {
        let mut files = row.split('\t').map(|file| folder.join(file));
        let recording = Recording::read(&files.next().unwrap(), files.next().as_deref()).unwrap();
        let mut landings = HashMap::new();
        for decoded in recording.decode(Viewport::default(), &InputConfig::default()) {
            match decoded {
                Decoded::Contacts(hand) => {
                    for finger in hand.fingers() {
                        let landed = *landings.entry(finger.id).or_insert(hand.time);
                        contacts +=
                            usize::from(finger.phase.is_final() && (hand.time - landed).as_millis() > 0);
                    }
                }
                Decoded::Event { event: HidEvent::Hand(hand), .. } => {
                    touches += hand.fingers().iter().filter(|finger| finger.phase == Phase::Began).count();
                }
                _ => {}
            }
        }
        assert_eq!(touches, contacts, "{row}");
    }
    assert!(touches > 100);
}

#[test]
fn no_file_among_the_real_recordings_panics_and_pens_are_refused() {
    let Some(folder) = real_recordings() else { return };
    let files: Vec<PathBuf> = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
    let mut pens = 0;
    for file in &files {
        let name = file.file_name().unwrap().to_str().unwrap();
        let is_its_description = |other: &&PathBuf| {
            other
                .to_str()
                .unwrap()
                .strip_suffix("desc")
                .is_some_and(|stem| file.to_str().unwrap().starts_with(stem))
        };
        match Recording::read(file, files.iter().find(is_its_description).map(PathBuf::as_path)) {
            Ok(recording) => assert!(hands(&recording).is_sorted_by_key(|hand| hand.time), "{name}"),
            Err(error) => {
                assert!(error.to_string().contains(name), "{error}");
                pens += usize::from(error.to_string().contains("its kind: pen"));
            }
        }
    }
    assert_eq!(pens, 3);
}
