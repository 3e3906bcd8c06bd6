//! The machine as one screen with input: what the daemon, a standalone app and `calibrate` all stand on.
//!
//! An owner's turn is: take the events, [`Host::advance`], draw if there is a [`Host::frame_slot`], [`sleep`].

mod idle;
mod latency;
mod pretend;
mod service;
mod signals;
mod solo;

use std::collections::VecDeque;
use std::io;

use calloop::{EventLoop, LoopHandle};
use serde::Serialize;

use idle::Idle;
pub(crate) use idle::{IdleConfig, Wakefulness};
use latency::{Latency, LatencySummary};
use pretend::Mouse;
use service::Service;
pub(crate) use signals::StopSignals;
pub(crate) use solo::Solo;

use crate::base::bitmap::Bitmap;
use crate::base::time::Timestamp;
use crate::base::trace::Trace;
use crate::display::{Backlight, DisplayConfig, DisplayError, Power, Screen, ScreenEvent, ScreenStatus};
use crate::geometry::{PixelRect, PixelSize, Point, Rotation, Viewport};
use crate::hid::{Gate, HidEvent, Newcomers, Phase};
use crate::input::{Decoded, DeviceSummary, InputConfig, Inputs};

#[derive(Clone, Debug, Default)]
pub(crate) struct HostConfig {
    pub display: DisplayConfig,
    pub input: InputConfig,
    pub idle: IdleConfig,
}

/// Where the picture goes. The last two open no device.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Venue {
    /// The best display, whenever there is one. Until then the scene has this size.
    AnyDisplay(PixelSize),
    /// A display that is free now.
    FreeDisplay,
    Headless(PixelSize),
    Window(PixelSize),
}

impl Venue {
    /// A window, if this is a desktop session and this build can open one.
    pub fn desktop_window(size: PixelSize) -> Option<Self> {
        let is_set = |name| std::env::var_os(name).is_some_and(|value| !value.is_empty());
        (cfg!(feature = "window") && ["WAYLAND_DISPLAY", "DISPLAY"].into_iter().any(is_set))
            .then_some(Self::Window(size))
    }
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum HostError {
    #[error(transparent)]
    Display(#[from] DisplayError),
    #[error("cannot set up the event loop: {0}")]
    Loop(#[from] io::Error),
}

#[derive(Debug)]
#[expect(clippy::large_enum_variant, reason = "boxing the fingers would allocate on every move")]
pub(crate) enum HostEvent {
    /// Input from this moment comes next, so fire the timers that were due before it.
    TimeReached(Timestamp),
    Input(HidEvent),
    Resized(Viewport),
}

#[derive(Debug, Serialize)]
pub(crate) struct HostStatus {
    frames: u64,
    latency: LatencySummary,
    display: ScreenStatus,
    inputs: Vec<DeviceSummary>,
    rotate: u16,
    scale: f32,
    scene_size: [f32; 2],
}

/// What the display has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Showing {
    /// There is no display, or it is not ours.
    Nowhere,
    /// Something that the next frame must cover wholly.
    Leftovers,
    Picture,
    Black,
}

pub(crate) struct Host<S: 'static> {
    pub inputs: Inputs<S>,
    pub screen: Screen<S>,
    backlight: Option<Backlight>,
    config: HostConfig,
    viewport: Viewport,
    showing: Showing,
    is_suspended: bool,
    has_yielded_input: bool,
    is_closed: bool,
    idle: Idle,
    gate: Gate,
    mouse: Mouse,
    /// Input that has not been through the gate.
    reports: VecDeque<Decoded>,
    has_announced_report: bool,
    events: VecDeque<HostEvent>,
    trace: Trace,
    /// A frame can start an animation or end one, so the owner needs another turn before it sleeps.
    has_just_presented: bool,
    frames: u64,
    latency: Latency,
    service: Service,
    signals: StopSignals<S>,
}

impl<S: AsMut<Inputs<S>> + AsMut<Screen<S>> + 'static> Host<S> {
    pub fn new(
        handle: &LoopHandle<'static, S>,
        config: &HostConfig,
        venue: Venue,
        trace: Trace,
    ) -> Result<Self, HostError> {
        // First, so that no signal can leave the console in graphics mode.
        let signals = StopSignals::new(handle.clone())?;
        let (screen, size) = match venue {
            Venue::AnyDisplay(size) => (Screen::open(handle, config.display.clone()), size),
            Venue::FreeDisplay => {
                (Screen::try_open(handle, config.display.clone())?, PixelSize::DEFAULT_PANEL)
            }
            Venue::Headless(size) => (Screen::headless(handle, size), size),
            Venue::Window(size) => (Screen::window(handle, size)?, size),
        };
        let viewport = config.display.viewport(size, Rotation::None);
        let has_devices = matches!(venue, Venue::AnyDisplay(_) | Venue::FreeDisplay);
        let mut host = Self {
            inputs: match has_devices {
                true => Inputs::new(handle.clone(), config.input.clone(), viewport),
                false => Inputs::without_devices(handle.clone(), viewport),
            },
            screen,
            backlight: has_devices.then(|| Backlight::new(&config.display)),
            config: config.clone(),
            viewport,
            showing: Showing::Nowhere,
            is_suspended: false,
            has_yielded_input: false,
            is_closed: false,
            idle: Idle::new(config.idle, Timestamp::now()),
            gate: Gate::default(),
            mouse: Mouse::default(),
            reports: VecDeque::new(),
            has_announced_report: false,
            events: VecDeque::new(),
            trace,
            has_just_presented: false,
            frames: 0,
            latency: Latency::default(),
            service: Service::new(),
            signals,
        };
        host.follow_screen();
        Ok(host)
    }

