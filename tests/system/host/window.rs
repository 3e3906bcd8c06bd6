//! The preview window, on an X server of the test's own.

use std::fs;
use std::process::Command;

use serde_json::json;

use crate::rig::*;

const SCREEN: (usize, usize) = (1400, 900);
const SCENE: &str = r##"
format = 1
background = "#102030"

[[view]]
id = "lamp"
kind = "button"
frame = [20, 20, 200, 100]
text = "Lamp"

[[view]]
id = "photo"
frame = [300, 100, 400, 300]
color = "#f02010"
on_pinch = { send = "zoom" }
"##;

struct Desktop<'a> {
    rig: &'a Rig,
    name: String,
    _server: Process,
}

impl<'a> Desktop<'a> {
    fn start(rig: &'a Rig) -> Self {
        let mut command = Command::new("Xvfb");
        command.args(["-displayfd", "1", "-nolisten", "tcp", "-noreset", "-fbdir"]).arg(rig.path(""));
        let server = Process::spawn(command.args(["-screen", "0", &format!("{}x{}x24", SCREEN.0, SCREEN.1)]));
        let number: u32 = eventually(|| {
            server.log().lines().find_map(|line| line.parse().ok()).ok_or("Xvfb starts".into())
        });
        Self { rig, name: format!(":{number}"), _server: server }
    }

    /// With no window manager, the window lies in the screen's top left corner.
    fn preview(&self, arguments: &[&str]) -> Option<(Process, Trace)> {
        self.rig.write("scene.toml", SCENE);
        let mut command = self.rig.touchchain_from_cargo();
        command.env("DISPLAY", &self.name).env_remove("WAYLAND_DISPLAY");
        command.args(["run", "--window", "--scene", "scene.toml", "--trace", "trace.jsonl", "--config"]);
        let preview = Process::spawn(command.arg(self.rig.write("config.toml", "")).args(arguments));
        wait_until("the window shows the scene", || preview.has_exited() || self.pixel(310, 110) == 0xf02010);
        if preview.log().contains("--features window") {
            skip("the binary was built without the feature `window`");
            return None;
        }
        assert!(!preview.has_exited());
        Some((preview, Trace::new(self.rig.path("trace.jsonl"))))
    }

    fn xdotool(&self, commands: &str) {
        succeed(Command::new("xdotool").env("DISPLAY", &self.name).args(commands.split(' ')));
    }

    fn pixel(&self, x: usize, y: usize) -> u32 {
        // The pixels are the end of the file, after a header and a palette.
        let dump = fs::read(self.rig.path("Xvfb_screen0")).unwrap();
        let pixels = dump[dump.len() - SCREEN.0 * SCREEN.1 * 4..].as_chunks().0;
        u32::from_le_bytes(pixels[y * SCREEN.0 + x]) & 0x00ff_ffff
    }

    #[track_caller]
    fn expect_pixel(&self, x: usize, y: usize, color: u32) {
        wait_until(&format!("{x}, {y} is {color:06x}"), || self.pixel(x, y) == color);
    }
}

#[test]
fn the_mouse_presses_and_pinches_and_a_saved_scene_is_shown() {
    let rig = Rig::new();
    let desktop = Desktop::start(&rig);
    let Some((mut preview, trace)) = desktop.preview(&[]) else { return };

    let at_rest = desktop.pixel(40, 70);
    desktop.xdotool("mousemove 40 70 mousedown 1");
    wait_until("the button lights up", || desktop.pixel(40, 70) != at_rest);
    desktop.xdotool("mouseup 1");
    trace.expect(json!({"type": "action", "view": "lamp", "event": "tap"}));

    desktop.xdotool("search --name touchchain windowfocus --sync mousemove 500 250 keydown ctrl mousedown 1");
    desktop.xdotool("mousemove 540 250 mousemove 580 250 mouseup 1 keyup ctrl");
    trace.expect(json!({"type": "gesture", "view": "photo", "gesture": "pinch", "state": "ended"}));

    rig.write("scene.toml", SCENE.replace("#f02010", "#10f020"));
    desktop.expect_pixel(310, 110, 0x10f020);

    desktop.xdotool("search --name touchchain windowclose");
    assert!(preview.wait().success());
}

#[test]
fn a_turned_panel_is_previewed_upright_and_the_scene_follows_the_windows_size() {
    let rig = Rig::new();
    let desktop = Desktop::start(&rig);
    let Some((_preview, trace)) = desktop.preview(&["--size", "720x1280", "--rotate", "90"]) else { return };
    desktop.expect_pixel(1279, 719, 0x102030);
    assert_eq!([desktop.pixel(1280, 719), desktop.pixel(1279, 720)], [0, 0]);

    desktop.xdotool("mousemove 40 70 click 1");
    trace.expect(json!({"type": "contact", "phase": "began", "x": 40, "y": 70}));

    desktop.xdotool("search --name touchchain windowsize 1350 800");
    desktop.expect_pixel(1349, 799, 0x102030);
}
