//! `font`.

use std::fs;

use tempfile::TempDir;

use super::{Wall, refusal, scene, two, wall, warnings_of};

struct Folder(TempDir);

impl Folder {
    fn with(files: &[(&str, &[u8])]) -> Self {
        let folder = tempfile::tempdir().unwrap();
        files.iter().for_each(|(name, bytes)| fs::write(folder.path().join(name), bytes).unwrap());
        Self(folder)
    }

    /// With its path for each `@`.
    fn fill(&self, text: &str) -> String {
        text.replace('@', self.0.path().to_str().unwrap())
    }
}

impl Wall {
    fn width_of(&mut self, id: &str) -> f32 {
        self.place_of(id).width
    }
}

const LABEL: &str = "kind = 'label', text = 'The quick brown fox'";

#[test]
fn a_font_comes_from_the_view_its_style_a_rule_a_container_or_the_top() {
    // Bold is wider, so a width tells which file was used.
    let folder = Folder::with(&[("wide.ttf", notosans::BOLD_TTF)]);
    let views = folder.fill(&format!(
        "align = 'start'
        style.wide.font = '@/wide.ttf'
        value.on.initial = true
        view = [
            {{ id = 'usual', {LABEL} }},
            {{ id = 'own', font = '@/wide.ttf', {LABEL} }},
            {{ id = 'styled', style = 'wide', {LABEL} }},
            {{ id = 'ruled', when = {{ if = 'on', style = 'wide' }}, {LABEL} }},
            {{ style = 'wide', align = 'start', children = [{{ id = 'inner', {LABEL} }}, {{ id = 'reset', font = '', {LABEL} }}] }},
        ]"
    ));
    let mut wall = wall(&views);
    let (narrow, wide) = (wall.width_of("usual"), wall.width_of("own"));
    assert!(wide > narrow);
    assert_eq!(["styled", "ruled", "inner", "reset"].map(|id| wall.width_of(id)), [wide, wide, wide, narrow]);
    wall.set("on", false);
    assert_eq!(wall.width_of("ruled"), narrow);
    wall.reload(&two(&folder.fill(&format!("font = '@/wide.ttf'\n{views}"))));
    assert_eq!(["usual", "reset"].map(|id| wall.width_of(id)), [wide, narrow]);
}

#[test]
fn a_reload_shows_a_changed_file_and_nothing_else_reads_it() {
    let folder = Folder::with(&[("a.ttf", notosans::REGULAR_TTF)]);
    let text = folder.fill(&format!(
        "align = 'start'\nview = [{{ id = 'a', font = '@/a.ttf', alpha = '{{{{ v }}}}', {LABEL} }}]"
    ));
    let mut wall = wall(&text);
    let before = wall.width_of("a");
    fs::write(folder.fill("@/a.ttf"), notosans::BOLD_TTF).unwrap();
    wall.set("v", 0.5);
    assert_eq!(wall.width_of("a"), before);
    wall.reload(&two(&text));
    assert!(wall.width_of("a") > before);
}

#[test]
fn reloads_do_not_pile_up_fonts() {
    let folder = Folder::with(&[("a.ttf", notosans::ITALIC_TTF)]);
    let text = folder.fill(&format!("font = '@/a.ttf'\nview = [{{ {LABEL} }}]"));
    let mut wall = wall(&text);
    let kept = allocation_counter::measure(|| {
        for _ in 0..5 {
            wall.with_panel(|panel| panel.reload(scene(&text)));
            wall.lay_out();
        }
    });
    assert!(kept.bytes_current < notosans::ITALIC_TTF.len() as i64, "{kept:?}");
}

#[test]
fn a_file_that_will_not_do_is_a_mistake() {
    let tick = include_bytes!("../../../draw/text/signs/shapes.ttf");
    let folder = Folder::with(&[
        ("text.ttf", b"hello"),
        ("cut.ttf", &notosans::BOLD_TTF[..9000]),
        ("a.woff2", b"wOF2"),
    ]);
    let many = (0..17).map(|index| {
        fs::write(folder.fill(&format!("@/{index}.ttf")), tick).unwrap();
        format!("[[view]]\nfont = '@/{index}.ttf'\n")
    });
    for (text, cause) in [
        ("font = '@/none.ttf'", "none.ttf: cannot read it"),
        ("font = 'Roboto'", "`font` names a file"),
        ("style.unused.font = '@/text.ttf'", "not a TrueType or OpenType font"),
        ("view = [{ font = '@/cut.ttf' }]", "damaged or cut short"),
        ("font = '@/a.woff2'", "use its .ttf or .otf file"),
        ("font = ['a', 'b', 'c']", "a file, or [regular, bold]"),
        ("view = [{ font = '{{ name }}' }]", "settled when the scene loads"),
        (&many.collect::<String>(), "limit of 16 font files"),
    ] {
        let refusal = refusal(&folder.fill(text));
        assert!(refusal.contains(cause), "{refusal}");
    }
}

#[test]
fn a_character_that_only_the_typeface_has_is_not_warned_of() {
    let folder = Folder::with(&[("icons.ttf", lucide_icons::LUCIDE_FONT_BYTES)]);
    let warnings =
        |font| warnings_of(&folder.fill(&format!("view = [{{ text = '\u{e038}', font = '{font}' }}]"))).len();
    assert_eq!([warnings(""), warnings("@/icons.ttf")], [1, 0]);
}
