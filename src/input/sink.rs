//! Where decoders put what they find.

use std::collections::VecDeque;

use super::touch::Noise;
use crate::base::time::Timestamp;
use crate::base::trace::Trace;
use crate::geometry::Viewport;
use crate::hid::{HandEvent, HidEvent, TouchId};

/// What comes out of a decoder. Only an `Event` is for a window.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Decoded {
    /// What a touchscreen said, before the filter.
    Contacts(HandEvent),
    /// What the filter dropped or joined.
    Noise(Noise),
    /// It keeps the kernel's time, and is due later than that if the filter held it back.
    Event { due: Timestamp, event: HidEvent },
}

impl Decoded {
    /// An event that nothing holds back.
    pub fn prompt(event: HidEvent) -> Self {
        Self::Event { due: event.time(), event }
    }

    /// When it is due.
    pub fn time(&self) -> Timestamp {
        match self {
            Self::Contacts(hand) => hand.time,
            Self::Noise(noise) => noise.time,
            Self::Event { due, .. } => *due,
        }
    }

    /// Writes its lines. An event has none until a window dispatches it.
    pub fn trace(&self, trace: &Trace) {
        match self {
            Self::Contacts(hand) => trace.contacts(hand),
            Self::Noise(noise) => noise.trace(trace),
            Self::Event { .. } => {}
        }
    }

    pub fn into_event(self) -> Option<HidEvent> {
        if let Self::Event { event, .. } = self { Some(event) } else { None }
    }
}

/// What all decoders share: the screen that they map onto, the touch ids, and their findings so far.
#[derive(Debug)]
pub(super) struct Sink {
    pub viewport: Viewport,
    pub queue: VecDeque<Decoded>,
    touches_begun: u64,
}

impl Sink {
    pub fn new(viewport: Viewport) -> Self {
        Self { viewport, queue: VecDeque::new(), touches_begun: 0 }
    }

    pub fn next_touch_id(&mut self) -> TouchId {
        self.touches_begun += 1;
        TouchId(self.touches_begun)
    }

    pub fn send(&mut self, events: impl IntoIterator<Item = HidEvent>) {
        self.queue.extend(events.into_iter().map(Decoded::prompt));
    }

    #[cfg(test)]
    pub fn into_events(self) -> impl Iterator<Item = HidEvent> {
        self.queue.into_iter().filter_map(Decoded::into_event)
    }
}
