//! The display as its owner sees it: somewhere to present frames, whatever comes and goes behind it.

mod devices;
mod sources;
mod status;
#[cfg(test)]
mod tests;
mod window;

use std::collections::VecDeque;

use calloop::LoopHandle;

use self::devices::Devices;
use self::sources::{Alarm, Source};
pub(crate) use self::status::ScreenStatus;
use self::status::State;
use super::ScreenEvent;
use super::output::{Delivery, Description, Frame, Headless, Output, Power};
use super::pacer::Pacer;
use crate::base::bitmap::Bitmap;
use crate::base::time::Timestamp;
use crate::geometry::{PixelRect, PixelSize, Rotation};

/// Events may be waiting as soon as it is made, so take them before the first dispatch too.
pub(crate) struct Screen<S: 'static> {
    handle: LoopHandle<'static, S>,
    state: State,
    power: Power,
    events: VecDeque<ScreenEvent>,
    // The display must be let go before the console in `devices` is given back, so it comes first.
    attachment: Option<Attachment<S>>,
    /// `None` when headless or in a window.
    devices: Option<Devices<S>>,
    frame_alarm: Alarm<S>,
}

struct Attachment<S: 'static> {
    /// Where the output's events come from.
    _source: Option<Source<S>>,
    output: Box<dyn Output>,
    pacer: Pacer,
    /// The rotation of the last frame, if the output still has that frame.
    showing: Option<Rotation>,
}

impl<S: AsMut<Self> + 'static> Screen<S> {
    /// A screen that opens no device and takes 60 frames a second.
    pub fn headless(handle: &LoopHandle<'static, S>, size: PixelSize) -> Self {
        let mut screen = Self::new(handle, State::Headless);
        screen.attach(Box::new(Headless(Description::without_hardware(size))), None);
        screen
    }

    fn new(handle: &LoopHandle<'static, S>, state: State) -> Self {
        Self {
            handle: handle.clone(),
            state,
            power: Power::On,
            events: VecDeque::new(),
            attachment: None,
            devices: None,
            frame_alarm: Alarm::new(handle, |screen| screen.as_mut().frame_alarm.cancel()),
        }
    }

    pub fn next_event(&mut self) -> Option<ScreenEvent> {
        self.events.pop_front()
    }

    /// Whether a frame may be presented now. If not, the loop wakes when that changes, so ask only
    /// with something to show. With no display, or with its power off, the answer stays no.
    pub fn frame_slot(&mut self, now: Timestamp) -> bool {
        let Some(attachment) = self.attachment.as_ref().filter(|_| self.power == Power::On) else {
            return false;
        };
        let slot = attachment.pacer.next_slot();
        if slot <= now {
            self.frame_alarm.cancel();
        } else {
            self.frame_alarm.set(slot);
        }
        slot <= now
    }

    /// Shows an upright `picture`, turned by `rotation`, after [`Self::frame_slot`] said yes.
    /// `damage` is what differs from the picture presented before. It does not wait for the display.
    pub fn present(&mut self, picture: &Bitmap, damage: &[PixelRect], rotation: Rotation) {
        let Some(attachment) = self.attachment.as_mut().filter(|_| self.power == Power::On) else { return };
        if rotation.turn(picture.size()) != attachment.output.describe().size {
            // It was painted for the display before this one. The owner has yet to see `Attached`.
            attachment.showing = None;
            return;
        }
        let whole = [picture.size().rect()];
        let damage = if attachment.showing.replace(rotation) == Some(rotation) { damage } else { &whole };
        let now = Timestamp::now();
        attachment.pacer.presented(now);
        if damage.is_empty() {
            return;
        }
        match attachment.output.present(Frame { picture, damage, rotation }) {
            Ok(Delivery::Done) => attachment.output.take_events(&mut self.events),
            Ok(Delivery::AwaitsFlip) => attachment.pacer.await_flip(now),
            Err(error) => self.fail(&error),
        }
    }

    /// Powers the panel itself down or up, and waits for it. Some panels take their touch down too.
    pub fn set_power(&mut self, power: Power) {
        if std::mem::replace(&mut self.power, power) != power {
            self.apply_power();
        }
    }

    pub fn status(&self) -> ScreenStatus {
        ScreenStatus {
            state: self.state,
            power: self.power,
            output: self.attachment.as_ref().map(|attachment| attachment.output.describe().clone()),
            problem: self
                .devices
                .as_ref()
                .and_then(Devices::problem)
                .filter(|_| self.state == State::Waiting),
        }
    }

    fn apply_power(&mut self) {
        let Some(attachment) = &mut self.attachment else { return };
        match (attachment.output.set_power(self.power), self.power) {
            (Ok(()), _) => {}
            (Err(error), Power::Off) => tracing::warn!("the display's driver cannot power it down: {error}"),
            // Starting the output afresh is another way to power it up.
            (Err(error), Power::On) => self.fail(&error),
        }
    }

    fn attach(&mut self, output: Box<dyn Output>, source: Option<Source<S>>) {
        let pacer = Pacer::new(output.describe().period);
        self.attachment = Some(Attachment { _source: source, output, pacer, showing: None });
        self.ask_for_whole_frame();
        if self.power == Power::Off {
            self.apply_power();
        }
    }

    fn ask_for_whole_frame(&mut self) {
        if let Some(attachment) = &mut self.attachment {
            let &Description { size, orientation, .. } = attachment.output.describe();
            attachment.showing = None;
            self.events.push_back(ScreenEvent::Attached { size, orientation });
        }
    }
}
