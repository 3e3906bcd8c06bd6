//! One view as it is written, from which any number are built.

use std::sync::Arc;
use std::time::Duration;

use super::Reading;
use super::actions::{Steps, Supply};
use super::appearance::Appearance;
use super::arrangement::Arrangement;
use super::binding::Binding;
use super::exposure::Exposure;
use super::outline::{Id, TemplateId};
use super::repetition::Repetition;
use super::touch::TouchSpec;
use crate::draw::Icon;
use crate::geometry::{Rect, Transform};
use crate::scene::expression::Formula;
use crate::scene::keys::{Computed, Field, Place, Read, Schema, Table, shape};
use crate::scene::kinds::{Event, Kind, KindInfo, Role};

const MOST_RULES: usize = 64;
pub(super) const ACTIONS: Schema = Schema::OneOrMore(&Schema::Table("action"));

#[derive(Debug)]
pub(in crate::scene) struct Template {
    pub place: Place,
    pub id: Id,
    pub info: &'static KindInfo,
    pub kind: Computed<Arc<dyn Kind>>,
    pub children: Vec<TemplateId>,
    /// They are the rows of a list.
    pub has_rows: bool,
    pub repetition: Option<Repetition>,
    pub placement: Computed<Placement>,
    pub arrangement: Computed<Arrangement>,
    pub appearance: Appearance,
    /// Each changes the appearance while its condition holds.
    pub rules: Vec<(Formula, Appearance)>,
    pub visible: Option<Formula>,
    pub enabled: Option<Formula>,
    pub binding: Binding,
    pub tab: Option<Box<Computed<Tab>>>,
    pub exposure: Option<Exposure>,
    pub touch: TouchSpec,
    pub handlers: Vec<(Event, Steps)>,
    pub actions: Vec<(String, Steps)>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(in crate::scene) struct Placement {
    pub frame: Option<Rect>,
    degrees: Option<f32>,
    factor: Option<f32>,
    pub clip: Option<bool>,
    pub is_hidden: bool,
    pub transition: Duration,
}

/// What a page is called in tabs.
#[derive(Clone, Debug, Default)]
pub(in crate::scene) struct Tab {
    pub title: Option<String>,
    pub icon: Option<Icon>,
    /// With no title it is called by its id, less what a component put before that.
    pub id_prefix_bytes: usize,
}

impl Template {
    pub fn role(&self) -> Role {
        self.info.role
    }

    pub fn steps(&self, event: Event) -> Option<&Steps> {
        self.handlers.iter().find(|(other, _)| *other == event).map(|(_, steps)| steps)
    }

    pub fn hears_presses(&self) -> bool {
        self.steps(Event::Press).or(self.steps(Event::Release)).is_some()
    }

    pub fn has_caption(&self) -> bool {
        self.appearance.has_caption || self.rules.iter().any(|(_, rule)| rule.has_caption)
    }
}

impl Placement {
    pub fn transform(&self) -> Transform {
        Transform::scale(self.factor.unwrap_or(1.0)).then(Transform::rotation(self.degrees.unwrap_or(0.0)))
    }

    fn read(&mut self, table: &Table) {
        let frame = shape::of(Schema::List(&shape::ANY_NUMBER), |field| {
            let [x, y, width, height] = field.exactly("[x, y, width, height]")?;
            Ok(Rect::new(x.coordinate()?, y.coordinate()?, width.points()?, height.points()?))
        });
        table.update(
            &mut self.frame,
            "frame",
            frame,
            "`[x, y, width, height]` in the parent. Without it, layout places the view.",
        );
        table.update(&mut self.degrees, "rotate", shape::coordinate(), "degrees clockwise, about its centre");
        table.update(&mut self.factor, "scale", shape::coordinate(), "a factor, about its centre");
        table.update(
            &mut self.clip,
            "clip",
            shape::flag(),
            "children are drawn only inside it (false, but true for `scroll`, `list` and `pages`)",
        );
        table.update(
            &mut self.is_hidden,
            "hidden",
            shape::flag(),
            "it is neither shown nor given room (false)",
        );
        table.update(
            &mut self.transition,
            "transition",
            shape::seconds(0.0..=10.0),
            "how long a change of `color`, `alpha` or `offset` takes (0)",
        );
    }
}

impl Tab {
    fn read(&mut self, table: &Table) {
        table.update(
            &mut self.title,
            "title",
            shape::wording(),
            "for a page or a screen, the text of its tab and of `page_title` (its id)",
        );
        table.update(&mut self.icon, "tab_icon", shape::icon(), "the icon of its tab");
    }
}

impl Reading<'_, '_> {
    pub(super) fn template(&self, id: TemplateId, table: &Table) -> Template {
        let entry = &self.outline.entries[id.0];
        let info = entry.kind;
        table.section("Any view", || allow_structure(table));
        let start = (info.read)(&Table::new(table.whole, Vec::new()));
        let kind = Computed::read(start, [table], |kind, table| *kind = (info.read)(table));
        self.images.borrow_mut().add(kind.at_rest().picture(), table);
        let binding = self.binding(id, &**kind.at_rest(), table);
        let styles = self.styles.named_by(table);
        let mut appearance = Appearance::read(&styles, table, info);
        if info.role == Role::Text && appearance.text.is_none() {
            appearance.text = binding.as_text(table.whole.format());
        }
        let layout = Arrangement::new(kind.at_rest().usual_layout());
        let arrangement = Computed::read(layout, styles.iter().chain([table]), Arrangement::read);
        let is_lone_text = info.is_text(&**kind.at_rest()) && entry.children.is_empty();
        if let Some(field) = table.field("align").filter(|_| is_lone_text) {
            table
                .reader()
                .note(field.key_error("`align` places a view's children; did you mean `text_align`?"));
        }
        let condition = |key, meaning| table.take(key, Schema::Condition, meaning, Field::condition);
        let template = table.section("Any view", || Template {
            place: entry.blamed().place(),
            id: self.outline.id(id),
            info,
            children: entry.children.clone(),
            has_rows: entry.has_rows(),
            repetition: entry.repetition.clone(),
            visible: condition("visible", "a condition. While it is not met, the view is hidden."),
            enabled: condition("enabled", "a condition. A disabled view is dimmed, and absorbs touches."),
            placement: Computed::read(Placement::default(), [table], Placement::read),
            tab: self.tab(id, table),
            exposure: Exposure::read(table, &self.outline.id(id), info, &**kind.at_rest(), &binding),
            rules: table.section("Look", || self.rules(table, info)),
            touch: table.section("Touch", || self.touch(table)),
            handlers: self.handlers(id, table, &binding),
            actions: table.section("Events", || self.steps_by_name(table)),
            kind,
            arrangement,
            appearance,
            binding,
        });
        if let Some(field) =
            table.field("expose").filter(|_| template.exposure.is_some() && self.outline.is_in_a_row(id))
        {
            let cause =
                "a row of a `list` exists only while it is in sight, so it cannot be exposed; use a `scroll`";
            table.reader().note(field.key_error(cause));
        }
        if entry.has_known_kind {
            table.finish_beside(&format!("{} key", info.word), &entry.params);
        }
        template
    }

