//! A table, which knows which keys were asked of it and notes each mistake as it goes.

use std::cell::{Cell, RefCell};

use super::computed::{Capture, Held};
use super::field::{Author, Field, Read};
use super::hints::unknown_key;
use super::reader::{Purpose, Reader};
use super::shape::{Freedom, Reads, Schema, Shape};
use crate::scene::expression::Format;

/// What the schema and the reference say of a key.
#[derive(Clone, Copy)]
pub(in crate::scene) struct KeyDoc {
    pub name: &'static str,
    pub schema: Schema,
    pub meaning: &'static str,
    /// The heading of the reference that it shares with other tables' keys.
    pub section: Option<&'static str>,
    #[cfg_attr(not(test), expect(dead_code, reason = "only the reference, which a test writes, shows it"))]
    pub freedom: Freedom,
}

pub(in crate::scene) struct Table<'a> {
    pub whole: Field<'a>,
    fields: Vec<Field<'a>>,
    pub(super) asked: RefCell<Vec<&'static str>>,
    described: RefCell<Vec<KeyDoc>>,
    section: Cell<Option<&'static str>>,
    /// Present while keys may follow values.
    pub(super) capture: RefCell<Option<Capture>>,
}

impl<'a> Table<'a> {
    pub fn new(whole: Field<'a>, fields: Vec<Field<'a>>) -> Self {
        let (asked, described, section, capture) = Default::default();
        Self { whole, fields, asked, described, section, capture }
    }

    pub fn reader(&self) -> &'a Reader {
        self.whole.reader
    }

    pub fn is_format_2(&self) -> bool {
        self.whole.format() == Format::Two
    }

    /// Whether to ask for the keys that make sense only under this condition.
    pub fn takes_more_if(&self, condition: bool) -> bool {
        condition || self.reader().purpose == Purpose::Describing
    }

    /// For a table whose keys are names that the owner chose.
    pub fn fields(&self) -> &[Field<'a>] {
        &self.fields
    }

    /// A look at a key, which does not count as asking for it.
    pub fn field(&self, key: &str) -> Option<Field<'a>> {
        self.fields.iter().find(|field| field.key() == key).copied()
    }

    pub fn has(&self, key: &str) -> bool {
        self.field(key).is_some()
    }

    /// Files the keys that `read` asks for under a heading of the reference.
    pub fn section<T>(&self, heading: &'static str, read: impl FnOnce() -> T) -> T {
        let outer = self.section.replace(Some(heading));
        let result = read();
        self.section.set(outer);
        result
    }

    /// None if the key is missing or wrong, or has no value until the scene runs.
    pub fn read<T>(
        &self,
        key: &'static str,
        shape: Shape<impl Reads<T>>,
        meaning: &'static str,
    ) -> Option<T> {
        let freedom = if self.capture.borrow().is_some() { shape.freedom } else { Freedom::Fixed };
        let field = self.ask(key, shape.schema, meaning, freedom)?;
        let Some(formula) = self.reader().keep(field.formula_if_any(shape.schema))? else {
            return self.reader().keep((shape.read)(field));
        };
        let mut capture = self.capture.borrow_mut();
        if !formula.is_constant() {
            match capture.as_mut().filter(|_| freedom == Freedom::Follows) {
                Some(capture) => capture.hold(field, Held::Formula(formula, shape.schema)),
                None => self.reader().note(field.error(format!(
                    "`{key}` is settled when the scene loads, so it cannot follow a value or a `for`"
                ))),
            }
            return None;
        }
        let node = self.reader().keep(field.constant(&formula, shape.schema))?;
        capture.iter_mut().for_each(|capture| capture.hold(field, Held::Node(node.clone())));
        let read = (shape.read)(Field { node: &node, author: Author::Constant, ..field });
        self.reader().keep(read.map_err(|mistake| mistake.through(self.reader().used_at(field.scope()))))
    }

    /// Overwrites `place` if the key is there.
    pub fn update<T, U: Into<T>>(
        &self,
        place: &mut T,
        key: &'static str,
        shape: Shape<impl Reads<U>>,
        meaning: &'static str,
    ) {
        if let Some(value) = self.read(key, shape, meaning) {
            *place = value.into();
        }
    }

    /// For a key that holds tables, or that makes its own formulas: `read` gets it as it was written.
    pub fn take<T>(
        &self,
        key: &'static str,
        schema: Schema,
        meaning: &'static str,
        read: impl FnOnce(Field<'a>) -> Read<T>,
    ) -> Option<T> {
        let holds_tables = matches!(
            schema,
            Schema::Named(_) | Schema::List(Schema::Table(_)) | Schema::OneOrMore(Schema::Table(_))
        );
        let freedom = if holds_tables { Freedom::Fixed } else { Freedom::Follows };
        self.reader().keep(read(self.ask(key, schema, meaning, freedom)?))
    }

    /// For a key that is read elsewhere.
    pub fn allow(&self, key: &'static str, schema: Schema, meaning: &'static str) -> Option<Field<'a>> {
        self.ask(key, schema, meaning, Freedom::Fixed)
    }

    fn ask(
        &self,
        name: &'static str,
        schema: Schema,
        meaning: &'static str,
        freedom: Freedom,
    ) -> Option<Field<'a>> {
        self.asked.borrow_mut().push(name);
        if self.reader().purpose == Purpose::Describing {
            let section = self.section.get();
            self.described.borrow_mut().push(KeyDoc { name, schema, meaning, section, freedom });
        }
        self.field(name)
    }

    /// Notes that some keys do not agree, at the first of them that is there. While one of them still waits for a
    /// value, it is too early to tell.
    pub fn complain(&self, keys: &[&str], cause: impl Into<String>) {
        if self.capture.borrow().as_ref().is_none_or(|capture| !capture.awaits_any(keys)) {
            let blamed = keys.iter().find_map(|key| self.field(key)).unwrap_or(self.whole);
            self.reader().note(blamed.error(cause));
        }
    }

    /// Notes each key that nobody asked for, and says whether there were none. `what` is the word for one.
    pub fn finish(&self, what: &str) -> bool {
        self.finish_beside(what, &[])
    }

    /// The same, where a misspelt key may also have been meant as one of `others`.
    pub fn finish_beside(&self, what: &str, others: &[&str]) -> bool {
        let asked = self.asked.borrow();
        let strays = self.fields.iter().filter(|field| !asked.contains(&field.key()));
        for field in strays.clone().take_while(|_| !self.reader().has_had_enough()) {
            let valid: Vec<&str> = others.iter().chain(asked.iter()).copied().collect();
            self.reader().note(field.key_error(unknown_key(what, field.key(), &valid, field.format())));
        }
        strays.count() == 0
    }

    pub fn into_docs(self) -> Vec<KeyDoc> {
        self.described.into_inner()
    }
}
