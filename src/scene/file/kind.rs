//! The kinds of view, and the keys that only some of them take.

use std::path::PathBuf;

use super::Reading;
use super::clock::ClockFormat;
use super::outline::ViewIndex;
use super::reader::{Field, Read, Table};
use super::template::Template;
use super::view::Trigger;
use crate::base::value::Value;
use crate::draw::Icon;
use crate::widgets::{Deceleration, Fit, KeyboardKind, NumberLimits, NumberRange};

const MOST_OPTIONS: usize = 64;
const FITS: [(&str, Fit); 3] = [("contain", Fit::Contain), ("cover", Fit::Cover), ("fill", Fit::Fill)];
const KEYBOARDS: [(&str, KeyboardKind); 3] =
    [("text", KeyboardKind::Text), ("number", KeyboardKind::Number), ("none", KeyboardKind::None)];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum KindName {
    View,
    Label,
    Clock,
    Image,
    Button,
    Switch,
    Slider,
    Stepper,
    Segmented,
    TextField,
    Gauge,
    Progress,
    Sparkline,
    Scroll,
    List,
    Pages,
    Tabs,
}

impl KindName {
    const ALL: [(&str, Self); 17] = [
        ("view", Self::View),
        ("label", Self::Label),
        ("clock", Self::Clock),
        ("image", Self::Image),
        ("button", Self::Button),
        ("switch", Self::Switch),
        ("slider", Self::Slider),
        ("stepper", Self::Stepper),
        ("segmented", Self::Segmented),
        ("text_field", Self::TextField),
        ("gauge", Self::Gauge),
        ("progress", Self::Progress),
        ("sparkline", Self::Sparkline),
        ("scroll", Self::Scroll),
        ("list", Self::List),
        ("pages", Self::Pages),
        ("tabs", Self::Tabs),
    ];

    pub fn read(field: Field) -> Read<Self> {
        field.choice("kind", &Self::ALL)
    }

    pub fn word(self) -> &'static str {
        Self::ALL[self as usize].0
    }

    pub fn takes_icon(self) -> bool {
        matches!(self, Self::View | Self::Label | Self::Clock | Self::Button | Self::Switch | Self::Slider)
    }

    pub fn takes_text(self) -> bool {
        (self.takes_icon() && self != Self::Clock)
            || matches!(self, Self::Stepper | Self::Gauge | Self::TextField)
    }

    /// Whether a finger can change its value.
    pub fn is_editable(self) -> bool {
        use KindName::*;
        matches!(self, Switch | Slider | Stepper | Segmented | TextField | Pages | Tabs)
    }

    pub fn shows_a_value(self) -> bool {
        !matches!(self, Self::View | Self::Clock | Self::Image | Self::Scroll | Self::Tabs)
    }
}

#[derive(Clone, Debug)]
pub(in crate::scene) enum Kind {
    View,
    Label { max_lines: Option<u16> },
    Clock(ClockFormat),
    Image { path: Option<PathBuf>, fit: Fit },
    Button,
    Switch,
    Slider { range: NumberRange, vertical: bool },
    Stepper(NumberRange),
    Segmented(Vec<Choice>),
    TextField { placeholder: String, password: bool, keyboard: KeyboardKind, limits: Option<NumberLimits> },
    Gauge { range: NumberRange, caption: Template },
    Progress(NumberRange),
    Sparkline { samples: usize, min: Option<f64>, max: Option<f64> },
    Scroll { horizontal: bool, deceleration: Deceleration },
    List { row_height: f32, deceleration: Deceleration },
    Pages { dots: bool, swipe: bool },
    Tabs { pages: ViewIndex, choices: Vec<Choice> },
}

impl Kind {
    /// The keys that fire when a finger changes such a control. A guard on any of them holds the change back.
    pub fn changing_triggers(&self) -> &'static [Trigger] {
        use Trigger::{Change, Press, Release, Submit, Tap};
        match self {
            Self::Button => &[Press, Release, Tap],
            Self::Switch | Self::Stepper(_) | Self::Segmented(_) | Self::Tabs { .. } => &[Change, Tap],
            Self::Slider { .. } => &[Press, Change, Release, Tap],
            Self::TextField { .. } => &[Change, Submit],
            Self::Pages { .. } => &[Change],
            _ => &[],
        }
    }
}

/// One segment or tab.
#[derive(Clone, Debug)]
pub(in crate::scene) struct Choice {
    pub text: String,
    pub icon: Option<Icon>,
    pub value: Value,
}

