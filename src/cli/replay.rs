use std::path::PathBuf;

use anyhow::{Context, bail};

use super::offline::Setting;
use super::output::{is_stdout, save};
use crate::base::time::Timestamp;
use crate::base::trace::Trace;
use crate::input::Recording;
use crate::testing::replay::Replay;

#[derive(clap::Args)]
pub(super) struct Args {
    /// A file from `touchchain record`, `evemu-record` or `libinput record`
    recording: PathBuf,
    /// The file that describes the device, where the recording does not
    #[arg(long, value_name = "FILE")]
    device: Option<PathBuf>,
    #[command(flatten)]
    setting: Setting,
    /// Write the trace to this file, or with - to standard output [default: -, unless --png is given]
    #[arg(long, value_name = "FILE")]
    trace: Option<PathBuf>,
    /// Save the last frame, upright, or with - write it to standard output
    #[arg(long, value_name = "FILE")]
    png: Option<PathBuf>,
}

pub(super) fn run(args: Args) -> anyhow::Result<()> {
    if [&args.trace, &args.png].iter().all(|path| path.as_deref().is_some_and(is_stdout)) {
        bail!("--trace and --png cannot both go to standard output; name a file for one of them");
    }
    let (config, scene, viewport) = args.setting.load()?;
    let recording = Recording::read(&args.recording, args.device.as_deref())?;
    let destination = args.trace.or_else(|| args.png.is_none().then(|| "-".into()));
    let trace = destination.map_or(Ok(Trace::off()), |path| Trace::open(&path, Timestamp::ZERO))?;

    let mut replay = Replay::new(scene, viewport, config.gestures, trace.clone());
    replay.play(recording.decode(viewport, &config.host.input));
    let picture = replay.finish();
    if let Some(path) = args.png {
        save(&path, &picture.to_png()?)?;
    }
    match trace.take_failure() {
        Some(error) if error.kind() != std::io::ErrorKind::BrokenPipe => {
            Err(error).context("cannot write the trace")
        }
        _ => Ok(()),
    }
}
