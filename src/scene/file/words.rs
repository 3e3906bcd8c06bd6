//! A value's `on` and `off` keys: the words that a device has for true and false.

use crate::base::value::Value;
use crate::scene::keys::{Field, Read, Schema, Table, shape};

const MOST_WORDS: usize = 64;
/// For the side that a scene leaves out.
const USUAL_ON: [&str; 4] = ["ON", "true", "yes", "1"];
const USUAL_OFF: [&str; 4] = ["OFF", "false", "no", "0"];

/// Neither list is empty.
#[derive(Clone, Debug, PartialEq)]
pub(in crate::scene) struct Words {
    on: Vec<Value>,
    off: Vec<Value>,
}

impl Words {
    pub(super) fn read(table: &Table) -> Option<Self> {
        let usual = |words: [&str; 4], taken: &[Value]| {
            words.into_iter().map(Value::from).filter(|word| !contains(taken, word)).collect()
        };
        let shape = || shape::of(Schema::OneOrMore(&Schema::Scalar), list);
        let on = table.read(
            "on",
            shape(),
            "a word or a list of words, in any case. The value is then true or false, any other word makes it unknown, \
             and the first goes out in `publish` and `run`. (`ON`, with its usual synonyms, if there is `off`)",
        );
        let words = match (on, table.read("off", shape(), "the same for false")) {
            (None, None) => return None,
            (Some(on), Some(off)) => Self { on, off },
            (Some(on), None) => Self { off: usual(USUAL_OFF, &on), on },
            (None, Some(off)) => Self { on: usual(USUAL_ON, &off), off },
        };
        if let Some(word) = words.on.iter().find(|word| contains(&words.off, word)) {
            table.complain(&[], format!("`{word}` cannot be both `on` and `off`"));
        }
        if words.on.is_empty() || words.off.is_empty() {
            table.complain(&[], "give both `on` and `off`");
            return None;
        }
        Some(words)
    }

    /// What a device means by this, if it is one of the words.
    pub fn heard(&self, word: &Value) -> Option<bool> {
        [(&self.on, true), (&self.off, false)]
            .into_iter()
            .find(|(list, _)| contains(list, word))
            .map(|it| it.1)
    }

    /// The same for a scene or a script, which may also say true or false outright.
    pub fn meant(&self, word: &Value) -> Option<bool> {
        match word {
            Value::Bool(on) => Some(*on),
            word => self.heard(word).or_else(|| word.to_string().parse().ok()),
        }
    }

    /// The word that goes out.
    pub fn spoken(&self, on: bool) -> &Value {
        if on { &self.on[0] } else { &self.off[0] }
    }
}

fn list(field: Field) -> Read<Vec<Value>> {
    match field.one_or_more() {
        words if (1..=MOST_WORDS).contains(&words.len()) => words.into_iter().map(Field::value).collect(),
        _ => Err(field.expected(&format!("a word, or a list of up to {MOST_WORDS}"))),
    }
}

fn contains(words: &[Value], wanted: &Value) -> bool {
    let folded = |word: &Value| word.to_string().trim().to_lowercase();
    let number = |word: &Value| word.as_number().filter(|_| !matches!(word, Value::Bool(_)));
    let (text, amount) = (folded(wanted), number(wanted));
    words.iter().any(|word| folded(word) == text || (amount.is_some() && number(word) == amount))
}
