//! The layout keys. The window, a view and a named style all take them.

use crate::geometry::Size;
use crate::scene::keys::{Field, Read, Schema, Table, shape};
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

    pub fn flows(&self) -> impl Iterator<Item = Flow> {
        [self.landscape.flow, self.portrait.flow].into_iter()
    }

    pub fn differs_in_portrait(&self) -> bool {
        self.landscape != self.portrait
    }

    /// Takes in the keys that `table` has.
    pub(super) fn read(&mut self, table: &Table) {
        table.section("Layout", || {
            let is_one = !self.differs_in_portrait();
            read_layout(&mut self.landscape, table);
            match is_one {
                true => self.portrait = self.landscape,
                false => read_layout(&mut self.portrait, table),
            }
            let portrait = shape::of(Schema::Table("portrait"), |field| {
                let portrait = field.table()?;
                read_layout(&mut self.portrait, &portrait);
                Ok(portrait.finish("layout key"))
            });
            table.read("portrait", portrait, "layout keys that apply while the screen is taller than wide");
        });
    }
}

pub(super) fn read_layout(layout: &mut Layout, table: &Table) {
    const LENGTH: Schema = Schema::Either(&[shape::POINTS, Schema::Text]);
    let (alignment, cells) = (|| shape::choice("alignment", &ALIGNMENTS), || shape::count(1..=MOST_COLUMNS));
    let flow =
        table.read("layout", shape::choice("layout", &FLOWS), "how children follow each other (`column`)");
    let columns = table.read("columns", cells(), "makes it a grid with this many");
    if let (Some(field), Some(Flow::Column | Flow::Row | Flow::Stack)) = (table.field("columns"), flow) {
        table.reader().note(field.key_error("`columns` goes with layout = \"grid\""));
    }
    layout.flow = columns.map(Flow::Grid).or(flow).unwrap_or(layout.flow);
    table.update(&mut layout.gap, "gap", shape::points(), "between children (12)");
    table.update(
        &mut layout.padding,
        "padding",
        shape::of(Schema::OneOrMore(&shape::POINTS), padding),
        "one number, `[vertical, horizontal]` or `[top, right, bottom, left]` (0, but 16 for the window)",
    );
    table.update(&mut layout.align, "align", alignment(), "where children sit across the flow");
    table.update(
        &mut layout.justify,
        "justify",
        alignment(),
        "where they sit along it. With this, only those with `grow` stretch.",
    );
    table.update(
        &mut layout.width,
        "width",
        shape::of(LENGTH, length),
        "points, a share of the parent such as `\"50%\"`, or `\"auto\"`",
    );
    table.update(&mut layout.height, "height", shape::of(LENGTH, length), "as `width`");
    table.update(
        &mut layout.grow,
        "grow",
        shape::measure(0.0..=1000.0),
        "its share of the parent's room. 0 keeps it to its content.",
    );
    table.update(&mut layout.span.0, "span", cells(), "how many columns of a grid it takes (1)");
    table.update(&mut layout.span.1, "row_span", cells(), "how many rows (1)");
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
    let Some(text) = field.as_str().map(str::trim).filter(|_| field.as_number().is_none()) else {
        return field.points().map(Length::Points);
    };
    let percent = text.strip_suffix('%').and_then(|number| number.trim().parse().ok());
    match percent.filter(|percent| (0.0..=1000.0).contains(percent)) {
        Some(percent) => Ok(Length::Percent(percent)),
        None if text.eq_ignore_ascii_case("auto") => Ok(Length::Auto),
        None => Err(field.expected("a number of points, a share such as \"50%\", or \"auto\"")),
    }
}
