use anyhow::ensure;

use super::offline::Setting;
use super::output::print;
use crate::geometry::{Point, Rect};
use crate::scene::{Panel, WallClock};
use crate::stage::Stage;
use crate::time::Timestamp;
use crate::trace::Trace;

#[derive(clap::Args)]
pub(super) struct Args {
    #[command(flatten)]
    setting: Setting,
    /// Where the finger lands, in scene points
    #[arg(long, value_name = "X,Y", value_parser = point, allow_hyphen_values = true)]
    at: Point,
    /// Give a named value first, as often as needed
    #[arg(long, value_name = "NAME=VALUE", value_parser = assignment)]
    set: Vec<(String, String)>,
}

fn point(text: &str) -> Result<Point, &'static str> {
    let number = |text: &str| text.trim().parse::<f32>().ok().filter(|number| number.is_finite());
    let point = text.split_once(',').and_then(|(x, y)| Some(Point::new(number(x)?, number(y)?)));
    point.ok_or("expected two numbers, such as 120,80")
}

fn assignment(text: &str) -> Result<(String, String), &'static str> {
    text.split_once('=').map(|(name, value)| (name.into(), value.into())).ok_or("expected NAME=VALUE")
}

pub(super) fn run(args: Args) -> anyhow::Result<()> {
    let (_, scene, viewport) = args.setting.load()?;
    let screen = viewport.scene_size();
    ensure!(
        Rect::at(Point::ZERO, screen).contains(args.at),
        "{},{} is off the screen, which is {}x{} points; for another panel, give --size and --rotate",
        args.at.x,
        args.at.y,
        screen.width,
        screen.height
    );
    let mut panel =
        Panel::new(scene, Stage::new(viewport, Trace::off(), Timestamp::ZERO), WallClock::Stopped);
    panel.unlock();
    for (name, value) in args.set {
        panel.set(&name, value.into()).map_err(anyhow::Error::msg)?;
    }
    panel.stage_mut().play_out();
    Ok(print(panel.stage_mut().window_mut().explain(args.at).as_bytes())?)
}
