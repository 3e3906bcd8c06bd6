//! What the owner of an upgraded scene should know, once for each topic.

use std::collections::{BTreeMap, BTreeSet};

const MOST_NAMES: usize = 12;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Topic {
    Reply,
    Factor,
    Words,
    Spelling,
    JsonText,
    JsonNumber,
    Inheritance,
}

#[derive(Default)]
pub(super) struct Notes(BTreeMap<Topic, BTreeSet<String>>);

impl Notes {
    pub fn add(&mut self, topic: Topic, name: &str) {
        self.0.entry(topic).or_default().insert(name.into());
    }

    pub fn into_lines(self) -> Vec<String> {
        let line = |(topic, names): (Topic, BTreeSet<String>)| {
            let listed =
                Vec::from_iter(names.iter().take(MOST_NAMES).map(|name| format!("`{name}`"))).join(", ");
            match names.len().saturating_sub(MOST_NAMES) {
                0 => format!("{listed}: {}", topic.advice()),
                rest => format!("{listed} and {rest} more: {}", topic.advice()),
            }
        };
        self.0.into_iter().map(line).collect()
    }
}

impl Topic {
    fn advice(self) -> &'static str {
        match self {
            Self::Reply => {
                "added `reply_within = false`. Without it, a change that has no answer in 5 seconds goes back."
            }
            Self::Factor => {
                "`factor` became `read`, since a factor now also divides what goes out. Unlike a factor, `read` takes \
                 no decimal comma, and passes on no word."
            }
            Self::Words => {
                "words such as `closed` and `offline` are now off, and a switch or button shows an unusual word as \
                 unknown. If words come, give the value its `on` and `off`."
            }
            Self::Spelling => {
                "text that spells a number, a list or a map is now that, so \"21.0\" shows and goes out as 21. For \
                 fixed decimals, write `| decimals(1)`."
            }
            Self::JsonNumber => {
                "outside the quotes of JSON a number is rounded as before, but not padded: 7.0 is 7."
            }
            Self::Inheritance => {
                "text now inherits these from the views that it is in, so they were added to it, to keep its look. \
                 Take them out to let it inherit."
            }
            Self::JsonText => "text that stands outside the quotes of JSON now gets quotes of its own.",
        }
    }
}
