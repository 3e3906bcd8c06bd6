//! An open DRM card, and what can be asked of it without changing it.

use std::fs::File;
use std::io;
use std::os::fd::{AsFd, BorrowedFd};
use std::os::unix::fs::OpenOptionsExt;
use std::path::{Path, PathBuf};
use std::time::Duration;

use drm::Device as _;
use drm::control::{Device as _, Event, Mode, ModeFlags, ModeTypeFlags, ResourceHandle, connector, property};
use nix::libc;

use crate::display::inventory::{CardInfo, Connection, ConnectorInfo, ModeInfo};
use crate::display::output::SIXTY_HERTZ;
use crate::geometry::{PixelSize, Rotation};

#[derive(Debug)]
pub(in crate::display) struct Card {
    file: File,
    path: PathBuf,
}

impl AsFd for Card {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.file.as_fd()
    }
}

impl drm::Device for Card {}
impl drm::control::Device for Card {}

impl Card {
    /// The first program to open a card becomes its master, with no privilege.
    pub fn open(path: &Path) -> io::Result<Self> {
        let file = File::options().read(true).write(true).custom_flags(libc::O_NONBLOCK).open(path)?;
        Ok(Self { file, path: path.into() })
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn describe(&self) -> io::Result<CardInfo> {
        let driver = self.driver()?;
        // Root is told EBUSY and everyone else EACCES, which reads like a missing group but is not one.
        let held = self.acquire_master_lock().is_err();
        let connectors = match self.connectors(Probe::Again) {
            Err(error) if error.raw_os_error() == Some(libc::EOPNOTSUPP) => Vec::new(),
            other => other?,
        };
        let connectors = connectors.iter().map(|connector| ConnectorInfo {
            name: connector.to_string(),
            connection: match connector.state() {
                connector::State::Connected => Connection::Connected,
                connector::State::Disconnected => Connection::Disconnected,
                connector::State::Unknown => Connection::Unknown,
            },
            modes: modes(connector).iter().map(mode_info).collect(),
            orientation: self.orientation(connector.handle()),
        });
        Ok(CardInfo { driver, held, connectors: connectors.collect() })
    }

    /// Reads the events that are waiting, and tells whether a flip was among them.
    pub fn take_flip(&self) -> io::Result<bool> {
        match self.receive_events() {
            Ok(mut events) => Ok(events.any(|event| matches!(event, Event::PageFlip(_)))),
            Err(error) if error.kind() == io::ErrorKind::WouldBlock => Ok(false),
            Err(error) => Err(error),
        }
    }

    pub(super) fn driver(&self) -> io::Result<String> {
        Ok(self.get_driver()?.name().to_string_lossy().into_owned())
    }

    /// Those that lead to a screen.
    pub(super) fn connectors(&self, probe: Probe) -> io::Result<Vec<connector::Info>> {
        let resources = self.resource_handles()?;
        let all = resources
            .connectors()
            .iter()
            .filter_map(|&it| self.get_connector(it, probe == Probe::Again).ok());
        Ok(all.filter(|connector| connector.interface() != connector::Interface::Writeback).collect())
    }

    pub(super) fn properties(&self, object: impl ResourceHandle) -> io::Result<Properties> {
        let values = self.get_properties(object)?;
        let each = values.iter().map(|(&handle, &value)| Ok((self.get_property(handle)?, value)));
        each.collect::<io::Result<_>>().map(Properties)
    }

    pub(super) fn orientation(&self, connector: connector::Handle) -> Rotation {
        let side_up = self.properties(connector).ok().and_then(|it| it.value("panel orientation"));
        // The kernel's `drm_panel_orientation`: normal, bottom up, left side up, right side up.
        match side_up {
            Some(1) => Rotation::Half,
            Some(2) => Rotation::ThreeQuarters,
            Some(3) => Rotation::Quarter,
            _ => Rotation::None,
        }
    }
}

/// Whether the kernel asks the hardware what is connected, which can take a while.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Probe {
    Again,
    Remembered,
}

/// The properties of one object, with the values that they had when read.
pub(super) struct Properties(Vec<(property::Info, property::RawValue)>);

impl Properties {
    fn find(&self, name: &str) -> Option<&(property::Info, property::RawValue)> {
        self.0.iter().find(|(info, _)| info.name().to_bytes() == name.as_bytes())
    }

    pub fn value(&self, name: &str) -> Option<property::RawValue> {
        self.find(name).map(|&(_, value)| value)
    }

    pub fn handle(&self, name: &str) -> Option<property::Handle> {
        self.find(name).map(|(info, _)| info.handle())
    }

    pub fn require(&self, name: &str) -> io::Result<property::Handle> {
        self.handle(name).ok_or_else(|| io::Error::other(format!("the driver has no {name} property")))
    }
}

/// The connector's modes: first the one from the kernel's `video=` argument, then the one that the
/// panel prefers, and interlaced ones last.
pub(super) fn modes(connector: &connector::Info) -> Vec<Mode> {
    let mut modes = connector.modes().to_vec();
    modes.sort_by_key(|mode| {
        let lacks = |kind| !mode.mode_type().contains(kind);
        (
            lacks(ModeTypeFlags::USERDEF),
            lacks(ModeTypeFlags::PREFERRED),
            mode.flags().contains(ModeFlags::INTERLACE),
        )
    });
    modes
}

pub(super) fn mode_info(mode: &Mode) -> ModeInfo {
    let (width, height) = mode.size();
    let hertz = period(mode).as_secs_f64().recip().round() as u32;
    ModeInfo { size: PixelSize::new(width.into(), height.into()), hertz }
}

/// The time from one vblank to the next.
pub(super) fn period(mode: &Mode) -> Duration {
    let fields = if mode.flags().contains(ModeFlags::INTERLACE) { 2 } else { 1 };
    period_of(u64::from(mode.hsync().2) * u64::from(mode.vsync().2) / fields, mode.clock())
}

fn period_of(pixels_with_blanking: u64, kilohertz: u32) -> Duration {
    const PLAUSIBLE: std::ops::RangeInclusive<Duration> =
        Duration::from_millis(2)..=Duration::from_millis(50);
    // SPI panels have no pixel clock, and their drivers fill in a dummy.
    let period = (pixels_with_blanking * 1_000_000).checked_div(kilohertz.into()).map(Duration::from_nanos);
    period.filter(|period| PLAUSIBLE.contains(period)).unwrap_or(SIXTY_HERTZ)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_period_comes_from_the_timings_unless_they_are_dummies() {
        assert_eq!(period_of(1980 * 750, 74_250), Duration::from_millis(20));
        assert_eq!(period_of(480 * 320, 1), SIXTY_HERTZ);
        assert_eq!(period_of(480 * 320, 0), SIXTY_HERTZ);
    }
}
