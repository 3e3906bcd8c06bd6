//! Picks the display to use. Card numbers change between boards and boots, so they never decide.

use std::path::{Path, PathBuf};
use std::{fmt, io};

use super::config::{Backend, DisplayConfig};
use super::error::{DisplayError, Fault};
use super::inventory::{
    CardInfo, Connection, ConnectorInfo, Device, FramebufferInfo, Inventory, ModeInfo, Origin,
};

/// How likely an output is to be the touch panel, the likeliest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Rank {
    Dsi,
    BuiltIn,
    SpiFramebuffer,
    Monitor,
    Firmware,
    Unsensed,
}

/// One way to show a picture.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Target {
    Connector { card: PathBuf, name: String, mode: ModeInfo },
    Framebuffer(PathBuf),
}

impl Target {
    pub fn device(&self) -> &Path {
        match self {
            Self::Connector { card: path, .. } | Self::Framebuffer(path) => path,
        }
    }
}

impl fmt::Display for Target {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Connector { card, name, mode } => write!(f, "{name} of {} ({mode})", card.display()),
            Self::Framebuffer(path) => write!(f, "{}", path.display()),
        }
    }
}

impl Inventory {
    /// What a screen with these settings would use.
    pub fn best(&self, config: &DisplayConfig) -> Result<Target, DisplayError> {
        Choice::new(self, config, None).best().cloned()
    }
}

#[derive(Debug)]
pub(super) struct Candidate {
    pub target: Target,
    /// The device that another program has, if that stands in the way.
    held: Option<PathBuf>,
    rank: Rank,
}

/// The outputs that the settings allow, the best first, and why the others are out.
#[derive(Debug, Default)]
pub(super) struct Choice {
    pub candidates: Vec<Candidate>,
    reasons: Vec<String>,
    forbidden: Option<PathBuf>,
}

impl Choice {
    /// Among equals, `current` stays first, so that plugging in a second monitor moves nothing.
    pub fn new(inventory: &Inventory, config: &DisplayConfig, current: Option<&Target>) -> Self {
        let mut choice = Self::default();
        let only = config.device.as_ref().map(|path| path.canonicalize().unwrap_or_else(|_| path.clone()));
        let allowed = |path: &PathBuf| only.as_ref().is_none_or(|only| only == path);
        let wants_fbdev = config.backend == Some(Backend::Fbdev);
        let wants_kms = !wants_fbdev && (config.backend.is_some() || config.connector.is_some());

        for card in inventory.cards.iter().filter(|card| !wants_fbdev && allowed(&card.path)) {
            if let Some(info) = choice.readable(card) {
                choice.add_card(&card.path, info, config);
            }
        }
        for framebuffer in inventory.framebuffers.iter().filter(|it| !wants_kms && allowed(&it.path)) {
            if let Some(info) = choice.readable(framebuffer) {
                choice.add_framebuffer(&framebuffer.path, info, inventory, wants_fbdev || only.is_some());
            }
        }
        if choice.candidates.is_empty() && choice.reasons.is_empty() {
            choice.reasons.push(match &config.device {
                Some(device) => {
                    format!("the settings ask for {}, which is no such display", device.display())
                }
                None if wants_fbdev => "there is no /dev/fb*".into(),
                None if wants_kms => "there is no /dev/dri/card*".into(),
                None => "there is no /dev/dri/card* and no /dev/fb*".into(),
            });
        }
        for ours in choice.candidates.iter_mut().filter(|candidate| Some(&candidate.target) == current) {
            ours.held = None;
        }
        choice.candidates.sort_by_key(|candidate| (candidate.rank, Some(&candidate.target) != current));
        choice
    }

    /// The best output, if it is free. A worse one never stands in for one that is held: that would
    /// put the picture on one screen and leave the touches on another.
    pub fn best(&self) -> Result<&Target, DisplayError> {
        match (self.candidates.first(), &self.forbidden) {
            (Some(Candidate { held: Some(device), .. }), _) => Err(self.error(Fault::Held(device.clone()))),
            (Some(best), _) => Ok(&best.target),
            (None, Some(device)) => Err(self.error(Fault::NoPermission(device.clone()))),
            (None, None) => Err(self.error(Fault::NoDisplay)),
        }
    }