    pub fn viewport(&self) -> Viewport {
        self.viewport
    }

    /// Whether a signal or the window's close button has asked for the end.
    pub fn should_stop(&self) -> bool {
        self.is_closed || self.signals.were_raised()
    }

    pub fn next_event(&mut self) -> Option<HostEvent> {
        self.follow_screen();
        loop {
            if let Some(event) = self.events.pop_front() {
                return Some(event);
            }
            self.reports.extend(self.inputs.next_decoded());
            let time = self.reports.front()?.time();
            if !std::mem::replace(&mut self.has_announced_report, true) {
                return Some(HostEvent::TimeReached(time));
            }
            self.has_announced_report = false;
            let report = self.reports.pop_front()?;
            report.trace(&self.trace);
            match report {
                Decoded::Event { event, .. } => self.accept(&event),
                Decoded::Noise(noise) if noise.could_be_a_knock() => self.idle.hear_knock(noise.time),
                Decoded::Contacts(_) | Decoded::Noise(_) => {}
            }
        }
    }

    /// Queues a finger that lands and lifts at a scene point.
    pub fn tap(&mut self, at: Point, now: Timestamp) {
        self.reports.extend(pretend::tap(self.inputs.next_touch_id(), at, now));
    }

    pub fn is_touched(&self) -> bool {
        self.idle.is_touched()
    }

    pub fn wakefulness(&self) -> Wakefulness {
        self.idle.state()
    }

    pub fn set_screen_on(&mut self, on: bool, now: Timestamp) {
        if on {
            self.idle.wake(now);
        } else {
            self.idle.blank();
            self.cancel(now);
        }
    }

    /// In percent, when awake.
    pub fn brightness(&self) -> u8 {
        self.idle.brightness()
    }

    pub fn set_brightness(&mut self, percent: u8) {
        self.idle.set_brightness(percent);
    }

    pub fn next_deadline(&self) -> Option<Timestamp> {
        let has_events =
            self.is_closed || self.has_just_presented || !self.events.is_empty() || !self.reports.is_empty();
        let backlight = self.backlight.as_ref().and_then(Backlight::deadline);
        [has_events.then_some(Timestamp::ZERO), self.idle.deadline(), backlight, self.service.deadline()]
            .into_iter()
            .flatten()
            .min()
    }

    /// Dims, blanks or lights the screen as is due, and tells systemd that the loop is turning.
    pub fn advance(&mut self, now: Timestamp) {
        self.has_just_presented = false;
        self.idle.advance(now);
        self.apply_light(now);
        self.service.report_alive(now);
        if let Some(error) = self.trace.take_failure() {
            tracing::warn!("cannot write the trace, so lines are being lost: {error}");
        }
    }

    /// Whether the display needs a frame even if nothing has changed.
    pub fn needs_frame(&self) -> bool {
        self.showing == Showing::Leftovers
    }

    /// Makes the next frame a whole one, because it comes from another picture than the last.
    pub fn invalidate(&mut self) {
        if self.showing == Showing::Picture {
            self.showing = Showing::Leftovers;
        }
    }

    /// Whether a frame may be presented now. If not, the loop wakes when that changes, so ask only with
    /// something to show.
    pub fn frame_slot(&mut self, now: Timestamp) -> bool {
        self.idle.state() != Wakefulness::Blank && self.screen.frame_slot(now)
    }

    /// Shows an upright picture. `input_time` is that of the oldest input which it is the first to answer.
    pub fn present(&mut self, picture: &Bitmap, damage: &[PixelRect], input_time: Option<Timestamp>) {
        let follows_last = std::mem::replace(&mut self.showing, Showing::Picture) == Showing::Picture;
        let damage = if follows_last { damage } else { &[picture.size().rect()] };
        self.screen.present(picture, damage, self.viewport.rotation);
        if !damage.is_empty() {
            self.frames += 1;
            if let Some(input_time) = input_time.filter(|_| follows_last) {
                self.latency.record(Timestamp::now() - input_time);
            }
        }
        self.has_just_presented = true;
    }

