//! What a value may be called.

use crate::base::text_file::unknown_name;
use crate::base::wiring::{SystemReading, builtin};
use crate::scene::expression::Name;

const LONGEST_NAME: usize = 256;
pub(super) const RESERVED_PREFIXES: [&str; 3] = ["system.", "screen.", "mqtt."];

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
    let built_in = || {
        builtin::ALL
            .into_iter()
            .chain([builtin::PAGE_TITLE])
            .chain(SystemReading::NAMED.map(|(name, _)| name))
    };
    if RESERVED_PREFIXES.iter().any(|prefix| text.starts_with(prefix)) && built_in().all(|name| name != text)
    {
        return Err(unknown_name("built-in value", text, built_in()));
    }
    Ok(text.into())
}

/// A value's name, or a path into one, as an expression has it.
pub(in crate::scene) fn check_path(path: &str) -> Result<(), String> {
    let is_reserved = RESERVED_PREFIXES.iter().any(|prefix| path.starts_with(prefix));
    match !is_reserved || prefixes(path).any(|name| name.contains('.') && value_name(name).is_ok()) {
        true => Ok(()),
        false => value_name(path).map(drop),
    }
}

/// The values that a path may lead into, the longest first: `a.b.c`, `a.b` and `a`.
pub(in crate::scene) fn prefixes(path: &str) -> impl Iterator<Item = &str> {
    std::iter::successors(Some(path), |path| Some(path.rsplit_once('.')?.0))
}

pub(in crate::scene) fn check_writable(name: &str, is_derived: bool) -> Result<(), String> {
    if is_derived {
        return Err(format!("`{name}` is computed by its `expr`, so it can be shown, but not changed"));
    } else if name.starts_with("system.")
        || [builtin::IDLE, builtin::ONLINE, builtin::PAGE_TITLE].contains(&name)
    {
        return Err(format!("`{name}` can be shown, but not changed"));
    }
    Ok(())
}

/// The name of a parameter or a loop variable.
pub(super) fn local_name(text: &str) -> Result<(), String> {
    match looks_like_a_name(text) && !text.contains(['.', '-']) {
        true => Ok(()),
        false => Err(format!(
            "`{text}` cannot be a name in an expression: start with a letter, and use letters, digits and _"
        )),
    }
}
