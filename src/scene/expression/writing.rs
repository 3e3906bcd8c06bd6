//! Makes text of a tree, for the screen or for a device.

use super::failure::{Failure, Outcome, UNKNOWN, fault, if_known};
use super::finding::{Found, Voice};
use super::formula::Form;
use super::json::{self, Place};
use super::library::items_of;
use super::limits::{FORMAT_1_CUT_BYTES, check_length};
use super::run::Run;
use super::tree::{Kind, Loop, Node, Part, Text};
use super::variables::progress;
use super::{Fault, Format, Outlet};
use crate::base::locale::Locale;

/// Wording one is slow, and a loop on the screen goes on after it.
const FUEL_FOR_A_FAULT: usize = 200;
const BAD_TOPIC: &str = "not published: a value in a topic must not be empty, or hold + # or /";

pub(super) enum Purpose<'p> {
    Screen { missing: &'p str, locale: &'p Locale, first_fault: Option<Fault> },
    Value,
    Fill(Outlet),
}

struct Page<'w, 'p> {
    text: String,
    purpose: &'w mut Purpose<'p>,
    syntax: Syntax,
}

#[derive(Clone, Copy)]
enum Syntax {
    /// Settled at the first `{{ }}`, by the scene's own text before it, since that may depend on an `{% if %}`.
    Undecided {
        may_be_json: bool,
    },
    Plain,
    Json(Place),
}

impl<'p> Page<'_, 'p> {
    fn locale(&self) -> Option<&'p Locale> {
        match *self.purpose {
            Purpose::Screen { locale, .. } if !locale.is_plain() => Some(locale),
            _ => None,
        }
    }

    fn push_literal(&mut self, literal: &str) {
        self.text.push_str(literal);
        if let Syntax::Json(place) = &mut self.syntax {
            *place = literal.bytes().fold(*place, Place::after);
        }
    }

    fn settle_syntax(&mut self, format: Format) {
        let Syntax::Undecided { may_be_json } = self.syntax else { return };
        let is_object = || {
            self.text.trim_start().strip_prefix('{').is_some_and(|rest| rest.trim_start().starts_with('"'))
        };
        let is_json = format == Format::Two
            && match self.purpose {
                Purpose::Fill(Outlet::Argument) => {
                    is_object() || (may_be_json && json::may_be_document(&self.text))
                }
                Purpose::Value => is_object(),
                Purpose::Fill(Outlet::Topic) | Purpose::Screen { .. } => false,
            };
        self.syntax = if is_json {
            Syntax::Json(self.text.bytes().fold(Place::Outside, Place::after))
        } else {
            Syntax::Plain
        };
    }

    fn is_topic(&self) -> bool {
        matches!(self.purpose, Purpose::Fill(Outlet::Topic))
    }

    /// Goes on after a part that failed, if the purpose allows.
    fn recover(&mut self, failure: Failure, format: Format) -> Outcome<()> {
        match (&mut *self.purpose, failure) {
            (Purpose::Screen { missing, first_fault, .. }, failure) => {
                self.text.push_str(missing);
                if let Failure::Fault(fault) = failure {
                    first_fault.get_or_insert(fault);
                }
                Ok(())
            }
            (Purpose::Fill(Outlet::Topic), Failure::Unknown(_)) if format == Format::One => {
                Err(fault(BAD_TOPIC))
            }
            (_, Failure::Unknown(_)) if format == Format::One => Ok(()),
            (_, failure) => Err(failure),
        }
    }
}

impl Text {
    pub fn new(parts: Vec<Part>) -> Self {
        let reads_as_json = |depth| {
            let mut sample = String::new();
            sample_of(&parts, depth, &mut sample);
            json::may_be_document(&sample) && json::read(&sample).is_ok()
        };
        // A loop's commas seldom come out right in a sample, so it is tried without the blocks too.
        Self { is_json: [usize::MAX, 1, 0].into_iter().any(reads_as_json), parts }
    }
}

fn sample_of(parts: &[Part], depth: usize, sample: &mut String) {
    for part in parts {
        match part {
            Part::Literal(text) => sample.push_str(text),
            Part::Show(_) => sample.push('0'),
            Part::If(arms, _) if depth > 0 => {
                arms.iter().take(1).for_each(|(_, body)| sample_of(body, depth - 1, sample))
            }
            Part::For(repeat) if depth > 0 => sample_of(&repeat.body, depth - 1, sample),
            _ => {}
        }
    }
}

impl<'a> Run<'a> {
    pub fn write(&mut self, node: &'a Node, purpose: &mut Purpose) -> Outcome<String> {
        let may_be_json = matches!(&node.kind, Kind::Text(text) if text.is_json);
        let mut page = Page { text: String::new(), purpose, syntax: Syntax::Undecided { may_be_json } };
        match &node.kind {
            Kind::Text(text) => self.write_parts(&text.parts, &mut page),
            _ => self.write_result(node, &mut page).or_else(|failure| {
                page.text.clear();
                page.recover(failure, self.format)
            }),
        }
        .map_err(|failure| self.blame(failure, node.span))?;
        Ok(page.text)
    }