impl Reading<'_> {
    pub(super) fn kind(&self, name: KindName, table: &Table) -> Read<Kind> {
        Ok(match name {
            KindName::View => Kind::View,
            KindName::Label => {
                Kind::Label { max_lines: table.read("max_lines", |field| field.count(1..=1000))? }
            }
            KindName::Clock => Kind::Clock(ClockFormat::read(table)?),
            KindName::Image => {
                let is_optional = table.flag("optional", false)?;
                Kind::Image {
                    path: table.read("path", |field| {
                        self.images.borrow_mut().add(field, self.folder, is_optional)
                    })?,
                    fit: table.read("fit", |field| field.choice("fit", &FITS))?.unwrap_or_default(),
                }
            }
            KindName::Button => Kind::Button,
            KindName::Switch => Kind::Switch,
            KindName::Slider => {
                Kind::Slider { range: range(table)?, vertical: table.flag("vertical", false)? }
            }
            KindName::Stepper => Kind::Stepper(range(table)?),
            KindName::Segmented => Kind::Segmented(table.read("options", options)?.unwrap_or_default()),
            KindName::TextField => text_field(table)?,
            KindName::Gauge => Kind::Gauge {
                range: range(table)?,
                caption: table.read("caption", Field::template)?.unwrap_or_default(),
            },
            KindName::Progress => Kind::Progress(range(table)?),
            KindName::Sparkline => Kind::Sparkline {
                samples: table.read("samples", |field| field.count(2..=2000))?.unwrap_or(60).into(),
                min: table.read("min", Field::number)?,
                max: table.read("max", Field::number)?,
            },
            KindName::Scroll => Kind::Scroll {
                horizontal: table.flag("horizontal", false)?,
                deceleration: deceleration(table)?,
            },
            KindName::List => Kind::List {
                row_height: table.read("row_height", |field| field.number_in(8.0..=2000.0))?.unwrap_or(56.0)
                    as f32,
                deceleration: deceleration(table)?,
            },
            KindName::Pages => {
                Kind::Pages { dots: table.flag("dots", false)?, swipe: table.flag("swipe", true)? }
            }
            KindName::Tabs => self.tabs(table)?,
        })
    }

    fn tabs(&self, table: &Table) -> Read<Kind> {
        let is_pages = |view: ViewIndex| self.outline.entries[view.0].kind == KindName::Pages;
        let named = table.read("pages", |field| self.outline.find(field, "pages view", is_pages))?;
        let pages = named
            .or(self.main_pages)
            .ok_or_else(|| table.error("tabs need a view of kind \"pages\" to turn"))?;
        let tab = |page: &ViewIndex| {
            let entry = &self.outline.entries[page.0];
            let table = entry.field.table()?;
            let icon = table.read("tab_icon", Field::icon)?.flatten();
            let text =
                table.read("title", Field::text)?.unwrap_or(if icon.is_some() { "" } else { &entry.id });
            Ok(Choice { text: text.into(), icon, value: entry.id.as_str().into() })
        };
        match &self.outline.entries[pages.0].children {
            many if many.len() > MOST_OPTIONS => {
                Err(table.error(format!("that is over the limit of {MOST_OPTIONS} tabs")))
            }
            children => Ok(Kind::Tabs { pages, choices: children.iter().map(tab).collect::<Read<_>>()? }),
        }
    }
}

fn text_field(table: &Table) -> Read<Kind> {
    let placeholder = table.read("placeholder", Field::text)?.unwrap_or_default().to_owned();
    let password = table.flag("password", false)?;
    let limits =
        NumberLimits { min: table.read("min", Field::number)?, max: table.read("max", Field::number)? };
    if let (Some(min), Some(max), Some(field)) = (limits.min, limits.max, table.get("max"))
        && max < min
    {
        return Err(field.error(format!("`max` ({max}) must not be below `min` ({min})")));
    }
    let has_limit = limits != NumberLimits::default();
    let usual = if has_limit { KeyboardKind::Number } else { KeyboardKind::Text };
    let keyboard = table.read("keyboard", |field| field.choice("keyboard", &KEYBOARDS))?.unwrap_or(usual);
    // A code is digits, but no quantity.
    let is_number = has_limit || (keyboard == KeyboardKind::Number && !password);
    Ok(Kind::TextField { placeholder, password, keyboard, limits: is_number.then_some(limits) })
}

fn deceleration(table: &Table) -> Read<Deceleration> {
    let rates = [("normal", Deceleration::Normal), ("fast", Deceleration::Fast)];
    Ok(table.read("deceleration", |field| field.choice("deceleration", &rates))?.unwrap_or_default())
}

fn range(table: &Table) -> Read<NumberRange> {
    let limit = |key, default| Ok(table.read(key, |field| field.number_in(-1e15..=1e15))?.unwrap_or(default));
    let (min, max): (f64, f64) = (limit("min", 0.0)?, limit("max", 100.0)?);
    if let Some(field) = table.get("max").or(table.get("min")).filter(|_| max - min < 1e-9) {
        return Err(field.error(format!("`max` ({max}) must be above `min` ({min})")));
    }
    let step = table.read("step", |field| field.number_in(1e-9..=max - min))?;
    Ok(NumberRange::new(min, max).with_step(step.unwrap_or(0.0)))
}

fn options(field: Field) -> Read<Vec<Choice>> {
    let option = |field: Field| {
        if !field.is_table() {
            let value = field.value()?;
            return Ok(Choice { text: value.to_string(), icon: None, value });
        }
        let table = field.table()?;
        let (text, icon) = (table.read("text", Field::text)?, table.read("icon", Field::icon)?.flatten());
        let value = table.read("value", Field::value)?.or(text.map(Value::from));
        table.finish("option key")?;
        let value = value.ok_or_else(|| table.error("an option needs `text` or `value`"))?;
        let unnamed = || if icon.is_some() { String::new() } else { value.to_string() };
        Ok(Choice { text: text.map_or_else(unnamed, str::to_owned), icon, value })
    };
    match field.list()? {
        many if many.len() > MOST_OPTIONS => {
            Err(field.error(format!("that is over the limit of {MOST_OPTIONS} options")))
        }
        list => list.into_iter().map(option).collect(),
    }
}
