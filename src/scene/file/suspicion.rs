//! What loads, but most likely does not do what its author meant. `check` warns of it.

use std::collections::HashSet;

use super::Scene;
use super::actions::{OWN_VALUE, Verb};
use super::condition::Condition;
use super::kind::Kind;
use super::reader::{Document, Field, Read, Table};
use super::template::Template;
use super::values::ValueSpec;
use super::view::{Trigger, ViewSpec};
use crate::base::text_file::{Diagnostic, TextFile};
use crate::base::value::Value;
use crate::draw::text::Fonts;

const MOST_WARNINGS: usize = 200;
const CONDITION_KEYS: [&str; 3] = ["visible", "enabled", "if"];
const DRAWN_KEYS: [&str; 8] =
    ["text", "caption", "placeholder", "title", "confirm", "options", "format", "initial"];

/// The part of the scene that a key is in, which is what its `{value}` stands for.
#[derive(Clone, Copy)]
enum Owner<'a> {
    Window,
    Value(&'a ValueSpec),
    View(&'a ViewSpec),
}

struct Review<'a> {
    scene: &'a Scene,
    fonts: Fonts,
    warnings: Vec<Diagnostic>,
    /// The values that have been warned of for having no `on` and `off`.
    wordless: HashSet<String>,
}

impl Scene {
    /// `source` is what the scene was made from.
    pub fn warnings(&self, source: &TextFile) -> Read<Vec<Diagnostic>> {
        let mut review =
            Review { scene: self, fonts: Fonts::new(), warnings: Vec::new(), wordless: HashSet::new() };
        // They were tried when the scene was read.
        self.top.fonts.iter().for_each(|font| _ = review.fonts.add_fallback(font.clone()));
        let document = Document::parse(source)?;
        for &field in document.table()?.fields() {
            match field.key {
                "value" => {
                    for (&field, spec) in field.table()?.fields().iter().zip(&self.values) {
                        review.value(&field.table()?, spec);
                        review.walk(field, Owner::Value(spec));
                    }
                }
                "view" => {
                    for (field, spec) in field.list()?.into_iter().zip(&self.views) {
                        review.view(&field.table()?, spec);
                        review.walk(field, Owner::View(spec));
                    }
                }
                _ => review.walk(field, Owner::Window),
            }
        }
        Ok(review.warnings)
    }
}

