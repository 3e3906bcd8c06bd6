//! An app under the daemon: input comes over the socket, and frames go back.

use std::io;
use std::os::unix::net::UnixStream;

use calloop::EventLoop;

use super::connection::{Connection, News};
use super::content::{Content, Source};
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
    source: impl Source,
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
    // The daemon has reported any fault in its file, and an app need not be allowed to read it.
    let config = Config::load(app.config.as_deref());
    match &config {
        Ok(config) => stage.window_mut().set_thresholds(config.gestures),
        Err(error) if app.config.is_some() => return Err(error.clone().into()),
        Err(_) => {}
    }
    let mut content = source.open(&app, config, &event_loop.handle(), stage)?;
    content.start(None);
    build(content.window());
    let inbox = Inbox::new(&event_loop.handle(), app.jobs)?;
    let mut running = RunningApp {
        content,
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
        running.content.as_mut().advance(now);
        if inbox.run(running.content.window()).is_break() || signals.were_raised() {
            return Ok(());
        }
        running.content.before_frame(None);
        if let Some(client) = connection.client() {
            running.draw(client, now)?;
        }
        let deadline = running.content.after_frame(None);
        let deadlines = [deadline, connection.deadline(), running.content.as_mut().next_deadline()];
        sleep(&mut event_loop, &mut (), deadlines)?;
    }
}

struct RunningApp<C> {
    content: C,
    trace: Trace,
    /// Knows what to cancel if the daemon dies.
    gate: Gate,
    place: Place,
    on_place: PlaceHandler,
    unanswered: UnansweredInput,
}

impl<C: Content> RunningApp<C> {
    fn hear(&mut self, news: News) {
        match news {
            News::Message(ToApp::Input(input)) => {
                if let Some(input) = self.gate.pass(&input, Newcomers::Admit) {
                    self.deliver(&input);
                }
            }
            News::Message(ToApp::Screen(screen)) => self.content.as_mut().resize(screen.viewport()),
            News::Message(ToApp::Place(place)) => self.move_to(place),
            News::Message(_) => {}
            News::Lost => {
                self.gate.cancel(Timestamp::now()).iter().for_each(|ending| self.deliver(ending));
                self.move_to(Place::Back);
            }
        }
    }

    fn deliver(&mut self, input: &HidEvent) {
        self.content.as_mut().advance(input.time());
        if let HidEvent::Hand(hand) = input {
            self.trace.contacts(hand);
        }
        self.content.note_input(input.time());
        self.unanswered.deliver(self.content.as_mut(), input);
    }

    fn move_to(&mut self, place: Place) {
        if std::mem::replace(&mut self.place, place) != place {
            self.unanswered.forget();
            (self.on_place)(self.content.window(), place);
        }
    }

    fn draw(&mut self, client: &mut Client, now: Timestamp) -> Result<(), ClientError> {
        if self.place == Place::Front
            && client.may_draw()
            && (self.content.as_mut().wants_frame() || !client.has_drawn())
        {
            client.set_secret(self.content.as_mut().window().is_taking_a_secret());
            let (picture, damage) = self.content.as_mut().render(now);
            client.submit(picture, damage, self.unanswered.take())?;
        }
        Ok(())
    }
}
