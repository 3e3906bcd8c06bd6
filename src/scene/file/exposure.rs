//! The `expose` key: a control that Home Assistant is told of.

use super::binding::Binding;
use super::outline::Id;
use crate::scene::keys::{Field, Read, Schema, Table, shape};
use crate::scene::kinds::{Kind, KindInfo, Role};

#[derive(Clone, Debug)]
pub(in crate::scene) struct Exposure {
    /// What Home Assistant calls it, if not by its id.
    pub name: Option<String>,
    /// Whether setting it from there does what a finger would, and not only shows the value.
    pub acts: bool,
}

impl Exposure {
    pub(super) fn read(
        table: &Table,
        id: &Id,
        info: &KindInfo,
        kind: &dyn Kind,
        binding: &Binding,
    ) -> Option<Self> {
        let meaning = "tells [Home Assistant](mqtt.md) of a bound control or a button: true, a name, or a table of \
                       `name` and `acts` (false). With `acts`, setting it from there does what a finger would.";
        const SCHEMA: Schema = Schema::Either(&[Schema::Flag, Schema::Text, Schema::Named(&Schema::Scalar)]);
        let exposure = table.read("expose", shape::of(SCHEMA, Self::of_field), meaning)?;
        let can_be_exposed = match binding {
            Binding::Name(_) | Binding::Named(_) => kind.entity().is_some(),
            _ => info.role == Role::Tapped && (matches!(id, Id::Computed(..)) || !id.stem().contains('#')),
        };
        if let Some(field) = table.field("expose").filter(|_| !can_be_exposed) {
            table.reader().note(
                field.key_error("only a button with an `id`, or a control with `bind`, can be exposed"),
            );
        }
        exposure
    }

    fn of_field(field: Field) -> Read<Option<Self>> {
        match (field.as_bool(), field.as_str(), field.table()) {
            (Some(is_exposed), ..) => Ok(is_exposed.then_some(Self { name: None, acts: false })),
            (_, Some(_), _) => Ok(Some(Self { name: Some(field.text()?.into()), acts: false })),
            (.., Ok(table)) => {
                let (name, acts) =
                    (table.read("name", shape::text(), ""), table.read("acts", shape::flag(), ""));
                table.finish("expose key");
                Ok(Some(Self { name, acts: acts.unwrap_or(false) }))
            }
            _ => Err(field.expected("true, the name that Home Assistant shows, or { acts = true }")),
        }
    }
}
