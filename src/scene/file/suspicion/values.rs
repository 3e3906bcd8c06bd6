//! Values, and the controls that are bound to them.

use super::Review;
use crate::base::value::Value;
use crate::scene::expression::{Format, Formula, usual_meaning};
use crate::scene::file::actions::{OWN_VALUE, Payload, Verb};
use crate::scene::file::names::prefixes;
use crate::scene::file::outline::Entry;
use crate::scene::file::values::ValueSpec;
use crate::scene::file::view::Template;
use crate::scene::keys::{Field, Table};
use crate::scene::kinds::Event;

impl Review<'_> {
    pub(super) fn value(&mut self, table: &Table, spec: &ValueSpec) {
        let name = &spec.name;
        let goes_out =
            spec.publication.is_some() || self.controls_of(name).iter().any(|it| sends_its_value(it));
        if let Some(field) = table.field("factor").filter(|field| field.as_number() != Some(1.0))
            && goes_out
            && !table.is_format_2()
        {
            self.warn(field, format!("`factor` scales only what comes in, so `{name}` goes out unscaled"));
        }
        if let Some(field) = table.field("reply_within").filter(|_| spec.feed.is_none()) {
            self.warn(
                field,
                "`reply_within` does nothing here: an answer comes by `mqtt`, `file` or `command`",
            );
        }
        if let (Some(words), Some(initial), Some(field)) =
            (&spec.words, &spec.initial, table.field("initial"))
            && words.meant(initial).is_none()
        {
            self.warn(field, format!("this word is in neither `on` nor `off`, so `{name}` starts unknown"));
        }
    }

    pub(super) fn bound_view(&mut self, entry: &Entry, template: &Template) {
        let Some((name, bind)) = template.binding.name().zip(entry.field("bind")) else { return };
        if template.role().is_on_or_off() {
            self.read_as_on_or_off(bind, name);
        }
        let outer = prefixes(name).skip(1).find(|outer| self.scene.declared(outer).is_some());
        if let Some(outer) =
            outer.filter(|_| self.scene.format == Format::Two && self.scene.declared(name).is_none())
        {
            let cause = format!(
                "a control sets a whole value, so `{name}` is no part of `{outer}`; declare it, or show that part with `value`"
            );
            self.warn(bind, cause);
        }
        let publishes = self.scene.declared(name).is_some_and(|value| value.publication.is_some());
        let acts = template.role().changing_events().iter().any(|&event| template.steps(event).is_some());
        if let Some(field) = entry.field("expose").filter(|it| template.exposure.is_some() && !it.is_table())
            && (publishes || acts)
        {
            let cause = "Home Assistant will move this control, but nothing will be run or published; \
                         write expose = { acts = true }, or acts = false if that is meant";
            self.warn(field, cause);
        }
    }

    pub(super) fn read_as_on_or_off(&mut self, field: Field, name: &str) {
        let Some(spec) = self.scene.declared(name).filter(|spec| spec.words.is_none()) else { return };
        let word = spec.initial.as_ref().filter(|word| word.as_number().is_none());
        let is_strange = |word: &&Value| word.is_on() && !word.matches(&true.into());
        let cause = match (self.scene.format, word) {
            (Format::Two, Some(word)) if usual_meaning(&word.to_string()).is_none() => {
                format!("`{word}` is no usual word for on or off, so this starts unknown")
            }
            (Format::Two, _) => return,
            (Format::One, _) => match word.filter(is_strange) {
                Some(word) => format!("almost any word counts as on, even `{word}`"),
                None if spec.feed.is_some() => "almost any word counts as on, even `closed`".into(),
                None => return,
            },
        };
        if self.wordless.insert(name.into()) {
            self.warn(field, format!("{cause}; give `{name}` its `on` and `off` words"));
        }
    }
}

fn sends_its_value(view: &Template) -> bool {
    let events = [Event::Change, Event::Release, Event::Submit];
    let steps = events.into_iter().filter_map(|event| view.steps(event)).flat_map(|steps| steps.iter());
    let formulas = steps.flat_map(|step| match &step.verb {
        Verb::Run(argv) => argv.iter().collect(),
        Verb::Publish(it) => {
            let (Payload::Text(payload) | Payload::Json(payload)) = &it.payload;
            vec![&it.topic, payload]
        }
        _ => Vec::new(),
    });
    formulas.flat_map(Formula::names).any(|name| **name == *OWN_VALUE || view.binding.name() == Some(name))
}
