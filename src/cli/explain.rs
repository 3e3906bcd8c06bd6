use std::path::PathBuf;

use anyhow::ensure;

use super::offline::Setting;
use super::output::print;
use crate::base::time::Timestamp;
use crate::base::trace::{Trace, Transcript};
use crate::geometry::{Point, Rect};
use crate::input::Recording;
use crate::testing::replay::{self, Replay};

#[derive(clap::Args)]
pub(super) struct Args {
    /// A recording, to tell what became of each contact in it, and why any was dropped or joined
    #[arg(required_unless_present = "at", conflicts_with = "at")]
    recording: Option<PathBuf>,
    /// The file that describes the device, where the recording does not
    #[arg(long, value_name = "FILE", conflicts_with = "at")]
    device: Option<PathBuf>,
    #[command(flatten)]
    setting: Setting,
    /// Where the finger lands, in scene points
    #[arg(long, value_name = "X,Y", value_parser = point, allow_hyphen_values = true)]
    at: Option<Point>,
    /// Give a named value first, as often as needed
    #[arg(long, value_name = "NAME=VALUE", value_parser = assignment)]
    set: Vec<(String, String)>,
}

const BEFORE_THE_HIT_TEST: &str = "\nBefore this, the filter drops phantoms and spikes, and joins a contact across a dropout.\n\
                                   To see what it does to real touches: touchchain explain RECORDING\n";

fn point(text: &str) -> Result<Point, &'static str> {
    let number = |text: &str| text.trim().parse::<f32>().ok().filter(|number| number.is_finite());
    let point = text.split_once(',').and_then(|(x, y)| Some(Point::new(number(x)?, number(y)?)));
    point.ok_or("expected two numbers, such as 120,80")
}

fn assignment(text: &str) -> Result<(String, String), &'static str> {
    text.split_once('=').map(|(name, value)| (name.into(), value.into())).ok_or("expected NAME=VALUE")
}

pub(super) fn run(args: Args) -> anyhow::Result<()> {
    let (config, scene, viewport) = args.setting.load()?;
    let transcript = Transcript::default();
    let mut replay =
        Replay::new(scene, viewport, config.gestures, Trace::new(transcript.clone(), Timestamp::ZERO));
    // A recording was made with the lock as the scene starts it.
    if args.recording.is_none() {
        replay.scene().unlock();
    }
    for (name, value) in args.set {
        replay.scene().set(&name, value.into()).map_err(anyhow::Error::msg)?;
    }
    if let Some(path) = &args.recording {
        replay.play(Recording::read(path, args.device.as_deref())?.decode(viewport, &config.host.input));
    }
    replay.finish();
    let Some(at) = args.at else {
        let story = replay::story(&transcript.take())?;
        return Ok(print(
            if story.is_empty() { "No touch in this recording can be shown.\n" } else { &story }.as_bytes(),
        )?);
    };
    let screen = viewport.scene_size();
    ensure!(
        Rect::at(Point::ZERO, screen).contains(at),
        "{},{} is off the screen, which is {}x{} points; for another panel, give --size and --rotate",
        at.x,
        at.y,
        screen.width,
        screen.height
    );
    let stage = replay.scene().stage_mut();
    let at = Point::new(at.x / stage.zoom(), at.y / stage.zoom());
    let walk = stage.window_mut().explain(at);
    Ok(print((walk + BEFORE_THE_HIT_TEST).as_bytes())?)
}
