//! The command line. Each subcommand has a file of its own.

mod calibrate;
mod check;
mod completions;
mod ctl;
mod demo;
mod devices;
mod doctor;
mod explain;
mod manual;
mod offline;
mod output;
mod record;
mod replay;
mod run;
mod schema;
mod upgrade;

use std::io::{self, Write};
use std::process::ExitCode;

use clap::Parser;

/// A multitouch panel for a Raspberry Pi with no desktop
#[derive(Parser)]
#[command(name = "touchchain", version)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(clap::Subcommand)]
enum Command {
    /// Show a scene and host apps, until stopped
    Run(run::Args),
    /// Show the built-in demo on whatever this machine has
    Demo(demo::command::Args),
    /// Look for mistakes in a scene file
    Check(check::Args),
    /// Print a scene file in format 2, with its comments
    Upgrade(upgrade::Args),
    /// Print a JSON Schema of scene files, for editors
    Schema,
    /// Say where a touch at some point would go, and why
    Explain(explain::Args),
    /// Play a recording into a scene on a virtual clock, with no device
    Replay(replay::Args),
    /// List the input devices and displays
    Devices(devices::Args),
    /// Check the config, the devices and the permissions, and name the fix for each fault
    Doctor(doctor::command::Args),
    /// Line touches up with the picture, by touching targets
    Calibrate(calibrate::command::Args),
    /// Record a touchscreen in evemu's format, for `replay` and bug reports
    Record(record::Args),
    /// Talk to a running daemon
    Ctl(ctl::Args),
    /// Print the man page
    #[command(hide = true)]
    Manual(manual::Args),
    /// Print completions for a shell
    #[command(hide = true)]
    Completions(completions::Args),
}

/// Runs the command that the process's arguments name.
pub fn main() -> ExitCode {
    let Cli { command } = Cli::parse();
    crate::base::log::install();
    let result = match command {
        Command::Check(args) => check::run(args),
        Command::Upgrade(args) => upgrade::run(args),
        Command::Schema => schema::run(),
        Command::Explain(args) => explain::run(args),
        Command::Replay(args) => replay::run(args),
        Command::Run(args) => run::run(args),
        Command::Demo(args) => demo::command::run(args),
        Command::Devices(args) => devices::run(args),
        Command::Doctor(args) => doctor::command::run(args),
        Command::Calibrate(args) => calibrate::command::run(args),
        Command::Record(args) => record::run(args),
        Command::Ctl(args) => ctl::run(args),
        Command::Manual(args) => manual::run(args),
        Command::Completions(args) => completions::run(args),
    };
    match result {
        Err(error) if !is_closed_pipe(&error) => {
            let _ = writeln!(io::stderr(), "touchchain: {error:#}");
            ExitCode::FAILURE
        }
        _ => ExitCode::SUCCESS,
    }
}

/// A reader such as `head` has seen enough. An error with context is about some other pipe or socket.
fn is_closed_pipe(error: &anyhow::Error) -> bool {
    let outermost = error.chain().next().and_then(|error| error.downcast_ref::<io::Error>());
    outermost.is_some_and(|error| error.kind() == io::ErrorKind::BrokenPipe)
}
