//! Which keys, flags, headers and parameters name a secret.

use crate::base::text_file::suggestion::differing_parts;

/// These count anywhere in a name, and with a slip of the finger.
const LONG_NAMES: [&str; 13] = [
    "password",
    "passwd",
    "passphrase",
    "passcode",
    "token",
    "secret",
    "apikey",
    "accesskey",
    "privatekey",
    "authorization",
    "credential",
    "cookie",
    "haaccess",
];
/// These count as the last part of a name.
const SHORT_NAMES: [&str; 5] = ["pass", "pw", "pwd", "psk", "auth"];
/// These count in a URL's query and as flags.
const PARAMETERS: [&str; 4] = ["key", "appid", "sig", "signature"];
/// A name that ends so says where a secret is kept.
const PLACES: [&str; 4] = ["file", "path", "stdin", "dir"];
/// No name is longer, and no time is spent on what is.
const LONGEST: usize = 64;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Name {
    /// Whatever it is given is a secret.
    Secret,
    /// `pin` itself. Outside a key it may be a GPIO's.
    Pin,
    /// A secret if it is given enough digits for a PIN.
    LikePin,
    Parameter,
    /// Such as `password_file`, where the secret itself is sometimes put by mistake.
    Place,
}

pub(super) fn classify(word: &str) -> Option<Name> {
    if !(2..=LONGEST).contains(&word.len()) {
        return None;
    }
    let word = word.to_ascii_lowercase();
    let last_part = word.rsplit(['_', '-']).next().unwrap_or_default();
    let joined = letters(&word);
    let is_secret =
        |name: &&str| joined.contains(name) || is_slip_of(&joined, name) || is_slip_of(last_part, name);
    if PLACES.iter().any(|place| joined.ends_with(place))
        || word.starts_with("password_") && is_slip_of(last_part, "file")
    {
        LONG_NAMES.iter().any(|name| joined.contains(name)).then_some(Name::Place)
    } else if SHORT_NAMES.contains(&last_part) || LONG_NAMES.iter().any(is_secret) {
        Some(Name::Secret)
    } else if last_part == "pin" || joined == "pincode" {
        Some(Name::Pin)
    } else if PARAMETERS.contains(&last_part) {
        Some(Name::Parameter)
    } else {
        (last_part == "code" || joined != "min" && is_slip_of(&joined, "pin")).then_some(Name::LikePin)
    }
}

/// Whether `text` is a secret's name that one stray character has split.
pub(super) fn is_split_name(text: &str) -> bool {
    text.len() <= LONGEST && {
        let joined = letters(text);
        LONG_NAMES.iter().any(|name| is_slip_of(&joined, name))
    }
}

/// So that `api_key`, `apiKey` and `X-Api-Key` are one name.
fn letters(name: &str) -> String {
    let name = name.strip_prefix("X-").or(name.strip_prefix("x-")).unwrap_or(name);
    name.chars().filter(char::is_ascii_alphanumeric).map(|letter| letter.to_ascii_lowercase()).collect()
}

pub(super) fn is_like_lock(word: &str) -> bool {
    let word = word.to_lowercase();
    !["clock", "block"].contains(&&*word)
        && (word.starts_with("lock") || word.ends_with("lock") || is_slip_of(&word, "lock"))
}

/// `pin = true` and `password = true` are switches, and so are the usual mistakes for them.
pub(super) fn is_switch(value: &str, is_quoted: bool) -> bool {
    let value = value.to_lowercase();
    let is_misspelt = !is_quoted && (is_slip_of(&value, "true") || is_slip_of(&value, "false"));
    ["true", "false", "yes", "no", "on", "off", "0", "1"].contains(&&*value) || is_misspelt
}

/// The same but for one character that is added, dropped, changed or swapped with the next.
pub(super) fn is_slip_of(typed: &str, name: &str) -> bool {
    typed.len().abs_diff(name.len()) <= 1
        && match differing_parts(typed.as_bytes(), name.as_bytes()) {
            ([] | [_], [] | [_]) => true,
            ([a, b], [c, d]) => (a, b) == (d, c),
            _ => false,
        }
}
