//! What a key may hold: how it is read, and how an editor is told of it.

use std::ops::RangeInclusive;
use std::time::Duration;

use super::field::{FARTHEST, Field, Read};
use crate::base::color::Color;
use crate::base::text_file::unknown_name;
use crate::base::value::Value;
use crate::draw::Icon;
use crate::widgets::KeyboardLayout;

const KEYBOARD_LAYOUTS: [(&str, KeyboardLayout); 5] = [
    ("qwerty", KeyboardLayout::Qwerty),
    ("qwertz", KeyboardLayout::Qwertz),
    ("azerty", KeyboardLayout::Azerty),
    ("cyrillic", KeyboardLayout::Cyrillic),
    ("ukrainian", KeyboardLayout::Ukrainian),
];

#[derive(Clone, Copy)]
pub(in crate::scene) enum Schema {
    Flag,
    Number(f64, f64),
    Whole(u16, u16),
    Text,
    /// Text for the screen, in which what is unknown shows as a dash.
    Wording,
    /// The same, where format 1 took placeholders too.
    Caption,
    Color,
    /// True, false, or a bare expression.
    Condition,
    /// True, false, a number or text.
    Scalar,
    Anything,
    Words(&'static dyn Vocabulary),
    List(&'static Schema),
    OneOrMore(&'static Schema),
    /// A table whose keys the reference lists under this name.
    Table(&'static str),
    /// A table whose keys the owner chooses.
    Named(&'static Schema),
    Either(&'static [Schema]),
}

pub(in crate::scene) trait Vocabulary: Sync {
    fn words(&self) -> Vec<&'static str>;
}

impl<T: Sync, const N: usize> Vocabulary for [(&'static str, T); N] {
    fn words(&self) -> Vec<&'static str> {
        self.iter().map(|&(word, _)| word).collect()
    }
}

/// Whether a key may change after the scene has loaded.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::scene) enum Freedom {
    Fixed,
    Follows,
}

pub(in crate::scene) struct Shape<F> {
    pub(super) schema: Schema,
    pub(super) freedom: Freedom,
    pub(super) read: F,
}

pub(in crate::scene) trait Reads<T>: FnOnce(Field<'_>) -> Read<T> {}
impl<T, F: FnOnce(Field<'_>) -> Read<T>> Reads<T> for F {}

impl<F> Shape<F> {
    /// For a key that a view cannot change once it is built.
    pub fn fixed(self) -> Self {
        Self { freedom: Freedom::Fixed, ..self }
    }
}

pub(in crate::scene) const ANY_NUMBER: Schema = Schema::Number(f64::MIN, f64::MAX);
pub(in crate::scene) const POINTS: Schema = Schema::Number(0.0, FARTHEST);

pub(in crate::scene) fn of<T, F: FnOnce(Field<'_>) -> Read<T>>(schema: Schema, read: F) -> Shape<F> {
    Shape { schema, freedom: Freedom::Follows, read }
}

pub(in crate::scene) fn flag() -> Shape<impl Reads<bool>> {
    of(Schema::Flag, |field| field.boolean())
}

pub(in crate::scene) fn text() -> Shape<impl Reads<String>> {
    of(Schema::Text, |field| field.word())
}

pub(in crate::scene) fn wording() -> Shape<impl Reads<String>> {
    Shape { schema: Schema::Wording, ..text() }
}

pub(in crate::scene) fn caption() -> Shape<impl Reads<String>> {
    Shape { schema: Schema::Caption, ..text() }
}

pub(in crate::scene) fn scalar() -> Shape<impl Reads<Value>> {
    of(Schema::Scalar, |field| field.value())
}

pub(in crate::scene) fn any_number() -> Shape<impl Reads<f64>> {
    of(ANY_NUMBER, |field| field.number())
}

pub(in crate::scene) fn number(range: RangeInclusive<f64>) -> Shape<impl Reads<f64>> {
    of(Schema::Number(*range.start(), *range.end()), |field| field.number_in(range))
}

/// A number in the precision of the screen.
pub(in crate::scene) fn measure(range: RangeInclusive<f64>) -> Shape<impl Reads<f32>> {
    of(Schema::Number(*range.start(), *range.end()), |field| Ok(field.number_in(range)? as f32))
}

pub(in crate::scene) fn points() -> Shape<impl Reads<f32>> {
    measure(0.0..=FARTHEST)
}

pub(in crate::scene) fn coordinate() -> Shape<impl Reads<f32>> {
    measure(-FARTHEST..=FARTHEST)
}

pub(in crate::scene) fn font_size() -> Shape<impl Reads<f32>> {
    measure(1.0..=1000.0)
}

pub(in crate::scene) fn count(range: RangeInclusive<u16>) -> Shape<impl Reads<u16>> {
    of(Schema::Whole(*range.start(), *range.end()), |field| field.count(range))
}

pub(in crate::scene) fn seconds(range: RangeInclusive<f64>) -> Shape<impl Reads<Duration>> {
    of(Schema::Number(*range.start(), *range.end()), |field| field.seconds(range))
}

/// `what` is the word for one of them.
pub(in crate::scene) fn choice<T: Copy + Sync, const N: usize>(
    what: &'static str,
    choices: &'static [(&'static str, T); N],
) -> Shape<impl Reads<T>> {
    of(Schema::Words(choices), move |field| field.choice(what, choices))
}

pub(in crate::scene) fn keyboard_layout() -> Shape<impl Reads<KeyboardLayout>> {
    choice("keyboard layout", &KEYBOARD_LAYOUTS).fixed()
}

pub(in crate::scene) fn color() -> Shape<impl Reads<Color>> {
    of(Schema::Color, |field| field.reader.palette.borrow().color(field))
}

/// None for `""`, with which a rule takes an icon away.
pub(in crate::scene) fn icon() -> Shape<impl Reads<Option<Icon>>> {
    of(Schema::Text, |field| {
        let typed = field.text()?;
        let icon = Icon::named(&typed.trim().to_lowercase().replace(['_', ' '], "-"));
        if icon.is_none() && !typed.is_empty() {
            let names: Vec<String> = Icon::names().collect();
            let cause = unknown_name("icon", typed, names.iter().map(String::as_str));
            return Err(field.error(format!("{cause} (they are listed at lucide.dev/icons)")));
        }
        Ok(icon)
    })
}

impl Field<'_> {
    pub fn seconds(self, range: RangeInclusive<f64>) -> Read<Duration> {
        self.as_number().ok_or_else(|| self.expected("a number of seconds, with no quotes"))?;
        Ok(Duration::from_secs_f64(self.number_in(range)?))
    }
}
