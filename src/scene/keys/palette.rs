//! The theme, the locale, and the colours that a scene can name.

use std::collections::BTreeMap;

use super::shape::{self, Schema};
use super::{Field, Font, Read, Table};
use crate::base::color::Color;
use crate::base::locale::Locale;
use crate::base::text_file::unknown_name;
use crate::ui::Theme;

const THEMES: [(&str, Theme); 2] = [("dark", Theme::DARK), ("light", Theme::LIGHT)];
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
    /// The theme's.
    pub font: Font,
    pub locale: Locale,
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
            font: Font::BuiltIn,
            locale: Locale::PLAIN,
            named: PLAIN_COLORS.into_iter().chain(roles).map(|(name, color)| (name.into(), color)).collect(),
        }
    }

    /// From the keys at the top of the file. A light background picks the light theme if none is named.
    pub fn read(top: &Table) -> Self {
        let theme =
            top.read("theme", shape::choice("theme", &THEMES), "(light if `background` is, otherwise dark)");
        let background = top.allow("background", Schema::Color, "the colour behind everything");
        let colors = top.take(
            "colors",
            Schema::Named(&Schema::Color),
            "your own names for colours. A name of the theme's recolours the theme.",
            Field::table,
        );
        let fields: Vec<Field> = colors.iter().flat_map(Table::fields).copied().chain(background).collect();
        let mut palette = Self::new(theme.unwrap_or(Theme::DARK)).with_colors(&fields);
        if theme.is_none() && palette.theme.background.is_light() {
            palette = Self::new(Theme::LIGHT).with_colors(&fields);
        }
        top.update(&mut palette.theme.radius, "radius", shape::points(), "the theme's corner radius (12)");
        top.update(
            &mut palette.theme.font_size,
            "font_size",
            shape::font_size(),
            "the theme's text size (18)",
        );
        let meaning =
            "the [typeface](text.md#typefaces) of all text: a file, or `[regular, bold]` (Noto Sans)";
        palette.font = Font::read(top, meaning).unwrap_or_default();
        palette.theme.typeface = palette.font.id();
        top.update(
            &mut palette.locale,
            "locale",
            shape::of(Schema::Text, |field| Locale::named(field.text()?).map_err(|cause| field.error(cause))),
            "the [language](text.md#languages) of the dates and numbers that are shown, such as `\"de_DE\"`",
        );
        palette
    }

    fn with_colors(mut self, fields: &[Field]) -> Self {
        for &field in fields {
            // One that is wrong still has its name, so that its users are not blamed too.
            let color = field.reader.keep(self.color(field)).unwrap_or(Color::CLEAR);
            let name = field.key().to_lowercase();
            if let Some((_, role)) = roles(&mut self.theme).into_iter().find(|(role, _)| *role == name) {
                *role = color;
            }
            self.named.insert(name, color);
        }
        self
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.named.keys().map(String::as_str)
    }

    /// A name, `#rgb`, `#rgba`, `#rrggbb` or `#rrggbbaa`, in any letter case.
    fn parse(&self, text: &str) -> Option<Color> {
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
            false => field.error(unknown_name("colour", text, self.names())),
        })
    }
}

impl Default for Palette {
    fn default() -> Self {
        Self::new(Theme::DARK)
    }
}
