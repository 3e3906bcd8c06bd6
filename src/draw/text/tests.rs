use super::*;
use crate::geometry::Point;

const BODY: TextStyle = TextStyle::new(18.0);
const SENTENCE: &str = "The quick brown fox jumps over the lazy dog";

fn ends_with_ellipsis(fonts: &Fonts, layout: &TextLayout) -> bool {
    layout.glyphs().last().unwrap().glyph == fonts.layout("…", &BODY, None).glyphs()[0].glyph
}

#[test]
fn text_wraps_within_its_width_but_not_at_its_own_measure() {
    let fonts = Fonts::new();
    let measured = fonts.layout(SENTENCE, &BODY, None).size();
    assert_eq!(fonts.layout(SENTENCE, &BODY, Some(measured.width)).size(), measured);
    let wrapped = fonts.layout(SENTENCE, &BODY, Some(150.0));
    assert_eq!(wrapped.line_count(), 3);
    assert!(wrapped.size().width <= 150.0);
}

#[test]
fn text_past_the_last_line_ends_in_an_ellipsis() {
    let fonts = Fonts::new();
    for (text, lines) in [(SENTENCE, 1), (SENTENCE, 2), ("one\ntwo\nthree", 2), (&"x".repeat(99), 1)] {
        let layout = fonts.layout(text, &BODY.max_lines(lines), Some(150.0));
        assert_eq!(layout.line_count(), usize::from(lines), "{text}");
        assert!(ends_with_ellipsis(&fonts, &layout) && layout.size().width <= 151.0, "{text}");
    }
    assert!(!ends_with_ellipsis(&fonts, &fonts.layout("one\r\ntwo\n", &BODY.max_lines(2), Some(150.0))));
}

#[test]
fn a_flood_of_text_is_cut() {
    let fonts = Fonts::new();
    let layout = fonts.layout(&"é".repeat(1 << 20), &BODY, None);
    assert!(layout.glyphs().len() <= shaping::LONGEST_TEXT_BYTES && ends_with_ellipsis(&fonts, &layout));
}

#[test]
fn bold_is_wider_and_empty_text_is_one_line_high() {
    let fonts = Fonts::new();
    let regular = fonts.layout(SENTENCE, &BODY, None).size();
    assert!(fonts.layout(SENTENCE, &BODY.weight(Weight::Bold), None).size().width > regular.width);
    assert_eq!(fonts.layout("", &BODY, None).size().height, regular.height);
}

#[test]
fn the_same_request_gets_the_same_layout() {
    let fonts = Fonts::new();
    assert_eq!(fonts.layout("a", &BODY, None).serial(), fonts.layout("a", &BODY, None).serial());
}

#[test]
fn carets_stand_at_every_grapheme_boundary_and_nowhere_else() {
    let layout = Fonts::new().layout("fie\u{301} ", &BODY, None);
    for boundary in [0, 1, 2, 5, 6] {
        assert_eq!(layout.index_at(layout.caret_x(boundary)), boundary);
    }
    assert_eq!(layout.caret_x(3), layout.caret_x(2));
    assert_eq!((layout.index_at(-1e30), layout.index_at(1e30)), (0, 6));
}

#[test]
fn odd_text_sizes_and_widths_give_a_finite_layout() {
    let fonts = Fonts::new();
    let odd = [f32::NAN, f32::INFINITY, -1.0, 0.0, 1e-30, 30.0, 1e30];
    for text in ["", " ", "a b\tc\0", "שלום abc עולם\u{2029}x\u{1c}ש", "\u{301}👩‍👩‍👧\u{202e}ab cd"]
    {
        for (size, width) in odd.iter().flat_map(|&size| odd.map(|width| (size, width))) {
            for max_lines in [None, Some(0), Some(2)] {
                let layout = fonts.layout(text, &TextStyle { size, max_lines, ..BODY }, Some(width));
                assert!((layout.size().width + layout.size().height).is_finite());
                assert!(text.is_char_boundary(layout.index_at(width)));
            }
        }
    }
}

#[test]
fn a_fallback_font_supplies_missing_characters() {
    let fonts = Fonts::new();
    let glyph = || fonts.layout("\u{e038}", &BODY, None).glyphs()[0].glyph.id;
    assert_eq!(glyph(), 0);
    assert!(fonts.add_fallback(b"not a font".to_vec()).is_err());
    fonts.add_fallback(lucide_icons::LUCIDE_FONT_BYTES.to_vec()).unwrap();
    assert_ne!(glyph(), 0);
}

