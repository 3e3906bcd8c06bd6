//! What both sides draw, in pixels.

use std::fmt;

pub const BACKGROUND: u32 = 0x101418;
pub const CARD: u32 = 0x2a3440;
pub const ACCENT: u32 = 0x3d7eff;
/// What a card turns to under a finger.
pub const PRESSED: u32 = 0x59616a;
pub const WHITE: u32 = 0xffffff;
pub const RADIUS: i32 = 12;
pub const KNOB: i32 = 32;
pub const ROWS: i32 = 200;
pub const ROW_PITCH: i32 = 56;
/// How far from the left of its card a row's label starts.
pub const ROW_INDENT: i32 = 16;
/// The list starts here, so that no drag reaches an end.
pub const FIRST_OFFSET: i32 = 20 * ROW_PITCH;
/// Containers each way in the grid, and children each way in a container.
pub const GRID: i32 = 10;

/// Left, top, width and height.
pub type Frame = [i32; 4];

#[derive(Clone, Copy, PartialEq)]
pub enum Scene {
    /// Twelve buttons and a slider.
    Panel,
    /// A scroll view of labelled cards.
    List,
    /// Ten thousand touchable views, in a hundred containers.
    Grid,
}

#[derive(Clone, Copy)]
pub struct Screen {
    pub width: i32,
    pub height: i32,
}

impl fmt::Display for Screen {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&format!("{}x{}", self.width, self.height))
    }
}

impl Screen {
    pub const SEVEN_INCH: Self = Self { width: 800, height: 480 };
    pub const TOUCH_DISPLAY_2: Self = Self { width: 720, height: 1280 };

    pub fn turned(self) -> Self {
        Self { width: self.height, height: self.width }
    }

    pub fn frame(self) -> Frame {
        [0, 0, self.width, self.height]
    }

    pub fn buttons(self) -> impl Iterator<Item = (String, Frame)> {
        let (width, height) = ((self.width - 80) / 4, (self.height - 144) / 3);
        (0..12).map(move |index| {
            let frame = [16 + index % 4 * (width + 16), 16 + index / 4 * (height + 16), width, height];
            (format!("Button {:02}", index + 1), frame)
        })
    }

    pub fn track(self) -> Frame {
        [32, self.height - 48, self.width - 64, 8]
    }

    pub fn rows(self) -> impl Iterator<Item = (String, Frame)> {
        (0..ROWS).map(move |row| {
            (format!("List item {:03}", row + 1), [8, 4 + row * ROW_PITCH, self.width - 16, 48])
        })
    }

    pub fn container(self, index: i32) -> Frame {
        let (width, height) = (self.width / GRID, self.height / GRID);
        [index % GRID * width, index / GRID * height, width, height]
    }

    /// Inside its container.
    pub fn cell(self, index: i32) -> Frame {
        let (width, height) = (self.width / GRID / GRID, self.height / GRID / GRID);
        [index % GRID * width, index / GRID * height, width, height]
    }
}

pub fn cell_color(index: i32) -> u32 {
    if (index + index / GRID) % 2 == 0 { CARD } else { ACCENT }
}

pub fn center([x, y, width, height]: Frame) -> [i32; 2] {
    [x + width / 2, y + height / 2]
}
