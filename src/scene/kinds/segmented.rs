use std::sync::Arc;

use super::common::{Choice, chosen, show_choices};
use super::{Kind, KindInfo, Lettering, Outset, Role, Shown};
use crate::base::value::Value;
use crate::base::wiring::EntityKind;
use crate::scene::keys::{Field, Read, Schema, Table, shape};
use crate::ui::{ViewId, Window};
use crate::widgets::Segmented;

pub(super) const INFO: KindInfo = KindInfo {
    word: "segmented",
    summary: "One choice of a few.",
    role: Role::Chosen,
    lettering: Lettering::Backed,
    text: None,
    takes_icon: false,
    idle_keys: &[],
    read: |table| Arc::new(Keys { options: read_options(table, MOST_OPTIONS) }),
};

const MOST_OPTIONS: usize = 64;

#[derive(Debug)]
struct Keys {
    options: Vec<Choice>,
}

pub(super) fn read_options(table: &Table, most: usize) -> Vec<Choice> {
    const OPTIONS: Schema = Schema::List(&Schema::Either(&[Schema::Scalar, Schema::Named(&Schema::Scalar)]));
    let options = shape::of(OPTIONS, |field| {
        field.list().and(field.at_most(most, "options"))?.into_iter().map(option).collect()
    });
    table.read("options", options, "values, or tables of `text`, `icon` and `value`").unwrap_or_default()
}

pub(super) fn select_entity(options: &[Choice]) -> Option<EntityKind> {
    Some(EntityKind::Select { options: options.iter().map(|it| it.value.to_string()).collect() })
}

fn option(field: Field) -> Read<Choice> {
    let Ok(table) = field.table() else {
        let value = field.value()?;
        return Ok(Choice { text: value.to_string(), icon: None, value });
    };
    let (text, icon) =
        (table.read("text", shape::text(), ""), table.read("icon", shape::icon(), "").flatten());
    let value = table.read("value", shape::scalar(), "").or_else(|| text.as_deref().map(Value::from));
    table.finish("option key");
    let value = value.ok_or_else(|| field.error("an option needs `text` or `value`"))?;
    let unnamed = || if icon.is_some() { String::new() } else { value.to_string() };
    Ok(Choice { text: text.unwrap_or_else(unnamed), icon, value })
}

impl Kind for Keys {
    fn add(&self, window: &mut Window, parent: ViewId, _: &dyn Outset) -> ViewId {
        window.add(parent, Segmented::default()).id()
    }

    fn show(&self, window: &mut Window, view: ViewId, shown: &Shown) {
        show_choices(window, view, &self.options, shown);
    }

    fn held(&self, window: &Window, view: ViewId, value: Option<Value>) -> Option<Value> {
        chosen(window, view).or(value)
    }

    fn entity(&self) -> Option<EntityKind> {
        select_entity(&self.options)
    }
}
