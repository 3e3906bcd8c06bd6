//! `touchchain devices`

use std::io::{self, Write};
use std::path::PathBuf;

use crate::runtime::config::Config;
use crate::{display, input};

#[derive(clap::Args)]
pub(super) struct Args {
    /// The settings that say what each device is used for [default: /etc/touchchain/config.toml]
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,
}

pub(super) fn run(args: Args) -> anyhow::Result<()> {
    // This listing is what someone needs in order to mend the config, so a broken one must not withhold it.
    let config = Config::load(args.config.as_deref()).unwrap_or_else(|error| {
        tracing::warn!("{error}\nThe listing assumes the default settings");
        Config::default()
    });
    let inputs = input::survey(&config.host.input);
    let inputs: String = match &inputs[..] {
        [] => "none in /dev/input\n".into(),
        found => found.iter().map(ToString::to_string).collect(),
    };
    let mut out = io::stdout().lock();
    for (heading, listing) in [("Input devices", inputs), ("Displays", display::list().to_string())] {
        writeln!(out, "{heading}")?;
        listing.lines().try_for_each(|line| writeln!(out, "  {line}"))?;
    }
    Ok(())
}
