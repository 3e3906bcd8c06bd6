//! Turns the bytes that an app sends into checked frames. It touches no descriptor.

use super::{FromApp, LONGEST_LINE, MOST_DAMAGE_RECTS, Violation};
use crate::base::time::Timestamp;
use crate::geometry::{PixelRect, PixelSize};

/// How much of the JSON parser's complaint is repeated, since it may quote the app.
const LONGEST_COMPLAINT: usize = 200;

/// An app's word that its buffer holds a new picture.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Frame {
    pub size: PixelSize,
    /// None is empty, and all lie inside `size`.
    pub damage: Vec<PixelRect>,
    pub input_time: Option<Timestamp>,
    pub is_secret: bool,
}

#[derive(Debug, Default)]
pub(crate) struct Decoder {
    unread: Vec<u8>,
}

impl Decoder {
    pub fn feed(&mut self, bytes: &[u8]) {
        self.unread.extend_from_slice(bytes);
    }

    /// The next whole frame. After an error the stream is worthless.
    pub fn next_frame(&mut self) -> Result<Option<Frame>, Violation> {
        let Some(end) = self.unread.iter().take(LONGEST_LINE + 1).position(|&byte| byte == b'\n') else {
            return if self.unread.len() > LONGEST_LINE { Err(Violation::LineTooLong) } else { Ok(None) };
        };
        let message = serde_json::from_slice(&self.unread[..end]).map_err(|error| {
            let complaint = error.to_string();
            Violation::Malformed(
                complaint.chars().filter(|c| !c.is_control()).take(LONGEST_COMPLAINT).collect(),
            )
        })?;
        self.unread.drain(..=end);
        check(message).map(Some)
    }
}

fn check(FromApp::Frame { width, height, damage, input_time, secret }: FromApp) -> Result<Frame, Violation> {
    let size = PixelSize::new(width, height);
    if ![width, height].iter().all(|side| (1..=PixelSize::LONGEST_SIDE).contains(side)) {
        return Err(Violation::BadSize(size));
    }
    let rects = damage.unwrap_or_else(|| vec![[0, 0, width, height]]);
    if rects.len() > MOST_DAMAGE_RECTS {
        return Err(Violation::TooMuchDamage);
    }
    let mut damage = Vec::with_capacity(rects.len());
    for rect @ [x, y, across, down] in rects {
        let (right, bottom) = (x.saturating_add(across), y.saturating_add(down));
        if right > width || bottom > height {
            return Err(Violation::DamageOutside(rect, size));
        }
        if across > 0 && down > 0 {
            damage.push(PixelRect::new(x as i32, y as i32, right as i32, bottom as i32));
        }
    }
    Ok(Frame { size, damage, input_time, is_secret: secret })
}

/// Decodes everything that one app sent, for fuzzing.
///
/// # Panics
/// If the result depends on how the bytes were split, or a frame gets through with damage out of range.
#[cfg(any(test, feature = "internals"))]
pub(crate) fn decode_app_bytes(bytes: &[u8]) -> Result<usize, Violation> {
    let decode = |chunk_length: usize| {
        let (mut decoder, mut frames) = (Decoder::default(), Vec::new());
        for chunk in bytes.chunks(chunk_length) {
            decoder.feed(chunk);
            while let Some(frame) = decoder.next_frame()? {
                assert!(frame.damage.iter().all(|&rect| frame.size.rect().intersection(rect) == Some(rect)));
                frames.push(frame);
            }
        }
        Ok(frames)
    };
    let frames = decode(LONGEST_LINE);
    assert_eq!(frames, decode(61));
    frames.map(|frames| frames.len())
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::shell::test_support::seeded;

    const LINE: &str =
        "{\"frame\":{\"width\":8,\"height\":4,\"damage\":[[1,1,7,3],[8,4,0,0]],\"input_time\":5}}\n";

    #[test]
    fn a_frame_is_decoded_once_its_line_is_whole() {
        let mut decoder = Decoder::default();
        for byte in LINE.bytes() {
            assert_eq!(decoder.next_frame(), Ok(None));
            decoder.feed(&[byte]);
        }
        let frame = decoder.next_frame().unwrap().unwrap();
        assert_eq!(frame.damage, [PixelRect::new(1, 1, 8, 4)]);
        assert_eq!(frame.input_time, Some(Timestamp::from_micros(5)));
    }

    #[test]
    fn a_line_may_be_as_long_as_the_limit_and_no_longer() {
        let padded = |length: usize| format!("{:length$}\n", LINE.trim());
        assert_eq!(decode_app_bytes(padded(LONGEST_LINE).as_bytes()), Ok(1));
        assert_eq!(decode_app_bytes(padded(LONGEST_LINE + 1).as_bytes()), Err(Violation::LineTooLong));
    }

    proptest! {
        #![proptest_config(seeded())]

        #[test]
        fn damage_is_accepted_exactly_when_it_lies_inside(
            rect in prop::array::uniform4(prop_oneof![4 => 0..9u32, 1 => u32::MAX - 8..=u32::MAX]),
        ) {
            let line = format!("{{\"frame\":{{\"width\":8,\"height\":8,\"damage\":[{rect:?}]}}}}\n");
            let [x, y, width, height] = rect.map(u64::from);
            prop_assert_eq!(decode_app_bytes(line.as_bytes()).is_ok(), x + width <= 8 && y + height <= 8);
        }

        #[test]
        fn corrupted_lines_never_yield_more_frames_than_were_sent(
            changes in prop::collection::vec((0..LINE.len() * 3, any::<u8>()), 1..4),
        ) {
            let mut bytes = LINE.repeat(3).into_bytes();
            for (at, byte) in changes {
                bytes[at] = byte;
            }
            prop_assert!(decode_app_bytes(&bytes).unwrap_or(0) <= 3);
        }
    }
}
