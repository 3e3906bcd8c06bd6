//! The rules for topics. A broker hangs up on a client that breaks them. rumqttc's own checks let some
//! through, and its matching panics on a topic that starts with a letter such as `é`.

use std::fmt::Write;

const LONGEST_BYTES: usize = u16::MAX as usize;

fn is_forbidden(char: char) -> bool {
    let is_noncharacter = ('\u{fdd0}'..='\u{fdef}').contains(&char) || u32::from(char) & 0xfffe == 0xfffe;
    char.is_control() || is_noncharacter
}

fn check_text(topic: &str) -> Result<(), &'static str> {
    match topic.len() {
        0 => Err("the topic is empty"),
        length if length > LONGEST_BYTES => Err("the topic is over the limit of 65535 bytes"),
        _ if topic.contains(is_forbidden) => Err("the topic holds a control character"),
        _ => Ok(()),
    }
}

/// Whether a message can be published to it.
pub(super) fn check_name(topic: &str) -> Result<(), &'static str> {
    check_text(topic)?;
    if has_wildcard(topic) { Err("the topic holds a wildcard, + or #") } else { Ok(()) }
}

/// Whether it can be subscribed to.
pub(super) fn check_filter(filter: &str) -> Result<(), &'static str> {
    check_text(filter)?;
    let valid = rumqttc::valid_filter(filter);
    if valid { Ok(()) } else { Err("a wildcard must fill its level of the topic, and # must be last") }
}

pub(super) fn has_wildcard(topic: &str) -> bool {
    topic.contains(['+', '#'])
}

pub(super) fn matches(filter: &str, topic: &str) -> bool {
    if topic.starts_with('$') && filter.starts_with(['+', '#']) {
        return false;
    }
    let mut levels = topic.split('/');
    for wanted in filter.split('/') {
        if wanted == "#" {
            return true;
        }
        if levels.next().is_none_or(|level| wanted != "+" && wanted != level) {
            return false;
        }
    }
    levels.next().is_none()
}

/// Any text as one level of a topic.
pub(super) fn level(text: &str) -> String {
    text.chars().fold(String::new(), |mut level, char| {
        if "/+#%".contains(char) || is_forbidden(char) {
            let _ = write!(level, "%{:02X}", u32::from(char));
        } else {
            level.push(char);
        }
        level
    })
}

/// Any text in the characters that Home Assistant allows in an id. Where that loses something, a hash of the
/// text keeps it apart from others.
pub(super) fn identifier(text: &str) -> String {
    let plain = text.replace(|char: char| !char.is_ascii_alphanumeric() && char != '-', "_");
    if plain == text {
        return plain;
    }
    // FNV-1a, because an id must stay the same from one release of Rust to the next.
    let hash =
        text.bytes().fold(0x811c_9dc5_u32, |hash, byte| (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193));
    format!("{plain}-{hash:08x}")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn filters_match_as_the_standard_says() {
        let hits = [("a/+/c", "a/b/c"), ("a/#", "a"), ("#", "é/b"), ("$SYS/#", "$SYS/load"), ("a/+", "a/")];
        let misses = [("a/+", "a/b/c"), ("a/+", "a"), ("#", "$SYS/load"), ("a/b", "a/c"), ("a", "a/b")];
        assert!(hits.iter().all(|(filter, topic)| matches(filter, topic)));
        assert!(!misses.iter().any(|(filter, topic)| matches(filter, topic)));
    }

    #[test]
    fn topics_that_a_broker_would_hang_up_on_are_refused() {
        for topic in ["", "a/+", "a#", "a\0b", "a\nb", "a\u{ffff}", &"a".repeat(70_000)] {
            assert!(check_name(topic).is_err(), "{topic:?}");
        }
        assert!(
            check_filter("a/+/#").is_ok() && check_filter("a/#/b").is_err() && check_filter("a+").is_err()
        );
    }

    #[test]
    fn any_name_makes_one_level_and_an_id_of_its_own() {
        assert_eq!(level("a/b+#%\n.é"), "a%2Fb%2B%23%25%0A.é");
        assert_eq!(identifier("desk_lamp-2"), "desk_lamp-2");
        assert_ne!(identifier("desk.lamp"), identifier("desk lamp"));
        assert_eq!(identifier("é"), "_-1e9de8c1");
    }
}
