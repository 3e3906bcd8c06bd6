//! Words a result for the screen, in the scene's locale.
//!
//! Only the last steps on the way to the screen are localised. Whatever is compared, worked with or sent is
//! evaluated as with no locale, so a scene does the same in every language.

use super::Data;
use super::failure::{Outcome, if_known};
use super::finding::{Found, Voice};
use super::formula::Form;
use super::library::{self, Origin};
use super::operators::Operator;
use super::run::Run;
use super::tree::{Call, Kind, Node, Target};
use crate::base::locale::Locale;

/// The filters and methods that only touch up the text that they are given.
const RETOUCHES: [&str; 10] =
    ["upper", "lower", "title", "capitalize", "trim", "strip", "lstrip", "rstrip", "truncate", "replace"];

impl<'a> Run<'a> {
    /// Always text.
    pub fn wording(&mut self, node: &'a Node, locale: &Locale) -> Outcome {
        self.spend(1).and_then(|()| self.word(node, locale)).map_err(|failure| self.blame(failure, node.span))
    }

    /// Keeps how what a `{% set %}` has just stored would be shown.
    pub fn note_wording(
        &mut self,
        target: &Target,
        node: &'a Node,
        plain: &Data,
        locale: &Locale,
    ) -> Outcome<()> {
        if let (Target::One(variable), Some(_)) = (target, plain.as_text())
            && let Some(worded) = if_known(self.wording(node, locale))?
        {
            self.wordings.insert(*variable, (plain.clone(), worded));
        }
        Ok(())
    }

    fn word(&mut self, node: &'a Node, locale: &Locale) -> Outcome {
        match &node.kind {
            Kind::Literal(data) => Ok(written(data, locale)),
            Kind::Parameter(formula) => match &formula.0 {
                Form::Fixed(data) => Ok(written(data, locale)),
                Form::Compiled(program) => self.within(program, |run, root| run.wording(root, locale)),
            },
            Kind::Variable(variable) => {
                let plain = self.evaluate(node)?;
                let noted = self.wordings.get(variable).filter(|(stored, _)| *stored == plain);
                Ok(noted.map_or_else(|| reading(&plain, locale), |(_, worded)| worded.clone()))
            }
            Kind::Choice(arms, otherwise) => {
                for (condition, result) in arms {
                    if self.holds(condition)? {
                        return self.wording(result, locale);
                    }
                }
                self.wording(otherwise, locale)
            }
            Kind::Default(operands) => {
                let [subject, fallback, if_false] = &**operands;
                let is_passed_over = self.holds(if_false)? && if_known(self.holds(subject))? != Some(true);
                let worded = if is_passed_over { None } else { if_known(self.wording(subject, locale))? };
                worded.map_or_else(|| self.wording(fallback, locale), Ok)
            }
            Kind::Slice(operands) if matches!(&operands[0].kind, Kind::Call(call) if call.builtin.writes_a_date()) =>
            {
                let subject = self.wording(&operands[0], locale)?;
                self.slice_of(&subject, operands)
            }
            Kind::Chain(first, steps) if steps.iter().all(|step| step.0 == Operator::Join) => {
                let mut joined = self.wording(first, locale)?;
                for (_, _, node) in steps {
                    let next = self.wording(node, locale)?;
                    joined = self.operate(Operator::Join, &joined, &next)?;
                }
                Ok(joined)
            }
            Kind::Chain(first, steps)
                if first.is_wording() && matches!(**steps, [(Operator::Remainder, ..)]) =>
            {
                let (pattern, operand) = (self.evaluate(first)?, self.evaluate(&steps[0].2)?);
                self.speaking(locale, |run| library::printf(run, &pattern, &operand))
            }
            Kind::Call(call) => self.word_call(call, locale),
            _ => Ok(match self.find(node, Voice::AsStored)? {
                Found::Json(text) => text,
                found => reading(&self.spelt(found), locale),
            }),
        }
    }

    fn word_call(&mut self, call: &'a Call, locale: &Locale) -> Outcome {
        let name = call.builtin.name;
        let (subject, origin) = match RETOUCHES.contains(&name) {
            true => (self.wording(&call.subject, locale)?, Origin::Elsewhere),
            false => self.subject_of(call)?,
        };
        let arguments = self.arguments_of(call)?;
        let speaks = call.builtin.writes_a_date() || name == "format";
        let voice = if speaks { locale } else { &Locale::PLAIN };
        let result = self.speaking(voice, |run| run.apply(call, &subject, origin, &arguments))?;
        let text = result.shown();
        Ok(match name {
            "thousands" if subject.number().is_ok() => Data::text(&locale.grouped(&text)),
            "si" => {
                let (number, unit) = text.split_at(text.find(' ').unwrap_or(text.len()));
                Data::text(&format!("{}{unit}", locale.decimal(number)))
            }
            "string" | "tojson" | "to_json" => Data::text(&text),
            _ if speaks || RETOUCHES.contains(&name) => Data::text(&text),
            _ => reading(&result, locale),
        })
    }

    fn speaking<T>(&mut self, locale: &Locale, work: impl FnOnce(&mut Self) -> T) -> T {
        self.locale = locale.clone();
        let result = work(self);
        self.locale = Locale::PLAIN;
        result
    }
}

/// Of a number, or of text that may spell one.
fn reading(data: &Data, locale: &Locale) -> Data {
    Data::text(&locale.decimal(&data.shown()))
}

/// Of what stands in the scene itself, where text in quotes is meant as it is.
fn written(data: &Data, locale: &Locale) -> Data {
    if data.as_text().is_some() { data.clone() } else { reading(data, locale) }
}
