//! `touchchain doctor`

use std::io::{self, Write};
use std::path::PathBuf;

use anyhow::bail;

use crate::cli::doctor;

#[derive(clap::Args)]
pub(in crate::cli) struct Args {
    /// The config file [default: /etc/touchchain/config.toml]
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,
    /// The scene, instead of the one that the config names
    #[arg(long, value_name = "FILE")]
    scene: Option<PathBuf>,
    /// The socket of the daemon to ask about noise [default: $TOUCHCHAIN_SOCKET, the system's, then yours]
    #[arg(long, value_name = "PATH")]
    socket: Option<PathBuf>,
}

pub(in crate::cli) fn run(args: Args) -> anyhow::Result<()> {
    let report = doctor::examine(args.config.as_deref(), args.scene.as_deref(), args.socket.as_deref());
    let printed = write!(io::stdout().lock(), "{report}");
    // Before the error of a closed pipe, which counts as success.
    match report.faults() {
        0 => Ok(printed?),
        1 => bail!("found 1 fault"),
        faults => bail!("found {faults} faults"),
    }
}
