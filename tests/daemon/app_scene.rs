//! A program's own scene, in an `App` under a real daemon.

use std::sync::mpsc;
use std::thread;
use std::time::Duration;

use touchchain::testing::Harness;
use touchchain::ui::Style;
use touchchain::{App, Color, SceneFile};

use crate::rig::{Rig, wait_until};
use crate::{Screenshot, expect_file, headless};

/// Only a bound on how long a failure takes.
const PATIENCE: Duration = Duration::from_secs(60);

const SCENE: &str = r#"
format = 2
design_size = [400, 240]
value.loaves = { initial = 0, persist = true }
value.heat = { file = "heat", every = 0.1 }
trigger = [{ when = "heat > 200", do = { send = "hot", value = "{{ heat }}" } }]

[[view]]
kind = "button"
frame = [200, 120, 100, 100]
on_tap = [{ run = ["sh", "-c", "echo baked > \"$0\"", "OUTPUT"] }, { send = "bake", value = 2 }]

[[view]]
kind = "image"
path = "white.png"
frame = [0, 0, 50, 50]
"#;

#[test]
fn an_apps_scene_runs_commands_reads_feeds_and_saves_values_of_its_own() {
    let rig = Rig::new();
    let settings = format!("state_folder = {:?}", rig.path("state"));
    let daemon = headless(&rig, "value.loaves = { initial = 7, persist = true }").config(&settings).start();
    let mut white = Harness::new(8, 8);
    let root = white.root();
    white.set_style(root, Style::new().color(Color::WHITE));
    white.save_png(rig.path("white.png")).unwrap();
    rig.write("heat", "20");
    let scene = rig.write("oven.toml", SCENE.replace("OUTPUT", rig.path("output").to_str().unwrap()));

    let start = || {
        let (socket, config, scene) = (rig.path("socket"), rig.path("config.toml"), scene.clone());
        let ((tell, heard), (handles, handle)) = (mpsc::channel(), mpsc::channel());
        let thread = thread::spawn(move || {
            let app = App::new("oven").socket(socket).config(config);
            handles.send(app.handle()).unwrap();
            app.run_scene(SceneFile::load(scene)?, |window| {
                window.on_send("bake", |window, count| window.set_value("loaves", count.unwrap().clone()));
                let tell_too = tell.clone();
                window.on_send("hot", move |_, heat| _ = tell.send(format!("hot {}", heat.unwrap())));
                window.watch_value("loaves", move |_, count| {
                    _ = tell_too.send(format!("loaves {}", count.unwrap()))
                });
            })
        });
        (handle.recv().unwrap(), move || heard.recv_timeout(PATIENCE).unwrap(), thread)
    };

    let (handle, next, app) = start();
    assert_eq!(next(), "loaves 0");
    wait_until("the picture shows, zoomed", || Screenshot::of(&daemon).pixel(90, 90) == 0xffffff);
    daemon.ctl(&["tap", "500", "340"]);
    assert_eq!(next(), "loaves 2");
    expect_file(&rig, "output", "baked\n");
    rig.write("heat", "220");
    assert_eq!(next(), "hot 220");
    handle.update(|window| window.set_value("loaves", 3));
    handle.quit();
    app.join().unwrap().unwrap();
    wait_until("home is back", || daemon.status()["foreground"].is_null());

    let (handle, next, app) = start();
    assert_eq!(next(), "loaves 3");
    handle.quit();
    app.join().unwrap().unwrap();
    assert!(rig.path("state/apps/oven/values.json").exists());
    daemon.expect_value("loaves", "7");
}