    /// Takes the best output out of the running, because it could not be started.
    pub fn strike_best(&mut self, error: &io::Error) {
        let candidate = self.candidates.remove(0);
        self.reject(candidate.target.device(), error);
    }

    pub fn error(&self, fault: Fault) -> DisplayError {
        DisplayError { fault, reasons: self.reasons.clone() }
    }

    fn reject(&mut self, device: &Path, reason: impl fmt::Display) {
        self.reasons.push(format!("{}: {reason}", device.display()));
    }

    fn readable<'a, T>(&mut self, device: &'a Device<T>) -> Option<&'a T> {
        let error = match &device.info {
            Ok(info) => return Some(info),
            Err(error) => error,
        };
        if error.kind() == io::ErrorKind::PermissionDenied {
            self.forbidden.get_or_insert_with(|| device.path.clone());
        }
        self.reject(&device.path, error);
        None
    }

    fn add_card(&mut self, path: &Path, card: &CardInfo, config: &DisplayConfig) {
        if card.connectors.is_empty() {
            self.reject(path, format_args!("{} has no connectors", card.driver));
        }
        for connector in &card.connectors {
            match usable_mode(connector, config) {
                Ok(mode) => self.candidates.push(Candidate {
                    target: Target::Connector { card: path.into(), name: connector.name.clone(), mode },
                    held: card.held.then(|| path.into()),
                    rank: rank(card, connector),
                }),
                Err(reason) => self.reject(path, format_args!("{} {reason}", connector.name)),
            }
        }
    }

    fn add_framebuffer(
        &mut self,
        path: &Path,
        info: &FramebufferInfo,
        inventory: &Inventory,
        asked_for: bool,
    ) {
        let card =
            inventory.cards.iter().find(|card| matches!(&info.origin, Origin::Card(it) if *it == card.path));
        // Whatever keeps us from a card is no reason to go in by its back door.
        if card.is_some() && !asked_for {
            return;
        }
        if info.format.is_none() {
            let bits = info.bits_per_pixel;
            return self
                .reject(path, format_args!("its {bits}-bit pixels are not RGB565, XRGB8888 or XBGR8888"));
        }
        let held_card = card.filter(|card| card.info.as_ref().is_ok_and(|card| card.held));
        self.candidates.push(Candidate {
            target: Target::Framebuffer(path.into()),
            held: held_card.map(|card| card.path.clone()).or_else(|| info.held.then(|| path.into())),
            rank: if info.origin == Origin::Spi { Rank::SpiFramebuffer } else { Rank::Firmware },
        });
    }
}

fn usable_mode(connector: &ConnectorInfo, config: &DisplayConfig) -> Result<ModeInfo, String> {
    if let Some(wanted) = config.connector.as_ref().filter(|wanted| !is_named(&connector.name, wanted)) {
        return Err(format!("is not the {wanted} that the settings ask for"));
    }
    if connector.connection == Connection::Disconnected {
        return Err("is disconnected".into());
    }
    let preferred = connector.modes.first().ok_or("has no modes")?;
    let Some(wanted) = config.mode else { return Ok(*preferred) };
    let fits =
        |mode: &&ModeInfo| mode.size == wanted.size && wanted.hertz.is_none_or(|hertz| hertz == mode.hertz);
    connector
        .modes
        .iter()
        .find(fits)
        .copied()
        .ok_or_else(|| format!("has no mode {wanted}; it prefers {preferred}"))
}

/// Whether `wanted` is the connector's name, or the start of it up to a hyphen.
fn is_named(name: &str, wanted: &str) -> bool {
    name.split_at_checked(wanted.len()).is_some_and(|(start, rest)| {
        start.eq_ignore_ascii_case(wanted) && (rest.is_empty() || rest.starts_with('-'))
    })
}

fn rank(card: &CardInfo, connector: &ConnectorInfo) -> Rank {
    let is = |kind: &str| is_named(&connector.name, kind);
    match connector.connection {
        _ if card.driver == "simpledrm" => Rank::Firmware,
        _ if is("DSI") => Rank::Dsi,
        _ if ["DPI", "SPI", "LVDS", "eDP"].into_iter().any(is) => Rank::BuiltIn,
        Connection::Connected => Rank::Monitor,
        _ => Rank::Unsensed,
    }
}

#[cfg(test)]
mod tests;