#[test]
fn every_listed_icon_can_be_named() {
    assert!(Icon::names().count() > 1000);
    assert_eq!(Icon::names().filter(|name| Icon::named(name).is_none()).collect::<Vec<_>>(), [""; 0]);
    assert_eq!(Icon::named("lightblub"), None);
}

#[test]
fn every_packed_icon_has_the_outline_that_the_font_gives() {
    let fonts = Fonts::new();
    fonts.add_fallback(lucide_icons::LUCIDE_FONT_BYTES.to_vec()).unwrap();
    // In half units of the font, which has 1000 to the em.
    let exact = |glyph| -> Vec<Segment> {
        let rounded = |at: Point| Point::new((at.x * 2000.0).round(), (at.y * 2000.0).round());
        fonts.outline(glyph).into_iter().map(|segment| segment.map(rounded)).collect()
    };
    for name in Icon::names() {
        let text = lucide_icons::Icon::try_from(name.as_str()).unwrap().unicode().to_string();
        let in_font = fonts.layout(&text, &BODY, None).glyphs()[0].glyph;
        assert_eq!(exact(Icon::named(&name).unwrap().glyph()), exact(in_font), "{name}");
    }
}

#[test]
fn a_backtick_stands_between_its_neighbours() {
    let fonts = Fonts::new();
    for text in ["h`h", "h´h", "h¨h"] {
        let layout = fonts.layout(text, &BODY, None);
        let inks: Vec<_> = layout.glyphs().iter().map(|placed| placed.ink).collect();
        assert!(
            inks.len() == 3 && inks.windows(2).all(|pair| pair[0].x + pair[0].width <= pair[1].x),
            "{text}"
        );
    }
}

const SIGNS: &str = "₀₁₂₃₄₅₆₇₈₉₊₋ₓ⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻ⁿ℃℉\u{2126}Ωµμ‰‱′″№ℓ½⅓⅛€₽₹₴₺₿₩₪₫₦₱₸✓✔✗✘✕✖✅❌☐☑☒←↑→↓↔↕↗↘↻⇒⇧⬆⬇➜\
    ▲▼◀▶△▽●○◉■□◆▁▄█≤≥≈≠±∞−×÷√∆∑⌀⚠★☆♥☀☁☂❄⚡⚙⏻⏸⏹⏱";

#[test]
fn the_signs_of_readings_are_drawn_in_both_weights() {
    let fonts = Fonts::new();
    assert_eq!(Fonts::new().first_missing(SIGNS), None);
    fonts.layout("The shaper has chosen its fonts before any sign comes", &BODY, None);
    let outline = |sign: char, weight| {
        // Between letters, and with the selector that asks for an emoji.
        let layout = fonts.layout(&format!("a{sign}\u{fe0f}b"), &BODY.weight(weight), None);
        assert!(layout.glyphs().len() == 3 && layout.glyphs()[1].glyph.id != 0, "{sign}");
        fonts.outline(layout.glyphs()[1].glyph)
    };
    for sign in SIGNS.chars() {
        assert!(
            !outline(sign, Weight::Regular).is_empty() && !outline(sign, Weight::Bold).is_empty(),
            "{sign}"
        );
    }
    for sign in "₂℃₽↗≤".chars() {
        assert_ne!(outline(sign, Weight::Regular), outline(sign, Weight::Bold), "{sign}");
    }
}

#[test]
fn a_font_of_the_owners_comes_before_the_built_in_signs() {
    let fonts = Fonts::new();
    let faces = || {
        [Weight::Regular, Weight::Bold]
            .map(|weight| fonts.layout("✓", &BODY.weight(weight), None).glyphs()[0].glyph.face)
    };
    let before = faces();
    fonts.add_fallback(include_bytes!("signs/tick-for-tests.ttf").to_vec()).unwrap();
    assert!(faces().iter().all(|face| !before.contains(face)));
}

