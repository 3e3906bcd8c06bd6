//! An app that knows only the protocol page.

use std::path::Path;

use tiny_skia::Pixmap;

use crate::rig::{Rig, wait_until};

const BACKGROUND: [u8; 3] = [0x10, 0x20, 0x40];
const INK: [u8; 3] = [0xff, 0xc0, 0x30];

#[test]
fn the_python_example_shows_a_frame_and_draws_where_it_is_tapped() {
    let rig = Rig::new();
    let script = Path::new(env!("CARGO_MANIFEST_DIR")).join("examples/dots.py");
    let config =
        format!("display.scale = 2\n[[app]]\nname = 'dots'\nrun = ['python3', '{}']", script.display());
    let daemon = rig.daemon("format = 1").config(&config).args(&["--headless"]).start();
    let color_at = |x, y| {
        daemon.ctl(&["screenshot", "screen.png"]);
        let pixel = Pixmap::load_png(rig.path("screen.png")).unwrap().pixel(x, y).unwrap();
        [pixel.red(), pixel.green(), pixel.blue()]
    };

    daemon.ctl(&["launch", "dots"]);
    wait_until("its first frame shows", || color_at(200, 100) == BACKGROUND);
    assert_eq!(daemon.status()["foreground"], "dots");
    for (x, y) in [(100, 50), (399, 239)] {
        daemon.ctl(&["tap", &x.to_string(), &y.to_string()]);
        wait_until("the dot shows", || color_at(x * 2, y * 2) == INK);
    }
    assert_eq!([color_at(200, 100), color_at(220, 100)], [INK, BACKGROUND]);
}
