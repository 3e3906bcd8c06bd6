//! Keeps a [`Screen`] on the best real display, through hotplug, failures and switches of terminal.

use std::io;
use std::os::fd::AsFd;
use std::time::Duration;

use calloop::LoopHandle;

use super::Screen;
use super::sources::{Alarm, Source};
use super::status::State;
use crate::base::time::Timestamp;
use crate::display::choice::{Choice, Target};
use crate::display::config::DisplayConfig;
use crate::display::console::{Console, Switch, Switches};
use crate::display::error::{DisplayError, Fault};
use crate::display::fbdev::Fbdev;
use crate::display::hotplug::{News, Nodes, Uevents, Watch};
use crate::display::inventory::Inventory;
use crate::display::kms::{Card, Kms};
use crate::display::output::Output;
use crate::display::{BacklightNews, ScreenEvent};

/// A driver that loads announces several things, and one look at them all is enough.
const SETTLING_TIME: Duration = Duration::from_millis(50);
/// For what nothing announces, such as another program letting go of the card.
const RETRY_INTERVAL: Duration = Duration::from_secs(1);

pub(super) struct Devices<S: 'static> {
    config: DisplayConfig,
    /// What the screen is attached to.
    target: Option<Target>,
    /// The last fault and its message, so that it is logged once.
    problem: Option<(DisplayError, String)>,
    watches: [Option<Source<S>>; 2],
    scan_alarm: Alarm<S>,
    console: Option<(Console, Source<S>)>,
}

impl<S> Devices<S> {
    pub fn problem(&self) -> Option<String> {
        self.problem.as_ref().map(|(_, message)| message.clone())
    }
}

