use std::rc::Rc;
use std::sync::Arc;
use std::time::Duration;

use super::common::{change, widget};
use super::{Kind, KindInfo, Lettering, Outset, Recorder, Role, Shown};
use crate::base::color::Color;
use crate::base::value::Value;
use crate::draw::Canvas;
use crate::geometry::Size;
use crate::scene::expression::Name;
use crate::scene::file::names::value_name;
use crate::scene::keys::{Field, Read, Schema, Table, shape};
use crate::ui::{Context, Look, Responder, View, ViewId, Window};
use crate::widgets::Chart;

pub(super) const INFO: KindInfo = KindInfo {
    word: "chart",
    summary: "Values against time, with axes. While one is unknown, its line has a gap.",
    role: Role::Meter,
    lettering: Lettering::SeeThrough,
    text: Some("a heading, before the legend"),
    takes_icon: false,
    idle_keys: &["text_align"],
    read,
};

const USUAL_WINDOW: Duration = Duration::from_secs(600);
const MOST_SERIES: usize = 8;

#[derive(Debug)]
struct Keys {
    window: Duration,
    min: Option<f64>,
    max: Option<f64>,
    lines: Vec<Line>,
}

#[derive(Debug)]
struct Line {
    name: Name,
    color: Option<Color>,
    text: Option<String>,
}

fn read(table: &Table) -> Arc<dyn Kind> {
    const SERIES: Schema = Schema::List(&Schema::Either(&[Schema::Text, Schema::Named(&Schema::Scalar)]));
    let window = table.read("window", shape::seconds(1.0..=31_622_400.0), "how many seconds it shows (600)");
    let limit = || shape::number(-1e15..=1e15);
    let min = table.read("min", limit(), "the number at its foot (fitted)");
    let max = table.read("max", limit(), "the number at its top (fitted)");
    if let Some((min, max)) = min.zip(max).filter(|(min, max)| max <= min) {
        table.complain(&["max", "min"], format!("`max` ({max}) must be above `min` ({min})"));
    }
    let lines = shape::of(SERIES, |field| {
        field.list().and(field.at_most(MOST_SERIES, "series"))?.into_iter().map(line).collect()
    });
    let meaning = "up to 8 lines, beside any `bind`: names of values, or tables of `bind`, `color` and `text` for the legend";
    let lines = table.read("series", lines, meaning).unwrap_or_default();
    Arc::new(Keys { window: window.unwrap_or(USUAL_WINDOW), min, max, lines })
}

fn line(field: Field) -> Read<Line> {
    let Ok(table) = field.table() else { return Ok(Line { name: name(field)?, color: None, text: None }) };
    let name = table.read("bind", shape::of(Schema::Text, name), "");
    let (color, text) = (table.read("color", shape::color(), ""), table.read("text", shape::text(), ""));
    table.finish("series key");
    Ok(Line {
        name: name.ok_or_else(|| field.error("a series needs `bind`, the name of a value"))?,
        color,
        text,
    })
}

fn name(field: Field) -> Read<Name> {
    let name = value_name(field.text()?).map_err(|cause| field.error(cause))?;
    field.reader.mentions.borrow_mut().entry(name.clone()).or_insert_with(|| (field.place(), field.scope()));
    Ok(name)
}

/// A chart, with where its lines come from.
struct Plot {
    chart: Chart,
    recorder: Rc<dyn Recorder>,
}

impl Responder for Plot {}

impl View for Plot {
    fn added(&mut self, cx: &mut Context) {
        self.chart.added(cx);
    }

    fn draw(&self, canvas: &mut Canvas, look: &Look) {
        self.chart.draw(canvas, look);
    }

    fn measure(&self, look: &Look, max_width: Option<f32>) -> Size {
        self.chart.measure(look, max_width)
    }
}

impl Kind for Keys {
    fn add(&self, window: &mut Window, parent: ViewId, outset: &dyn Outset) -> ViewId {
        let recorder = outset.recorder();
        let chart = Chart::new(self.window).with_calendar(recorder.calendar());
        window.add(parent, Plot { chart, recorder }).id()
    }

    fn show(&self, window: &mut Window, view: ViewId, shown: &Shown) {
        let now = window.now();
        change(window, view, |Plot { chart, recorder }: &mut Plot| {
            let mut all = Vec::from_iter(shown.held.and_then(|_| recorder.own(self.window, now)));
            let is_alone = all.len() + self.lines.len() == 1;
            for Line { name, color, text } in &self.lines {
                // Having read it, the chart is shown again when it changes.
                shown.world.value(name);
                let mut series = recorder.named(name, self.window, now);
                series.text =
                    text.clone().unwrap_or_else(|| if is_alone { String::new() } else { name.to_string() });
                series.color = *color;
                all.push(series);
            }
            shown.text.into_iter().for_each(|text| chart.set_text(text));
            chart.set_window(self.window);
            chart.set_limits(self.min, self.max);
            chart.set_series(all);
        });
    }

    fn held(&self, window: &Window, view: ViewId, value: Option<Value>) -> Option<Value> {
        let first = || widget::<Plot>(window, view)?.chart.series().first()?.history.latest();
        value.and_then(|value| value.as_number()).or_else(first).map(Value::from)
    }
}