    pub fn status(&self) -> HostStatus {
        let size = self.viewport.scene_size();
        HostStatus {
            frames: self.frames,
            latency: self.latency.summary(),
            display: self.screen.status(),
            inputs: self.inputs.devices(),
            rotate: self.viewport.rotation.degrees(),
            scale: self.viewport.scale,
            scene_size: [size.width, size.height],
        }
    }

    fn accept(&mut self, report: &HidEvent) {
        let mut is_aimed_blind = false;
        if let HidEvent::Hand(hand) = report {
            is_aimed_blind = self.showing == Showing::Nowhere && hand.device != pretend::TAPPER;
            let is_first_finger =
                !self.idle.is_touched() && hand.fingers().iter().any(|finger| finger.phase == Phase::Began);
            // Another program may have switched the backlight off.
            if is_first_finger && self.backlight.as_mut().is_some_and(|it| it.relight(hand.time)) {
                self.idle.blank();
            }
        }
        let newcomers = self.idle.see(report);
        let passed = self.gate.pass(report, if is_aimed_blind { Newcomers::Refuse } else { newcomers });
        self.events.extend(passed.map(HostEvent::Input));
    }

    fn follow_screen(&mut self) {
        while let Some(event) = self.screen.next_event() {
            let now = Timestamp::now();
            match event {
                ScreenEvent::Attached { size, orientation } => self.attach(size, orientation, now),
                ScreenEvent::Lost | ScreenEvent::Suspended => {
                    self.is_suspended |= event == ScreenEvent::Suspended;
                    self.showing = Showing::Nowhere;
                    self.inputs.cancel_all(now);
                    self.cancel(now);
                }
                ScreenEvent::Resumed => self.is_suspended = false,
                ScreenEvent::Backlight(news) => self.backlight.iter_mut().for_each(|it| it.hear(news, now)),
                ScreenEvent::Pointer(frame) => {
                    self.reports
                        .extend(self.mouse.hand(&frame, self.viewport, || self.inputs.next_touch_id()));
                }
                ScreenEvent::Key(key) => self.reports.push_back(Decoded::prompt(HidEvent::Key(key))),
                ScreenEvent::Closed => self.is_closed = true,
            }
        }
        // Whoever has the screen, such as a desktop, needs the touchscreen too.
        let is_anothers = self.is_suspended || self.screen.is_held();
        if std::mem::replace(&mut self.has_yielded_input, is_anothers) != is_anothers {
            let now = Timestamp::now();
            self.idle.hold_awake(is_anothers, now);
            if is_anothers { self.inputs.suspend(now) } else { self.inputs.resume() }
        }
    }

    fn attach(&mut self, size: PixelSize, orientation: Rotation, now: Timestamp) {
        self.showing = Showing::Leftovers;
        if let Some(backlight) = &mut self.backlight {
            backlight.follow(&self.screen.status(), now);
        }
        let viewport = self.config.display.viewport(size, orientation);
        if std::mem::replace(&mut self.viewport, viewport) != viewport {
            self.inputs.set_viewport(viewport);
            self.cancel(now);
            self.events.push_back(HostEvent::Resized(viewport));
        }
    }

    fn cancel(&mut self, now: Timestamp) {
        self.events.extend(self.gate.cancel(now).into_iter().map(HostEvent::Input));
    }

    fn apply_light(&mut self, now: Timestamp) {
        if let Some(backlight) = &mut self.backlight {
            backlight.set(self.idle.backlight(), now);
        }
        if self.idle.state() != Wakefulness::Blank {
            self.screen.set_power(Power::On);
            if self.showing == Showing::Black {
                self.showing = Showing::Leftovers;
            }
        } else if self.showing != Showing::Black && self.screen.frame_slot(now) {
            let black = Bitmap::new(self.viewport.picture_size());
            self.screen.present(&black, &[black.size().rect()], self.viewport.rotation);
            self.showing = Showing::Black;
            if self.config.idle.dpms {
                self.screen.set_power(Power::Off);
            }
        }
        self.follow_screen();
    }
}

/// Sleeps until a source is ready or the earliest deadline comes. With none there is no timeout.
pub(crate) fn sleep<S>(
    event_loop: &mut EventLoop<'static, S>,
    state: &mut S,
    deadlines: impl IntoIterator<Item = Option<Timestamp>>,
) -> io::Result<()> {
    let timeout = deadlines.into_iter().flatten().min().map(|deadline| deadline - Timestamp::now());
    Ok(event_loop.dispatch(timeout, state)?)
}
