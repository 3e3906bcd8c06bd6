//! How Jinja spells names, constants and plain text.

use crate::base::value::Value;

/// Jinja's keywords, and the names that an expression has without being given them.
const RESERVED: &str = "and or not in is if elif else for true True false False none None loop self super caller \
                        values pi";

/// An expression that reads the value of this name.
pub(super) fn name(name: &str) -> String {
    let is_identifier = |part: &str| {
        part.starts_with(|first: char| !first.is_ascii_digit())
            && part.chars().all(|character| character.is_ascii_alphanumeric() || character == '_')
    };
    let is_reserved = RESERVED.split(' ').any(|word| name.split('.').next() == Some(word));
    if name.split('.').all(is_identifier) && !is_reserved {
        name.into()
    } else {
        format!("values[{}]", string(name))
    }
}

pub(super) fn string(text: &str) -> String {
    let escaped = text.replace('\\', "\\\\").replace('\'', "\\'").replace('\n', "\\n").replace('\r', "\\r");
    format!("'{escaped}'")
}

pub(super) fn constant(value: &Value) -> String {
    match value {
        Value::Text(text) => string(text),
        // With no point or exponent it would be an integer, and those have a limit.
        Value::Number(number) if number.abs() >= 1e15 => format!("{number:e}"),
        other => other.to_string(),
    }
}

/// Text that comes out as it is. If a tag `follows`, a last `{` must not run into that.
pub(super) fn verbatim(text: &str, follows: bool) -> String {
    escaped(text, follows, |opening| tag(&string(opening)))
}

/// The same for format 2's JSON, in which a string in a tag would get quotes.
pub(super) fn verbatim_in_json(text: &str, follows: bool) -> String {
    escaped(text, follows, |opening| format!("{{% raw %}}{opening}{{% endraw %}}"))
}

fn escaped(text: &str, follows: bool, escape: fn(&str) -> String) -> String {
    let (mut source, mut rest) = (String::new(), text);
    while let Some(brace) = rest.find('{') {
        let (before, after) = (&rest[..brace], &rest[brace + 1..]);
        let opens_a_tag = after.starts_with(['{', '%', '#']);
        let (opening, after) = rest[brace..].split_at(if opens_a_tag { 2 } else { 1 });
        source.push_str(before);
        if opens_a_tag || (follows && after.is_empty()) {
            source.push_str(&escape(opening));
        } else {
            source.push_str(opening);
        }
        rest = after;
    }
    source + rest
}

pub(super) fn tag(expression: &str) -> String {
    format!("{{{{ {expression} }}}}")
}

#[cfg(test)]
mod tests {
    use minijinja::Environment;
    use proptest::prelude::*;

    use super::*;

    fn rendered(source: &str) -> String {
        Environment::new().render_str(source, ()).unwrap()
    }

    #[test]
    fn only_a_name_that_jinja_would_misread_is_looked_up() {
        for plain in ["door", "_x1", "system.cpu", "a.in", "input", "value"] {
            assert_eq!(name(plain), plain);
        }
        for odd in ["living-room", "in", "not.yet", "True", "pi", "values", "größe", "a.0", "a..b", "a."] {
            assert_eq!(name(odd), format!("values['{odd}']"));
        }
    }

    #[test]
    fn any_number_is_read_back_as_itself() {
        for number in [0.0, -3.5, 1e-9, 1e15, -1.5e300, f64::MAX, f64::MIN_POSITIVE] {
            let source = constant(&number.into());
            let read = Environment::new().compile_expression(&source).unwrap().eval(()).unwrap();
            assert_eq!(f64::try_from(read).unwrap(), number, "{source}");
        }
    }

    proptest! {
        #[test]
        fn any_text_is_read_back_as_itself(text in "[{}%#'\"\\\\ \r\naé-]{0,12}") {
            let source = verbatim(&text, true) + &verbatim_in_json(&text, true) + &tag(&string(&text));
            prop_assert_eq!(rendered(&source), text.repeat(3));
        }
    }
}
