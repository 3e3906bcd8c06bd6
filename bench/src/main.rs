//! Times touchchain beside LVGL, and then alone where LVGL has no counterpart.

mod change;
mod daemon;
mod hop;
mod landscape;
mod long_list;
mod lvgl;
mod memory;
mod ours;
mod photo;
mod race;
mod rich;
mod scenes;
mod side;
mod timing;
mod view_count;
mod workloads;

use std::io::{self, Write};
use std::path::PathBuf;

use anyhow::Context;
use clap::{Parser, ValueEnum};

use scenes::Screen;
use workloads::Workload;

/// Labels, each ending in its unit, with their values.
type Figures = Vec<(String, f64)>;

/// The sections whose figures are in the JSON.
const IN_JSON: [&str; 2] = ["change", "list"];
const SCREENS: [Screen; 2] = [Screen::SEVEN_INCH, Screen::TOUCH_DISPLAY_2];

/// Times touchchain beside LVGL, and saves the frames that each side drew.
#[derive(Parser)]
#[command(name = "bench/run", bin_name = "bench/run")]
struct Args {
    /// Run only this workload or section. May be repeated
    #[arg(long, value_name = "NAME", value_parser = names())]
    only: Vec<String>,
    /// End with two lines of JSON: the figures of `change` and `list`, and then the comparison
    #[arg(long)]
    json: bool,
    /// How many turns each side takes at each workload
    #[arg(long, default_value_t = 30, value_parser = clap::value_parser!(i32).range(1..=10_000))]
    rounds: i32,
    /// Where to save the frames
    #[arg(long, value_name = "FOLDER", default_value = concat!(env!("CARGO_MANIFEST_DIR"), "/target/frames"))]
    frames: PathBuf,
}

fn names() -> clap::builder::PossibleValuesParser {
    let workloads = Workload::value_variants().iter().map(|workload| workload.name());
    workloads.chain(["landscape", "rich", "views", "change", "hop", "daemon", "list", "photo"]).into()
}

impl Args {
    fn wants(&self, name: &str) -> bool {
        self.only.is_empty() || self.only.iter().any(|wanted| wanted == name)
    }
}

fn main() -> anyhow::Result<()> {
    let args = Args::parse();
    let out = &mut io::stdout().lock();
    std::fs::create_dir_all(&args.frames)
        .with_context(|| format!("cannot make {}", args.frames.display()))?;
    let (comparison, figures) = (compare(&args, out)?, measure_alone(&args, out)?);
    writeln!(out, "\nFrames are in {}", args.frames.display())?;
    if args.json {
        writeln!(out, "{}\n{}", serde_json::Value::Array(figures), serde_json::Value::Array(comparison))?;
    }
    Ok(())
}

fn compare(args: &Args, out: &mut impl Write) -> anyhow::Result<Vec<serde_json::Value>> {
    let mut rows = Vec::new();
    for &workload in Workload::value_variants().iter().filter(|workload| args.wants(workload.name())) {
        if rows.is_empty() {
            writeln!(out, "workload    size       ours, µs  LVGL, µs  speed  must   aim  pixels unlike")?;
        }
        for screen in SCREENS {
            let (name, (must, aim)) = (workload.name(), workload.targets());
            let race::Outcome { ours, lvgl, unlike_percent } =
                race::run(workload, screen, args.rounds, &args.frames)
                    .with_context(|| format!("{name} at {screen}"))?;
            let speed = lvgl / ours;
            let verdict = if speed < must { "  MISSED" } else { "" };
            writeln!(
                out,
                "{name:<11} {screen:<9} {ours:>9.2} {lvgl:>9.2} {speed:>5.1}x {must:>4.1}x {aim:>4.0}x {unlike_percent:>13.1}%{verdict}"
            )?;
            rows.push(serde_json::json!({ "workload": name, "size": screen.to_string(), "ours_us": ours, "lvgl_us": lvgl }));
        }
    }
    Ok(rows)
}

fn measure_alone(args: &Args, out: &mut impl Write) -> anyhow::Result<Vec<serde_json::Value>> {
    let mut rows = Vec::new();
    let mut section = |name: &str,
                       title: &str,
                       measure: &dyn Fn() -> anyhow::Result<Figures>|
     -> anyhow::Result<()> {
        if args.wants(name) {
            writeln!(out, "\n{title}")?;
            for (label, value) in measure().with_context(|| title.to_owned())? {
                writeln!(out, "  {label:<56} {value:>10.2}")?;
                if IN_JSON.contains(&name) {
                    rows.push(serde_json::json!({ "workload": name, "case": title, "figure": label, "value": value }));
                }
            }
        }
        Ok(())
    };
    let steps = args.rounds * 10;
    section("landscape", "Touch Display 2 in landscape", &|| landscape::measure(args.rounds))?;
    for screen in SCREENS {
        section("rich", &format!("The rich scene at {screen}"), &|| {
            rich::measure(screen, steps, &args.frames)
        })?;
    }
    for views in [100, 1_000, 10_000] {
        section("views", &format!("{views} views"), &|| view_count::measure(views, steps))?;
    }
    for case in change::Case::all() {
        section("change", &format!("One value changes among labels {case}"), &|| {
            change::measure(case, steps)
        })?;
    }
    for screen in SCREENS {
        section("hop", &format!("What running as an app adds at {screen}"), &|| {
            hop::measure(screen, steps * 3)
        })?;
    }
    section("daemon", "The daemon, headless at 800x480", &daemon::measure)?;
    section("list", "A list of 1,500 items from one JSON value", &long_list::measure)?;
    for kind in photo::Kind::ALL {
        section("photo", &format!("Taps while {kind} is rewritten each second"), &|| photo::measure(kind))?;
    }
    Ok(rows)
}
