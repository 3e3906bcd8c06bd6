//! The theme, and the colours that a scene can name.

use std::collections::BTreeMap;

use super::reader::{Field, Read, Table};
use crate::base::color::Color;
use crate::base::text_file::unknown_name;
use crate::ui::Theme;

const PLAIN_COLORS: [(&str, Color); 14] = [
    ("clear", Color::CLEAR),
    ("transparent", Color::CLEAR),
    ("white", Color::WHITE),
    ("black", Color::BLACK),
    ("gray", Color::hex(0x8a94a1)),
    ("grey", Color::hex(0x8a94a1)),
    ("red", Color::hex(0xf2555a)),
    ("orange", Color::hex(0xff8a3d)),
    ("yellow", Color::hex(0xffcf40)),
    ("green", Color::hex(0x34c77b)),
    ("teal", Color::hex(0x22c3c9)),
    ("blue", Color::hex(0x3d7eff)),
    ("purple", Color::hex(0x9d72ff)),
    ("pink", Color::hex(0xf562b0)),
];

#[derive(Clone, Debug)]
pub(in crate::scene) struct Palette {
    pub theme: Theme,
    named: BTreeMap<String, Color>,
}

fn roles(theme: &mut Theme) -> [(&'static str, &mut Color); 9] {
    [
        ("background", &mut theme.background),
        ("surface", &mut theme.surface),
        ("control", &mut theme.control),
        ("accent", &mut theme.accent),
        ("text", &mut theme.text),
        ("muted", &mut theme.muted),
        ("success", &mut theme.success),
        ("warning", &mut theme.warning),
        ("danger", &mut theme.danger),
    ]
}

impl Palette {
    pub fn new(mut theme: Theme) -> Self {
        let roles = roles(&mut theme).map(|(name, color)| (name, *color));
        Self {
            theme,
            named: PLAIN_COLORS.into_iter().chain(roles).map(|(name, color)| (name.into(), color)).collect(),
        }
    }

    /// From the keys at the top of the file. A light background picks the light theme if none is named.
    pub(super) fn read(top: &Table) -> Read<Self> {
        let themes = [("dark", Theme::DARK), ("light", Theme::LIGHT)];
        if let Some(theme) = top.read("theme", |field| field.choice("theme", &themes))? {
            return Self::read_onto(theme, top);
        }
        let dark = Self::read_onto(Theme::DARK, top)?;
        if dark.theme.background.is_light() { Self::read_onto(Theme::LIGHT, top) } else { Ok(dark) }
    }

    fn read_onto(theme: Theme, top: &Table) -> Read<Self> {
        let mut palette = Self::new(theme);
        let colors = top.read("colors", Field::table)?;
        for field in colors.iter().flat_map(Table::fields).copied().chain(top.get("background")) {
            let (name, color) = (field.key.to_lowercase(), palette.color(field)?);
            if let Some((_, role)) = roles(&mut palette.theme).into_iter().find(|(role, _)| *role == name) {
                *role = color;
            }
            palette.named.insert(name, color);
        }
        top.update("radius", &mut palette.theme.radius, Field::points)?;
        top.update("font_size", &mut palette.theme.font_size, Field::font_size)?;
        Ok(palette)
    }

    /// A name, `#rgb`, `#rgba`, `#rrggbb` or `#rrggbbaa`, in any letter case.
    pub fn parse(&self, text: &str) -> Option<Color> {
        let text = text.trim();
        let Some(hex) = text.strip_prefix('#') else { return self.named.get(&text.to_lowercase()).copied() };
        let digits: Vec<u8> =
            hex.chars().take(9).map(|digit| Some(digit.to_digit(16)? as u8)).collect::<Option<_>>()?;
        let channels: Vec<u8> = match digits.len() {
            3 | 4 => digits.iter().map(|digit| digit * 17).collect(),
            6 | 8 => digits.chunks(2).map(|pair| pair[0] * 16 + pair[1]).collect(),
            _ => return None,
        };
        Some(Color::rgba(channels[0], channels[1], channels[2], channels.get(3).copied().unwrap_or(255)))
    }

    pub(super) fn color(&self, field: Field) -> Read<Color> {
        let text = field.text()?;
        let is_bare_hex = self.parse(&format!("#{text}")).is_some();
        self.parse(text).ok_or_else(|| match text.trim().starts_with('#') {
            true => field.error(format!("`{text}` is not a colour: write it as #rgb, #rrggbb or #rrggbbaa")),
            false if is_bare_hex => field.error(format!("unknown colour `{text}`; did you mean `#{text}`?")),
            false => field.error(unknown_name("colour", text, self.named.keys().map(String::as_str))),
        })
    }
}

impl Field<'_> {
    pub(super) fn font_size(self) -> Read<f32> {
        Ok(self.number_in(1.0..=1000.0)? as f32)
    }
}
