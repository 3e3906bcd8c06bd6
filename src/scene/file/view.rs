//! One `[[view]]`.

use std::time::Duration;

use super::Reading;
use super::actions::Steps;
use super::appearance::Appearance;
use super::arrangement::Arrangement;
use super::condition::Condition;
use super::exposure::Exposure;
use super::kind::{Kind, KindName};
use super::names::Name;
use super::outline::ViewIndex;
use super::reader::{Field, Read, Table};
use super::template::Template;
use crate::base::wiring::builtin;
use crate::geometry::{Edge, Rect, Transform};
use crate::ui::{Delay, Layout, RecognizerOptions};

const MOST_RULES: usize = 64;

#[derive(Clone, Debug)]
pub(in crate::scene) struct ViewSpec {
    pub id: String,
    pub has_own_id: bool,
    pub kind: Kind,
    pub kind_word: &'static str,
    pub parent: Option<ViewIndex>,
    pub children: Vec<ViewIndex>,
    pub frame: Option<Rect>,
    pub transform: Transform,
    pub arrangement: Arrangement,
    pub appearance: Appearance,
    /// Each changes the appearance while its condition holds.
    pub rules: Vec<(Condition, Appearance)>,
    pub transition: Duration,
    pub visible: Option<Condition>,
    pub enabled: Option<Condition>,
    pub clip: Option<bool>,
    pub bind: Option<Name>,
    pub exposure: Option<Exposure>,
    pub touch: TouchSpec,
    pub handlers: Vec<(Trigger, Steps)>,
    pub actions: Vec<(String, Steps)>,
}

/// How a view takes part in dispatch.
#[derive(Clone, Debug)]
pub(in crate::scene) struct TouchSpec {
    pub interactive: Option<bool>,
    pub hit_slop: f32,
    pub pass_through: bool,
    pub handles_touches: bool,
    pub multi_touch: Option<bool>,
    pub exclusive_touch: bool,
    pub controller: Option<ControllerSpec>,
    pub next_responder: Option<ViewIndex>,
    pub gestures: GestureSpec,
}

#[derive(Clone, Debug)]
pub(in crate::scene) struct ControllerSpec {
    pub id: String,
    pub handles_touches: bool,
}

/// For every recognizer that the view's `on_` keys attach.
#[derive(Clone, Copy, Debug, Default)]
pub(in crate::scene) struct GestureSpec {
    pub options: RecognizerOptions,
    pub fingers: Option<usize>,
    pub simultaneous: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::scene) enum Trigger {
    Tap,
    DoubleTap,
    LongPress,
    Swipe(Edge),
    EdgePan(Edge),
    Pan,
    Pinch,
    Rotate,
    Press,
    Release,
    Change,
    Submit,
}

impl Trigger {
    const KEYS: [(&str, Self); 18] = [
        ("on_tap", Self::Tap),
        ("on_double_tap", Self::DoubleTap),
        ("on_long_press", Self::LongPress),
        ("on_swipe_left", Self::Swipe(Edge::Left)),
        ("on_swipe_right", Self::Swipe(Edge::Right)),
        ("on_swipe_up", Self::Swipe(Edge::Top)),
        ("on_swipe_down", Self::Swipe(Edge::Bottom)),
        ("on_pan", Self::Pan),
        ("on_edge_left", Self::EdgePan(Edge::Left)),
        ("on_edge_right", Self::EdgePan(Edge::Right)),
        ("on_edge_top", Self::EdgePan(Edge::Top)),
        ("on_edge_bottom", Self::EdgePan(Edge::Bottom)),
        ("on_pinch", Self::Pinch),
        ("on_rotate", Self::Rotate),
        ("on_press", Self::Press),
        ("on_release", Self::Release),
        ("on_change", Self::Change),
        ("on_submit", Self::Submit),
    ];

    /// Its key without `on_`.
    pub fn event(self) -> &'static str {
        Self::KEYS.iter().find(|(_, trigger)| *trigger == self).map_or("", |(key, _)| &key["on_".len()..])
    }

    fn has_own_value(self, kind: KindName) -> bool {
        match self {
            Self::Pinch | Self::Rotate | Self::Change | Self::Submit => true,
            Self::Press | Self::Release => kind == KindName::Slider,
            _ => kind == KindName::List,
        }
    }

    fn applies_to(self, kind: KindName) -> bool {
        match self {
            Self::Change => kind.is_editable(),
            Self::Submit => kind == KindName::TextField,
            Self::Press | Self::Release => matches!(kind, KindName::Button | KindName::Slider),
            _ => true,
        }
    }
}

