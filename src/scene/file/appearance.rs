//! The keys that say how a view looks. A view, a named style and a `when` rule all take them.

pub(in crate::scene) use super::styles::BUILT_IN as BUILT_IN_STYLES;
use crate::base::color::Color;
use crate::draw::{Align, Icon, Shadow, Weight};
use crate::geometry::{Edge, Vector};
use crate::scene::expression::Formula;
use crate::scene::keys::{Computed, Field, Font, Schema, Table, shape};
use crate::scene::kinds::KindInfo;
use crate::ui::{Style, Theme};

const ALIGNMENTS: [(&str, Align); 4] =
    [("left", Align::Left), ("center", Align::Center), ("centre", Align::Center), ("right", Align::Right)];
const SIDES: [(&str, Edge); 4] =
    [("top", Edge::Top), ("right", Edge::Right), ("bottom", Edge::Bottom), ("left", Edge::Left)];
/// In format 2 a view hands these down to the text inside it.
pub(in crate::scene) const INHERITED_KEYS: [&str; 3] = ["font_size", "bold", "text_align"];

#[derive(Debug)]
pub(in crate::scene) struct Appearance {
    pub look: Computed<Look>,
    pub font: Option<Font>,
    pub text: Option<Formula>,
    pub has_caption: bool,
}

/// Each key that was given.
#[derive(Clone, Copy, Debug, Default)]
pub(in crate::scene) struct Look {
    background: Option<Color>,
    gradient: Option<Color>,
    gradient_angle: Option<f32>,
    radius: Option<f32>,
    border: Option<f32>,
    border_color: Option<Color>,
    /// Whether it is on each of [`SIDES`].
    border_sides: Option<[bool; 4]>,
    shadow: Option<f32>,
    text_color: Option<Color>,
    accent: Option<Color>,
    font_size: Option<f32>,
    is_bold: Option<bool>,
    align: Option<Align>,
    pub alpha: Option<f32>,
    pub offset: Option<Vector>,
    pub icon: Option<Option<Icon>>,
}

impl Appearance {
    /// The table's own keys win over its styles'.
    pub(super) fn read(styles: &[Table], table: &Table, info: &KindInfo) -> Self {
        let takes_icon = info.takes_icon;
        let look = Computed::read(Look::default(), styles.iter().chain([table]), move |look, table| {
            look.read(table);
            if takes_icon {
                table.update(
                    &mut look.icon,
                    "icon",
                    shape::icon(),
                    "one of [Lucide's](https://lucide.dev/icons)",
                );
            }
        });
        let text = info.text.and_then(|meaning| table.take("text", Schema::Text, meaning, Field::wording));
        let font = styles.iter().chain([table]).filter_map(read_font).last();
        Self { look, font, text, has_caption: table.has("text") || table.has("icon") }
    }
}

pub(super) fn read_font(table: &Table) -> Option<Font> {
    let meaning = "a [typeface](text.md#typefaces) for it and all inside it: a file, or `[regular, bold]`";
    table.section("Look", || Font::read(table, meaning))
}

impl Look {
    pub(super) fn read(&mut self, table: &Table) {
        let offset = shape::of(Schema::List(&shape::ANY_NUMBER), |field| {
            let [x, y] = field.exactly("[x, y]")?;
            Ok(Vector::new(x.coordinate()?, y.coordinate()?))
        });
        let sides = shape::of(Schema::OneOrMore(&Schema::Words(&SIDES)), |field| {
            let named =
                field.at_most(SIDES.len(), "sides")?.into_iter().map(|side| side.choice("side", &SIDES));
            let named = named.collect::<Result<Vec<_>, _>>()?;
            Ok(SIDES.map(|(_, side)| named.contains(&side)))
        });
        table.section("Look", || {
            table.update(&mut self.background, "color", shape::color(), "the background");
            table.update(
                &mut self.gradient,
                "gradient",
                shape::color(),
                "the colour that the background blends to",
            );
            table.update(
                &mut self.gradient_angle,
                "gradient_angle",
                shape::coordinate(),
                "0 runs left to right, and 90 downwards (90)",
            );
            table.update(&mut self.radius, "radius", shape::points(), "of its corners");
            table.update(&mut self.border, "border", shape::points(), "the width of a line inside its edge");
            table.update(&mut self.border_color, "border_color", shape::color(), "(`muted`)");
            table.update(
                &mut self.border_sides,
                "border_sides",
                sides,
                "where the border is: `\"bottom\"` underlines (all four)",
            );
            table.update(&mut self.shadow, "shadow", shape::measure(0.0..=200.0), "how far it blurs");
            table.update(
                &mut self.text_color,
                "text_color",
                shape::color(),
                "labels inherit it (one that reads well on the background)",
            );
            table.update(&mut self.accent, "accent", shape::color(), "whatever is on, chosen or filled");
            table.update(
                &mut self.font_size,
                "font_size",
                shape::font_size(),
                "labels inherit it (the theme's)",
            );
            table.update(&mut self.is_bold, "bold", shape::flag(), "labels inherit it (false)");
            table.update(
                &mut self.align,
                "text_align",
                shape::choice("alignment", &ALIGNMENTS),
                "labels inherit it",
            );
            table.update(&mut self.alpha, "alpha", shape::measure(0.0..=1.0), "with its children (1)");
            table.update(&mut self.offset, "offset", offset, "`[x, y]` from its place");
        });
    }

    /// With the keys of a rule in place of its own.
    pub fn under(self, rule: &Self) -> Self {
        macro_rules! merged {
            ($($key:ident)*) => { Self { $($key: rule.$key.or(self.$key)),* } };
        }
        merged!(background gradient gradient_angle radius border border_color border_sides shadow text_color accent font_size is_bold align alpha offset icon)
    }

    pub fn style(&self, theme: &Theme) -> Style {
        let mut style = Style::new();
        (style.color, style.text_color, style.accent) = (self.background, self.text_color, self.accent);
        (style.radius, style.font_size, style.align) = (self.radius, self.font_size, self.align);
        style.weight = self.is_bold.map(|is_bold| if is_bold { Weight::Bold } else { Weight::Regular });
        style.shadow = self.shadow.filter(|&blur| blur > 0.0).map(|blur| shadow(blur, theme));
        if let Some(to) = self.gradient {
            style = style.gradient(
                self.background.unwrap_or(to.faded(0.0)),
                to,
                self.gradient_angle.unwrap_or(90.0),
            );
        }
        if self.border.is_some() || self.border_color.is_some() || self.border_sides.is_some() {
            let chosen = std::iter::zip(SIDES, self.border_sides.unwrap_or([true; 4]));
            let sides: Vec<Edge> = chosen.filter_map(|((_, side), is_on)| is_on.then_some(side)).collect();
            style =
                style.border_on(&sides, self.border.unwrap_or(1.0), self.border_color.unwrap_or(theme.muted));
        }
        style
    }
}

fn shadow(blur: f32, theme: &Theme) -> Shadow {
    let strength = if theme.background.is_light() { 0.14 } else { 0.5 };
    Shadow::new(Color::BLACK.faded(strength), blur, Vector::new(0.0, (blur / 4.0).round()))
}