impl<S: AsMut<Self> + 'static> Screen<S> {
    /// A screen on the best display. If there is none it logs why, and attaches when one appears.
    pub fn open(handle: &LoopHandle<'static, S>, config: DisplayConfig) -> Self {
        let mut screen = Self::watching(handle, config);
        screen.scan();
        screen
    }

    /// Like [`Self::open`], but there must be a display now.
    pub fn try_open(handle: &LoopHandle<'static, S>, config: DisplayConfig) -> Result<Self, DisplayError> {
        let mut screen = Self::watching(handle, config);
        screen.move_to_best()?;
        Ok(screen)
    }

    /// Whether it has no display because another program does.
    pub fn is_held(&self) -> bool {
        let problem = self.devices.as_ref().and_then(|devices| devices.problem.as_ref());
        self.state == State::Waiting
            && problem.is_some_and(|(error, _)| matches!(error.fault, Fault::Held(_)))
    }

    fn watching(handle: &LoopHandle<'static, S>, config: DisplayConfig) -> Self {
        let mut screen = Self::new(handle, State::Waiting);
        screen.devices = Some(Devices {
            config,
            target: None,
            problem: None,
            watches: [Self::watch::<Nodes>(handle), Self::watch::<Uevents>(handle)],
            scan_alarm: Alarm::new(handle, |state| state.as_mut().scan()),
            console: None,
        });
        screen
    }

    fn watch<W: Watch>(handle: &LoopHandle<'static, S>) -> Option<Source<S>> {
        let on_readable = |watch: &W, state: &mut S| {
            watch.news().iter().for_each(|&news| state.as_mut().hear(news));
        };
        W::new()
            .and_then(|watch| Source::readable(handle, watch, on_readable))
            .inspect_err(|error| {
                tracing::warn!("cannot watch for displays, so a missing one is polled for: {error}")
            })
            .ok()
    }

    fn hear(&mut self, news: News) {
        match news {
            News::Display => self.scan_after(SETTLING_TIME),
            // Whoever has the display, such as a desktop, may set its brightness.
            News::Backlight(BacklightNews::Written) if self.state != State::Attached => {}
            News::Backlight(news) => self.events.push_back(ScreenEvent::Backlight(news)),
        }
    }

    fn scan_after(&mut self, delay: Duration) {
        if let Some(devices) = &mut self.devices {
            devices.scan_alarm.set(Timestamp::now() + delay);
        }
    }

    fn scan(&mut self) {
        if let Some(devices) = &mut self.devices {
            devices.scan_alarm.cancel();
        }
        if self.state == State::Suspended {
            return;
        }
        let outcome = self.move_to_best();
        let Some(devices) = &mut self.devices else { return };
        let Err(error) = outcome else {
            devices.problem = None;
            return;
        };
        let is_announced = matches!(error.fault, Fault::NoDisplay | Fault::NoPermission(_))
            && devices.watches.iter().all(Option::is_some);
        if devices.problem.as_ref().is_none_or(|(known, _)| *known != error) {
            let message = error.to_string();
            tracing::warn!("waiting for the display: {message}");
            devices.problem = Some((error, message));
        }
        if !is_announced {
            self.scan_after(RETRY_INTERVAL);
        }
    }

    fn move_to_best(&mut self) -> Result<(), DisplayError> {
        if self.attachment.as_ref().is_some_and(|attachment| !attachment.output.is_intact()) {
            self.lose("it has gone");
        }
        let Some(Devices { config, target: current, .. }) = &self.devices else { return Ok(()) };
        let (config, current) = (config.clone(), current.clone());
        let inventory = Inventory::take(self.card());
        let mut choice = Choice::new(&inventory, &config, current.as_ref());
        if !choice.candidates.iter().any(|candidate| Some(&candidate.target) == current.as_ref()) {
            self.lose("it was disconnected");
        }
        let mut target = choice.best()?.clone();
        if Some(&target) == current.as_ref() {
            return Ok(());
        }
        self.lose("a better one has appeared");
        while let Err(error) = self.start(&target, &config) {
            choice.strike_best(&error);
            target = choice.best().map_err(|_| choice.error(Fault::Refused))?.clone();
        }
        // A program on another card, such as a desktop beside an SPI panel, is using the console.
        if !inventory
            .cards
            .iter()
            .any(|card| card.info.as_ref().is_ok_and(|it| it.held && !it.connectors.is_empty()))
        {
            self.take_console();
        }
        Ok(())
    }

    fn card(&self) -> Option<&Card> {
        self.attachment.as_ref()?.output.card()
    }

    fn start(&mut self, target: &Target, config: &DisplayConfig) -> io::Result<()> {
        let output: Box<dyn Output> = match target {
            Target::Connector { card, name, mode } => Box::new(Kms::open(card, name, *mode, config)?),
            Target::Framebuffer(path) => Box::new(Fbdev::open(path)?),
        };
        let flips = output.card().map(|card| {
            let descriptor = card.as_fd().try_clone_to_owned()?;
            Source::readable(&self.handle, descriptor, |_, state| state.as_mut().read_flip())
        });
        let flips = flips.transpose()?;
        tracing::info!("showing {}", output.describe());
        self.set_target(Some(target.clone()));
        self.attach(output, flips);
        Ok(())
    }

    fn set_target(&mut self, target: Option<Target>) {
        if let Some(devices) = &mut self.devices {
            self.state = if target.is_some() { State::Attached } else { State::Waiting };
            devices.target = target;
        }
    }

    fn read_flip(&mut self) {
        match (self.card().map(Card::take_flip), &mut self.attachment) {
            (Some(Ok(true)), Some(attachment)) => {
                attachment.pacer.flipped();
                self.frame_alarm.cancel();
            }
            (Some(Err(error)), _) => self.fail(&error),
            _ => {}
        }
    }

    /// Gives up the output, and starts afresh a little later, so that a lasting fault cannot spin.
    pub(super) fn fail(&mut self, error: &io::Error) {
        self.lose(&error.to_string());
        self.scan_after(RETRY_INTERVAL);
    }

    fn lose(&mut self, why: &str) {
        if self.let_go() {
            tracing::warn!("left the display: {why}");
            self.events.push_back(ScreenEvent::Lost);
        }
    }

    /// Closes the output, and tells whether there was one.
    fn let_go(&mut self) -> bool {
        self.frame_alarm.cancel();
        self.set_target(None);
        self.attachment.take().is_some()
    }

    /// It is kept while displays come and go, so that no text flashes up between two.
    fn take_console(&mut self) {
        let Some(devices) = self.devices.as_mut().filter(|devices| devices.console.is_none()) else { return };
        let taken = Switches::listen().and_then(|switches| {
            let console = Console::take(&switches)?;
            let source = Source::readable(&self.handle, switches, |switches, state: &mut S| {
                switches.next().into_iter().for_each(|switch| state.as_mut().follow_switch(switch));
            })?;
            Ok((console, source))
        });
        match taken {
            Ok(console) => devices.console = Some(console),
            Err(error) if matches!(devices.target, Some(Target::Framebuffer(_))) => tracing::warn!(
                "the text console may draw over the picture: {error}. Run touchchain as the service, on the \
                 console itself, or as root"
            ),
            // The console does not draw on a card that has a master.
            Err(error) => tracing::debug!("the text console is not ours to hide: {error}"),
        }
    }

    fn follow_switch(&mut self, switch: Switch) {
        match (switch, self.state) {
            (Switch::Leaving, State::Suspended) => _ = self.allow_switch(),
            (Switch::Leaving, _) => {
                // Closed, not merely released: an unprivileged program may not be able to take it back.
                self.let_go();
                self.state = State::Suspended;
                self.events.push_back(ScreenEvent::Suspended);
                if !self.allow_switch() {
                    self.follow_switch(Switch::Back);
                }
            }
            (Switch::Back, State::Suspended) => {
                self.state = State::Waiting;
                self.events.push_back(ScreenEvent::Resumed);
                self.scan();
            }
            // Our terminal has just come to the front, and until now another could draw on a framebuffer.
            (Switch::Back, _) => self.ask_for_whole_frame(),
        }
    }

    fn allow_switch(&self) -> bool {
        let console = self.devices.as_ref().and_then(|devices| devices.console.as_ref());
        console.is_some_and(|(console, _)| console.allow_switch())
    }
}