    fn write_parts(&mut self, parts: &'a [Part], page: &mut Page) -> Outcome<()> {
        for part in parts {
            let (start, written) = (page.text.len(), self.write_part(part, page));
            let span = match part {
                Part::Show(node) | Part::Set(_, node) => Some(node.span),
                Part::For(repeat) => Some(repeat.items.span),
                Part::Literal(_) | Part::If(..) => None,
            };
            let Err(failure) = written else { continue };
            let failure = span.into_iter().fold(failure, |failure, span| self.blame(failure, span));
            // What has passed a limit gives up as a whole, so that a loop does not go on failing.
            let is_spent = self.fuel_left() == 0 || check_length(page.text.len()).is_err();
            if is_spent && matches!(failure, Failure::Fault(_)) {
                return Err(failure);
            }
            if matches!(failure, Failure::Fault(_)) {
                self.spend(FUEL_FOR_A_FAULT).map_err(|_| failure.clone())?;
            }
            page.text.truncate(start);
            page.recover(failure, self.format)
                .map_err(|failure| self.blame(failure, span.unwrap_or_default()))?;
        }
        Ok(())
    }

    fn write_part(&mut self, part: &'a Part, page: &mut Page) -> Outcome<()> {
        match part {
            Part::Literal(text) => {
                page.push_literal(text);
                self.account_for(text.len(), page)
            }
            Part::Show(_) if self.format == Format::One && page.text.len() > FORMAT_1_CUT_BYTES => Ok(()),
            Part::Show(node) => self.write_result(node, page),
            Part::If(arms, otherwise) => {
                for (condition, body) in arms {
                    if self.holds(condition)? {
                        return self.write_parts(body, page);
                    }
                }
                self.write_parts(otherwise, page)
            }
            Part::For(repeat) => self.write_loop(repeat, page),
            Part::Set(target, node) => match self.evaluate(node) {
                Err(Failure::Fault(fault)) => {
                    self.assign(target, Err(UNKNOWN))?;
                    Err(Failure::Fault(fault))
                }
                outcome => {
                    if let (Ok(plain), Some(locale)) = (&outcome, page.locale()) {
                        self.note_wording(target, node, plain, locale)?;
                    }
                    self.assign(target, outcome)
                }
            },
        }
    }

    fn account_for(&mut self, added_bytes: usize, page: &Page) -> Outcome<()> {
        self.spend(1)?;
        self.spend_on_bytes(added_bytes)?;
        if self.format == Format::Two { check_length(page.text.len()) } else { Ok(()) }
    }

    fn write_result(&mut self, node: &'a Node, page: &mut Page) -> Outcome<()> {
        page.settle_syntax(self.format);
        let start = page.text.len();
        let is_compiled_parameter =
            matches!(&node.kind, Kind::Parameter(it) if matches!(it.0, Form::Compiled(_)));
        if let Some(locale) = page.locale().filter(|_| !is_compiled_parameter) {
            page.text.push_str(&self.wording(node, locale)?.shown());
            return self.account_for(page.text.len() - start, page);
        }
        match (&node.kind, page.syntax) {
            // A parameter's own wording is the scene's, so it may hold a topic's levels, or be JSON.
            (Kind::Parameter(formula), Syntax::Plain) => {
                let text = match &formula.0 {
                    Form::Fixed(data) => data.to_string(),
                    Form::Compiled(program) => {
                        self.within(program, |run, root| run.write(root, page.purpose))?
                    }
                };
                if page.is_topic() && text.contains(['+', '#', '\0']) {
                    return Err(fault(BAD_TOPIC));
                }
                page.text.push_str(&text);
            }
            _ => {
                let voice =
                    if matches!(page.purpose, Purpose::Fill(_)) { Voice::Outgoing } else { Voice::AsStored };
                let found = self.find(node, voice)?;
                self.write_found(found, page)?;
            }
        }
        self.account_for(page.text.len() - start, page)
    }

    fn write_found(&mut self, found: Found, page: &mut Page) -> Outcome<()> {
        match page.syntax {
            Syntax::Json(Place::Outside) => match found {
                Found::Json(text) => page.text.push_str(&text.shown()),
                other => json::write(&self.data(other)?, &mut page.text),
            },
            Syntax::Json(place) => {
                // A stray backslash must not undo the escape of what follows.
                if place == Place::AfterBackslash {
                    page.push_literal("\\");
                }
                json::write_escaped(&self.spelt(found).shown(), &mut page.text);
            }
            Syntax::Plain | Syntax::Undecided { .. } => {
                let data = self.spelt(found);
                let text = data.shown();
                if page.is_topic() && (text.is_empty() || text.contains(['+', '#', '/', '\0'])) {
                    return Err(fault(BAD_TOPIC));
                }
                page.text.push_str(&text);
            }
        }
        Ok(())
    }

    fn write_loop(&mut self, repeat: &'a Loop, page: &mut Page) -> Outcome<()> {
        let subject = self.evaluate(&repeat.items)?;
        let mut items = items_of(self, &subject)?;
        if let Some(filter) = &repeat.filter {
            let mut kept = Vec::new();
            for item in items.iter() {
                self.assign(&repeat.target, item.clone().known())?;
                kept.extend((if_known(self.holds(filter))? == Some(true)).then(|| item.clone()));
            }
            items = kept.into();
        }
        for (index, item) in items.iter().enumerate() {
            self.assign(&repeat.target, item.clone().known())?;
            if let Some(variable) = repeat.progress {
                self.spend(8)?;
                self.store(variable, Ok(progress(index, items.len())));
            }
            self.write_parts(&repeat.body, page)?;
        }
        if items.is_empty() { self.write_parts(&repeat.if_empty, page) } else { Ok(()) }
    }
}
