//! The language in which numbers and dates are shown. Nothing that leaves the panel goes through it.

mod conventions;
mod dates;
mod numbers;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use conventions::{Catalogue, Conventions};

use super::text_file::unknown_name;

/// Cheap to clone.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Locale(Option<Arc<Conventions>>);

impl Locale {
    /// English names and a decimal point, as programs write them.
    pub const PLAIN: Self = Self(None);

    /// Takes `de_DE`, `de-DE`, `de_DE.UTF-8` and `de`, in any letter case.
    pub fn named(typed: &str) -> Result<Self, String> {
        let wanted = tidied(typed);
        if ["c", "posix"].contains(&&*wanted) {
            return Ok(Self::PLAIN);
        }
        let catalogue = Catalogue::unpack();
        let language = language_of(&wanted);
        let kin: Vec<&str> = catalogue.names().filter(|name| language_of(name) == language).collect();
        let found = kin.iter().find(|name| wanted == language || name.eq_ignore_ascii_case(&wanted));
        if let Some(conventions) = found.and_then(|name| catalogue.get(name)) {
            return Ok(Self(Some(Arc::new(conventions))));
        }
        let cause = match kin.first() {
            Some(&usual) => format!("{}; did you mean `{usual}`?", unknown_name("locale", typed, [])),
            None => unknown_name("locale", typed, catalogue.names()),
        };
        Err(if cause.ends_with('?') {
            cause
        } else {
            format!("{cause}; write a name such as \"de_DE\" or \"de\"")
        })
    }

    pub fn is_plain(&self) -> bool {
        self.0.is_none()
    }

    /// Such as `de_DE`.
    pub fn name(&self) -> &str {
        self.0.as_ref().map_or("C", |it| &it.name)
    }

    /// Such as `de`.
    pub fn language(&self) -> &str {
        language_of(self.name())
    }

    pub fn is_written_in_cyrillic(&self) -> bool {
        let sunday = self.0.as_ref().and_then(|it| it.days.full.first());
        sunday.is_some_and(|name| name.starts_with(|letter| ('\u{400}'..='\u{4ff}').contains(&letter)))
    }
}

fn language_of(name: &str) -> &str {
    name.split(['_', '@']).next().unwrap_or_default()
}

/// In lower case, with no encoding and no currency.
fn tidied(typed: &str) -> String {
    let typed = typed.trim().to_ascii_lowercase().replace('-', "_");
    let (name, modifier) = typed.split_once('@').unwrap_or((&typed, ""));
    let name = name.split('.').next().unwrap_or_default();
    if ["", "euro"].contains(&modifier) { name.into() } else { format!("{name}@{modifier}") }
}
