use std::io::{self, Write};
use std::path::PathBuf;

use anyhow::ensure;

use crate::geometry::PixelSize;
use crate::scene::Review;

#[derive(clap::Args)]
pub(super) struct Args {
    /// The scene file
    scene: PathBuf,
    /// Fail on a warning too
    #[arg(long)]
    strict: bool,
    /// The screen to try its layout on [default: its design_size, or else 800x480]
    #[arg(long, value_name = "WxH")]
    size: Option<PixelSize>,
}

pub(super) fn run(args: Args) -> anyhow::Result<()> {
    let Review { view_count, warnings } = Review::of_file(&args.scene, args.size)?;
    for warning in &warnings {
        writeln!(io::stderr(), "{warning}")?;
    }
    let counted = |count: usize, thing: &str| format!("{count} {thing}{}", if count == 1 { "" } else { "s" });
    let (file, views) = (args.scene.display(), counted(view_count, "view"));
    let doubts = counted(warnings.len(), "warning");
    ensure!(warnings.is_empty() || !args.strict, "{file}: {doubts}");
    let tail = if warnings.is_empty() { String::new() } else { format!(", but {doubts}") };
    Ok(writeln!(io::stdout(), "{file}: no mistakes in {views}{tail}")?)
}
