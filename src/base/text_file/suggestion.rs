//! The name that a misspelt one was meant to be, with little work for each of many.

/// More valid names than this are not listed.
const LISTED_NAMES: usize = 20;
/// How much of a wrong name is repeated, in characters.
const SHOWN: usize = 80;
const LONGEST_NAME_BYTES: usize = 256;
/// Counting edits costs the product of two lengths, so only this many of the likeliest names get that far.
const SHORTLIST: usize = 32;
/// Between the start and the end that two names share, only this much is compared.
const COMPARED: usize = 48;

/// Says that `typed` is no known `what`, and offers the nearest name, or all of a short list.
pub(crate) fn unknown_name<'a>(what: &str, typed: &str, valid: impl IntoIterator<Item = &'a str>) -> String {
    let valid: Vec<&str> = valid.into_iter().collect();
    let hint = match nearest(typed, &valid) {
        Some(name) => format!("; did you mean `{name}`?"),
        None if (1..=LISTED_NAMES).contains(&valid.len()) => {
            format!("; expected one of {}", valid.join(", "))
        }
        None => String::new(),
    };
    format!("unknown {what} `{}`{hint}", typed.chars().take(SHOWN).collect::<String>())
}

/// The name that is so near to `typed` that the difference is most likely a slip: `lamp_1` and `lamp_2` are not.
pub(crate) fn nearest_slip<'a>(
    typed: &str,
    valid: impl Iterator<Item = &'a str>,
    most_edits: usize,
) -> Option<&'a str> {
    let letters = |name: &str| name.replace(|mark: char| mark.is_ascii_digit(), "");
    let candidates: Vec<&str> = valid.filter(|name| name.len().abs_diff(typed.len()) <= most_edits).collect();
    nearest(typed, &candidates).filter(|name| {
        letters(name) != letters(typed)
            && strsim::osa_distance(&name.to_lowercase(), &typed.to_lowercase()) <= most_edits
    })
}

fn nearest<'a>(typed: &str, valid: &[&'a str]) -> Option<&'a str> {
    let typed: String = typed.chars().take(LONGEST_NAME_BYTES).collect();
    let lowercase = typed.to_lowercase();
    shortlist(&typed, valid)
        .map(|name| (likeness(&lowercase, &name.to_lowercase()), name))
        .filter(|&(likeness, _)| likeness >= 0.5)
        .max_by(|a, b| a.0.total_cmp(&b.0).then(b.1.cmp(a.1)))
        .map(|(_, name)| name)
}

/// The names that share most with `typed`: their start, their end, and pairs of letters in between.
fn shortlist<'a>(typed: &str, valid: &[&'a str]) -> impl Iterator<Item = &'a str> {
    let typed = typed.as_bytes();
    // Six bits tell letters and digits apart well enough.
    let code = |byte: u8| usize::from(byte.to_ascii_uppercase() & 63);
    let mut pairs = [[false; 64]; 64];
    typed.windows(2).for_each(|pair| pairs[code(pair[0])][code(pair[1])] = true);

    let score = |name: &[u8]| {
        let (_, middle) = differing_parts(typed, name);
        let compared = middle[..middle.len().min(COMPARED)].windows(2);
        let known_pairs = compared.filter(|pair| pairs[code(pair[0])][code(pair[1])]).count();
        let shared = name.len() - middle.len() + known_pairs;
        let cut_short = if name.starts_with(typed) { 1000 } else { 0 };
        cut_short + 1000 * shared / name.len().max(typed.len()).max(1)
    };
    let candidates = valid.iter().filter(|name| name.len() <= LONGEST_NAME_BYTES);
    let mut scored: Vec<_> = candidates.map(|&name| (score(name.as_bytes()), name)).collect();
    if scored.len() > SHORTLIST {
        scored.select_nth_unstable_by(SHORTLIST, |a, b| b.0.cmp(&a.0).then_with(|| a.1.cmp(b.1)));
    }
    scored.into_iter().take(SHORTLIST).map(|(_, name)| name)
}

/// From 0 to 1. A name that was cut short is nearer than one that only shares some letters.
fn likeness(typed: &str, name: &str) -> f64 {
    let [typed_letters, name_letters] = [typed, name].map(|text| text.chars().collect::<Vec<_>>());
    let (a, b) = differing_parts(&typed_letters, &name_letters);
    let [(a, a_rest), (b, b_rest)] = [a, b].map(|part| part.split_at(part.len().min(COMPARED)));
    let edits = strsim::generic_damerau_levenshtein(a, b) + a_rest.len().max(b_rest.len());
    let spelling = 1.0 - edits as f64 / typed_letters.len().max(name_letters.len()).max(1) as f64;
    if typed.len() >= 4 && name.starts_with(typed) { (spelling + 1.0) / 2.0 } else { spelling }
}

/// Both without the start and the end that they share.
pub(super) fn differing_parts<'a, T: PartialEq>(a: &'a [T], b: &'a [T]) -> (&'a [T], &'a [T]) {
    // Blocks first, which compare many times faster.
    const BLOCK: usize = 16;
    let mut start =
        BLOCK * a.chunks_exact(BLOCK).zip(b.chunks_exact(BLOCK)).take_while(|(a, b)| a == b).count();
    start += a[start..].iter().zip(&b[start..]).take_while(|(a, b)| a == b).count();
    let (a, b) = (&a[start..], &b[start..]);
    let mut end =
        BLOCK * a.rchunks_exact(BLOCK).zip(b.rchunks_exact(BLOCK)).take_while(|(a, b)| a == b).count();
    end += a[..a.len() - end]
        .iter()
        .rev()
        .zip(b[..b.len() - end].iter().rev())
        .take_while(|(a, b)| a == b)
        .count();
    (&a[..a.len() - end], &b[..b.len() - end])
}

#[cfg(test)]
mod tests {
    use super::*;

    fn offered(typed: &str, names: &[String]) -> Option<String> {
        nearest(typed, &names.iter().map(String::as_str).collect::<Vec<_>>()).map(str::to_owned)
    }

    #[test]
    fn the_right_name_is_found_among_twenty_thousand() {
        let mut names: Vec<String> = (0..20_000).map(|index| format!("room_{index}.humidity")).collect();
        names.extend(["boiler.pressure", "fan"].map(String::from));
        for (typed, meant) in [
            ("room_17345.humidty", "room_17345.humidity"),
            ("rom_17345.humidity", "room_17345.humidity"),
            ("orom_17345.humidiyt", "room_17345.humidity"),
            ("ROOM_17345.HUMIDITY", "room_17345.humidity"),
            ("boil", "boiler.pressure"),
            ("fna", "fan"),
        ] {
            assert_eq!(offered(typed, &names).as_deref(), Some(meant), "{typed}");
        }
        assert_eq!(offered("nothing_like_it", &names), None);
    }

    #[test]
    fn the_longest_names_are_told_apart_by_their_ends() {
        let names: Vec<String> = (0..2000).map(|index| format!("{}.{index:05}", "n".repeat(250))).collect();
        assert_eq!(offered(&names[1234].replace('.', "_"), &names).as_ref(), Some(&names[1234]));
    }

    #[test]
    fn edits_are_counted_for_a_few_names_however_many_are_alike() {
        assert_eq!(shortlist("lamp", &["lamb"; 20_000]).count(), SHORTLIST);
    }
}
