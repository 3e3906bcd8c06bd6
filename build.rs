//! Packs the icon font's outlines to half their size. `src/draw/text/icon_outlines.rs` reads them.
//!
//! Each block is deflated on its own, so that showing one icon unpacks only its neighbours. For each of its
//! code points it holds a little-endian `u16` length, and then that many bytes of the font's `glyf` table.

use std::error::Error;
use std::path::PathBuf;
use std::{env, fs};

use ttf_parser::{Face, Tag, loca};

/// Unicode's private use area, where the font keeps its pictures.
const CODE_POINTS: std::ops::RangeInclusive<char> = '\u{e000}'..='\u{f8ff}';
const BLOCK_LENGTH: usize = 32;

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=build.rs");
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

    let folder = PathBuf::from(env::var_os("OUT_DIR").ok_or("cargo sets OUT_DIR")?);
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
