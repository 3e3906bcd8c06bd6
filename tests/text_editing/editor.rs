//! The editing type is private and depends on nothing else in the crate, so it is compiled in here.

#[path = "../../src/widgets/text/editor.rs"]
mod subject;

use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;
use subject::{Editor, MOST_BYTES, Motion};
use unicode_segmentation::UnicodeSegmentation;

const FAMILY: &str = "👨\u{200d}👩\u{200d}👧";
/// Many of these join up with their neighbours.
const PIECES: &[&str] = &[
    "a", "word", " ", ".", "é", "\u{301}", "\u{200d}", "👩", FAMILY, "🇳", "🇴", "\u{1112}", "\u{1161}", "क्",
    "षि", "שלום", "\u{600}", "\r\n", "\t", "\0",
];
const MOTIONS: &[Motion] =
    &[Motion::Back, Motion::Forward, Motion::WordBack, Motion::WordForward, Motion::Start, Motion::End];

fn holding(text: &str) -> Editor {
    let mut editor = Editor::new(100);
    editor.set_text(text);
    editor
}

#[test]
fn one_deletion_takes_one_whole_grapheme() {
    for grapheme in ["e\u{301}", FAMILY, "🇳🇴", "👍🏽", "\u{1112}\u{1161}\u{11ab}"] {
        let mut editor = holding(&format!("a{grapheme}{grapheme}z"));
        editor.go(Motion::Back);
        editor.go(Motion::Back);
        editor.delete(Motion::Back);
        assert_eq!(editor.text(), format!("a{grapheme}z"));
        editor.delete(Motion::Forward);
        assert_eq!(editor.text(), "az");
    }
}

#[test]
fn a_full_editor_takes_an_accent_but_no_letter() {
    let mut editor = Editor::new(2);
    editor.insert("abc");
    assert!(!editor.insert("d"));
    assert!(editor.insert("\u{301}"));
    assert_eq!(editor.text(), "ab\u{301}");
}

#[test]
fn endless_accents_cannot_grow_the_text_without_limit() {
    let mut editor = holding("a");
    for _ in 0..5 {
        editor.insert(&"\u{301}".repeat(3000));
    }
    assert!((12_000..=MOST_BYTES).contains(&editor.text().len()));
}

#[test]
fn pasted_lines_become_one() {
    assert_eq!(holding("one\r\ntwo\nthree\t\x1b!").text(), "one two three !");
}

#[test]
fn a_word_is_found_from_either_of_its_ends() {
    let editor = holding("it's warm,  here");
    assert_eq!(
        [0, 4, 5, 9, 11, 16].map(|index| editor.word_at(index)),
        [0..4, 0..4, 5..9, 5..9, 10..12, 12..16]
    );
}

#[derive(Clone, Debug)]
enum Op {
    Insert(String),
    SetText(String),
    Go(Motion),
    Extend(Motion),
    Delete(Motion),
    Select(usize, usize),
    SelectWord(usize),
}

fn op() -> impl Strategy<Value = Op> {
    let text = || prop::collection::vec(select(PIECES), 0..5).prop_map(|pieces| pieces.concat());
    prop_oneof![
        5 => text().prop_map(Op::Insert),
        1 => text().prop_map(Op::SetText),
        2 => select(MOTIONS).prop_map(Op::Go),
        2 => select(MOTIONS).prop_map(Op::Extend),
        2 => select(MOTIONS).prop_map(Op::Delete),
        1 => (0..80usize, 0..80usize).prop_map(|(anchor, caret)| Op::Select(anchor, caret)),
        1 => (0..80usize).prop_map(Op::SelectWord),
    ]
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn no_edit_splits_a_grapheme_passes_the_limit_or_touches_the_rest(
        limit in 0..24usize,
        ops in prop::collection::vec(op(), 1..40),
    ) {
        let mut editor = Editor::new(limit);
        for op in ops {
            let (before, selection) = (editor.text().to_owned(), editor.selection());
            let (head, tail) = (&before[..selection.start], &before[selection.end..]);
            let mut claims_change = false;
            match &op {
                Op::Insert(text) => claims_change = editor.insert(text),
                Op::Delete(motion) => claims_change = editor.delete(*motion),
                Op::SetText(text) => editor.set_text(text),
                Op::Go(motion) => editor.go(*motion),
                Op::Extend(motion) => editor.extend(*motion),
                Op::Select(anchor, caret) => editor.select(*anchor, *caret),
                Op::SelectWord(index) => {
                    let word = editor.word_at(*index);
                    editor.select(word.start, word.end);
                }
            }
            let text = editor.text();
            let graphemes: Vec<&str> = text.graphemes(true).collect();
            let boundaries: Vec<usize> = (0..=graphemes.len()).map(|count| graphemes[..count].concat().len()).collect();
            let ends = [editor.selection().start, editor.selection().end];
            prop_assert!(ends.iter().all(|end| boundaries.contains(end)) && ends.contains(&editor.caret()));
            prop_assert!(graphemes.len() <= limit && !text.contains(char::is_control));
            match op {
                Op::SetText(_) => continue,
                Op::Insert(_) => prop_assert!(text.strip_prefix(head).is_some_and(|rest| rest.ends_with(tail))),
                Op::Delete(_) if !selection.is_empty() => prop_assert_eq!(text, [head, tail].concat()),
                Op::Delete(Motion::Back) => {
                    let last = head.graphemes(true).next_back().unwrap_or("");
                    prop_assert_eq!(text, [&head[..head.len() - last.len()], tail].concat());
                }
                Op::Go(_) => prop_assert_eq!(editor.selected_text(), ""),
                _ => {}
            }
            prop_assert_eq!(claims_change, text != before);
        }
    }
}
