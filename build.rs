//! Packs the icons and the locales, which would otherwise be a large part of the binary.

use std::error::Error;
use std::path::{Path, PathBuf};
use std::{env, fs};

use pure_rust_locales::{Locale, locale_match};
use ttf_parser::{Face, Tag, loca};

/// Unicode's private use area, where the font keeps its pictures.
const CODE_POINTS: std::ops::RangeInclusive<char> = '\u{e000}'..='\u{f8ff}';
const BLOCK_LENGTH: usize = 32;
/// The library cannot list its locales. The first of each language is the one that its bare code stands for.
const LOCALE_NAMES: &str = include_str!("src/base/locale/names.txt");

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=build.rs");
    let folder = PathBuf::from(env::var_os("OUT_DIR").ok_or("cargo sets OUT_DIR")?);
    pack_icons(&folder)?;
    pack_locales(&folder)
}

/// Halves the icon font's outlines, for `src/draw/text/icon_outlines.rs`.
///
/// Each block is deflated on its own, so that showing one icon unpacks only its neighbours. For each of its
/// code points it holds a little-endian `u16` length, and then that many bytes of the font's `glyf` table.
fn pack_icons(folder: &Path) -> Result<(), Box<dyn Error>> {
    let font = Face::parse(lucide_icons::LUCIDE_FONT_BYTES, 0)?;
    let table = |tag| font.raw_face().table(Tag::from_bytes(tag)).ok_or("the icon font lacks a table");
    let (head, count) = (font.tables().head, font.tables().maxp.number_of_glyphs);
    let places =
        loca::Table::parse(count, head.index_to_location_format, table(b"loca")?).ok_or("a broken loca")?;
    let glyphs = table(b"glyf")?;
    let records: Vec<&[u8]> = CODE_POINTS
        .map(|code_point| font.glyph_index(code_point).and_then(|id| places.glyph_range(id)))
        .map(|place| &glyphs[place.unwrap_or_default()])
        .collect();

    let (mut packed, mut edges) = (Vec::new(), vec![0]);
    for records in records.chunks(BLOCK_LENGTH) {
        let mut block = Vec::new();
        for record in records {
            block.extend(u16::try_from(record.len())?.to_le_bytes());
            block.extend(*record);
        }
        packed.extend(miniz_oxide::deflate::compress_to_vec(&block, 9));
        edges.push(packed.len());
    }

    fs::write(folder.join("icons.bin"), packed)?;
    let index = format!(
        "pub(super) const CODE_POINTS: std::ops::RangeInclusive<char> = {CODE_POINTS:?};
        const BLOCK_LENGTH: usize = {BLOCK_LENGTH};
        const BLOCK_EDGES: &[u32] = &{edges:?};
        const UNITS_PER_EM: u16 = {};",
        head.units_per_em
    );
    Ok(fs::write(folder.join("icons.rs"), index)?)
}

/// Deflates a line for each locale, for `src/base/locale/conventions.rs`. Tabs part its fields, and `|` their items.
fn pack_locales(folder: &Path) -> Result<(), Box<dyn Error>> {
    let mut lines = Vec::new();
    for name in LOCALE_NAMES.split_whitespace() {
        let locale = Locale::try_from(name).map_err(|_| format!("there is no locale {name}"))?;
        let (months, short_months) =
            (locale_match!(locale => LC_TIME::MON), locale_match!(locale => LC_TIME::ABMON));
        let groups: Vec<_> =
            locale_match!(locale => LC_NUMERIC::GROUPING).iter().map(i64::to_string).collect();
        let fields: [&str; 15] = [
            name,
            locale_match!(locale => LC_NUMERIC::DECIMAL_POINT),
            locale_match!(locale => LC_NUMERIC::THOUSANDS_SEP),
            &groups.join("|"),
            &locale_match!(locale => LC_TIME::DAY).join("|"),
            &locale_match!(locale => LC_TIME::ABDAY).join("|"),
            &months.join("|"),
            &short_months.join("|"),
            &locale_match!(locale => LC_TIME::ALT_MON).unwrap_or(months).join("|"),
            &locale_match!(locale => LC_TIME::AB_ALT_MON).unwrap_or(short_months).join("|"),
            &locale_match!(locale => LC_TIME::AM_PM).join("|"),
            locale_match!(locale => LC_TIME::D_FMT),
            locale_match!(locale => LC_TIME::T_FMT),
            locale_match!(locale => LC_TIME::T_FMT_AMPM),
            locale_match!(locale => LC_TIME::D_T_FMT),
        ];
        lines.push(fields.join("\t"));
    }
    let packed = miniz_oxide::deflate::compress_to_vec(lines.join("\n").as_bytes(), 9);
    Ok(fs::write(folder.join("locales.bin"), packed)?)
}
