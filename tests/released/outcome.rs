//! What a replay leaves, and how two of them differ.

use serde_json::Value;
use tiny_skia::Pixmap;

pub struct Outcome {
    pub trace: Vec<Value>,
    pub picture: Pixmap,
}

impl Outcome {
    pub fn new(trace: &[u8], png: &[u8]) -> Self {
        let lines = serde_json::Deserializer::from_slice(trace).into_iter();
        Self { trace: lines.map(Result::unwrap).collect(), picture: Pixmap::decode_png(png).unwrap() }
    }

    pub fn compare(&self, actual: &Self) -> Result<(), String> {
        let lines = 0..self.trace.len().max(actual.trace.len());
        let mut pairs = lines.map(|line| (self.trace.get(line), actual.trace.get(line)));
        if let Some((expected, found)) = pairs.find(|(expected, found)| expected != found) {
            let shown = |line: Option<&Value>| line.map_or("nothing".into(), Value::to_string);
            return Err(format!("the trace has {} in place of {}", shown(found), shown(expected)));
        }
        if self.picture == actual.picture {
            return Ok(());
        }
        let (width, mut pixels) =
            (self.picture.width(), self.picture.pixels().iter().zip(actual.picture.pixels()));
        let first = pixels.position(|(expected, found)| expected != found).unwrap_or_default() as u32;
        Err(format!("the picture differs, first at {},{}", first % width, first / width))
    }
}
