//! What a value may be called.

use std::rc::Rc;

use super::reader::{Field, Read};
use crate::base::text_file::unknown_name;
use crate::base::wiring::{SystemReading, builtin};

pub(in crate::scene) type Name = Rc<str>;

const LONGEST_NAME: usize = 256;
const RESERVED_PREFIXES: [&str; 3] = ["system.", "screen.", "mqtt."];

pub(in crate::scene) fn is_name_character(character: char) -> bool {
    character.is_alphanumeric() || matches!(character, '_' | '.' | '-')
}

pub(in crate::scene) fn looks_like_a_name(text: &str) -> bool {
    text.starts_with(|first: char| first.is_alphabetic() || first == '_')
        && text.chars().all(is_name_character)
}

/// Any well-formed name will do, since `ctl` may supply its value, except a misspelling of a built-in one.
pub(in crate::scene) fn value_name(text: &str) -> Result<Name, String> {
    if text.len() > LONGEST_NAME {
        return Err(format!("a value's name is over the length limit of {LONGEST_NAME} bytes"));
    }
    if !looks_like_a_name(text) {
        return Err(format!(
            "`{text}` cannot name a value: start with a letter, and use letters, digits, _ . and -"
        ));
    }
    let built_in = || builtin::ALL.into_iter().chain(SystemReading::NAMED.map(|(name, _)| name));
    if RESERVED_PREFIXES.iter().any(|prefix| text.starts_with(prefix)) && built_in().all(|name| name != text)
    {
        return Err(unknown_name("built-in value", text, built_in()));
    }
    Ok(text.into())
}

impl Field<'_> {
    pub(super) fn value_name(self) -> Read<Name> {
        value_name(self.text()?).map_err(|cause| self.error(cause))
    }

    /// The name of a value that the panel itself changes.
    pub(super) fn writable_name(self) -> Read<Name> {
        let name = self.value_name()?;
        if name.starts_with("system.") || [builtin::IDLE, builtin::ONLINE].contains(&&*name) {
            return Err(self.error(format!("`{name}` can be shown, but not changed")));
        }
        Ok(name)
    }
}
