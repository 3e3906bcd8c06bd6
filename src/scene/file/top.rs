//! The keys at the top of a scene, apart from its colours.

use super::Reading;
use super::actions::{Steps, Supply};
use super::arrangement::Arrangement;
use super::lock::LockSpec;
use super::triggers::Trigger;
use super::view::ACTIONS;
use crate::base::text_file::read_asset;
use crate::draw::text::Fonts;
use crate::geometry::Size;
use crate::hid::RemoteCommand;
use crate::scene::keys::{Computed, Field, Read, Schema, Table, shape};
use crate::ui::Layout;
use crate::widgets::KeyboardLayout;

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

#[derive(Debug)]
pub(in crate::scene) struct Top {
    pub arrangement: Computed<Arrangement>,
    pub design_size: Option<Size>,
    /// The contents of the fallback fonts' files.
    pub fonts: Vec<Vec<u8>>,
    pub keyboard_layout: Option<KeyboardLayout>,
    pub show_touches: bool,
    pub lock: Option<LockSpec>,
    pub on_shake: Option<Steps>,
    pub on_remote: Vec<(&'static str, RemoteCommand, Steps)>,
    pub actions: Vec<(String, Steps)>,
    pub triggers: Vec<Trigger>,
}

impl Reading<'_, '_> {
    pub(super) fn top(&self, table: &Table) -> Top {
        table.allow("format", Schema::Whole(1, 2), "2. Without it, the file is in [format 1](upgrading.md).");
        table.allow("view", Schema::List(&Schema::Table("view")), "the [views](#any-view) in the window");
        table.allow("value", Schema::Named(&Schema::Table("value")), "[values](#value), by name");
        table.allow(
            "style",
            Schema::Named(&Schema::Table("style")),
            "[look](#look) and [layout](#layout) keys, by name",
        );
        let (design_size, triggers) =
            if table.is_format_2() { self.format_2_keys(table) } else { (None, None) };
        let fonts = table.read(
            "fonts",
            shape::of(Schema::OneOrMore(&Schema::Text), |field| field.at_most(MOST_FONTS, "fonts")?.into_iter().map(font).collect()),
            "TrueType or OpenType files, for characters that the [built-in fonts](pictures.md#signs) lack. Colour emoji are not drawn.",
        );
        let lock = table.allow("lock", Schema::Table("lock"), "a [PIN](#lock) for the panel");
        let remote =
            table.allow("on_remote", Schema::Table("on_remote"), "actions by [media key](#on_remote)");
        Top {
            design_size,
            fonts: fonts.unwrap_or_default(),
            keyboard_layout: table.read(
                "keyboard_layout",
                shape::keyboard_layout(),
                "the letters of the [on-screen keyboard](text.md#keyboards) (the usual ones for `locale`)",
            ),
            show_touches: table.read(
                "show_touches",
                shape::flag(),
                "draws each finger, tied to its view (false)",
            ) == Some(true),
            lock: lock.and_then(|field| LockSpec::read(&field.reader.keep(field.table())?)),
            on_shake: table
                .take("on_shake", ACTIONS, "actions for a shake", |field| self.steps(field, Supply::Nothing)),
            on_remote: remote
                .and_then(|field| field.reader.keep(field.table()))
                .map(|it| self.remote(&it))
                .unwrap_or_default(),
            actions: self.steps_by_name(table),
            triggers: triggers.unwrap_or_default(),
            arrangement: Computed::read(
                Arrangement::new(Layout::column().padding(16.0)),
                [table],
                Arrangement::read,
            ),
        }
    }

    fn format_2_keys(&self, table: &Table) -> (Option<Size>, Option<Vec<Trigger>>) {
        table.allow(
            "component",
            Schema::Named(&Schema::Table("component")),
            "views with `params`, by the name that `kind` gives",
        );
        table.allow("include", Schema::OneOrMore(&Schema::Text), "files of components, styles and values");
        let size = shape::of(Schema::List(&Schema::Number(16.0, 16_384.0)), |field| {
            let [width, height] =
                field.exactly("[width, height]")?.map(|side| side.number_in(16.0..=16_384.0));
            Ok(Size::new(width? as f32, height? as f32))
        });
        (
            table.read("design_size", size, "`[width, height]` of the screen that it was written for. Lengths and text then scale with the screen."),
            table.take("trigger", Schema::List(&Schema::Table("trigger")), "[triggers](#trigger)", |field| self.triggers(field)),
        )
    }

    pub(super) fn remote(&self, table: &Table) -> Vec<(&'static str, RemoteCommand, Steps)> {
        let handler = |(key, command)| {
            Some((key, command, table.take(key, ACTIONS, "", |field| self.steps(field, Supply::Nothing))?))
        };
        let handlers = REMOTE_COMMANDS.into_iter().filter_map(handler).collect();
        table.finish("remote command");
        handlers
    }
}

fn font(field: Field) -> Read<Vec<u8>> {
    let bytes = read_asset(&field.path()?).map_err(|cause| field.error(cause.to_string()))?;
    Fonts::new().add_fallback(bytes.clone()).map_err(|cause| field.error(cause))?;
    Ok(bytes)
}
