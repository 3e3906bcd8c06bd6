//! One window with the machine to itself: a standalone app, or `calibrate`.

use std::io;

use calloop::{EventLoop, LoopHandle};

use super::{Host, HostConfig, HostError, HostEvent, Venue, sleep};
use crate::base::time::Timestamp;
use crate::base::trace::Trace;
use crate::display::Screen;
use crate::hid::HidEvent;
use crate::input::Inputs;
use crate::paint::stage::Stage;
use crate::runtime::unanswered::UnansweredInput;

pub(crate) struct Machine(Host<Machine>);

impl AsMut<Inputs<Self>> for Machine {
    fn as_mut(&mut self) -> &mut Inputs<Self> {
        &mut self.0.inputs
    }
}

impl AsMut<Screen<Self>> for Machine {
    fn as_mut(&mut self) -> &mut Screen<Self> {
        &mut self.0.screen
    }
}

/// Until the host should stop: [`Self::deliver`] each [`Self::next_input`], then [`Self::draw_and_sleep`].
pub(crate) struct Solo<C = Stage> {
    /// The stage, or what holds it.
    pub stage: C,
    machine: Machine,
    event_loop: EventLoop<'static, Machine>,
    unanswered: UnansweredInput,
}

impl Solo {
    pub fn new(config: &HostConfig, venue: Venue, trace: Trace) -> Result<Self, HostError> {
        let event_loop = EventLoop::try_new().map_err(io::Error::from)?;
        let host = Host::new(&event_loop.handle(), config, venue, trace.clone())?;
        let stage = Stage::new(host.viewport(), trace, Timestamp::now());
        Ok(Self { stage, machine: Machine(host), event_loop, unanswered: UnansweredInput::default() })
    }

    /// Hands the stage to something that will hold it.
    pub fn try_map<C, E>(self, hold: impl FnOnce(Stage) -> Result<C, E>) -> Result<Solo<C>, E> {
        let Self { stage, machine, event_loop, unanswered } = self;
        Ok(Solo { stage: hold(stage)?, machine, event_loop, unanswered })
    }
}

impl<C: AsMut<Stage>> Solo<C> {
    pub fn stage_and_host(&mut self) -> (&mut C, &mut Host<Machine>) {
        (&mut self.stage, &mut self.machine.0)
    }

    pub fn host(&mut self) -> &mut Host<Machine> {
        &mut self.machine.0
    }

    pub fn loop_handle(&self) -> LoopHandle<'static, Machine> {
        self.event_loop.handle()
    }

    /// After the last input, the stage is brought up to the present.
    pub fn next_input(&mut self) -> Option<HidEvent> {
        while let Some(event) = self.machine.0.next_event() {
            match event {
                HostEvent::TimeReached(time) => self.stage.as_mut().advance(time),
                HostEvent::Resized(viewport) => self.stage.as_mut().resize(viewport),
                HostEvent::Input(input) => return Some(input),
            }
        }
        self.stage.as_mut().advance(Timestamp::now());
        None
    }

    pub fn deliver(&mut self, input: &HidEvent) {
        self.unanswered.deliver(self.stage.as_mut(), input);
    }

    pub fn draw_and_sleep(&mut self, deadline: Option<Timestamp>) -> io::Result<()> {
        self.draw();
        self.sleep(deadline)
    }

    pub fn draw(&mut self) {
        let (host, now) = (&mut self.machine.0, Timestamp::now());
        host.advance(now);
        if (self.stage.as_mut().wants_frame() || host.needs_frame()) && host.frame_slot(now) {
            let (picture, damage) = self.stage.as_mut().render(now);
            host.present(picture, damage, self.unanswered.take());
        }
    }

    /// Returns when anything happens, and at `deadline` at the latest.
    pub fn sleep(&mut self, deadline: Option<Timestamp>) -> io::Result<()> {
        let deadlines = [deadline, self.machine.0.next_deadline(), self.stage.as_mut().next_deadline()];
        sleep(&mut self.event_loop, &mut self.machine, deadlines)
    }
}
