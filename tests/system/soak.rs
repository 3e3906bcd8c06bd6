//! Months of use in minutes: a touchscreen is plugged in, worked with two fingers and unplugged, over and over.
//!
//! A frame here is one SYN_REPORT from uinput. The display is painted meanwhile, at its own pace.
//! `TOUCHCHAIN_SOAK_PLUGS=1000` makes it a million frames.

use std::io::{self, BufRead, BufReader, Write};
use std::os::unix::net::UnixStream;

use serde_json::{Value, json};

use crate::rig::*;

const SHORT_RUN_PLUGS: u32 = 60;
const FRAMES_PER_PLUG: i32 = 1000;
/// As many as the kernel's buffer holds with room to spare.
const FRAMES_PER_BURST: i32 = 50;
/// The caches fill during these.
const WARM_UP_PLUGS: u32 = 20;
/// In the long run this is a quarter of a byte for each frame.
const TOLERATED_GROWTH_KIB: u64 = 256;

const SCENE: &str = r##"
format = 1
background = "#203040"

[[view]]
id = "slider"
kind = "slider"
frame = [0, 20, 800, 60]
bind = "level"

[[view]]
id = "reading"
kind = "label"
frame = [20, 100, 200, 40]
text = "Level {level}"

[[view]]
id = "list"
kind = "scroll"
frame = [400, 160, 200, 300]

[[view]]
id = "row"
parent = "list"
kind = "button"
frame = [0, 0, 200, 900]
text = "Row"
"##;

/// The control socket. Starting `ctl` for each burst would take longer than the bursts.
struct Control(BufReader<UnixStream>);

impl Control {
    fn ask(&mut self, mut request: Value) -> Value {
        request["version"] = 1.into();
        self.0.get_mut().write_all(format!("{request}\n").as_bytes()).unwrap();
        let mut line = String::new();
        self.0.read_line(&mut line).unwrap();
        serde_json::from_str(&line).unwrap()
    }

    fn status(&mut self) -> Value {
        self.ask(json!({"command": "status"}))["status"].take()
    }

    fn level(&mut self) -> f64 {
        self.ask(json!({"command": "get", "name": "level"}))["value"].as_f64().unwrap()
    }
}

/// Sweeps one finger along the slider and another along the list, to and fro.
fn work(panel: &mut Touchscreen, control: &mut Control) {
    for frame in 0..FRAMES_PER_PLUG {
        let (burst, step) = (frame / FRAMES_PER_BURST, frame % FRAMES_PER_BURST);
        let is_outward = burst % 2 == 0;
        let along = if is_outward { step } else { FRAMES_PER_BURST - 2 - step } + 1;
        panel.update(&[(0, Some((along * 799 / FRAMES_PER_BURST, 50))), (1, Some((500, 420 - along * 5)))]);
        if step == FRAMES_PER_BURST - 1 {
            // Only the burst's last frames reach the slider's end, and a lost frame would cancel the touch.
            let end = if is_outward { 100.0 } else { 0.0 };
            wait_until("the slider follows the finger", || control.level() == end);
        }
    }
}

#[test]
fn memory_and_descriptors_stay_flat() {
    let plugs =
        std::env::var("TOUCHCHAIN_SOAK_PLUGS").map_or(SHORT_RUN_PLUGS, |plugs| plugs.parse().unwrap());
    assert!(plugs > WARM_UP_PLUGS, "a soak needs more than {WARM_UP_PLUGS} plugs");
    let rig = Rig::new();
    let daemon = rig.daemon(SCENE).untraced().start();
    let mut control = Control(BufReader::new(UnixStream::connect(rig.path("socket")).unwrap()));
    Picture::expect(&[((700, 400), 0x203040)]);

    let mut warm = None;
    for plug in 1..=plugs {
        let mut panel = Touchscreen::official();
        eventually(|| panel.find_in(&control.status()));
        work(&mut panel, &mut control);
        // Every other time it is pulled out from under the fingers.
        if plug % 2 == 0 {
            panel.update(&[(0, None), (1, None)]);
        }
        let path = panel.path().display().to_string();
        drop(panel);
        wait_until("the device is closed", || !control.status()["inputs"].to_string().contains(&path));

        if plug == WARM_UP_PLUGS || plug % 100 == 0 || plug == plugs {
            let (heap, descriptors) = (daemon.heap_kib(), daemon.descriptors());
            let frames = plug * FRAMES_PER_PLUG as u32;
            writeln!(io::stderr(), "{plug} plugs, {frames} frames: {heap} KiB, {descriptors} descriptors")
                .unwrap();
            let (warm_heap, warm_descriptors) = *warm.get_or_insert((heap, descriptors));
            assert_eq!(descriptors, warm_descriptors);
            assert!(heap <= warm_heap + TOLERATED_GROWTH_KIB, "the heap grew from {warm_heap} KiB");
        }
    }
    writeln!(io::stderr(), "{}", control.status()).unwrap();
}