impl Review<'_> {
    fn warn(&mut self, field: Field, cause: impl AsRef<str>) {
        match self.warnings.len() {
            ..MOST_WARNINGS => self.warnings.push(field.error(format!("warning: {}", cause.as_ref()))),
            MOST_WARNINGS => {
                let cause =
                    format!("warning: from here on, those past the limit of {MOST_WARNINGS} are left out");
                self.warnings.push(field.error(cause));
            }
            _ => {}
        }
    }

    fn value(&mut self, table: &Table, spec: &ValueSpec) {
        let name = &spec.name;
        if let Some(field) = table.get("factor").filter(|field| field.number().ok() != Some(1.0))
            && (spec.publication.is_some() || self.controls_of(name).any(sends_its_value))
        {
            self.warn(field, format!("`factor` scales only what comes in, so `{name}` goes out unscaled"));
        }
        if let Some(field) = table.get("reply_within").filter(|_| spec.feed.is_none()) {
            self.warn(
                field,
                "`reply_within` does nothing here: an answer comes by `mqtt`, `file` or `command`",
            );
        }
        if let (Some(words), Some(initial), Some(field)) = (&spec.words, &spec.initial, table.get("initial"))
            && words.meant(initial).is_none()
        {
            self.warn(field, format!("this word is in neither `on` nor `off`, so `{name}` starts unknown"));
        }
    }

    fn view(&mut self, table: &Table, spec: &ViewSpec) {
        let Some((name, bind)) = spec.bind.as_ref().zip(table.get("bind")) else { return };
        if matches!(spec.kind, Kind::Switch | Kind::Button) {
            self.read_as_on_or_off(bind, name);
        }
        let publishes = self.scene.declared(name).is_some_and(|value| value.publication.is_some());
        let has_effect =
            publishes || spec.kind.changing_triggers().iter().any(|&key| spec.steps(key).is_some());
        if let Some(field) = table.get("expose").filter(|field| spec.exposure.is_some() && !field.is_table())
            && has_effect
        {
            let cause = "Home Assistant will move this control, but nothing will be run or published; \
                         write expose = { acts = true }, or acts = false if that is meant";
            self.warn(field, cause);
        }
    }

    fn walk(&mut self, field: Field, owner: Owner) {
        if let Some(text) = field.as_str() {
            self.text(field, text, owner);
        } else if field.is_table() {
            field.table().iter().flat_map(Table::fields).for_each(|&inner| self.walk(inner, owner));
        } else if field.as_bool().is_none() && field.number().is_err() {
            field.list().into_iter().flatten().for_each(|item| self.walk(item, owner));
        }
    }

    fn text(&mut self, field: Field, text: &str, owner: Owner) {
        if CONDITION_KEYS.contains(&field.key) {
            let condition = Condition::parse(text).ok();
            let words = condition.iter().flat_map(Condition::bare_words);
            let doubts: Vec<String> = words.filter_map(|word| self.doubt_about(word)).collect();
            return doubts.into_iter().for_each(|doubt| self.warn(field, doubt));
        }
        if let Some(missing) =
            DRAWN_KEYS.contains(&field.key).then(|| self.fonts.first_missing(text)).flatten()
        {
            let code = u32::from(missing);
            self.warn(
                field,
                format!("no font has `{missing}` (U+{code:04X}), so it shows as a box; add one to `fonts`"),
            );
        }
        let Ok(template) = Template::parse(text) else { return };
        for name in template.names_read_as_on_or_off().filter(|&name| **name != *OWN_VALUE) {
            self.read_as_on_or_off(field, name);
        }
        if ["payload", "run"].contains(&field.key)
            && let Some(name) = template.names_quoted_in_json().find(|name| self.may_be_any_text(name, owner))
        {
            let cause = format!(
                "a quote in `{name}` would break this JSON; write {{{name}:json}}, with no quotes around it"
            );
            self.warn(field, cause);
        }
    }

    /// A word on the right of `==` is taken as it stands, whatever it looks like.
    fn doubt_about(&self, word: &str) -> Option<String> {
        let joint = word.split(' ').find(|part| ["and", "or"].contains(&&*part.to_lowercase()));
        let has_arithmetic = word.contains(['{', '}', '(', ')', '*'])
            || word.split(' ').any(|it| ["+", "-", "/"].contains(&it));
        let cause = match joint {
            Some(joint) => format!("`{joint}` joins tests only in lower case"),
            None if word.contains(['<', '>', '=', '&', '|']) => "tests are joined with `and` or `or`".into(),
            None if has_arithmetic => "a condition cannot do arithmetic".into(),
            None if self.scene.declared(word).is_some() => {
                format!("a value's name needs braces, as in {{{word}}}")
            }
            None => return None,
        };
        Some(format!("{cause}, so this compares with the text `{word}`; if that is meant, put it in quotes"))
    }

    fn read_as_on_or_off(&mut self, field: Field, name: &str) {
        let Some(spec) = self.scene.declared(name).filter(|spec| spec.words.is_none()) else { return };
        let is_strange =
            |word: &&Value| word.is_on() && word.as_number().is_none() && !word.matches(&true.into());
        let example = match spec.initial.as_ref().filter(is_strange) {
            Some(word) => word.to_string(),
            None if spec.feed.is_some() => "closed".into(),
            None => return,
        };
        if !self.wordless.insert(name.into()) {
            return;
        }
        let cause =
            format!("almost any word counts as on, even `{example}`; give `{name}` its `on` and `off` words");
        self.warn(field, cause);
    }

    fn may_be_any_text(&self, name: &str, owner: Owner) -> bool {
        let name = match owner {
            Owner::View(view) if name == OWN_VALUE => return takes_any_text(view),
            Owner::Value(value) if name == OWN_VALUE => &value.name,
            _ => name,
        };
        let mut controls = self.controls_of(name).peekable();
        self.scene.words_of(name).is_none()
            && !["dx", "dy"].contains(&name)
            && (controls.peek().is_none() || controls.any(takes_any_text))
    }

    fn controls_of<'a>(&'a self, name: &'a str) -> impl Iterator<Item = &'a ViewSpec> {
        let is_control = |view: &&ViewSpec| !view.kind.changing_triggers().is_empty();
        self.scene.views.iter().filter(move |view| view.bind.as_deref() == Some(name)).filter(is_control)
    }
}

fn takes_any_text(view: &ViewSpec) -> bool {
    matches!(view.kind, Kind::TextField { limits: None, .. } | Kind::List { .. })
}

fn sends_its_value(view: &ViewSpec) -> bool {
    let keys = [Trigger::Change, Trigger::Release, Trigger::Submit];
    let steps = keys.into_iter().filter_map(|key| view.steps(key)).flat_map(|steps| steps.iter());
    let mut names = steps
        .filter(|step| matches!(step.verb, Verb::Publish(_) | Verb::Run(_)))
        .flat_map(|step| step.names());
    names.any(|name| **name == *OWN_VALUE || view.bind.as_ref() == Some(name))
}
