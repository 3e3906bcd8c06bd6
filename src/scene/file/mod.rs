//! From the text of a scene to plain data. Whatever gets through here can be shown.

pub(super) mod actions;
pub(super) mod appearance;
mod arrangement;
pub(super) mod clock;
mod condition;
mod exposure;
mod hints;
mod images;
pub(super) mod kind;
mod links;
pub(super) mod lock;
pub(super) mod names;
pub(super) mod outline;
mod palette;
mod reader;
mod styles;
mod suspicion;
pub(super) mod template;
mod top;
mod values;
pub(super) mod view;
mod words;

use std::cell::RefCell;
use std::path::Path;

use rustc_hash::FxHashMap;

use actions::Steps;
use arrangement::Arrangement;
use images::Images;
use lock::LockSpec;
use names::Name;
use outline::{Outline, ViewIndex};
use palette::Palette;
use reader::{Document, Field};
use styles::Styles;
pub(super) use top::Top;
use values::ValueSpec;
use view::ViewSpec;

use crate::base::text_file::{Diagnostic, TextFile};
use crate::base::wiring::Wiring;
use crate::ui::{Layout, Theme};

const FORMAT: f64 = 1.0;
const SIZE_LIMIT_MIB: u64 = 16;

/// A scene file that has no mistake in it.
#[derive(Clone, Debug)]
pub(crate) struct Scene {
    pub(super) palette: Palette,
    pub(super) arrangement: Arrangement,
    pub(super) top: Top,
    pub(super) views: Vec<ViewSpec>,
    /// Parents before their children.
    pub(super) order: Vec<ViewIndex>,
    pub(super) main_pages: Option<ViewIndex>,
    pub(super) values: Vec<ValueSpec>,
    value_indices: FxHashMap<Name, usize>,
    pub(super) images: Images,
    pub(super) wiring: Wiring,
    pub(super) needs_offline_badge: bool,
}

/// What the parts of a file need to know of each other while it is read.
struct Reading<'a> {
    /// Where relative paths start.
    folder: &'a Path,
    palette: Palette,
    styles: Styles<'a>,
    outline: Outline<'a>,
    main_pages: Option<ViewIndex>,
    has_pin: bool,
    images: RefCell<Images>,
    all_steps: RefCell<Vec<Steps>>,
}

fn window_arrangement() -> Arrangement {
    Arrangement::new(Layout::column().padding(16.0))
}

impl Scene {
    pub fn load(path: &Path) -> Result<Self, Diagnostic> {
        Self::parse_file(&TextFile::read(path, SIZE_LIMIT_MIB)?, path)
    }

    /// For a command that runs once, which can wait for a pipe and for every picture.
    pub fn load_fully(path: &Path) -> Result<Self, Diagnostic> {
        Self::parse_file(&TextFile::read_stream(path, SIZE_LIMIT_MIB)?, path)?.check_pictures()
    }

    /// The same, with warnings of what is only suspect.
    pub fn review(path: &Path) -> Result<(Self, Vec<Diagnostic>), Diagnostic> {
        let source = TextFile::read_stream(path, SIZE_LIMIT_MIB)?;
        let scene = Self::parse_file(&source, path)?.check_pictures()?;
        scene.warnings(&source).map(|warnings| (scene, warnings))
    }

    fn parse_file(source: &TextFile, path: &Path) -> Result<Self, Diagnostic> {
        let path = std::path::absolute(path).unwrap_or_else(|_| path.into());
        Self::parse(source, path.parent().unwrap_or(Path::new("")))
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

    pub fn stand_in_for_text(source: Option<&TextFile>) -> Self {
        let lock = source.and_then(LockSpec::salvage);
        Self {
            palette: Palette::new(Theme::DARK),
            arrangement: window_arrangement(),
            top: Top { lock, ..Top::default() },
            views: Vec::new(),
            order: Vec::new(),
            main_pages: None,
            values: Vec::new(),
            value_indices: FxHashMap::default(),
            images: Images::default(),
            wiring: Wiring { is_provisional: true, ..Wiring::default() },
            needs_offline_badge: false,
        }
    }

    /// Relative paths start from `folder`.
    pub fn parse(source: &TextFile, folder: &Path) -> Result<Self, Diagnostic> {
        let document = Document::parse(source)?;
        let table = document.table()?;
        // First, so that a newer file is refused for its format and not for a key that is new in it.
        if let Some(field) = table.get("format").filter(|field| field.number().ok() != Some(FORMAT)) {
            return Err(field.error(format!(
                "this touchchain reads only scene format {FORMAT}; a later format needs an upgrade"
            )));
        }
        let built_in_styles = TextFile::new("the built-in styles", styles::BUILT_IN);
        let built_in_styles = Document::parse(&built_in_styles)?;
        let palette = Palette::read(&table)?;
        let mut arrangement = window_arrangement();
        arrangement.read(&table)?;
        let [styles, views, values] = ["style", "view", "value"].map(|key| table.get(key));
        Top::KEYS.into_iter().for_each(|key| _ = table.get(key));
        // Before the views, so that a misspelt [style] is not blamed on those that use it.
        table.finish("key")?;

        let outline = Outline::read(views)?;
        let reading = Reading {
            folder,
            styles: Styles::read(&built_in_styles.table()?, styles.map(Field::table).transpose()?, &palette)?,
            palette,
            main_pages: outline.main_pages(),
            outline,
            has_pin: table.get("lock").is_some(),
            images: RefCell::default(),
            all_steps: RefCell::default(),
        };
        let top = reading.top(&table)?;
        let values: Vec<ValueSpec> =
            values.map(|field| reading.values(field)).transpose()?.unwrap_or_default();
        let views: Vec<ViewSpec> = (0..reading.outline.entries.len())
            .map(|index| reading.view(ViewIndex(index)))
            .collect::<Result<_, _>>()?;
        let steps = reading.all_steps.take();
        Ok(Self {
            // A file with nothing in it has most likely been caught in mid-save.
            wiring: Wiring {
                is_provisional: table.fields().is_empty(),
                ..links::wiring(&views, &values, &steps)
            },
            needs_offline_badge: links::needs_offline_badge(&views, &values, &steps),
            palette: reading.palette,
            arrangement,
            top,
            views,
            order: reading.outline.order,
            main_pages: reading.main_pages,
            value_indices: values
                .iter()
                .enumerate()
                .map(|(index, spec)| (spec.name.clone(), index))
                .collect(),
            values,
            images: reading.images.take(),
        })
    }

    /// Whether its file had nothing in it, or could not be read.
    pub fn is_blank(&self) -> bool {
        self.wiring.is_provisional
    }

    pub fn view_count(&self) -> usize {
        self.views.len()
    }
}