    /// A component that is checked by itself may be meant as one.
    fn may_be_a_page(&self, id: TemplateId) -> bool {
        self.outline.is_page(id) || (self.outline.is_partial && id.0 == 0)
    }

    fn tab(&self, id: TemplateId, table: &Table) -> Option<Box<Computed<Tab>>> {
        table.takes_more_if(self.may_be_a_page(id)).then(|| {
            let params = Table::new(table.whole, self.outline.entries[id.0].page_fields.clone());
            let id_prefix_bytes =
                table.field("id").map_or(0, |id| table.reader().id_prefix(id.scope()).len());
            Box::new(Computed::read(Tab { id_prefix_bytes, ..Tab::default() }, [&params, table], Tab::read))
        })
    }

    fn handlers(&self, id: TemplateId, table: &Table, binding: &Binding) -> Vec<(Event, Steps)> {
        let role = self.outline.role(id);
        let comes_and_goes = table.takes_more_if(role == Role::Modal || self.may_be_a_page(id));
        let has = |event| {
            role.has_event(event) && (comes_and_goes || !matches!(event, Event::Appear | Event::Disappear))
        };
        let events = Event::ALL.into_iter().filter(|&(_, event, _)| has(event));
        let handler = |(key, event, meaning)| {
            let has_value = !matches!(binding, Binding::None) || role.supplies_value(event);
            let supply = if has_value { Supply::Value } else { Supply::Nothing };
            Some((event, table.take(key, ACTIONS, meaning, |field| self.steps(field, supply))?))
        };
        table.section("Events", || events.filter_map(handler).collect())
    }

    fn rules(&self, table: &Table, info: &KindInfo) -> Vec<(Formula, Appearance)> {
        let meaning = "one or more rules, each an `if` with any of these keys, `text` and `icon`";
        let rules = table.take("when", Schema::OneOrMore(&Schema::Table("rule")), meaning, |field| {
            let rule =
                |field: Field| field.reader.keep(field.table().and_then(|table| self.rule(&table, info)));
            Ok(field.at_most(MOST_RULES, "rules")?.into_iter().filter_map(rule).flatten().collect())
        });
        rules.unwrap_or_default()
    }

    pub(super) fn rule(&self, table: &Table, info: &KindInfo) -> Read<Option<(Formula, Appearance)>> {
        let condition =
            table.take("if", Schema::Condition, "the condition under which it applies", Field::condition);
        let appearance = Appearance::read(&self.styles.named_by(table), table, info);
        table.finish("rule key");
        if !table.has("if") {
            return Err(table.whole.error("a rule needs `if`, such as if = \"temperature > 70\""));
        }
        Ok(condition.map(|condition| (condition, appearance)))
    }
}

/// The outline has read these.
fn allow_structure(table: &Table) {
    table.allow(
        "id",
        Schema::Text,
        "what `parent`, actions and the trace call it. Inside a `for` it may hold the item.",
    );
    table.allow("kind", Schema::Text, "one of [the kinds](#kinds), or a component (`view`)");
    table.allow(
        "parent",
        Schema::Text,
        "the id of the view that it is in, where it is not among that view's `children` (the window)",
    );
    if table.is_format_2() {
        table.allow(
            "children",
            Schema::List(&Schema::Table("view")),
            "the views inside it. A later sibling is in front.",
        );
        table.allow(
            "for",
            Schema::Text,
            "repeats it: `\"song in queue\"`, `\"name, heater in heaters\"`, `\"i in range(5) if i != 2\"`",
        );
        table.allow(
            "key",
            Schema::Text,
            "an expression that tells the rows of its `for` apart (the whole item, or a map's key)",
        );
    }
}
