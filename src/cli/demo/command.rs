use std::io::{self, Write};
use std::path::{Path, PathBuf};

use anyhow::anyhow;

use crate::base::trace::Trace;
use crate::cli::output::{is_stdout, save};
use crate::geometry::{PixelSize, Rotation};
use crate::links::SOCKET_VARIABLE;
use crate::runtime::config::Config;
use crate::runtime::daemon::{self, DaemonError, HomeScene, Options};
use crate::runtime::host::{HostError, Venue};
use crate::scene::Scene;

#[derive(clap::Args)]
pub(in crate::cli) struct Args {
    /// Play the built-in recording even if there is a display
    #[arg(long)]
    headless: bool,
    /// Where the picture goes when the recording is played: a file, or - for standard output
    #[arg(long, value_name = "FILE", default_value = "touchchain-demo.png")]
    png: PathBuf,
    /// Turn picture and touch on a display clockwise by 0, 90, 180 or 270 degrees
    #[arg(long, value_name = "DEG")]
    rotate: Option<Rotation>,
    /// Where to listen for ctl and for apps
    #[arg(long, value_name = "PATH", env = SOCKET_VARIABLE)]
    socket: Option<PathBuf>,
}

pub(in crate::cli) fn run(args: Args) -> anyhow::Result<()> {
    if !args.headless {
        let mut config = device_settings();
        config.host.display.rotate = args.rotate.or(config.host.display.rotate);
        for venue in Venue::desktop_window(PixelSize::DEFAULT_PANEL).into_iter().chain([Venue::FreeDisplay]) {
            let home = HomeScene::built_in(Scene::demo());
            match daemon::run(Options {
                config: config.clone(),
                home,
                venue,
                socket: args.socket.clone(),
                trace: Trace::off(),
            }) {
                Err(DaemonError::Host(HostError::Display(error))) => {
                    tracing::info!("not running live: {error}")
                }
                outcome => return Ok(outcome?),
            }
        }
    }
    play_recording(&args.png)
}

fn play_recording(png: &Path) -> anyhow::Result<()> {
    if is_stdout(png) {
        return save(png, &super::play(&mut io::stderr())?);
    }
    let picture = super::play(&mut io::stdout())?;
    save(png, &picture).map_err(|error| anyhow!("{error:#}; choose another place with --png"))?;
    Ok(writeln!(io::stdout(), "\nThe screen with five fingers down is in {}", png.display())?)
}

/// The demo follows the machine's rotation and calibration, but joins no broker and starts no app.
fn device_settings() -> Config {
    let loaded = Config::load(None).inspect_err(|error| tracing::warn!("ignoring the config: {error}"));
    Config { host: loaded.unwrap_or_default().host, ..Config::default() }
}
