//! The keys at the top of a scene that are not about colour or layout.

use std::time::Duration;

use super::Reading;
use super::actions::Steps;
use super::reader::{Field, Read, Table};
use crate::hid::RemoteCommand;
use crate::source::read_asset;
use crate::text::Fonts;

const MOST_FONTS: usize = 8;
const REMOTE_COMMANDS: [(&str, RemoteCommand); 10] = [
    ("play", RemoteCommand::Play),
    ("pause", RemoteCommand::Pause),
    ("stop", RemoteCommand::Stop),
    ("toggle_play_pause", RemoteCommand::TogglePlayPause),
    ("next_track", RemoteCommand::NextTrack),
    ("previous_track", RemoteCommand::PreviousTrack),
    ("begin_seeking_backward", RemoteCommand::BeginSeekingBackward),
    ("end_seeking_backward", RemoteCommand::EndSeekingBackward),
    ("begin_seeking_forward", RemoteCommand::BeginSeekingForward),
    ("end_seeking_forward", RemoteCommand::EndSeekingForward),
];

#[derive(Clone, Debug, Default)]
pub(in crate::scene) struct Top {
    /// The contents of the fallback fonts' files.
    pub fonts: Vec<Vec<u8>>,
    pub show_touches: bool,
    pub lock: Option<LockSpec>,
    pub on_shake: Option<Steps>,
    pub on_remote: Vec<(&'static str, RemoteCommand, Steps)>,
    pub actions: Vec<(String, Steps)>,
}

#[derive(Clone, Debug)]
pub(in crate::scene) struct LockSpec {
    pub pin: String,
    pub title: Option<String>,
    pub at_start: bool,
    /// With no input for this long, the panel locks.
    pub after: Option<Duration>,
}

impl Top {
    pub(super) const KEYS: [&str; 6] =
        ["fonts", "show_touches", "lock", "on_shake", "on_remote", "on_action"];
}

impl Reading<'_> {
    pub(super) fn top(&self, table: &Table) -> Read<Top> {
        Ok(Top {
            fonts: table.read("fonts", |field| self.fonts(field))?.unwrap_or_default(),
            show_touches: table.flag("show_touches", false)?,
            lock: table.read("lock", lock)?,
            on_shake: table.read("on_shake", |field| self.steps_without_value(field))?,
            on_remote: table.read("on_remote", |field| self.remote(field))?.unwrap_or_default(),
            actions: table.read("on_action", |field| self.steps_by_name(field))?.unwrap_or_default(),
        })
    }

    fn fonts(&self, field: Field) -> Read<Vec<Vec<u8>>> {
        let font = |field: Field| {
            let bytes = read_asset(&self.folder.join(field.text()?))
                .map_err(|cause| field.error(cause.to_string()))?;
            Fonts::new().add_fallback(bytes.clone()).map_err(|cause| field.error(cause))?;
            Ok(bytes)
        };
        match field.one_or_more() {
            many if many.len() > MOST_FONTS => {
                Err(field.error(format!("that is over the limit of {MOST_FONTS} fonts")))
            }
            fonts => fonts.into_iter().map(font).collect(),
        }
    }

    fn remote(&self, field: Field) -> Read<Vec<(&'static str, RemoteCommand, Steps)>> {
        let (table, mut handlers) = (field.table()?, Vec::new());
        for (key, command) in REMOTE_COMMANDS {
            handlers.extend(table.read(key, |field| Ok((key, command, self.steps_without_value(field)?)))?);
        }
        table.finish("remote command")?;
        Ok(handlers)
    }
}

fn lock(field: Field) -> Read<LockSpec> {
    let table = field.table()?;
    let is_pin =
        |text: &&str| (4..=12).contains(&text.len()) && text.bytes().all(|byte| byte.is_ascii_digit());
    // The error may end up on the screen, so it points at the table and does not quote the pin's line.
    let pin = table.get("pin").and_then(Field::as_str).filter(is_pin);
    let title = table.read("title", Field::text)?.map(str::to_owned);
    let at_start = table.flag("at_start", true)?;
    let after = table.read("after", |field| field.seconds(1.0..=604_800.0))?;
    table.finish("lock key")?;
    let pin = pin.ok_or_else(|| {
        table.error("a lock needs a `pin` of 4 to 12 digits in quotes, such as pin = \"2580\"")
    })?;
    Ok(LockSpec { pin: pin.into(), title, at_start, after })
}
