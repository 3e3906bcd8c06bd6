//! From what a key says to a formula. Format 1 is lowered to format 2's expressions on the way.

use std::cell::Cell;
use std::ops::Range;
use std::sync::Arc;

use jiff::ZonedDateTime;
use jiff::civil::date;
use jiff::tz::TimeZone;

use super::field::{Author, Field, Read};
use super::node::{Node, Place, Span};
use super::reader::{Mistake, Reader};
use super::shape::Schema;
use crate::base::locale::Locale;
use crate::base::text_file::Diagnostic;
use crate::base::value::Value;
use crate::scene::expression::{Data, Failure, Fault, Format, Formula, Setting, Site, Slot, Surroundings};
use crate::scene::file::names::check_path;
use crate::scene::format1;
use crate::widgets::NO_VALUE;

/// They serve only to warn of a misspelt name wherever it stands.
const MOST_LATER_MENTIONS: usize = 1000;

type Compile = fn(&str, &Setting) -> Result<Formula, Fault>;

/// A world in which no value is known, as when a scene loads.
pub(in crate::scene) struct Nowhere<'a>(pub &'a Reader);

impl Nowhere<'_> {
    /// The moment that clocks show in a replay or a test.
    pub fn example_time(second: i8) -> ZonedDateTime {
        date(2026, 3, 14).at(10, 9, second, 0).to_zoned_datetime(TimeZone::UTC).unwrap_or_default()
    }
}

impl Surroundings for Nowhere<'_> {
    fn value(&self, _: &str) -> Option<Value> {
        None
    }

    fn item(&self, _: Slot) -> Option<Data> {
        None
    }

    fn now(&self) -> ZonedDateTime {
        Self::example_time(0)
    }

    fn locale(&self) -> Locale {
        self.0.palette.borrow().locale.clone()
    }

    fn expires_at(&self, _: jiff::Timestamp) {}

    fn allowance(&self) -> &Cell<u64> {
        &self.0.allowance
    }
}

/// The same, with the plain values that have an `initial`.
struct AtStart<'a>(Nowhere<'a>);

impl Surroundings for AtStart<'_> {
    fn value(&self, name: &str) -> Option<Value> {
        self.0.0.initials.borrow().get(name).cloned()
    }

    fn item(&self, _: Slot) -> Option<Data> {
        None
    }

    fn now(&self) -> ZonedDateTime {
        self.0.now()
    }

    fn expires_at(&self, _: jiff::Timestamp) {}

    fn allowance(&self) -> &Cell<u64> {
        self.0.allowance()
    }
}

fn has_jinja(text: &str) -> bool {
    ["{{", "{%", "{#"].iter().any(|mark| text.contains(mark))
}

impl Field<'_> {
    /// Text in which values may stand.
    pub fn text_formula(self) -> Read<Formula> {
        let text = self.text()?;
        if self.format() == Format::Two {
            return if has_jinja(text) { self.compile(text, 0, Formula::text) } else { Ok(plain(text)) };
        }
        let lowered = format1::Text::parse(text).map_err(|cause| self.error(cause))?;
        lowered
            .literal()
            .map_or_else(|| self.compile(&lowered.to_jinja(), 0, Formula::text), |it| Ok(plain(it)))
    }

    /// The same, where format 2 also takes a number with no quotes.
    pub fn wording(self) -> Read<Formula> {
        if self.as_str().is_some() { self.text_formula() } else { Ok(plain(&self.word()?)) }
    }

    /// A bare expression.
    pub fn expression(self) -> Read<Formula> {
        self.expression_in(0..self.text()?.len())
    }

    /// The same, for a part of the text.
    pub fn expression_in(self, part: Range<usize>) -> Read<Formula> {
        self.compile(&self.text()?[part.clone()], part.start, Formula::expression)
    }

    pub fn condition(self) -> Read<Formula> {
        match (self.as_bool(), self.as_str(), self.format()) {
            (Some(holds), ..) => Ok(Formula::constant(holds.into())),
            (_, Some(_), Format::Two) => self.expression(),
            (_, Some("true" | "false"), _) => {
                Err(self.expected("true or false with no quotes, or a condition"))
            }
            (_, Some(_), _) => {
                let lowered = format1::Condition::parse(self.text()?).map_err(|cause| self.error(cause))?;
                self.compile(&lowered.to_jinja(), 0, Formula::expression)
            }
            _ => Err(self.expected("a condition such as \"door\", \"not door\" or \"temperature > 70\"")),
        }
    }

    /// Anything at all, with formulas in any of its texts. Format 1 has no lists or tables here.
    pub fn formula(self) -> Read<Formula> {
        let entry = |field: Field| Ok((field.key().to_owned(), field.formula()?));
        match self.as_str() {
            Some(_) => self.text_formula(),
            None if self.format() == Format::One => self.value().and(self.data()).map(Formula::constant),
            None if !self.node.has_text(&has_jinja) => self.data().map(Formula::constant),
            None if self.is_table() => {
                self.entries().into_iter().map(entry).collect::<Read<_>>().map(Formula::map)
            }
            None => self.list()?.into_iter().map(Field::formula).collect::<Read<_>>().map(Formula::list),
        }
    }

    pub fn holds_jinja(self) -> bool {
        matches!(self.author, Author::Owner(_))
            && self.format() == Format::Two
            && self.node.has_text(&has_jinja)
    }

    pub(super) fn formula_if_any(self, schema: Schema) -> Read<Option<Formula>> {
        let is_formula = match (self.author, self.format(), schema, self.as_str()) {
            (Author::Constant | Author::World, ..) => false,
            (_, Format::Two, ..) => self.holds_jinja(),
            (.., Schema::Caption, Some(text)) => text.contains('{'),
            (.., Schema::Color, Some(text)) => {
                format1::Text::parse(text).map_err(|cause| self.error(cause))?.sole_name().is_some()
            }
            _ => false,
        };
        is_formula.then(|| self.formula()).transpose()
    }

    pub(super) fn constant(self, formula: &Formula, schema: Schema) -> Read<Node> {
        result_of(formula, schema, self.node.span, &Nowhere(self.reader))
            .map_err(|failure| self.failed(failure))
    }

    /// The text, if it is known when the scene loads.
    pub fn settled_text(self) -> Read<Option<String>> {
        if !self.holds_jinja() {
            return Ok(Some(self.text()?.into()));
        }
        let formula = self.text_formula()?;
        let evaluate = || formula.evaluate(&Nowhere(self.reader)).map_err(|failure| self.failed(failure));
        formula.is_constant().then(|| Ok(evaluate()?.to_string())).transpose()
    }

    pub fn failed(self, failure: Failure) -> Mistake {
        match failure {
            Failure::Fault(fault) => Mistake::of_fault(self.place(), fault),
            Failure::Unknown(_) => self.error(format!("`{}` is always unknown", self.key())),
        }
    }

    fn compile(self, source: &str, start: usize, compile: Compile) -> Read<Formula> {
        let site = Arc::new(Quotation { place: self.place(), start });
        let mention = |path: &str, span: Range<usize>| {
            check_path(path)?;
            let mut mentions = self.reader.mentions.borrow_mut();
            let mut later = self.reader.later_mentions.borrow_mut();
            if !mentions.contains_key(path) {
                mentions.insert(path.into(), (site.narrowed(span), self.scope()));
            } else if later.len() < MOST_LATER_MENTIONS {
                later.push((path.into(), site.narrowed(span), self.scope()));
            }
            Ok(())
        };
        let local = |name: &str| self.reader.local(self.scope(), name);
        let setting = Setting { format: self.format(), site: site.clone(), local: &local, mention: &mention };
        let formula = compile(source, &setting).map_err(|fault| Mistake::of_fault(self.place(), fault))?;
        // One that can only ever fail, or that is past a limit from the start, is found while the last scene still shows.
        let fault = match formula.is_constant() {
            true => formula.evaluate(&Nowhere(self.reader)).err().and_then(Failure::into_fault),
            false if self.format() == Format::One => None,
            false => formula.show("", &AtStart(Nowhere(self.reader))).1.filter(Fault::is_of_a_limit),
        };
        fault.map_or(Ok(formula), |fault| Err(Mistake::of_fault(self.place(), fault)))
    }
}

