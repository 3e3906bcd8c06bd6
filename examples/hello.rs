//! A button that counts its taps. It runs under the daemon, or by itself if there is none.

use touchchain::widgets::{Button, Label};
use touchchain::{App, AppError};

fn main() -> Result<(), AppError> {
    App::new("hello").run(|window| {
        let label = window.add(window.root(), Label::new("Hello, world"));
        let button = window.add(window.root(), Button::new("Tap me"));
        let mut taps = 0;
        window.on_tap(button, move |window| {
            taps += 1;
            window.update(label, |label, _| label.set_text(format!("Taps: {taps}")));
        });
    })
}
