//! Dead keys.

/// Each combining accent, its form on its own, the letters that take it, and what they become.
const ACCENTS: [(char, char, &str, &str); 8] = [
    ('\u{300}', '`', "aeiou", "àèìòù"),
    ('\u{301}', '´', "aeiouycnsz", "áéíóúýćńśź"),
    ('\u{302}', '^', "aeiou", "âêîôû"),
    ('\u{303}', '~', "ano", "ãñõ"),
    ('\u{308}', '¨', "aeiouy", "äëïöüÿ"),
    ('\u{30a}', '°', "au", "åů"),
    ('\u{30c}', 'ˇ', "cdenrstz", "čďěňřšťž"),
    ('\u{327}', '¸', "cs", "çş"),
];

/// What a dead key types when no letter takes it. None for any other character.
pub(super) fn standing_alone(accent: char) -> Option<char> {
    ACCENTS.iter().find(|entry| entry.0 == accent).map(|entry| entry.1)
}

pub(super) fn combine(accent: char, letter: char) -> Option<char> {
    let (_, _, plain, accented) = ACCENTS.iter().find(|entry| entry.0 == accent)?;
    let combined = accented.chars().nth(plain.find(letter.to_ascii_lowercase())?)?;
    Some(if letter.is_uppercase() { capital(combined) } else { combined })
}

/// The upper case of `letter`, where that is a single character.
pub(super) fn capital(letter: char) -> char {
    let mut upper = letter.to_uppercase();
    if upper.len() == 1 { upper.next().unwrap_or(letter) } else { letter }
}
