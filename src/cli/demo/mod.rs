//! The demo with no display: made-up fingers through the real decoder, dispatcher and painter.

pub(super) mod command;

use std::io::Write;

use crate::base::time::Timestamp;
use crate::base::trace::{Trace, Transcript};
use crate::geometry::Viewport;
use crate::input::{InputConfig, Recording, Stroke};
use crate::scene::Scene;
use crate::testing::replay::{Replay, story};
use crate::ui::Thresholds;

/// The picture is taken at this moment, while five fingers are down.
const PICTURE_MILLIS: u64 = 5400;

fn strokes() -> Vec<Stroke> {
    vec![
        Stroke::tap(0, (110, 150)),
        Stroke::new(400, 400, [(120, 422), (250, 424)]),
        Stroke::tap(1100, (650, 150)),
        Stroke::tap(1250, (652, 151)),
        Stroke::new(1800, 200, [(660, 420), (660, 351)]),
        Stroke::new(4300, 1200, [(282, 270), (310, 290), (744, 408), (744, 408), (744, 408)]),
        Stroke::new(4400, 1100, [(440, 250), (440, 170), (444, 150), (444, 150)]),
        Stroke::new(4500, 1000, [(250, 432), (290, 430), (330, 436), (330, 436)]),
        Stroke::new(4600, 900, [(640, 190), (598, 200), (598, 200)]),
        Stroke::new(4600, 900, [(680, 160), (730, 150), (730, 150)]),
        Stroke::tap(6000, (330, 130)),
        Stroke::new(6800, 250, [(400, 300), (400, 470)]),
        Stroke::tap(7800, (140, 290)),
        Stroke::new(8600, 500, [(360, 270), (280, 280), (280, 280)]),
        Stroke::new(8600, 500, [(440, 270), (520, 260), (520, 260)]),
        Stroke::new(9600, 400, [(4, 300), (600, 300)]),
    ]
}

/// Prints where each touch went, and returns a picture as PNG.
pub(crate) fn play(out: &mut dyn Write) -> anyhow::Result<Vec<u8>> {
    let (viewport, transcript) = (Viewport::default(), Transcript::default());
    let trace = Trace::new(transcript.clone(), Timestamp::ZERO);
    let mut replay = Replay::new(Scene::demo(), viewport, Thresholds::default(), trace);
    let mut events = Recording::from_strokes(viewport.panel, &strokes())
        .decode(viewport, &InputConfig::default())
        .peekable();

    let moment = Timestamp::from_micros(PICTURE_MILLIS * 1000);
    replay.play(std::iter::from_fn(|| events.next_if(|event| event.time() < moment)));
    let picture = replay.picture_at(moment).to_png()?;
    replay.play(events);
    replay.finish();

    writeln!(
        out,
        "Made-up fingers on an {} panel, through the real decoder, dispatcher and painter:\n",
        viewport.panel
    )?;
    out.write_all(story(&transcript.take())?.as_bytes())?;
    Ok(picture)
}
