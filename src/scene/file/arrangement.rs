//! The layout keys. The window, a view and a named style all take them.

use super::reader::{Field, Read, Table};
use crate::geometry::Size;
use crate::ui::{Alignment, Flow, Layout, Length};

const DEFAULT_COLUMNS: u16 = 2;
const MOST_COLUMNS: u16 = 256;
const FLOWS: [(&str, Flow); 4] = [
    ("column", Flow::Column),
    ("row", Flow::Row),
    ("grid", Flow::Grid(DEFAULT_COLUMNS)),
    ("stack", Flow::Stack),
];
const ALIGNMENTS: [(&str, Alignment); 5] = [
    ("start", Alignment::Start),
    ("center", Alignment::Center),
    ("centre", Alignment::Center),
    ("end", Alignment::End),
    ("fill", Alignment::Fill),
];

/// A layout for each way up.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::scene) struct Arrangement {
    landscape: Layout,
    portrait: Layout,
}

impl Arrangement {
    pub fn new(layout: Layout) -> Self {
        Self { landscape: layout, portrait: layout }
    }

    pub fn for_screen(&self, screen: Size) -> Layout {
        if screen.height > screen.width { self.portrait } else { self.landscape }
    }

    /// Takes in the keys that `table` has.
    pub(super) fn read(&mut self, table: &Table) -> Read<()> {
        read_layout(&mut self.landscape, table)?;
        read_layout(&mut self.portrait, table)?;
        if let Some(portrait) = table.read("portrait", Field::table)? {
            read_layout(&mut self.portrait, &portrait)?;
            portrait.finish("layout key")?;
        }
        Ok(())
    }
}

fn read_layout(layout: &mut Layout, table: &Table) -> Read<()> {
    let flow = table.read("layout", |field| field.choice("layout", &FLOWS))?;
    let columns = table.read("columns", |field| match flow {
        None | Some(Flow::Grid(_)) => field.count(1..=MOST_COLUMNS),
        Some(_) => Err(field.key_error("`columns` goes with layout = \"grid\"")),
    })?;
    layout.flow = columns.map(Flow::Grid).or(flow).unwrap_or(layout.flow);
    table.update("gap", &mut layout.gap, Field::points)?;
    table.update("padding", &mut layout.padding, padding)?;
    table.update("align", &mut layout.align, |field| field.choice("alignment", &ALIGNMENTS))?;
    table.update("justify", &mut layout.justify, |field| field.choice("alignment", &ALIGNMENTS))?;
    table.update("width", &mut layout.width, length)?;
    table.update("height", &mut layout.height, length)?;
    table.update("grow", &mut layout.grow, |field| Ok(field.number_in(0.0..=1000.0)? as f32))?;
    table.update("span", &mut layout.span.0, |field| field.count(1..=MOST_COLUMNS))?;
    table.update("row_span", &mut layout.span.1, |field| field.count(1..=MOST_COLUMNS))
}

fn padding(field: Field) -> Read<[f32; 4]> {
    match field.one_or_more().into_iter().map(Field::points).collect::<Read<Vec<_>>>()?[..] {
        [all] => Ok([all; 4]),
        [vertical, horizontal] => Ok([vertical, horizontal, vertical, horizontal]),
        [top, right, bottom, left] => Ok([top, right, bottom, left]),
        _ => Err(field.expected("a number, [vertical, horizontal] or [top, right, bottom, left]")),
    }
}

fn length(field: Field) -> Read<Length> {
    let Some(text) = field.as_str().map(str::trim) else { return field.points().map(Length::Points) };
    let percent = text.strip_suffix('%').and_then(|number| number.trim().parse().ok());
    match percent.filter(|percent| (0.0..=1000.0).contains(percent)) {
        Some(percent) => Ok(Length::Percent(percent)),
        None if text.eq_ignore_ascii_case("auto") => Ok(Length::Auto),
        None => Err(field.expected("a number of points, a share such as \"50%\", or \"auto\"")),
    }
}
