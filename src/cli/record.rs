//! `touchchain record`

use std::io::{BufWriter, Write};
use std::os::fd::AsFd;
use std::path::PathBuf;

use anyhow::bail;
use nix::errno::Errno;
use nix::poll::{PollFd, PollFlags, PollTimeout, poll};
use nix::sys::signal::{SigSet, Signal};
use nix::sys::signalfd::SignalFd;

use super::output;
use crate::input::{self, InputConfig, Recorder, Role};

#[derive(clap::Args)]
pub(super) struct Args {
    /// The touchscreen's node, such as /dev/input/event2. Needed only if there are several
    device: Option<PathBuf>,
    /// Write to this file, or with - to standard output
    #[arg(short, long, value_name = "FILE", default_value = "-")]
    output: PathBuf,
}

pub(super) fn run(args: Args) -> anyhow::Result<()> {
    let mut recorder = Recorder::open(&args.device.map_or_else(only_touchscreen, Ok)?)?;
    let mut out = BufWriter::new(output::open(&args.output)?);
    let stops = SigSet::from_iter([Signal::SIGINT, Signal::SIGTERM, Signal::SIGHUP]);
    stops.thread_block()?;
    let stop = SignalFd::new(&stops)?;

    recorder.write_header(&mut out)?;
    out.flush()?;
    tracing::info!("recording \"{}\"; press Ctrl+C to stop", recorder.name());
    let mut frames = 0;
    loop {
        let mut sources = [stop.as_fd(), recorder.as_fd()].map(|fd| PollFd::new(fd, PollFlags::POLLIN));
        match poll(&mut sources, PollTimeout::NONE) {
            Err(Errno::EINTR) => continue,
            outcome => outcome?,
        };
        let is_stopped = sources[0].any() == Some(true);
        let is_gone = recorder.read().is_err();
        frames += recorder.write_events(&mut out)?;
        out.flush()?;
        if is_stopped || is_gone {
            let cause = if is_gone { ", until the touchscreen was unplugged" } else { "" };
            tracing::info!("recorded {frames} frames{cause}");
            return Ok(());
        }
    }
}

fn only_touchscreen() -> anyhow::Result<PathBuf> {
    let mut devices = input::survey(&InputConfig::default());
    let problem = devices.iter().find_map(|device| device.problem.clone());
    devices.retain(|device| device.roles.contains(&Role::Touch));
    match &devices[..] {
        [only] => Ok(only.path.clone()),
        [] => bail!(
            problem.unwrap_or("no touchscreen was found; `touchchain devices` lists what is there".into())
        ),
        several => {
            let commands: String = (several.iter())
                .map(|device| format!("\n  touchchain record {}    # {}", device.path.display(), device.name))
                .collect();
            bail!("there are several touchscreens; name one:{commands}")
        }
    }
}