fn plain(text: &str) -> Formula {
    Formula::constant(Data::text(text))
}

/// What a formula gives, in the form that a key of this schema reads.
pub(super) fn result_of(
    formula: &Formula,
    schema: Schema,
    span: Span,
    world: &dyn Surroundings,
) -> Result<Node, Failure> {
    let data = match schema {
        Schema::Wording | Schema::Caption => match formula.show(NO_VALUE, world) {
            (_, Some(fault)) => return Err(Failure::Fault(fault)),
            (text, None) => Data::text(&text),
        },
        Schema::Flag => formula.holds(world)?.into(),
        Schema::Text | Schema::Color => Data::text(&formula.to_value(world)?.to_string()),
        _ => formula.evaluate(world)?,
    };
    Node::computed(&data, span).ok_or(Failure::Unknown(None))
}

/// The string that a formula is written in.
struct Quotation {
    place: Place,
    /// Where the formula starts in it, once its escapes are undone.
    start: usize,
}

impl Quotation {
    fn narrowed(&self, span: Range<usize>) -> Place {
        // What is compiled for format 1 is not what was written.
        if self.place.file.format == Format::One {
            return self.place.clone();
        }
        let whole = self.place.span.range();
        let written = self.place.file.text.text().get(whole.clone()).unwrap_or_default();
        let find = |offset: usize| whole.start + offset_in_quotes(written, self.start + offset);
        Place { span: (find(span.start)..find(span.end)).into(), ..self.place.clone() }
    }
}

impl Site for Quotation {
    fn blame(&self, span: Range<usize>, cause: &str) -> Diagnostic {
        self.narrowed(span).blame(cause)
    }
}

/// Where a byte of a TOML string's content is written, counting from its opening quote.
fn offset_in_quotes(written: &str, wanted: usize) -> usize {
    let is_long = written.starts_with("\"\"\"") || written.starts_with("'''");
    let mut rest = written.get(if is_long { 3 } else { 1 }..).unwrap_or_default();
    if is_long {
        rest = rest.strip_prefix("\r\n").or(rest.strip_prefix('\n')).unwrap_or(rest);
    }
    let mut passed = 0;
    while let Some(first) = rest.chars().next() {
        let coded = |digits: usize| {
            let code = rest.get(2..2 + digits).and_then(|hex| u32::from_str_radix(hex, 16).ok());
            (2 + digits, code.and_then(char::from_u32).map_or(1, char::len_utf8))
        };
        let (spelling, meaning) = match rest.strip_prefix('\\').filter(|_| written.starts_with('"')) {
            Some(after) if after.starts_with(char::is_whitespace) => {
                (rest.len() - after.trim_start().len(), 0)
            }
            Some(after) if after.starts_with('x') => coded(2),
            Some(after) if after.starts_with('u') => coded(4),
            Some(after) if after.starts_with('U') => coded(8),
            Some(_) => (2, 1),
            None => (first.len_utf8(), first.len_utf8()),
        };
        passed += meaning;
        if passed > wanted {
            break;
        }
        rest = rest.get(spelling..).unwrap_or_default();
    }
    written.len() - rest.len()
}
