//! What the links tell their owner.

use std::collections::VecDeque;
use std::os::unix::net::UnixStream;
use std::path::PathBuf;

use super::control::{ClientId, Request};
use crate::base::text_file::MASK;
use crate::base::value::Value;
use crate::base::wiring::Outgoing;

/// A failure is shown on the panel, where more than this would not fit.
const LONGEST_FAILURE_CHARS: usize = 240;

#[derive(Debug)]
pub(crate) enum LinkEvent {
    /// A value came in. `is_live` is for an MQTT message that was not a retained one.
    Value { name: String, value: Value, is_live: bool },
    /// A value's source has said that it does not know, or cannot be read.
    Unknown { name: String },
    /// Home Assistant asks for an exposed value to be set.
    Set { name: String, value: Value },
    /// Home Assistant asks for this button to be pressed.
    Press { view: String },
    /// The effect that carried this value's change has failed.
    Undelivered { name: String },
    /// One line for the scene to show. It is in the log already.
    Failed(String),
    /// A watched file has new contents.
    FileChanged(PathBuf),
    /// A control client waits for `Links::reply`.
    Request { client: ClientId, request: Request },
    /// An app introduced itself, and waits for an answer on this non-blocking stream.
    App { name: String, stream: UnixStream },
}

#[derive(Default)]
pub(super) struct Events(VecDeque<LinkEvent>);

impl Events {
    pub fn push(&mut self, event: LinkEvent) {
        self.0.push_back(event);
    }

    pub fn extend(&mut self, events: impl IntoIterator<Item = LinkEvent>) {
        self.0.extend(events);
    }

    pub fn value(&mut self, name: impl Into<String>, value: Value) {
        self.push(LinkEvent::Value { name: name.into(), value, is_live: false });
    }

    pub fn unknown(&mut self, name: impl Into<String>) {
        self.push(LinkEvent::Unknown { name: name.into() });
    }

    /// Logs a failure and has it shown. The message may quote a program or a payload, so it is tamed first.
    pub fn fail(&mut self, message: &str) {
        let mut chars = message.chars().map(|char| if char.is_control() { ' ' } else { char });
        let mut line: String = chars.by_ref().take(LONGEST_FAILURE_CHARS).collect();
        line.extend(chars.next().map(|_| '…'));
        if !matches!(self.0.back(), Some(LinkEvent::Failed(last)) if *last == line) {
            tracing::warn!("{line}");
            self.push(LinkEvent::Failed(line));
        }
    }

    /// Reports an effect's failure without its secret, and has the changes that it carried taken back.
    pub fn fail_with(&mut self, outgoing: Outgoing, message: &str) {
        self.fail(&outgoing.secret.map_or_else(|| message.into(), |secret| message.replace(&secret, MASK)));
        outgoing.carries.into_iter().for_each(|name| self.push(LinkEvent::Undelivered { name }));
    }

    pub fn pop(&mut self) -> Option<LinkEvent> {
        self.0.pop_front()
    }
}
