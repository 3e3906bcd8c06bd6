//! Which keys there are, and where.

use super::KeyboardLayout;
use crate::widgets::key_cap::{Legend, Tone};

pub(super) const ROWS: f32 = 4.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Page {
    Letters,
    Digits,
    Symbols,
    NumberPad,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Shift {
    Off,
    /// For one letter.
    Once,
    Locked,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Function {
    Type(char),
    Shift,
    Backspace,
    Enter,
    Hide,
    Turn(Page),
    /// Changes between the layout's own letters and Latin ones.
    Alphabet,
}

/// What the keys owe to a language.
#[derive(Clone, Copy, Debug)]
pub(in crate::widgets::text) struct Script {
    layout: KeyboardLayout,
    /// The same, or Latin letters in its place.
    shown: KeyboardLayout,
    /// On the number pad.
    point: char,
}

impl Script {
    pub fn new(layout: KeyboardLayout, point: char) -> Self {
        Self { layout, shown: layout, point }
    }

    pub(super) fn in_other_alphabet(self) -> Self {
        Self { shown: if self.shown == self.layout { KeyboardLayout::Qwerty } else { self.layout }, ..self }
    }
}

/// A key's place, in the page's columns.
#[derive(Clone, Copy, Debug)]
pub(super) struct Slot {
    pub function: Function,
    pub row: f32,
    pub column: f32,
    pub width: f32,
}

impl Page {
    pub fn columns(self) -> f32 {
        if self == Self::NumberPad { 4.0 } else { 10.0 }
    }

    /// Each row is centred.
    pub fn slots(self, script: Script) -> Vec<Slot> {
        let mut slots = Vec::new();
        for (row, keys) in self.rows(script).into_iter().enumerate() {
            let mut column = (self.columns() - keys.iter().map(|(_, width)| width).sum::<f32>()) / 2.0;
            for (function, width) in keys {
                slots.push(Slot { function, row: row as f32, column, width });
                column += width;
            }
        }
        slots
    }

    fn rows(self, script: Script) -> [Vec<(Function, f32)>; 4] {
        use Function::{Backspace, Enter, Hide, Turn, Type};
        let keys =
            |characters: &str, width: f32| characters.chars().map(|it| (Type(it), width)).collect::<Vec<_>>();
        let typing = |characters| keys(characters, 1.0);
        let full = |[top, home, low]: [&str; 3], modifier, other| {
            // More than ten letters in a row are each narrower than a column.
            let width = self.columns() / top.chars().count() as f32;
            let flank = (self.columns() - width * low.chars().count() as f32) / 2.0;
            let low = [vec![(modifier, flank)], keys(low, width), vec![(Backspace, flank)]].concat();
            let space: &[_] = match self == Self::Letters && !script.layout.is_latin() {
                true => &[(Function::Alphabet, 1.0), (Type(','), 1.0), (Type(' '), 3.0)],
                false => &[(Type(','), 1.0), (Type(' '), 4.0)],
            };
            let bottom =
                [&[(Turn(other), 1.5), (Hide, 1.0)], space, &[(Type('.'), 1.0), (Enter, 1.5)]].concat();
            [keys(top, width), keys(home, width), low, bottom]
        };
        match self {
            Self::Letters => full(script.shown.letters(), Function::Shift, Self::Digits),
            Self::Digits => {
                full(["1234567890", "@#$_&-+()/", "*\"':;!?"], Turn(Self::Symbols), Self::Letters)
            }
            Self::Symbols => {
                full(["[]{}<>^%=\\", "~`|€£¥°§×÷", "µ±«»¡¿…"], Turn(Self::Digits), Self::Letters)
            }
            Self::NumberPad => [
                [typing("123"), vec![(Backspace, 1.0)]].concat(),
                typing("456-"),
                [typing("789"), vec![(Hide, 1.0)]].concat(),
                vec![(Type(script.point), 1.0), (Type('0'), 1.0), (Enter, 2.0)],
            ],
        }
    }
}

impl Shift {
    pub fn apply(self, character: char) -> char {
        let mut upper = character.to_uppercase();
        // The capital of ß is two letters, and that of µ is Greek.
        let has_capital = self != Self::Off && upper.len() == 1 && character != 'µ';
        upper.next().filter(|_| has_capital).unwrap_or(character)
    }
}

impl Function {
    /// What follows `key_` in the name of its view.
    pub fn name(self) -> String {
        match self {
            Self::Type(' ') => "space".into(),
            Self::Type(character) => character.into(),
            Self::Turn(page) => format!("{page:?}").to_lowercase(),
            other => format!("{other:?}").to_lowercase(),
        }
    }

    pub fn face(self, shift: Shift, script: Script) -> (Legend, Tone) {
        match (self, shift) {
            (Self::Type(character), _) => (Legend::Character(shift.apply(character)), Tone::Plain),
            (Self::Shift, Shift::Off) => (Legend::Icon("arrow-big-up"), Tone::Quiet),
            (Self::Shift, Shift::Once) => (Legend::Icon("arrow-big-up"), Tone::Lit),
            (Self::Shift, Shift::Locked) => (Legend::Icon("arrow-big-up-dash"), Tone::Lit),
            (Self::Backspace, _) => (Legend::Icon("delete"), Tone::Quiet),
            (Self::Enter, _) => (Legend::Icon("corner-down-left"), Tone::Lit),
            (Self::Hide, _) => (Legend::Icon("chevron-down"), Tone::Quiet),
            (Self::Alphabet, _) => (Legend::Icon("globe"), Tone::Quiet),
            (Self::Turn(Page::Letters), _) if script.shown.is_latin() => (Legend::Word("ABC"), Tone::Quiet),
            (Self::Turn(Page::Letters), _) => (Legend::Word("АБВ"), Tone::Quiet),
            (Self::Turn(Page::Symbols), _) => (Legend::Word("=\\<"), Tone::Quiet),
            (Self::Turn(_), _) => (Legend::Word("123"), Tone::Quiet),
        }
    }
}

/// What holding a letter offers, starting with the letter itself.
pub(super) fn accented(letter: char) -> Option<&'static str> {
    const FORMS: [&str; 32] = [
        "aàáâäæãåąā",
        "cçćč",
        "dďđð",
        "eèéêëęěē",
        "gğ",
        "iìíîïıī",
        "lłľĺ",
        "nñńň",
        "oòóôöœøõő",
        "rřŕ",
        "sßśšş",
        "tťþ",
        "uùúûüůűū",
        "yýÿ",
        "zžźż",
        "гґѓғ",
        "дђ",
        "еёє",
        "зѕ",
        "иіїѝ",
        "йј",
        "кќқ",
        "лљ",
        "нњң",
        "оө",
        "уўүұ",
        "чћџ",
        "ыі",
        "ьъ",
        "эєә",
        "іїы",
        "єэ",
    ];
    FORMS.into_iter().find(|forms| forms.starts_with(letter))
}
