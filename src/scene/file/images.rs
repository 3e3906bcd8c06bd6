//! Pictures from PNG and JPEG files, within limits that a small board can bear.

use std::collections::BTreeMap;
use std::io::Cursor;
use std::path::{Path, PathBuf};

use zune_jpeg::JpegDecoder;
use zune_jpeg::zune_core::colorspace::ColorSpace;
use zune_jpeg::zune_core::options::DecoderOptions;

use super::reader::{Field, Read};
use crate::draw::Image;
use crate::geometry::PixelSize;
use crate::source::read_limited;

const FILE_LIMIT_MIB: u64 = 32;
const MOST_MEGAPIXELS: u64 = 16;
const MOST_MEGAPIXELS_IN_ALL: f32 = 48.0;

/// Every picture that a scene names. One that is optional may be missing.
#[derive(Clone, Debug, Default)]
pub(in crate::scene) struct Images {
    pub by_path: BTreeMap<PathBuf, Option<Image>>,
    megapixels: f32,
}

impl Images {
    pub(super) fn add(&mut self, field: Field, folder: &Path, is_optional: bool) -> Read<PathBuf> {
        let path = folder.join(field.text()?);
        if self.by_path.contains_key(&path) {
            return Ok(path);
        }
        let image = match load_image(&path) {
            Ok(image) => Some(image),
            Err(_) if is_optional => None,
            Err(cause) if path.exists() => return Err(field.error(cause)),
            Err(cause) => return Err(field.error(format!("{cause}; if it comes later, add optional = true"))),
        };
        self.megapixels += image.as_ref().map_or(0.0, |image| image.size().width * image.size().height / 1e6);
        if self.megapixels > MOST_MEGAPIXELS_IN_ALL {
            return Err(field.error(format!(
                "the scene's images are over the limit of {MOST_MEGAPIXELS_IN_ALL} megapixels in all"
            )));
        }
        self.by_path.insert(path.clone(), image);
        Ok(path)
    }
}

/// Reads a file that must be an ordinary one, since opening a pipe would block the loop.
pub(super) fn read_asset(path: &Path) -> Result<Vec<u8>, String> {
    if path.metadata().is_ok_and(|metadata| !metadata.is_file()) {
        return Err(format!("{} is not an ordinary file", path.display()));
    }
    read_limited(path, FILE_LIMIT_MIB).map_err(|error| error.to_string())
}

pub(in crate::scene) fn load_image(path: &Path) -> Result<Image, String> {
    let bytes = read_asset(path)?;
    let decoded = match bytes[..] {
        [0x89, b'P', b'N', b'G', ..] => decode_png(&bytes),
        [0xff, 0xd8, ..] => decode_jpeg(&bytes),
        _ => Err("it is neither PNG nor JPEG".into()),
    };
    decoded.map_err(|cause| format!("cannot show {}: {cause}", path.display()))
}

/// Asked before any pixel is decoded: a small file can claim to be huge.
fn check_size(width: u32, height: u32) -> Result<(), String> {
    let longest = PixelSize::LONGEST_SIDE;
    if width.max(height) > longest || u64::from(width) * u64::from(height) > MOST_MEGAPIXELS << 20 {
        return Err(format!(
            "{width}x{height} is over the image size limit of {MOST_MEGAPIXELS} megapixels, and {longest} a side"
        ));
    }
    Ok(())
}

fn from_rgba(width: u32, height: u32, rgba: &[u8]) -> Result<Image, String> {
    Image::from_rgba(width, height, rgba).ok_or_else(|| "its pixels do not match its size".into())
}

fn decode_png(bytes: &[u8]) -> Result<Image, String> {
    use png::Transformations;
    let broken = |error: png::DecodingError| error.to_string();
    let mut decoder = png::Decoder::new(Cursor::new(bytes));
    let (width, height) = decoder.read_header_info().map_err(broken)?.size();
    check_size(width, height)?;
    decoder.set_transformations(Transformations::EXPAND | Transformations::STRIP_16 | Transformations::ALPHA);
    let mut reader = decoder.read_info().map_err(broken)?;
    let mut pixels = vec![0; reader.output_buffer_size().unwrap_or(0)];
    if reader.next_frame(&mut pixels).map_err(broken)?.color_type == png::ColorType::GrayscaleAlpha {
        pixels = pixels.as_chunks().0.iter().flat_map(|&[gray, alpha]| [gray, gray, gray, alpha]).collect();
    }
    from_rgba(width, height, &pixels)
}

fn decode_jpeg(bytes: &[u8]) -> Result<Image, String> {
    let broken = |error: zune_jpeg::errors::DecodeErrors| error.to_string().trim().to_owned();
    let options = DecoderOptions::default().jpeg_set_out_colorspace(ColorSpace::RGBA);
    let options = options.set_max_width(usize::MAX).set_max_height(usize::MAX);
    let mut decoder = JpegDecoder::new_with_options(Cursor::new(bytes), options);
    decoder.decode_headers().map_err(broken)?;
    let (width, height) = decoder.info().map_or((0, 0), |info| (info.width.into(), info.height.into()));
    check_size(width, height)?;
    from_rgba(width, height, &decoder.decode().map_err(broken)?)
}
