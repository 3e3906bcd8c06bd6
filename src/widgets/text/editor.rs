//! One line of text with a selection. Positions are byte indices, always between two graphemes.

use std::ops::Range;

use unicode_segmentation::UnicodeSegmentation;

/// One grapheme can be any number of bytes, so a limit on graphemes is not enough. Text layout shows no more.
pub(super) const MOST_BYTES: usize = 16 * 1024;

/// Where the caret goes from where it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Motion {
    Back,
    Forward,
    WordBack,
    WordForward,
    Start,
    End,
}

#[derive(Clone)]
pub(super) struct Editor {
    text: String,
    /// The end of the selection that stays put.
    anchor: usize,
    caret: usize,
    most_graphemes: usize,
}

impl Editor {
    pub fn new(most_graphemes: usize) -> Self {
        Self { text: String::new(), anchor: 0, caret: 0, most_graphemes }
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    pub fn caret(&self) -> usize {
        self.caret
    }

    pub fn selection(&self) -> Range<usize> {
        self.anchor.min(self.caret)..self.anchor.max(self.caret)
    }

    pub fn selected_text(&self) -> &str {
        &self.text[self.selection()]
    }

    /// The selection stays if the text is the same, as when a bound value comes back.
    pub fn set_text(&mut self, text: &str) {
        if text != self.text {
            self.select_all();
            self.insert(text);
        }
    }

    pub fn select(&mut self, anchor: usize, caret: usize) {
        (self.anchor, self.caret) = (self.at_or_after(anchor), self.at_or_after(caret));
    }

    pub fn select_all(&mut self) {
        self.select(0, self.text.len());
    }

    /// Moves the caret, and drops the selection.
    pub fn go(&mut self, motion: Motion) {
        let selection = self.selection();
        let to = match motion {
            Motion::Back if !selection.is_empty() => selection.start,
            Motion::Forward if !selection.is_empty() => selection.end,
            _ => self.destination(motion),
        };
        self.select(to, to);
    }

    /// Moves the caret, and selects up to it.
    pub fn extend(&mut self, motion: Motion) {
        self.select(self.anchor, self.destination(motion));
    }

    /// Deletes the selection, or with none what the caret would pass over. Says whether the text changed.
    pub fn delete(&mut self, motion: Motion) -> bool {
        if self.selection().is_empty() {
            self.extend(motion);
        }
        self.insert("")
    }

    /// Replaces the selection with as much of `text` as fits, on one line. Says whether the text changed.
    pub fn insert(&mut self, text: &str) -> bool {
        let Range { start, end } = self.selection();
        let (head, tail) = (&self.text[..start], &self.text[end..]);
        let room = MOST_BYTES - head.len() - tail.len();
        let line = one_line(text);
        let ends = line.grapheme_indices(true).map(|(index, grapheme)| index + grapheme.len());
        let ends: Vec<usize> = ends.take_while(|&end| end <= room).collect();
        // Counted in place, because an accent joins the letter before it and so takes no room.
        let joined = |length: usize| [head, &line[..length], tail].concat();
        let fitting = ends.partition_point(|&end| joined(end).graphemes(true).count() <= self.most_graphemes);
        let length = ends[..fitting].last().copied().unwrap_or(0);
        let edited = joined(length);
        let has_changed = edited != self.text;
        self.text = edited;
        self.select(start + length, start + length);
        has_changed
    }

    /// The word that holds or touches `index`, or else the spaces or the sign there.
    pub fn word_at(&self, index: usize) -> Range<usize> {
        let touching = self.pieces().filter(|piece| piece.start <= index && index <= piece.end);
        let piece = touching.max_by_key(|piece| self.is_word(piece)).unwrap_or(0..0);
        self.at_or_after(piece.start)..self.at_or_after(piece.end)
    }

    fn destination(&self, motion: Motion) -> usize {
        let (caret, end) = (self.caret, self.text.len());
        let mut words = self.pieces().filter(|piece| self.is_word(piece));
        match motion {
            Motion::Back => self.stops().take_while(|&stop| stop < caret).last().unwrap_or(0),
            Motion::Forward => self.at_or_after(caret + 1),
            Motion::WordBack => {
                words.map(|word| word.start).take_while(|&start| start < caret).last().unwrap_or(0)
            }
            Motion::WordForward => words.find(|word| word.end > caret).map_or(end, |word| word.end),
            Motion::Start => 0,
            Motion::End => end,
        }
    }

    fn pieces(&self) -> impl Iterator<Item = Range<usize>> {
        self.text.split_word_bound_indices().map(|(start, piece)| start..start + piece.len())
    }

    fn is_word(&self, piece: &Range<usize>) -> bool {
        self.text[piece.clone()].chars().any(char::is_alphanumeric)
    }

    /// Every place where the caret can stand.
    pub fn stops(&self) -> impl Iterator<Item = usize> {
        self.text.grapheme_indices(true).map(|(index, _)| index).chain([self.text.len()])
    }

    fn at_or_after(&self, index: usize) -> usize {
        self.stops().find(|&stop| stop >= index).unwrap_or(self.text.len())
    }
}

/// Line breaks and tabs become spaces, and other control characters go.
fn one_line(text: &str) -> String {
    let is_break = |character| matches!(character, '\t'..='\r' | '\u{85}' | '\u{2028}' | '\u{2029}');
    text.replace("\r\n", " ").replace(is_break, " ").replace(char::is_control, "")
}
