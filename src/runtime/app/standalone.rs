//! An app with no daemon: it opens the devices itself, and is always in front.

use super::App;
use super::content::{Content, Source};
use super::error::Cause;
use super::handle::Inbox;
use crate::base::time::Timestamp;
use crate::base::trace::Trace;
use crate::geometry::PixelSize;
use crate::runtime::config::Config;
use crate::runtime::host::{Solo, Venue};
use crate::shell::Place;
use crate::ui::Window;

pub(super) fn run(
    mut app: App,
    trace: Trace,
    source: impl Source,
    build: impl FnOnce(&mut Window),
) -> Result<(), Cause> {
    let config = Config::load(app.config.as_deref())?;
    let venue = Venue::desktop_window(PixelSize::DEFAULT_PANEL).unwrap_or(Venue::FreeDisplay);
    let mut solo = Solo::new(&config.host, venue, trace)?;
    solo.stage.window_mut().set_thresholds(config.gestures);
    let handle = solo.loop_handle();
    let mut solo = solo.try_map(|stage| source.open(&app, Ok(config), &handle, stage))?;
    let inbox = Inbox::new(&handle, app.jobs)?;
    let (content, host) = solo.stage_and_host();
    content.start(Some(host));
    build(content.window());
    (app.on_place)(content.window(), Place::Front);

    loop {
        while let Some(input) = solo.next_input() {
            solo.stage.note_input(input.time());
            solo.deliver(&input);
        }
        let (content, host) = solo.stage_and_host();
        if inbox.run(content.window()).is_break() || host.should_stop() {
            return Ok(());
        }
        // Dimming and blanking show in a scene's values.
        host.advance(Timestamp::now());
        content.before_frame(Some(host));
        solo.draw();
        let (content, host) = solo.stage_and_host();
        let deadline = content.after_frame(Some(host));
        solo.sleep(deadline)?;
    }
}
