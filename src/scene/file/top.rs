//! The keys at the top of a scene that are not about colour or layout.

use super::Reading;
use super::actions::Steps;
use super::lock::LockSpec;
use super::reader::{Field, Read, Table};
use crate::base::text_file::read_asset;
use crate::draw::text::Fonts;
use crate::hid::RemoteCommand;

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

impl Top {
    pub(super) const KEYS: [&str; 6] =
        ["fonts", "show_touches", "lock", "on_shake", "on_remote", "on_action"];
}

impl Reading<'_> {
    pub(super) fn top(&self, table: &Table) -> Read<Top> {
        Ok(Top {
            fonts: table.read("fonts", |field| self.fonts(field))?.unwrap_or_default(),
            show_touches: table.flag("show_touches", false)?,
            lock: table.read("lock", LockSpec::read)?,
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
