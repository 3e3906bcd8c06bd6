//! From the text of a scene to templates and plain data. Whatever gets through here can be shown.

pub(super) mod actions;
pub(super) mod appearance;
mod arrangement;
pub(super) mod binding;
mod components;
mod derivation;
pub(super) mod description;
mod exposure;
mod images;
mod includes;
pub(super) mod lock;
pub(super) mod names;
mod nesting;
pub(super) mod outline;
pub(super) mod repetition;
mod styles;
mod suspicion;
mod top;
mod touch;
pub(super) mod triggers;
pub(super) mod values;
pub(super) mod view;
mod words;

use std::cell::{Cell, RefCell};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use actions::Verb;
use components::Components;
use images::Images;
use includes::Documents;
use lock::LockSpec;
use outline::{Outline, TemplateId};
use styles::Styles;
pub(super) use suspicion::Warnings;
pub(super) use top::Top;
use values::ValueSpec;
use view::Template;

use super::expression::{Format, Name};
use super::keys::{Palette, Reader};
use crate::base::text_file::{Diagnostic, TextFile};
use crate::base::wiring::{FeedSource, builtin};
use crate::paint::stage::Design;

const SIZE_LIMIT_MIB: u64 = 16;

/// A scene file that has no mistake in it.
#[derive(Debug)]
pub(crate) struct Scene {
    pub(super) format: Format,
    pub(super) palette: Arc<Palette>,
    pub(super) top: Top,
    pub(super) templates: Vec<Arc<Template>>,
    /// Those in the window itself.
    pub(super) roots: Vec<TemplateId>,
    pub(super) main_pages: Option<TemplateId>,
    pub(super) values: Vec<ValueSpec>,
    value_indices: FxHashMap<Name, usize>,
    /// Those with an `expr`, each after all that it reads.
    pub(super) derived: Vec<usize>,
    /// Every value that is named anywhere.
    pub(super) mentioned: FxHashSet<Name>,
    images: Images,
    includes: Vec<PathBuf>,
    is_blank: bool,
    pub(super) needs_offline_badge: bool,
}

/// Why a scene does not load.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{mistakes}")]
pub(crate) struct Refusal {
    pub mistakes: Diagnostic,
    /// Mending one of these may be all that it takes.
    pub includes: Vec<PathBuf>,
}

impl From<Diagnostic> for Refusal {
    fn from(mistakes: Diagnostic) -> Self {
        Self { mistakes, includes: Vec::new() }
    }
}

/// What the parts of a file need to know of each other while it is read.
struct Reading<'r, 'a> {
    styles: &'r Styles<'a>,
    outline: &'r Outline<'a>,
    /// Each value that is declared, with whether it has an `expr`.
    declared: &'r FxHashMap<Name, bool>,
    has_pin: bool,
    images: RefCell<Images>,
    publishes: Cell<bool>,
}

impl Scene {
    pub fn load(path: &Path) -> Result<Self, Refusal> {
        Self::parse(&TextFile::read(path, SIZE_LIMIT_MIB)?, &folder_of(path))
    }

    /// For a command that runs once, which can wait for a pipe and for every picture.
    pub fn load_fully(path: &Path) -> Result<Self, Refusal> {
        Self::parse_fully(&TextFile::read_stream(path, SIZE_LIMIT_MIB)?, &folder_of(path))
    }

    pub(super) fn parse_fully(text: &TextFile, folder: &Path) -> Result<Self, Refusal> {
        Self::parse(text, folder)?.check_pictures()
    }

    /// The same, with warnings of what is only suspect.
    pub(super) fn load_with(path: &Path, warnings: &mut Warnings) -> Result<Self, Refusal> {
        let text = TextFile::read_stream(path, SIZE_LIMIT_MIB)?;
        Self::parse_with(&text, &folder_of(path), Some(warnings))?.check_pictures()
    }

    /// The Pi status panel, which needs no set-up.
    pub fn built_in() -> Self {
        Self::embedded(include_str!("../../../config/scene.toml"))
    }

    pub fn demo() -> Self {
        Self::embedded(include_str!("../../cli/demo/scene.toml"))
    }

    fn embedded(text: &str) -> Self {
        Self::parse(&TextFile::new("the built-in scene", text), Path::new(""))
            .expect("the tests load every built-in scene")
    }

    /// An empty window in place of a file that does not load, with as much of its lock as can be made out.
    pub fn stand_in_for(path: &Path) -> Self {
        Self::stand_in_for_text(TextFile::read(path, SIZE_LIMIT_MIB).ok().as_ref())
    }

    pub fn stand_in_for_text(text: Option<&TextFile>) -> Self {
        let mut scene = Self::embedded("");
        scene.top.lock = text.and_then(LockSpec::salvage);
        scene
    }

    /// Relative paths start from `folder`.
    pub fn parse(text: &TextFile, folder: &Path) -> Result<Self, Refusal> {
        Self::parse_with(text, folder, None)
    }

