use crate::base::color::Color;

/// A colour as the picker's controls have it, which is more than red, green and blue can tell of a grey.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Hsv {
    /// Degrees from red, through yellow.
    pub hue: f32,
    pub saturation: f32,
    pub brightness: f32,
}

impl Hsv {
    pub const WHITE: Self = Self { hue: 0.0, saturation: 0.0, brightness: 1.0 };

    pub fn color(self) -> Color {
        let channel = |offset: f32| {
            let sixth = (offset + self.hue / 60.0).rem_euclid(6.0);
            let lack = self.saturation * sixth.min(4.0 - sixth).clamp(0.0, 1.0);
            (self.brightness * (1.0 - lack) * 255.0).round() as u8
        };
        Color::rgba(channel(5.0), channel(3.0), channel(1.0), u8::MAX)
    }

    /// What `color` does not settle stays as it is: the hue of a grey, and the saturation of black.
    pub fn changed_to(self, color: Color) -> Self {
        let [r, g, b] = [color.r, color.g, color.b].map(f32::from);
        let most = r.max(g).max(b);
        let spread = most - r.min(g).min(b);
        let hue = match most {
            _ if self.color() == (Color { a: u8::MAX, ..color }) => return self,
            _ if spread == 0.0 => self.hue,
            _ if most == r => 60.0 * (g - b) / spread,
            _ if most == g => 60.0 * (b - r) / spread + 120.0,
            _ => 60.0 * (r - g) / spread + 240.0,
        };
        Self {
            hue,
            saturation: if most > 0.0 { spread / most } else { self.saturation },
            brightness: most / 255.0,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_colour_comes_back_as_it_was_given() {
        for color in (0..0x100_0000).step_by(4999).map(Color::hex) {
            assert_eq!(Hsv::WHITE.changed_to(color).color(), color);
        }
    }

    #[test]
    fn grey_keeps_the_hue_and_black_the_saturation_too() {
        let green = Hsv::WHITE.changed_to(Color::hex(0x00ff00));
        assert_eq!(green.changed_to(Color::BLACK), Hsv { brightness: 0.0, ..green });
        assert_eq!(green.changed_to(Color::WHITE), Hsv { saturation: 0.0, ..green });
    }
}
