//! A description of the machine's cards and framebuffers, as plain data.

use std::path::{Path, PathBuf};
use std::{fmt, fs, io};

use super::copy::PixelFormat;
use super::fbdev;
use super::kms::Card;
use crate::geometry::{PixelSize, Rotation};

pub(super) const DEVICE_FOLDER: &str = "/dev";
pub(super) const CARD_FOLDER: &str = "/dev/dri";

/// Everything that might show a picture.
#[derive(Debug, Default)]
pub(crate) struct Inventory {
    pub(super) cards: Vec<Device<CardInfo>>,
    pub(super) framebuffers: Vec<Device<FramebufferInfo>>,
}

#[derive(Debug)]
pub(super) struct Device<T> {
    pub path: PathBuf,
    pub info: io::Result<T>,
}

#[derive(Debug)]
pub(super) struct CardInfo {
    pub driver: String,
    /// Whether another program is its DRM master.
    pub held: bool,
    /// Empty on a card that only renders, such as the Pi's `v3d`.
    pub connectors: Vec<ConnectorInfo>,
}

#[derive(Debug)]
pub(super) struct ConnectorInfo {
    pub name: String,
    pub connection: Connection,
    /// The preferred one comes first.
    pub modes: Vec<ModeInfo>,
    pub orientation: Rotation,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Connection {
    Connected,
    Disconnected,
    /// The connector cannot sense it, like the Pi's composite output.
    Unknown,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct ModeInfo {
    pub size: PixelSize,
    pub hertz: u32,
}

#[derive(Debug)]
pub(super) struct FramebufferInfo {
    pub driver: String,
    pub size: PixelSize,
    pub bits_per_pixel: u32,
    /// `None` if we cannot write its pixels.
    pub format: Option<PixelFormat>,
    pub held: bool,
    pub origin: Origin,
}

/// What is behind a framebuffer.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Origin {
    /// It is only another way in to this card.
    Card(PathBuf),
    Spi,
    /// Mostly the firmware's, which lasts until a real driver loads.
    Other,
}

/// Looks at every card and framebuffer, and changes nothing on them.
pub(crate) fn list() -> Inventory {
    Inventory::take(None)
}

impl Inventory {
    pub fn is_empty(&self) -> bool {
        self.cards.is_empty() && self.framebuffers.is_empty()
    }

    /// Like [`list`], while we hold `ours`: opened again, it would seem held by another.
    pub(super) fn take(ours: Option<&Card>) -> Self {
        let card = |path: PathBuf| {
            let info = match ours.filter(|card| card.path() == path) {
                Some(card) => card.describe(),
                None => Card::open(&path).and_then(|card| card.describe()),
            };
            Device { path, info }
        };
        let framebuffer = |path: PathBuf| Device { info: fbdev::describe(&path), path };
        Self {
            cards: numbered(Path::new(CARD_FOLDER), "card").into_iter().map(card).collect(),
            framebuffers: numbered(Path::new(DEVICE_FOLDER), "fb").into_iter().map(framebuffer).collect(),
        }
    }
}

/// The entries of `folder` whose names are `prefix` and a number, by number.
pub(super) fn numbered(folder: &Path, prefix: &str) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    let mut found: Vec<(u32, PathBuf)> = entries
        .filter_map(|entry| {
            Some((entry.file_name().to_str()?.strip_prefix(prefix)?.parse().ok()?, entry.path()))
        })
        .collect();
    found.sort();
    found.into_iter().map(|(_, path)| path).collect()
}

impl fmt::Display for ModeInfo {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}@{}", self.size, self.hertz)
    }
}

impl fmt::Display for ConnectorInfo {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let connection = match self.connection {
            Connection::Connected => "connected",
            Connection::Disconnected => "disconnected",
            Connection::Unknown => "perhaps connected",
        };
        write!(f, "{}: {connection}", self.name)?;
        if let Some(mode) = self.modes.first() {
            write!(f, ", {mode}")?;
        }
        if self.orientation != Rotation::None {
            write!(f, ", upright at rotate = {}", self.orientation.degrees())?;
        }
        Ok(())
    }
}

/// A line for each device, and an indented one for each connector.
impl fmt::Display for Inventory {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let held = |held| if held { ", held by another program" } else { "" };
        for Device { path, info } in &self.cards {
            match info {
                Ok(card) => {
                    let useless =
                        if card.connectors.is_empty() { ", no connectors" } else { held(card.held) };
                    writeln!(f, "{}: {}{useless}", path.display(), card.driver)?;
                    card.connectors.iter().try_for_each(|connector| writeln!(f, "  {connector}"))?;
                }
                Err(error) => writeln!(f, "{}: {error}", path.display())?,
            }
        }
        for Device { path, info } in &self.framebuffers {
            write!(f, "{}: ", path.display())?;
            match info {
                Ok(it) => {
                    write!(f, "{}, {}, {} bits{}", it.driver, it.size, it.bits_per_pixel, held(it.held))?;
                    if let Origin::Card(card) = &it.origin {
                        write!(f, ", part of {}", card.display())?;
                    }
                    writeln!(f)?;
                }
                Err(error) => writeln!(f, "{error}")?,
            }
        }
        if self.is_empty() {
            writeln!(f, "no cards in {CARD_FOLDER}, and no framebuffers")?;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn cards_are_listed_by_number_without_the_other_nodes() {
        let folder = tempfile::tempdir().unwrap();
        for name in ["card10", "renderD128", "card2", "card0-DSI-1"] {
            fs::write(folder.path().join(name), "").unwrap();
        }
        assert_eq!(numbered(folder.path(), "card"), ["card2", "card10"].map(|name| folder.path().join(name)));
    }
}
