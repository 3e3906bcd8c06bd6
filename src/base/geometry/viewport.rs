use std::str::FromStr;

use serde::Deserialize;

use super::{PixelSize, Point, Size};

/// How far the picture is turned clockwise on the panel.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(try_from = "i64")]
pub(crate) enum Rotation {
    #[default]
    None,
    Quarter,
    Half,
    ThreeQuarters,
}

impl Rotation {
    const EXPECTED: &str = "the rotation must be 0, 90, 180 or 270";

    pub fn degrees(self) -> u16 {
        self as u16 * 90
    }

    pub fn turn(self, size: PixelSize) -> PixelSize {
        match self {
            Self::None | Self::Half => size,
            Self::Quarter | Self::ThreeQuarters => PixelSize::new(size.height, size.width),
        }
    }
}

impl TryFrom<i64> for Rotation {
    type Error = &'static str;

    fn try_from(degrees: i64) -> Result<Self, Self::Error> {
        match degrees {
            0 => Ok(Self::None),
            90 => Ok(Self::Quarter),
            180 => Ok(Self::Half),
            270 => Ok(Self::ThreeQuarters),
            _ => Err(Self::EXPECTED),
        }
    }
}

impl FromStr for Rotation {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        text.parse::<i64>().map_err(|_| Self::EXPECTED)?.try_into()
    }
}

/// How the scene lies on the panel. Touch and picture both use it, so they cannot disagree.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Viewport {
    /// The panel's own size, as it is scanned out.
    pub panel: PixelSize,
    pub rotation: Rotation,
    /// Pixels per scene point.
    pub scale: f32,
}

impl Default for Viewport {
    fn default() -> Self {
        Self { panel: PixelSize::DEFAULT_PANEL, rotation: Rotation::None, scale: 1.0 }
    }
}

impl Viewport {
    /// The size of the upright picture.
    pub fn picture_size(self) -> PixelSize {
        self.rotation.turn(self.panel)
    }

    pub fn scene_size(self) -> Size {
        let picture = self.picture_size();
        Size::new(picture.width as f32 / self.scale, picture.height as f32 / self.scale)
    }

    /// The scene point under a position in panel pixels, clamped onto the screen.
    pub fn to_scene(self, on_panel: Point) -> Point {
        // Flipping about the last pixel, not the far edge, keeps a touch on the pixel that it lit.
        let last_x = self.panel.width as f32 - 1.0;
        let last_y = self.panel.height as f32 - 1.0;
        let clamp = |value: f32, last: f32| if value >= last + 1.0 { last } else { value.max(0.0) };
        let flip = |value: f32, last: f32| (last - value).max(0.0);
        let (x, y) = (clamp(on_panel.x, last_x), clamp(on_panel.y, last_y));
        let (x, y) = match self.rotation {
            Rotation::None => (x, y),
            Rotation::Quarter => (y, flip(x, last_x)),
            Rotation::Half => (flip(x, last_x), flip(y, last_y)),
            Rotation::ThreeQuarters => (flip(y, last_y), x),
        };
        Point::new(x / self.scale, y / self.scale)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_rotation_puts_the_scene_origin_in_the_next_corner_clockwise() {
        let corners = [(0, (0, 0)), (90, (719, 0)), (180, (719, 1279)), (270, (0, 1279))];
        for (degrees, corner) in corners {
            let rotation = Rotation::try_from(degrees).unwrap();
            let viewport = Viewport { panel: PixelSize::new(720, 1280), rotation, scale: 1.0 };
            assert_eq!(viewport.to_scene(corner.into()), Point::ZERO, "at {degrees}");
        }
    }

    #[test]
    fn a_position_off_the_panel_lands_on_its_last_pixel() {
        let viewport = Viewport { scale: 2.0, ..Viewport::default() };
        assert_eq!(viewport.to_scene((830, -9).into()), Point::new(399.5, 0.0));
    }
}
