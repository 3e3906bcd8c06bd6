//! `touchchain calibrate`

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, bail};
use nix::unistd::{AccessFlags, access};

use crate::cli::calibrate::{self, CalibrateError};
use crate::input::Calibration;
use crate::runtime::config::{Config, SYSTEM_STATE_FOLDER};
use crate::runtime::host::HostError;

#[derive(clap::Args)]
pub(in crate::cli) struct Args {
    /// The config file [default: /etc/touchchain/config.toml]
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,
    /// Forget every saved calibration, without using the display
    #[arg(long)]
    reset: bool,
    /// How long the new calibration waits to be confirmed before it is dropped
    #[arg(long, value_name = "SECONDS", default_value_t = 15, value_parser = clap::value_parser!(u64).range(1..=600))]
    timeout: u64,
}

pub(in crate::cli) fn run(args: Args) -> anyhow::Result<()> {
    let config = Config::load(args.config.as_deref())?;
    let folder = &config.state_folder;
    let cannot_write = || format!("cannot write to {}; run this with sudo", folder.display());
    let mut out = io::stdout().lock();

    if args.reset {
        match Calibration::forget_all(folder).with_context(cannot_write)? {
            0 => writeln!(out, "There is no calibration in {}.", folder.display())?,
            _ => writeln!(out, "Calibration removed. To apply that: sudo systemctl restart touchchain")?,
        }
    } else {
        // Found out now, not after six touches.
        fs::create_dir_all(folder)
            .and_then(|()| Ok(access(folder, AccessFlags::W_OK)?))
            .with_context(cannot_write)?;
        let file = match calibrate::run(&config.host, Duration::from_secs(args.timeout)) {
            Err(CalibrateError::Host(HostError::Display(error)))
                if error.holder().is_some_and(|it| it.is_touchchain()) =>
            {
                bail!(
                    "{}. Calibrating needs the display to itself. If that is the service:\n  \
                 sudo systemctl stop touchchain\n  sudo touchchain calibrate\n  sudo systemctl start touchchain",
                    error.summary()
                )
            }
            outcome => outcome?,
        };
        writeln!(out, "Saved to {}. It applies whenever touchchain starts.", file.display())?;
    }
    let services = Path::new(SYSTEM_STATE_FOLDER);
    if services.exists() && access(services, AccessFlags::W_OK).is_err() {
        writeln!(
            out,
            "The service keeps its own calibration, in {SYSTEM_STATE_FOLDER}. To change that, use sudo."
        )?;
    }
    Ok(())
}
