//! An app under the daemon: input comes over the socket, and frames go back.

use std::io;
use std::os::unix::net::UnixStream;

use calloop::EventLoop;

use super::connection::{Connection, News};
use super::error::Cause;
use super::handle::Inbox;
use super::{App, PlaceHandler};
use crate::base::time::Timestamp;
use crate::base::trace::Trace;
use crate::hid::{Gate, HidEvent, Newcomers};
use crate::paint::stage::Stage;
use crate::runtime::config::Config;
use crate::runtime::host::{StopSignals, sleep};
use crate::runtime::unanswered::UnansweredInput;
use crate::shell::{Client, ClientError, Place, ToApp};
use crate::ui::Window;

pub(super) fn run(
    app: App,
    stream: UnixStream,
    trace: Trace,
    build: impl FnOnce(&mut Window),
) -> Result<(), Cause> {
    let mut event_loop = EventLoop::try_new().map_err(io::Error::from)?;
    let signals = StopSignals::new(event_loop.handle())?;
    let mut connection = Connection::new(event_loop.handle(), &app, stream, Timestamp::now())?;
    let screen = loop {
        match connection.next_news(Timestamp::now())? {
            Some(News::Message(ToApp::Screen(screen))) => break screen,
            Some(_) => {}
            None if signals.were_raised() => return Ok(()),
            None => sleep(&mut event_loop, &mut (), [connection.deadline()])?,
        }
    };

    let mut stage = Stage::new(screen.viewport(), trace.clone(), Timestamp::now());
    // The daemon has reported any fault in the file, and an app need not be allowed to read it.
    if let Ok(config) = Config::load(None) {
        stage.window_mut().set_thresholds(config.gestures);
    }
    build(stage.window_mut());
    let inbox = Inbox::new(&event_loop.handle(), app.jobs)?;
    let mut running = RunningApp {
        stage,
        trace,
        gate: Gate::default(),
        place: Place::Back,
        on_place: app.on_place,
        unanswered: UnansweredInput::default(),
    };

    loop {
        while let Some(news) = connection.next_news(Timestamp::now())? {
            running.hear(news);
        }
        let now = Timestamp::now();
        running.stage.advance(now);
        if inbox.run(running.stage.window_mut()).is_break() || signals.were_raised() {
            return Ok(());
        }
        if let Some(client) = connection.client() {
            running.draw(client, now)?;
        }
        sleep(&mut event_loop, &mut (), [connection.deadline(), running.stage.next_deadline()])?;
    }
}

struct RunningApp {
    stage: Stage,
    trace: Trace,
    /// Knows what to cancel if the daemon dies.
    gate: Gate,
    place: Place,
    on_place: PlaceHandler,
    unanswered: UnansweredInput,
}

impl RunningApp {
    fn hear(&mut self, news: News) {
        match news {
            News::Message(ToApp::Input(input)) => {
                if let Some(input) = self.gate.pass(&input, Newcomers::Admit) {
                    self.deliver(&input);
                }
            }
            News::Message(ToApp::Screen(screen)) => self.stage.resize(screen.viewport()),
            News::Message(ToApp::Place(place)) => self.move_to(place),
            News::Message(_) => {}
            News::Lost => {
                self.gate.cancel(Timestamp::now()).iter().for_each(|ending| self.deliver(ending));
                self.move_to(Place::Back);
            }
        }
    }

    fn deliver(&mut self, input: &HidEvent) {
        self.stage.advance(input.time());
        if let HidEvent::Hand(hand) = input {
            self.trace.contacts(hand);
        }
        self.unanswered.deliver(&mut self.stage, input);
    }

    fn move_to(&mut self, place: Place) {
        if std::mem::replace(&mut self.place, place) != place {
            self.unanswered.forget();
            (self.on_place)(self.stage.window_mut(), place);
        }
    }

    fn draw(&mut self, client: &mut Client, now: Timestamp) -> Result<(), ClientError> {
        if self.place == Place::Front
            && client.may_draw()
            && (self.stage.wants_frame() || !client.has_drawn())
        {
            client.set_secret(self.stage.window().is_taking_a_secret());
            let (picture, damage) = self.stage.render(now);
            client.submit(picture, damage, self.unanswered.take())?;
        }
        Ok(())
    }
}
