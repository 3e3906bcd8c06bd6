use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use crate::base::time::Timestamp;
use crate::base::trace::Trace;
use crate::geometry::{PixelSize, Rotation};
use crate::links::SOCKET_VARIABLE;
use crate::runtime::config::Config;
use crate::runtime::daemon::{self, HomeScene, Options};
use crate::runtime::host::Venue;
use crate::scene::Scene;

#[derive(clap::Args)]
pub(super) struct Args {
    /// The settings [default: /etc/touchchain/config.toml, if it exists]
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,
    /// The scene to show, instead of the config's. Saving it reloads it
    #[arg(long, value_name = "FILE")]
    scene: Option<PathBuf>,
    /// Turn picture and touch clockwise by 0, 90, 180 or 270 degrees
    #[arg(long, value_name = "DEG")]
    rotate: Option<Rotation>,
    /// Write what happens to each touch as JSON lines; - is standard output
    #[arg(long, value_name = "FILE")]
    trace: Option<PathBuf>,
    /// Where to listen for ctl and for apps
    #[arg(long, value_name = "PATH", env = SOCKET_VARIABLE)]
    socket: Option<PathBuf>,
    /// Draw to memory, and open no device
    #[arg(long, conflicts_with = "window")]
    headless: bool,
    /// Show the scene in a window on this desktop, with the mouse as a finger
    #[arg(long)]
    window: bool,
    /// The panel's own size in pixels, where no display gives one
    #[arg(long, value_name = "WxH", default_value_t = PixelSize::DEFAULT_PANEL)]
    size: PixelSize,
}

pub(super) fn run(args: Args) -> anyhow::Result<()> {
    let mut config = Config::load(args.config.as_deref())?;
    config.host.display.rotate = args.rotate.or(config.host.display.rotate);
    let is_service = std::env::var_os("NOTIFY_SOCKET").is_some();
    let home = match (args.scene, config.scene.clone()) {
        (Some(file), _) if !is_service => HomeScene::load(file)?,
        (Some(file), _) | (None, Some(file)) => HomeScene::load_or_show_error(file),
        (None, None) => HomeScene::built_in(Scene::built_in()),
    };
    let venue = match (args.headless, args.window) {
        (true, _) => Venue::Headless(args.size),
        (_, true) => Venue::Window(args.size),
        _ => Venue::AnyDisplay(args.size),
    };
    let trace = args.trace.as_deref().map_or(Ok(Trace::off()), open_trace)?;
    Ok(daemon::run(Options { config, home, venue, socket: args.socket, trace })?)
}

fn open_trace(path: &Path) -> io::Result<Trace> {
    match Trace::open(path, Timestamp::now()) {
        Err(error) if matches!(error.kind(), ErrorKind::StorageFull | ErrorKind::QuotaExceeded) => {
            tracing::warn!("{error}; running without it");
            Ok(Trace::off())
        }
        opened => opened,
    }
}
