//! Weighs TOML before it is parsed, since the parser takes up to 600 bytes for each byte of a file.

use std::ops::Range;

use toml_parser::lexer::TokenKind;

/// Of one list, or keys of one table. It is twice the number of views that a scene may have.
const MOST_ITEMS: usize = 100_000;
/// Lists, tables and the parts of dotted keys, together. The parser and its results recurse.
const DEEPEST: usize = 64;

// What `toml` allocates on a 64-bit machine. They count on all, so that a file loads everywhere or nowhere.
/// A token, and the event that it becomes.
const TOKEN_BYTES: usize = 48;
/// The first node of a B-tree.
const TABLE_BYTES: usize = 1000;
const KEYS_IN_FIRST_NODE: usize = 11;
/// A key and its value in a later node, which is half full.
const LATER_KEY_BYTES: usize = 200;
/// A place in a list that grows by doubling, from four.
const ITEM_BYTES: usize = 80;
const LIST_BYTES: usize = 200;

/// The place where `text` passes a limit, and the words for that.
pub(super) fn excess(text: &str, memory_limit_mib: usize) -> Option<(Range<usize>, String)> {
    let mut scale = Scale::default();
    toml_parser::Source::new(text).lex().find_map(|token| {
        scale.add(token.kind());
        let cause = if scale.innermost.items > MOST_ITEMS {
            format!("this list or table is over the limit of {MOST_ITEMS} items")
        } else if scale.innermost.depth + scale.dots > DEEPEST {
            format!("lists, tables and dotted keys are over the nesting limit of {DEEPEST}")
        } else if scale.bytes > memory_limit_mib << 20 {
            format!(
                "the file has too many keys, values and tables: by here, parsing it would be over the memory \
                 limit of {memory_limit_mib} MiB"
            )
        } else {
            return None;
        };
        Some((token.span().start()..token.span().end(), cause))
    })
}

#[derive(Clone, Copy, Default, PartialEq)]
enum Kind {
    /// The keys under a header, or above the first.
    #[default]
    Section,
    Header,
    InlineTable,
    List,
}

#[derive(Clone, Copy, Default)]
struct Container {
    kind: Kind,
    items: usize,
    depth: usize,
}

#[derive(Default)]
struct Scale {
    bytes: usize,
    innermost: Container,
    outer: Vec<Container>,
    /// In the key or number that is being read.
    dots: usize,
    /// While a value is being read, the dots in its key.
    key_dots: Option<usize>,
}

impl Scale {
    fn add(&mut self, token: TokenKind) {
        self.bytes += TOKEN_BYTES;
        let is_value = self.key_dots.is_some() || self.innermost.kind == Kind::List;
        match token {
            TokenKind::Dot if is_value => {}
            TokenKind::Dot => {
                self.dots += 1;
                self.bytes += TABLE_BYTES;
            }
            TokenKind::Equals => {
                // No list holds a key, so this one was left open: that mistake is the parser's to name.
                if self.innermost.kind == Kind::List {
                    self.close();
                }
                self.key_dots = Some(std::mem::take(&mut self.dots));
                self.innermost.items += 1;
                self.bytes += if self.innermost.items > KEYS_IN_FIRST_NODE { LATER_KEY_BYTES } else { 0 };
            }
            TokenKind::Comma if self.innermost.kind == Kind::List => {
                self.innermost.items += 1;
                self.bytes += ITEM_BYTES;
            }
            TokenKind::LeftCurlyBracket => self.open(Kind::InlineTable, TABLE_BYTES),
            TokenKind::LeftSquareBracket if is_value => self.open(Kind::List, LIST_BYTES),
            TokenKind::LeftSquareBracket if self.innermost.kind == Kind::Header => {}
            TokenKind::LeftSquareBracket => {
                // Whatever was left open, a header starts afresh.
                self.outer.clear();
                self.innermost = Container::default();
                self.open(Kind::Header, TABLE_BYTES + LATER_KEY_BYTES);
            }
            TokenKind::Newline if self.innermost.kind == Kind::Header => self.close(),
            TokenKind::RightCurlyBracket | TokenKind::RightSquareBracket => self.close(),
            TokenKind::Comma | TokenKind::Newline => (self.dots, self.key_dots) = (0, None),
            _ => {}
        }
    }

