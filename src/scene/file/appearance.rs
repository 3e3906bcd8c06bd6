//! The keys that say how a view looks. A view, a named style and a `when` rule all take them.

use super::names::Name;
use super::palette::Palette;
use super::reader::{Field, Read, Table};
use super::template::Template;
use crate::base::color::Color;
use crate::base::text_file::unknown_name;
use crate::base::value::Value;
use crate::draw::{Align, Icon, Shadow, Weight};
use crate::geometry::Vector;
use crate::ui::Style;
use crate::widgets::NO_VALUE;

const ALIGNMENTS: [(&str, Align); 4] =
    [("left", Align::Left), ("center", Align::Center), ("centre", Align::Center), ("right", Align::Right)];

/// Each key that was given, in the order in which they apply.
#[derive(Clone, Debug, Default)]
pub(in crate::scene) struct Appearance(Vec<Setting>);

#[derive(Clone, Debug)]
enum Setting {
    Color(Role, Color),
    /// The colour that a value spells, while it spells one.
    ColorOf(Role, Name),
    GradientAngle(f32),
    Radius(f32),
    Border(f32),
    Shadow(f32),
    FontSize(f32),
    Weight(Weight),
    Align(Align),
    Alpha(f32),
    Offset(Vector),
    Icon(Option<Icon>),
    Text(Template),
}

#[derive(Clone, Copy, Debug)]
enum Role {
    Background,
    Gradient,
    Border,
    Text,
    Accent,
}

/// An appearance with the values of the moment filled in.
#[derive(Clone, Debug, PartialEq)]
pub(in crate::scene) struct Resolved {
    pub style: Style,
    pub alpha: f32,
    pub offset: Vector,
    pub icon: Option<Icon>,
    pub text: Option<String>,
}

impl Appearance {
    /// Adds the keys that `table` has.
    pub(super) fn read(&mut self, table: &Table, palette: &Palette) -> Read<()> {
        let roles = [
            ("color", Role::Background),
            ("gradient", Role::Gradient),
            ("border_color", Role::Border),
            ("text_color", Role::Text),
            ("accent", Role::Accent),
        ];
        for (key, role) in roles {
            self.0.extend(table.read(key, |field| match field.template()?.sole_name() {
                Some(name) => Ok(Setting::ColorOf(role, name.clone())),
                None => Ok(Setting::Color(role, palette.color(field)?)),
            })?);
        }
        let weight = |bold| Setting::Weight(if bold { Weight::Bold } else { Weight::Regular });
        let settings = [
            table.read("gradient_angle", Field::coordinate)?.map(Setting::GradientAngle),
            table.read("radius", Field::points)?.map(Setting::Radius),
            table.read("border", Field::points)?.map(Setting::Border),
            table
                .read("shadow", |field| field.number_in(0.0..=200.0))?
                .map(|blur| Setting::Shadow(blur as f32)),
            table.read("font_size", Field::font_size)?.map(Setting::FontSize),
            table.read("bold", Field::boolean)?.map(weight),
            table.read("text_align", |field| field.choice("alignment", &ALIGNMENTS))?.map(Setting::Align),
            table
                .read("alpha", |field| field.number_in(0.0..=1.0))?
                .map(|alpha| Setting::Alpha(alpha as f32)),
            table.read("offset", Field::vector)?.map(Setting::Offset),
        ];
        self.0.extend(settings.into_iter().flatten());
        Ok(())
    }

    pub(super) fn read_text(&mut self, table: &Table) -> Read<()> {
        self.0.extend(table.read("text", Field::template)?.map(Setting::Text));
        Ok(())
    }

    pub(super) fn read_icon(&mut self, table: &Table) -> Read<()> {
        self.0.extend(table.read("icon", Field::icon)?.map(Setting::Icon));
        Ok(())
    }

    pub(super) fn set_text(&mut self, text: Template) {
        self.0.push(Setting::Text(text));
    }

    pub fn has_caption(&self) -> bool {
        self.0.iter().any(|setting| matches!(setting, Setting::Text(_) | Setting::Icon(_)))
    }

    pub fn names(&self) -> impl Iterator<Item = &Name> {
        self.0.iter().flat_map(|setting| match setting {
            Setting::ColorOf(_, name) => vec![name],
            Setting::Text(text) => text.names().collect(),
            _ => Vec::new(),
        })
    }

    /// Applies `layers` in order.
    pub fn resolve<'a>(
        layers: impl Iterator<Item = &'a Self>,
        palette: &Palette,
        lookup: impl Fn(&str) -> Option<Value> + Copy,
    ) -> Resolved {
        let mut resolved =
            Resolved { style: Style::new(), alpha: 1.0, offset: Vector::ZERO, icon: None, text: None };
        let style = &mut resolved.style;
        let mut colors = [None; 5];
        let (mut angle, mut border) = (90.0, None);
        for setting in layers.flat_map(|layer| &layer.0) {
            match *setting {
                Setting::Color(role, color) => colors[role as usize] = Some(color),
                Setting::ColorOf(role, ref name) => {
                    let spelt = lookup(name).and_then(|value| palette.parse(&value.to_string()));
                    colors[role as usize] = spelt.or(colors[role as usize]);
                }
                Setting::GradientAngle(degrees) => angle = degrees,
                Setting::Radius(radius) => style.radius = Some(radius),
                Setting::Border(width) => border = Some(width),
                Setting::Shadow(blur) => style.shadow = (blur > 0.0).then(|| shadow(blur, palette)),
                Setting::FontSize(size) => style.font_size = Some(size),
                Setting::Weight(weight) => style.weight = Some(weight),
                Setting::Align(align) => style.align = Some(align),
                Setting::Alpha(alpha) => resolved.alpha = alpha,
                Setting::Offset(offset) => resolved.offset = offset,
                Setting::Icon(icon) => resolved.icon = icon,
                Setting::Text(ref text) => resolved.text = Some(text.render(NO_VALUE, lookup)),
            }
        }
        let [background, gradient, border_color, text, accent] = colors;
        (style.color, style.text_color, style.accent) = (background, text, accent);
        if let Some(to) = gradient {
            *style = style.gradient(background.unwrap_or(to.faded(0.0)), to, angle);
        }
        if border.is_some() || border_color.is_some() {
            *style = style.border(border.unwrap_or(1.0), border_color.unwrap_or(palette.theme.muted));
        }
        resolved
    }
}

fn shadow(blur: f32, palette: &Palette) -> Shadow {
    let strength = if palette.theme.background.is_light() { 0.14 } else { 0.5 };
    Shadow::new(Color::BLACK.faded(strength), blur, Vector::new(0.0, (blur / 4.0).round()))
}

impl Field<'_> {
    /// None for `""`, with which a rule takes an icon away.
    pub(super) fn icon(self) -> Read<Option<Icon>> {
        let typed = self.text()?;
        let icon = Icon::named(&typed.trim().to_lowercase().replace(['_', ' '], "-"));
        if icon.is_none() && !typed.is_empty() {
            let names: Vec<String> = Icon::names().collect();
            let cause = unknown_name("icon", typed, names.iter().map(String::as_str));
            return Err(self.error(format!("{cause} (they are listed at lucide.dev/icons)")));
        }
        Ok(icon)
    }

    fn vector(self) -> Read<Vector> {
        let [x, y] = self.exactly("[x, y]")?;
        Ok(Vector::new(x.coordinate()?, y.coordinate()?))
    }
}
