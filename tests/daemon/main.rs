//! `touchchain run --headless`, driven from outside with real sockets, files and processes.

mod actions;
mod app_scene;
mod apps;
mod control;
mod includes;
mod lifecycle;
mod limits;
mod lock;
mod pictures;
mod reload;
#[allow(dead_code, unused_imports, reason = "the half of the rig that needs devices is for the system tests")]
#[path = "../system/rig/mod.rs"]
mod rig;
mod screen;
mod secrets;
mod values;

use std::fs;

use rig::{Daemon, Launch, Rig, eventually};

fn headless<'a>(rig: &'a Rig, scene: &str) -> Launch<'a> {
    rig.daemon(&format!("format = 1\n{scene}")).args(&["--headless"])
}

/// Waits until a file in the rig's folder, which is also the daemon's, holds exactly this.
#[track_caller]
fn expect_file(rig: &Rig, name: &str, contents: &str) {
    eventually(|| match fs::read_to_string(rig.path(name)) {
        Ok(found) if found == contents => Ok(()),
        found => Err(format!("{name} holds {found:?}, not {contents:?}")),
    });
}

/// The screen by `ctl screenshot`.
#[derive(PartialEq)]
struct Screenshot {
    size: (u32, u32),
    pixels: Vec<u32>,
}

impl Screenshot {
    fn of(daemon: &Daemon<'_>) -> Self {
        let png = daemon.ctl_command(&["screenshot", "-"]).output().unwrap().stdout;
        let mut reader = png::Decoder::new(std::io::Cursor::new(png)).read_info().unwrap();
        let mut bytes = vec![0; reader.output_buffer_size().unwrap()];
        let frame = reader.next_frame(&mut bytes).unwrap();
        let pixels = bytes
            .chunks(frame.color_type.samples())
            .map(|rgb| u32::from_be_bytes([0, rgb[0], rgb[1], rgb[2]]));
        Self { size: (frame.width, frame.height), pixels: pixels.collect() }
    }

    /// As 0xRRGGBB.
    fn pixel(&self, x: u32, y: u32) -> u32 {
        self.pixels[(y * self.size.0 + x) as usize]
    }

    fn is_all(&self, color: u32) -> bool {
        self.pixels.iter().all(|&pixel| pixel == color)
    }
}
