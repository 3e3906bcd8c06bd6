//! `touchchain ctl`: talks to a running daemon.

use std::path::{Path, PathBuf};

use anyhow::bail;

use super::output::{print, save};
use crate::base::text_file::TextFile;
use crate::geometry::Point;
use crate::links::{Client, Reply, Request};

const VALUE_LIMIT_MIB: u64 = 2;

#[derive(clap::Args)]
pub(super) struct Args {
    /// The daemon's socket [default: $TOUCHCHAIN_SOCKET, the system's, then yours]
    #[arg(long, value_name = "PATH", global = true)]
    socket: Option<PathBuf>,
    #[command(subcommand)]
    command: Command,
}

#[derive(clap::Subcommand)]
enum Command {
    /// Set a named value
    Set {
        name: String,
        /// Taken as text, exactly as it is
        #[arg(allow_hyphen_values = true, required_unless_present = "file")]
        value: Option<String>,
        /// Take the value from this file or pipe, such as /dev/stdin
        #[arg(long, value_name = "FILE", conflicts_with = "value")]
        file: Option<PathBuf>,
    },
    /// Print a named value, or fail if it is unknown
    Get { name: String },
    /// Tap the screen at a point of the scene
    #[command(allow_negative_numbers = true)]
    Tap { x: f32, y: f32 },
    /// Save the screen as a PNG file
    Screenshot {
        /// Where to save it, or - for standard output
        file: PathBuf,
    },
    /// Print actions and changes of values as they happen, one JSON object a line
    Watch,
    /// Print the daemon's state as one JSON object
    Status,
    /// Print the views in sight as one JSON array
    Views,
    /// Bring an app to the front, and start it if need be
    Launch { app: String },
    /// Leave the app in front and show the scene
    Home,
    /// Read the scene file again
    Reload,
    /// Open the lock with no PIN, and end the delay after wrong ones
    Unlock,
}

pub(super) fn run(args: Args) -> anyhow::Result<()> {
    let mut client = Client::connect(args.socket.as_deref())?;
    let request = match args.command {
        Command::Watch => return Ok(client.watch(print)?),
        Command::Screenshot { file } => return save_screenshot(&mut client, &file),
        Command::Set { name, file: Some(file), .. } => Request::Set {
            name,
            value: TextFile::read_stream(&file, VALUE_LIMIT_MIB)?.text().trim_end().into(),
        },
        Command::Set { name, value, .. } => Request::Set { name, value: value.unwrap_or_default().into() },
        Command::Get { name } => Request::Get { name },
        Command::Tap { x, y } => Request::Tap(Point::new(x, y)),
        Command::Status => Request::Status,
        Command::Launch { app } => Request::Launch { app },
        Command::Views => Request::Views,
        Command::Unlock => Request::Unlock,
        Command::Home => Request::Home,
        Command::Reload => Request::Reload,
    };
    let text = match client.ask(&request)? {
        Reply::Value(value) => format!("{value}\n"),
        Reply::Status(json) | Reply::Views(json) => format!("{json}\n"),
        Reply::Done | Reply::Screenshot(_) => return Ok(()),
    };
    Ok(print(text.as_bytes())?)
}

fn save_screenshot(client: &mut Client, file: &Path) -> anyhow::Result<()> {
    let Reply::Screenshot(png) = client.ask(&Request::Screenshot)? else {
        bail!("the daemon sent no picture")
    };
    save(file, &png)
}