#[test]
fn the_first_character_that_no_font_has_is_found() {
    let fonts = Fonts::new();
    let invisible = "a\u{85}\u{200d}\u{202f}\u{2066}\u{3000}\u{fe0f}\u{feff}\u{e0101}";
    assert_eq!(fonts.first_missing(&format!("\t\0Ωé{invisible}")), None);
    for text in invisible.chars().skip(1).map(|character| format!("a{character}b")) {
        assert_eq!(fonts.layout(&text, &BODY, None).glyphs().len(), 2, "{text:?}");
    }
    assert_eq!(fonts.first_missing("CO₂ \u{e038} 温度"), Some('\u{e038}'));
    fonts.add_fallback(lucide_icons::LUCIDE_FONT_BYTES.to_vec()).unwrap();
    assert_eq!(fonts.first_missing("CO₂ \u{e038} 温度"), Some('温'));
}

/// A copy of a font with a 16-bit field of one of its tables changed.
fn patched(font: &[u8], table: &[u8; 4], offset: usize, value: u16) -> Vec<u8> {
    let record = font.windows(4).position(|tag| tag == table).unwrap();
    let at = u32::from_be_bytes(font[record + 8..record + 12].try_into().unwrap()) as usize + offset;
    [&font[..at], &value.to_be_bytes(), &font[at + 2..]].concat()
}

fn add(fonts: &Fonts, regular: &[u8], bold: Option<&[u8]>) -> TextStyle {
    let open = |bytes: &[u8]| FontFile::new(bytes.to_vec()).unwrap();
    let files = TypefaceFiles::new(open(regular), bold.map(open));
    fonts.add_typeface(&files);
    BODY.typeface(files.id)
}

fn first_outline(fonts: &Fonts, text: &str, style: TextStyle) -> Vec<Segment> {
    fonts.outline(fonts.layout(text, &style, None).glyphs()[0].glyph)
}

#[test]
fn a_typeface_is_used_whatever_its_weight_and_width_and_bold_takes_its_second_file() {
    let fonts = Fonts::new();
    let thin_and_condensed = patched(&patched(notosans::ITALIC_TTF, b"OS/2", 4, 100), b"OS/2", 6, 3);
    let alone = add(&fonts, &thin_and_condensed, None);
    let paired = add(&fonts, &thin_and_condensed, Some(notosans::REGULAR_TTF));
    let shape = |style| first_outline(&fonts, "a", style);
    assert!(!shape(alone).is_empty() && shape(alone) != shape(BODY));
    assert_eq!([shape(alone.weight(Weight::Bold)), shape(paired)], [shape(alone), shape(alone)]);
    assert_eq!(shape(paired.weight(Weight::Bold)), shape(BODY));
}

#[test]
fn what_a_typeface_lacks_comes_from_the_built_in_fonts_and_it_lends_nothing_to_other_text() {
    let fonts = Fonts::new();
    add(&fonts, lucide_icons::LUCIDE_FONT_BYTES, None);
    let own = add(&fonts, include_bytes!("signs/buttons.ttf"), None);
    for (text, weight) in [("ж", Weight::Regular), ("ж", Weight::Bold), ("✓", Weight::Regular)] {
        assert_eq!(
            first_outline(&fonts, text, own.weight(weight)),
            first_outline(&fonts, text, BODY.weight(weight))
        );
    }
    for style in [own, BODY] {
        assert!(fonts.layout("\u{e038}", &style, None).glyphs().iter().all(|placed| placed.glyph.id == 0));
    }
}

#[test]
fn capitals_are_centred_by_the_typefaces_own_height() {
    let fonts = Fonts::new();
    let small = add(&fonts, &patched(notosans::REGULAR_TTF, b"head", 18, 4096), None);
    let layout = fonts.layout("H", &small, None);
    let ink = layout.ink().unwrap();
    assert!(ink.height < 8.0 && (ink.center().y - layout.size().height / 2.0).abs() < 0.01, "{ink:?}");
}

#[test]
fn a_damaged_typeface_is_refused_or_set_without_a_panic() {
    let sound = include_bytes!("signs/letters.ttf");
    for (at, byte) in (0..400).step_by(3).flat_map(|at| [(at, 0), (at, 0xff)]) {
        let mut bytes = sound.to_vec();
        bytes[at] = byte;
        let Ok(file) = FontFile::new(bytes) else { continue };
        let (fonts, files) = (Fonts::new(), TypefaceFiles::new(file, None));
        fonts.add_typeface(&files);
        let layout = fonts.layout("₂ €", &BODY.typeface(files.id), Some(50.0));
        layout.glyphs().iter().for_each(|placed| _ = fonts.outline(placed.glyph));
        assert!(layout.size().width.is_finite(), "byte {at}");
    }
}
