//! A device in use: its node joined to its decoder.

use std::io;

use super::folder::Entry;
use super::node::{self, Node, Stream};
use super::summary::DeviceSummary;
use crate::base::time::Timestamp;
use crate::geometry::PixelSize;
use crate::hid::DeviceId;
use crate::input::config::InputConfig;
use crate::input::decoder::Decoder;
use crate::input::description::Role;
use crate::input::remote;
use crate::input::sink::Sink;
use crate::input::touch::Touchscreen;

pub(super) struct Device {
    pub id: DeviceId,
    pub entry: Entry,
    pub node: Node,
    pub decoder: Decoder,
    wants_grab: bool,
    has_warned_of_overflow: bool,
}

impl Device {
    /// Opens the node, if the config has a use for it.
    pub fn open(id: DeviceId, entry: &Entry, config: &InputConfig) -> io::Result<Option<Self>> {
        let node = Node::open(&entry.path)?;
        let roles = config.roles(&node.description);
        if roles.is_empty() {
            return Ok(None);
        }
        if !roles.contains(&Role::Keyboard) {
            let buttons = node::buttons().filter(|_| roles.contains(&Role::Touch));
            node.hear_only(remote::keys().chain(buttons))?;
        }
        Ok(Some(Self {
            id,
            entry: entry.clone(),
            decoder: Decoder::new(id, &node.description, &roles, config),
            wants_grab: config.grabs(&roles, &node.description),
            has_warned_of_overflow: false,
            node,
        }))
    }

    pub fn label(&self) -> String {
        let device = &self.node.description;
        format!("{} \"{}\" ({})", device.kind(), device.name, self.entry.path.display())
    }

    /// Grabs the device and starts from its present state. Nothing of it may be in progress.
    pub fn start(&mut self) -> io::Result<()> {
        match self.node.set_grabbed(self.wants_grab) {
            Err(error) if error.kind() == io::ErrorKind::ResourceBusy => tracing::warn!(
                "another program has grabbed the {}, which stays silent until it lets go; `sudo fuser -v {}` names it",
                self.label(),
                self.entry.path.display()
            ),
            outcome => outcome?,
        }
        self.decoder.start(&self.node.snapshot()?);
        Ok(())
    }

    /// Decodes what is queued. An error means that the device is gone.
    pub fn pump(&mut self, sink: &mut Sink) -> io::Result<()> {
        if self.wants_grab && !self.node.is_grabbed() {
            // Events have come, so whoever held it has let go, and what we know of its slots is stale.
            return self.start();
        }
        if self.node.read(|event| self.decoder.feed(event, sink))? == Stream::Overflowed {
            if !std::mem::replace(&mut self.has_warned_of_overflow, true) {
                tracing::warn!(
                    "the kernel dropped events of the {}, because touchchain was stopped or starved of processor time",
                    self.label()
                );
            }
            let state = self.node.snapshot()?;
            self.decoder.resync(&state, Timestamp::now(), sink);
        }
        Ok(())
    }

    pub fn summary(&self, config: &InputConfig, panel: PixelSize) -> DeviceSummary {
        let touchscreen = self.decoder.touchscreen();
        DeviceSummary {
            grabbed: self.node.is_grabbed(),
            calibrated: self.decoder.is_calibrated(),
            noise: touchscreen.map(Touchscreen::tally),
            hints: touchscreen.map(|touchscreen| touchscreen.hints(panel)).unwrap_or_default(),
            ..DeviceSummary::new(&self.entry, &self.node.description, config)
        }
    }
}