    pub(super) fn parse_with(
        text: &TextFile,
        folder: &Path,
        warnings: Option<&mut Warnings>,
    ) -> Result<Self, Refusal> {
        let reader = Reader::new(Arc::default());
        let documents = Documents::gather(text, folder, &reader)?;
        let verdict =
            || reader.verdict().map_err(|mistakes| Refusal { mistakes, includes: documents.paths.clone() });
        if documents.lacks_a_file {
            verdict()?;
        }
        let scene = Self::read(&documents, &reader, warnings);
        verdict().map(|()| scene)
    }

    /// It goes on past each mistake, so the scene means nothing unless the reader has none.
    fn read(documents: &Documents, reader: &Reader, warnings: Option<&mut Warnings>) -> Self {
        let table = documents.main.table(reader);
        reader.palette.replace(Arc::new(Palette::read(&table)));
        let value_fields = documents.named("value", reader);
        reader.initials.replace(values::plain_initials(&value_fields));
        let styles = Styles::read(documents, reader);
        let components = Components::read(documents.named("component", reader));
        let outline = Outline::read(table.field("view"), &components, reader);
        let (values, derived) = values::read_all(&value_fields, reader);
        let declared = values.iter().map(|value| (value.name.clone(), value.expr.is_some())).collect();
        let reading = Reading::new(&styles, &outline, &declared, table.has("lock"));

        let templates = reading.templates(reader);
        let shows_online = reader.mentions.borrow().contains_key(builtin::ONLINE);
        let top = reading.top(&table);
        table.finish("key");
        let mentions = reader.mentions.take();
        for spare in Outline::of_unused(&components, reader) {
            Reading::new(&styles, &spare, &declared, reading.has_pin).templates(reader);
        }

        let is_linked = |value: &ValueSpec| {
            value.publication.is_some()
                || value.feed.as_ref().is_some_and(|feed| matches!(feed.source, FeedSource::Mqtt { .. }))
        };
        let names = values.iter().map(|value| value.name.clone());
        let scene = Self {
            format: table.whole.format(),
            palette: reader.palette.borrow().clone(),
            top,
            templates,
            roots: outline.roots.clone(),
            main_pages: outline.main_pages,
            value_indices: names.clone().zip(0..).collect(),
            mentioned: mentions.keys().cloned().chain(names).collect(),
            needs_offline_badge: !shows_online && (reading.publishes.get() || values.iter().any(is_linked)),
            values,
            derived,
            images: reading.images.take(),
            includes: documents.paths.clone(),
            // A file with nothing in it has most likely been caught in mid-save.
            is_blank: table.fields().is_empty(),
        };
        if let Some(warnings) = warnings.filter(|_| reader.is_clean()) {
            suspicion::review(&scene, &table, &outline, &value_fields, &mentions, warnings);
        }
        scene
    }

    /// Whether its file had nothing in it, or could not be read.
    pub fn is_blank(&self) -> bool {
        self.is_blank
    }

    pub fn includes(&self) -> &[PathBuf] {
        &self.includes
    }

    /// As they are written: one with a `for` counts once.
    pub fn view_count(&self) -> usize {
        self.templates.len()
    }

    /// A scene with `portrait` keys is meant for both ways up.
    pub(super) fn design(&self) -> Option<Design> {
        let mut arrangements = self.templates.iter().map(|it| &it.arrangement).chain([&self.top.arrangement]);
        Some(Design {
            size: self.top.design_size?,
            turns: arrangements.any(|it| it.at_rest().differs_in_portrait()),
        })
    }

    /// The name in each `send` action, as often as it is written.
    pub(super) fn sent_names(&self) -> impl Iterator<Item = &str> {
        let top = &self.top;
        let handlers = self.templates.iter().flat_map(|view| &view.handlers).map(|(_, steps)| steps);
        let actions = self.templates.iter().flat_map(|view| &view.actions).chain(&top.actions);
        let lists = handlers
            .chain(actions.map(|(_, steps)| steps))
            .chain(&top.on_shake)
            .chain(top.on_remote.iter().map(|(.., steps)| steps))
            .chain(top.triggers.iter().map(|trigger| &trigger.steps));
        lists.flat_map(|steps| steps.iter()).filter_map(|step| match &step.verb {
            Verb::Send(name, _) => Some(&**name),
            _ => None,
        })
    }

    pub(super) fn template(&self, id: TemplateId) -> &Arc<Template> {
        &self.templates[id.0]
    }
}

impl<'r, 'a> Reading<'r, 'a> {
    fn new(
        styles: &'r Styles<'a>,
        outline: &'r Outline<'a>,
        declared: &'r FxHashMap<Name, bool>,
        has_pin: bool,
    ) -> Self {
        Self { styles, outline, declared, has_pin, images: RefCell::default(), publishes: Cell::new(false) }
    }

    fn templates(&self, reader: &Reader) -> Vec<Arc<Template>> {
        let ids = (0..self.outline.entries.len()).map(TemplateId).take_while(|_| !reader.has_had_enough());
        ids.map(|id| Arc::new(self.template(id, &self.outline.entries[id.0].table()))).collect()
    }
}

fn folder_of(path: &Path) -> PathBuf {
    let path = std::path::absolute(path).unwrap_or_else(|_| path.into());
    path.parent().unwrap_or(Path::new("")).into()
}
