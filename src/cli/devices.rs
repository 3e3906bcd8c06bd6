//! `touchchain devices`

use std::io::{self, Write};

use crate::display;
use crate::input::{self, InputConfig};

#[derive(clap::Args)]
pub(super) struct Args {}

pub(super) fn run(_: Args) -> anyhow::Result<()> {
    let inputs = input::survey(&InputConfig::default());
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
