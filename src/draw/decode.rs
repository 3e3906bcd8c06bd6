//! Pictures from PNG and JPEG files, within limits that a small board can bear.

use std::io::{self, Cursor};
use std::path::Path;

use zune_jpeg::JpegDecoder;
use zune_jpeg::zune_core::colorspace::ColorSpace;
use zune_jpeg::zune_core::options::DecoderOptions;

use super::Image;
use crate::geometry::PixelSize;
use crate::source::read_asset;

const MOST_MEGAPIXELS: u64 = 16;

impl Image {
    /// Reads a PNG or JPEG file of at most 32 MiB and 16 megapixels. The error names the file.
    pub fn open(path: impl AsRef<Path>) -> io::Result<Self> {
        let path = path.as_ref();
        Self::decode(&read_asset(path).map_err(io::Error::other)?)
            .map_err(|cause| io::Error::new(cause.kind(), format!("cannot show {}: {cause}", path.display())))
    }

    /// Decodes the contents of a PNG or JPEG file of at most 16 megapixels.
    pub fn decode(bytes: &[u8]) -> io::Result<Self> {
        let decoded = match bytes {
            [0x89, b'P', b'N', b'G', ..] => decode_png(bytes),
            [0xff, 0xd8, ..] => decode_jpeg(bytes),
            _ => Err("it is neither PNG nor JPEG".into()),
        };
        decoded.map_err(|cause| io::Error::new(io::ErrorKind::InvalidData, cause))
    }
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