impl ViewSpec {
    pub fn steps(&self, trigger: Trigger) -> Option<&Steps> {
        self.handlers.iter().find(|(other, _)| *other == trigger).map(|(_, steps)| steps)
    }

    /// Every value that it shows or depends on.
    pub fn names(&self) -> impl Iterator<Item = &Name> {
        let rules =
            self.rules.iter().flat_map(|(condition, appearance)| condition.names().chain(appearance.names()));
        let conditions = self.visible.iter().chain(&self.enabled).flat_map(Condition::names);
        let caption = if let Kind::Gauge { caption, .. } = &self.kind { Some(caption) } else { None };
        self.appearance
            .names()
            .chain(caption.into_iter().flat_map(Template::names))
            .chain(rules)
            .chain(conditions)
            .chain(&self.bind)
    }

    pub fn hears_presses(&self) -> bool {
        self.steps(Trigger::Press).or(self.steps(Trigger::Release)).is_some()
    }

    pub fn is_password(&self) -> bool {
        matches!(self.kind, Kind::TextField { password: true, .. })
    }
}

impl Reading<'_> {
    pub(super) fn view(&self, index: ViewIndex) -> Read<ViewSpec> {
        let entry = &self.outline.entries[index.0];
        let (table, kind_name) = (entry.field.table()?, entry.kind);
        // The outline and the tabs have read these.
        let _ = ["id", "kind", "parent"].map(|key| table.get(key));
        if self.outline.is_page(index) {
            table.read("title", Field::text)?;
            table.read("tab_icon", Field::icon)?;
        }
        let kind = self.kind(kind_name, &table)?;
        let bind = self.bind(index, &kind, &table)?;

        let mut appearance = Appearance::default();
        if let (KindName::Label, Some(name)) = (kind_name, &bind) {
            appearance.set_text(Template::of_value(name.clone()));
        }
        self.appearance(&mut appearance, kind_name, &table)?;
        let mut arrangement = Arrangement::new(match kind {
            Kind::Scroll { horizontal: true, .. } => Layout::row(),
            _ => Layout::column(),
        });
        for layer in self.styles.named_by(&table)?.iter().chain([&table]) {
            arrangement.read(layer)?;
        }
        if let (KindName::Label | KindName::Clock, Some(field)) = (kind_name, table.get("align"))
            && entry.children.is_empty()
        {
            return Err(field.key_error("`align` places a view's children; did you mean `text_align`?"));
        }
        let visible = table.read("visible", Field::condition)?;

        let mut handlers = Vec::new();
        for (key, trigger) in Trigger::KEYS.into_iter().filter(|(_, trigger)| trigger.applies_to(kind_name)) {
            let may_have_value = bind.is_some() || trigger.has_own_value(kind_name);
            let read = if may_have_value { Self::steps } else { Self::steps_without_value };
            handlers.extend(table.read(key, |field| Ok((trigger, read(self, field)?)))?);
        }
        let spec = ViewSpec {
            id: entry.id.clone(),
            has_own_id: table.get("id").is_some(),
            kind_word: kind_name.word(),
            parent: entry.parent,
            children: entry.children.clone(),
            frame: table.read("frame", frame)?,
            transform: Transform::scale(table.read("scale", Field::coordinate)?.unwrap_or(1.0))
                .then(Transform::rotation(table.read("rotate", Field::coordinate)?.unwrap_or(0.0))),
            arrangement,
            appearance,
            rules: table.read("when", |field| self.rules(field, kind_name))?.unwrap_or_default(),
            transition: table.read("transition", |field| field.seconds(0.0..=10.0))?.unwrap_or_default(),
            visible: if table.flag("hidden", false)? { Some(Condition::constant(false)) } else { visible },
            enabled: table.read("enabled", Field::condition)?,
            clip: table.read("clip", Field::boolean)?,
            exposure: table
                .read("expose", |field| Exposure::read(field, &entry.id, &kind, bind.is_some()))?
                .flatten(),
            touch: self.touch(&table, &entry.id)?,
            actions: table.read("on_action", |field| self.steps_by_name(field))?.unwrap_or_default(),
            kind,
            bind,
            handlers,
        };
        table.finish(&format!("{} key", kind_name.word()))?;
        Ok(spec)
    }

    fn appearance(&self, appearance: &mut Appearance, kind: KindName, table: &Table) -> Read<()> {
        for layer in self.styles.named_by(table)?.iter().chain([table]) {
            appearance.read(layer, &self.palette)?;
        }
        if kind.takes_text() {
            appearance.read_text(table)?;
        }
        if kind.takes_icon() {
            appearance.read_icon(table)?;
        }
        Ok(())
    }

    fn rules(&self, field: Field, kind: KindName) -> Read<Vec<(Condition, Appearance)>> {
        let rule = |field: Field| {
            let (table, mut appearance) = (field.table()?, Appearance::default());
            let condition = table.read("if", Field::condition)?;
            self.appearance(&mut appearance, kind, &table)?;
            table.finish("rule key")?;
            Ok((
                condition
                    .ok_or_else(|| table.error("a rule needs `if`, such as if = \"temperature > 70\""))?,
                appearance,
            ))
        };
        match field.one_or_more() {
            many if many.len() > MOST_RULES => {
                Err(field.error(format!("that is over the limit of {MOST_RULES} rules")))
            }
            rules => rules.into_iter().map(rule).collect(),
        }
    }

    /// Pages are a control whose value is the id of a page, and tabs share it.
    fn bind(&self, index: ViewIndex, kind: &Kind, table: &Table) -> Read<Option<Name>> {
        let entry = &self.outline.entries[index.0];
        let given = if entry.kind.shows_a_value() { table.get("bind") } else { None };
        match (kind, given) {
            (Kind::Tabs { pages, .. }, _) => self.page_value(*pages).map(Some),
            (Kind::Pages { .. }, _) => self.page_value(index).map(Some),
            (Kind::TextField { password: true, .. }, Some(field)) => Err(field.key_error(
                "a password is kept in no value, where others could read it; use {value} in on_submit",
            )),
            (_, Some(field)) if entry.kind.is_editable() => field.writable_name().map(Some),
            (_, field) => field.map(Field::value_name).transpose(),
        }
    }

    fn page_value(&self, pages: ViewIndex) -> Read<Name> {
        let entry = &self.outline.entries[pages.0];
        let bind = entry.field.table()?.read("bind", Field::writable_name)?;
        let default = || {
            if self.main_pages == Some(pages) { builtin::PAGE.into() } else { format!("{}.page", entry.id) }
        };
        Ok(bind.unwrap_or_else(|| default().into()))
    }

    fn touch(&self, table: &Table, id: &str) -> Read<TouchSpec> {
        Ok(TouchSpec {
            interactive: table.read("interactive", Field::boolean)?,
            hit_slop: table.read("hit_slop", Field::coordinate)?.unwrap_or(0.0),
            pass_through: table.flag("pass_through", false)?,
            handles_touches: table.flag("handles_touches", false)?,
            multi_touch: table.read("multi_touch", Field::boolean)?,
            exclusive_touch: table.flag("exclusive_touch", false)?,
            controller: table.read("controller", |field| controller(field, id))?,
            next_responder: table.read("next_responder", |field| self.outline.find(field, "id", |_| true))?,
            gestures: table.read("gestures", gestures)?.unwrap_or_default(),
        })
    }
}

fn frame(field: Field) -> Read<Rect> {
    let [x, y, width, height] = field.exactly("[x, y, width, height]")?;
    Ok(Rect::new(x.coordinate()?, y.coordinate()?, width.points()?, height.points()?))
}

fn controller(field: Field, view: &str) -> Read<ControllerSpec> {
    let table = field.table()?;
    let id = table.read("id", Field::text)?.map_or_else(|| format!("{view}_controller"), str::to_owned);
    let handles_touches = table.flag("handles_touches", false)?;
    table.finish("controller key")?;
    Ok(ControllerSpec { id, handles_touches })
}

fn gestures(field: Field) -> Read<GestureSpec> {
    let (table, mut spec) = (field.table()?, GestureSpec::default());
    table.update("cancels_touches", &mut spec.options.cancels_touches, Field::boolean)?;
    table.update("delays_ended", &mut spec.options.delays_ended, Field::boolean)?;
    if table.flag("delays_began", false)? {
        spec.options.delays_began = Delay::UntilFailure;
    }
    spec.fingers = table.read("fingers", |field| field.count(1..=10))?.map(usize::from);
    spec.simultaneous = table.flag("simultaneous", false)?;
    table.finish("gestures key")?;
    Ok(spec)
}
