//! `for` and `key`: a view that is repeated over a list, a map or a range.

use super::names::local_name;
use crate::scene::expression::{Data, Datum, Formula, Local, Name, Slot};
use crate::scene::keys::{Field, Nowhere, Place, Read, ScopeId};

/// Of one `for`, even inside a list.
pub(in crate::scene) const MOST_ITEMS: usize = 100_000;
const SHAPE: &str = "such as \"song in queue\", \"name, heater in heaters\" or \"i in range(5)\"";

#[derive(Clone, Debug)]
pub(in crate::scene) struct Repetition {
    pub place: Place,
    pub items: Formula,
    /// Which items count.
    pub filter: Option<Formula>,
    pub key: Option<Formula>,
    /// `loop` has this slot, and its variables the next.
    pub first_slot: Slot,
    pub variables: usize,
}

impl Repetition {
    /// Gives the scope that the rest of the view is read in too. `number` tells it from all others in the scene.
    pub(super) fn read(field: Field, key: Option<Field>, number: usize) -> Read<(Self, ScopeId)> {
        let text = field.text()?;
        let (names, _) =
            text.split_once(" in ").ok_or_else(|| field.expected(&format!("a loop, {SHAPE}")))?;
        let start = names.len() + " in ".len();
        let names: Vec<&str> = names.trim().trim_matches(['(', ')']).split(',').map(str::trim).collect();
        if names.len() > 2 {
            return Err(field.expected(&format!("a loop with one variable or two, {SHAPE}")));
        }
        names.iter().try_for_each(|name| local_name(name)).map_err(|cause| field.error(cause))?;
        let first_slot = Slot(3 * number as u32);
        let slots = (first_slot.0..).map(|slot| Local::Item(Slot(slot)));
        let locals = ["loop"].into_iter().chain(names.iter().copied()).map(Name::from).zip(slots).collect();
        let scope = field.reader.scope_within(field.scope(), locals);

        // As in Jinja, an `if` with no `else` after it picks items.
        let filter_at = text.rfind(" if ").filter(|&at| at >= start && !text[at..].contains(" else "));
        let filtered =
            filter_at.and_then(|at| Some((field.expression_in(start..at).ok()?, at + " if ".len())));
        let (items, filter) = match filtered {
            Some((items, at)) => {
                (Ok(items), field.reader.keep(field.in_scope(scope).expression_in(at..text.len())))
            }
            None => (field.expression_in(start..text.len()), None),
        };
        let items = field.reader.keep(items).unwrap_or_else(Formula::stand_in);
        let key = key.and_then(|key| field.reader.keep(key.in_scope(scope).expression()));
        Ok((Self { place: field.place(), items, filter, key, first_slot, variables: names.len() }, scope))
    }

    /// Each item, as the values of the loop's variables.
    pub fn unpack(&self, items: &Data) -> Result<Vec<Item>, String> {
        let pair = |item: Data| match item.open() {
            Datum::List(parts) if parts.len() == 2 => Ok(Item::of([parts[0].clone(), parts[1].clone()])),
            _ => Err("with two variables, `for` needs a map, or a list of pairs".to_owned()),
        };
        let unpacked: Vec<Item> = match items.open() {
            Datum::List(items) if self.variables == 1 => {
                items.into_iter().map(|item| Item::of([item, false.into()])).collect()
            }
            Datum::List(items) => items.into_iter().map(pair).collect::<Result<_, _>>()?,
            Datum::Map(entries) => entries
                .into_iter()
                .map(|(key, value)| Item { variables: [key, value], is_of_map: true })
                .collect(),
            Datum::Nothing => Vec::new(),
            Datum::Text(text) if text.is_empty() => Vec::new(),
            _ => return Err("`for` needs a list, a map or a range, and this is none of them".into()),
        };
        match unpacked.len() {
            ..=MOST_ITEMS => Ok(unpacked),
            _ => Err(format!("this `for` is over the repeat limit of {MOST_ITEMS} items")),
        }
    }

    /// How many items it has, if that is known when the scene loads.
    pub(super) fn fixed_count(&self, field: Field) -> Read<Option<usize>> {
        let items =
            self.items.is_constant().then(|| self.items.evaluate(&Nowhere(field.reader)).ok()).flatten();
        let count = items.map(|items| self.unpack(&items).map_err(|cause| field.error(cause))).transpose()?;
        Ok(count.filter(|_| self.filter.is_none()).map(|items| items.len()))
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(in crate::scene) struct Item {
    pub variables: [Data; 2],
    /// The first variable is then its key in the map.
    pub is_of_map: bool,
}

impl Item {
    pub fn of(variables: [Data; 2]) -> Self {
        Self { variables, is_of_map: false }
    }
}
