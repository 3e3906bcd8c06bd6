//! The words that devices use for on and off.

/// On, then off. A word's opposite is in the first pair that has it.
const PAIRS: [(&str, &str); 23] = [
    ("on", "off"),
    ("true", "false"),
    ("yes", "no"),
    ("open", "closed"),
    ("opened", "closed"),
    ("open", "close"),
    ("online", "offline"),
    ("locked", "unlocked"),
    ("lock", "unlock"),
    ("home", "not_home"),
    ("home", "away"),
    ("enabled", "disabled"),
    ("enable", "disable"),
    ("active", "inactive"),
    ("connected", "disconnected"),
    ("playing", "paused"),
    ("running", "stopped"),
    ("playing", "stopped"),
    ("play", "stop"),
    ("up", "down"),
    ("high", "low"),
    ("detected", "clear"),
    ("wet", "dry"),
];

/// Whether it is the on or the off of a usual pair, in any letter case.
pub(in crate::scene) fn usual_meaning(word: &str) -> Option<bool> {
    look_up(word.trim()).map(|(meaning, _)| meaning)
}

/// The other word of its pair, in the same letter case.
pub(in crate::scene) fn usual_opposite(word: &str) -> Option<String> {
    let word = word.trim();
    let (_, other) = look_up(word)?;
    let capitals = match word.starts_with(char::is_uppercase) {
        true if word.contains(char::is_lowercase) => 1,
        true => other.len(),
        false => 0,
    };
    Some(other[..capitals].to_ascii_uppercase() + &other[capitals..])
}

fn look_up(word: &str) -> Option<(bool, &'static str)> {
    let sides = PAIRS.into_iter().flat_map(|(on, off)| [(on, true, off), (off, false, on)]);
    sides.into_iter().find(|(own, ..)| word.eq_ignore_ascii_case(own)).map(|(_, is_on, other)| (is_on, other))
}
