//! An app with no daemon: it opens the devices itself, and is always in front.

use super::App;
use super::error::Cause;
use super::handle::Inbox;
use crate::base::trace::Trace;
use crate::geometry::PixelSize;
use crate::runtime::config::Config;
use crate::runtime::host::{Solo, Venue};
use crate::shell::Place;
use crate::ui::Window;

pub(super) fn run(mut app: App, trace: Trace, build: impl FnOnce(&mut Window)) -> Result<(), Cause> {
    let config = Config::load(None)?;
    let venue = Venue::desktop_window(PixelSize::DEFAULT_PANEL).unwrap_or(Venue::FreeDisplay);
    let mut solo = Solo::new(&config.host, venue, trace)?;
    let inbox = Inbox::new(&solo.loop_handle(), app.jobs)?;
    let window = solo.stage.window_mut();
    window.set_thresholds(config.gestures);
    build(window);
    (app.on_place)(window, Place::Front);

    loop {
        while let Some(input) = solo.next_input() {
            solo.deliver(&input);
        }
        if inbox.run(solo.stage.window_mut()).is_break() || solo.host().should_stop() {
            return Ok(());
        }
        solo.draw_and_sleep(None)?;
    }
}