    fn open(&mut self, kind: Kind, bytes: usize) {
        let depth = self.innermost.depth + self.key_dots.take().unwrap_or(0) + 1;
        self.outer.push(std::mem::replace(&mut self.innermost, Container { kind, items: 0, depth }));
        self.bytes += bytes;
    }

    fn close(&mut self) {
        self.innermost = self.outer.pop().unwrap_or(self.innermost);
        (self.dots, self.key_dots) = (0, None);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::text_file::TABLE_MEMORY_MIB;

    fn cause(text: &str, memory_limit_mib: usize) -> String {
        excess(text, memory_limit_mib).map(|(_, cause)| cause).unwrap_or_default()
    }

    fn numbered(count: usize, line: impl Fn(usize) -> String) -> String {
        (0..count).map(line).collect()
    }

    #[test]
    fn a_list_or_a_table_may_reach_the_limit_of_items_but_not_pass_it() {
        let list = |count| format!("a = [{}]", "1.5,".repeat(count));
        let table = |count| numbered(count, |index| format!("k{index}=1\n"));
        assert_eq!([cause(&list(MOST_ITEMS), 64), cause(&table(MOST_ITEMS), 64)], ["", ""]);
        for text in [list(MOST_ITEMS + 1), table(MOST_ITEMS + 1)] {
            assert!(cause(&text, 64).contains("limit of 100000 items"));
        }
    }

    #[test]
    fn every_way_of_nesting_counts_towards_one_limit() {
        let dotted = "a.".repeat(30);
        for text in [
            format!("a = {}", "[".repeat(65)),
            "a = {".repeat(65),
            format!("{}a = 1", "a.".repeat(65)),
            format!("[{}a]", "a.".repeat(65)),
            format!("{dotted}a = {{ ").repeat(3),
        ] {
            assert!(cause(&text, 64).contains("nesting limit of 64"), "{text}");
        }
    }

    #[test]
    fn every_shape_that_is_costly_to_parse_meets_the_memory_limit() {
        for text in [
            numbered(1000, |index| format!("[t{index}]\na=1\n")),
            numbered(300, |index| format!("k{index}.a.b.c.d=1\n")),
            format!("a = [{}]", "{a=1},".repeat(1000)),
            format!("a = [{}]", "[[1]],".repeat(2000)),
            "\n".repeat(30_000),
        ] {
            assert!(cause(&text, 1).contains("memory limit of 1 MiB"), "{}", &text[..30]);
        }
    }

    #[test]
    fn brackets_and_dots_in_text_and_comments_weigh_nothing() {
        let noise = "[{.,".repeat(50_000);
        assert_eq!(cause(&format!("a = '{noise}' # {noise}"), 1), "");
    }

    #[test]
    fn a_bracket_that_is_left_open_in_each_view_is_left_for_the_parser_to_name() {
        for line in ["frame = [1, 2, 3, 4", "on_tap = { send = 'x'", "[view"] {
            assert_eq!(cause(&format!("[[view]]\n{line}\nid = 'a'\n").repeat(200), 64), "", "{line}");
        }
    }

    #[test]
    fn the_most_views_that_a_scene_may_have_fit_with_a_dozen_keys_each() {
        let view = "[[view]] # a row\nid = 'v'\nparent = 'p'\nkind = 'button'\ntext = 'Row'\nicon = 'star'\n\
            frame = [0.5, 10, 100, 20]\ncolor = 'red'\nradius = 4\nbold = true\nalpha = 0.9\n\
            when = { if = 'x > 3', color = 'blue' }\non_tap = { set = 'x', to = 1 }\n\n";
        // A 128th of the views in a 128th of the memory.
        assert_eq!(cause(&view.repeat(50_000 / 128 + 1), TABLE_MEMORY_MIB / 128), "");
    }
}
