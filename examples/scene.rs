//! A kitchen timer. The screen is a scene, and the counting is Rust.

use std::thread;
use std::time::Duration;

use touchchain::widgets::{Label, Notice};
use touchchain::{App, AppError, SceneFile, Value};

/// To keep it in a file of its own, use `SceneFile::load`.
const SCENE: &str = r#"
format = 2
design_size = [800, 480]
value.seconds = { initial = 30, persist = true }
value.left = { initial = 0 }

[[view]]
kind = "gauge"
value = "{{ 100 * left / seconds }}"
text = "{{ left }} s"

[[view]]
kind = "stepper"
bind = "seconds"
min = 5
max = 600
step = 5
enabled = "left == 0"

[[view]]
id = "footer"
layout = "row"
grow = 0

[[view.children]]
kind = "button"
text = "Start"
enabled = "left == 0"
on_tap = { send = "start", value = "{{ seconds }}", confirm = "Start the timer?" }
"#;

fn main() -> Result<(), AppError> {
    let app = App::new("timer");
    let handle = app.handle();
    app.run_scene(SceneFile::parse(SCENE)?, |window| {
        let rounds = window.share(0);
        if let Some(footer) = window.find("footer") {
            let tally = window.add(footer, Label::new(""));
            window.follow(tally, rounds, |tally, _, rounds| tally.set_text(format!("Rounds: {rounds}")));
            window.on_tap(tally, move |window| rounds.set(window, 0));
        }

        window.on_send("start", move |_, seconds| {
            let (handle, seconds) =
                (handle.clone(), seconds.and_then(Value::as_number).unwrap_or(0.0) as i32);
            thread::spawn(move || {
                for left in (1..=seconds).rev() {
                    handle.update(move |window| window.set_value("left", left));
                    thread::sleep(Duration::from_secs(1));
                }
                handle.update(move |window| {
                    window.set_value("left", 0);
                    rounds.update(window, |rounds| *rounds += 1);
                    Notice::new("Time is up").show(window);
                });
            });
        });
    })
}
