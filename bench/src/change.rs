//! What one changed value costs among 100 labels and among 10,000, up to the point of painting.

use std::time::{Duration, Instant};
use std::{fmt, iter};

use anyhow::ensure;
use touchchain::internals::SceneRig;

use crate::Figures;
use crate::timing::{median, micros};

const COUNTS: [usize; 2] = [100, 10_000];
const COLUMNS: usize = 5;
/// The labels that change, which are in sight in every arrangement. One out of sight costs less.
const CHANGING: usize = 10;
/// A layout that grows with the count would otherwise take minutes.
const MOST_TIME: Duration = Duration::from_secs(2);

#[derive(Clone, Copy)]
enum Arrangement {
    Frames,
    Grid,
    /// Each has a name and a reading, which moves the name's edge.
    Rows,
    /// The labels are as wide as their text, and their parent holds them all.
    Centred,
}

/// What a label takes from its value.
#[derive(Clone, Copy)]
enum Follower {
    Text,
    Color,
}

#[derive(Clone, Copy)]
pub struct Case {
    arrangement: Arrangement,
    is_repeated: bool,
}

impl Case {
    pub fn all() -> impl Iterator<Item = Self> {
        let flat = [Arrangement::Frames, Arrangement::Grid, Arrangement::Rows].into_iter();
        flat.flat_map(|arrangement| [false, true].map(|is_repeated| Self { arrangement, is_repeated }))
            .chain([Self { arrangement: Arrangement::Centred, is_repeated: false }])
    }

    fn scene(self, follower: Follower, count: usize) -> String {
        let container = match self.arrangement {
            Arrangement::Frames => String::new(),
            Arrangement::Grid => format!("columns = {COLUMNS}\ngap = 4"),
            Arrangement::Rows => "gap = 4".into(),
            Arrangement::Centred => "gap = 4\nalign = \"center\"".into(),
        };
        let head = format!("format = 2\n[[view]]\nkind = \"scroll\"\n{container}\n");
        let children: Vec<String> = if self.is_repeated {
            let frame = format!("\"{{{{ [i % {COLUMNS} * 150, i // {COLUMNS} * 28, 146, 24] }}}}\"");
            let child = self.child(follower, &frame, "values['reading_' ~ i]");
            vec![format!("{child}for = \"i in range({count})\"\n")]
        } else {
            let frame = |i| format!("[{}, {}, 146, 24]", i % COLUMNS * 150, i / COLUMNS * 28);
            (0..count).map(|i| self.child(follower, &frame(i), &format!("reading_{i}"))).collect()
        };
        let values = (0..count).map(|i| format!("[value.reading_{i}]\ninitial = 20\n"));
        iter::once(head).chain(children).chain(values).collect()
    }

    fn child(self, follower: Follower, frame: &str, reading: &str) -> String {
        let mut label = vec!["kind = \"label\"".to_owned()];
        match follower {
            Follower::Text => {
                label.push(format!("text = \"{{{{ ({reading} * 1.8 + 32) | round(1) }}}} °F\""))
            }
            Follower::Color => label.extend([
                "text = \"Boiler\"".into(),
                format!("text_color = \"{{{{ 'danger' if {reading} > 50 else 'text' }}}}\""),
            ]),
        }
        let keys = match self.arrangement {
            Arrangement::Frames => format!("{}\nframe = {frame}", label.join("\n")),
            Arrangement::Grid | Arrangement::Centred => label.join("\n"),
            Arrangement::Rows => format!(
                "children = [{{ layout = \"row\", children = [{{ kind = \"label\", text = \"Sensor\" }}, {{ {} }}] }}]\npadding = 2",
                label.join(", ")
            ),
        };
        format!("[[view.children]]\n{keys}\n")
    }
}

impl fmt::Display for Case {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let arrangement = match self.arrangement {
            Arrangement::Frames => "placed by frame",
            Arrangement::Grid => "in a grid",
            Arrangement::Rows => "in nested rows",
            Arrangement::Centred => "centred in one column",
        };
        write!(f, "{arrangement}, {}", if self.is_repeated { "made by for" } else { "written out" })
    }
}

/// Microseconds to the end of `set`, and to a finished display list.
fn time_step(rig: &mut SceneRig, step: usize) -> anyhow::Result<[f64; 2]> {
    // A label has three digits before the point and two in turn, and a text that is new to the shaper's cache.
    let base = if (step / CHANGING).is_multiple_of(2) { 100.0 } else { 0.0 };
    let (name, reading) = (format!("reading_{}", step % CHANGING), base + (step % 370) as f64 / 10.0);
    let mut outcome = Ok(());
    let set = micros(|| outcome = rig.set(&name, reading.into()));
    let compose = micros(|| rig.compose());
    outcome?;
    ensure!(rig.paint(), "setting {name} changed no pixel");
    Ok([set, set + compose])
}

/// The medians of those two times, for each count.
fn time_changes(case: Case, follower: Follower, steps: i32) -> anyhow::Result<[[f64; 2]; 2]> {
    let mut sides = Vec::new();
    for count in COUNTS {
        let mut rig = SceneRig::new(&case.scene(follower, count), 800, 480)?;
        rig.paint();
        sides.push((rig, Vec::new()));
    }
    let started = Instant::now();
    // In turns, so that a busy machine slows both alike.
    for first in (0..steps as usize).step_by(CHANGING).take_while(|_| started.elapsed() < MOST_TIME) {
        for (rig, times) in &mut sides {
            for step in first..first + CHANGING {
                times.push(time_step(rig, step)?);
            }
        }
    }
    Ok([0, 1].map(|end| [0, 1].map(|side| median(sides[side].1.iter().map(|times| times[end]).collect()))))
}

pub fn measure(case: Case, steps: i32) -> anyhow::Result<Figures> {
    let [set, text] = time_changes(case, Follower::Text, steps)?;
    let [_, color] = time_changes(case, Follower::Color, steps)?;
    let rows = [
        ("text, to the end of set", set),
        ("text, to the display list", text),
        ("colour, to the display list", color),
    ];
    let figures = |(what, [few, many]): (&str, [f64; 2])| {
        [
            (format!("{what}: among {}, µs", COUNTS[0]), few),
            (format!("{what}: among {}, µs", COUNTS[1]), many),
            (format!("{what}: ratio (at most 2)"), many / few),
        ]
    };
    Ok(rows.into_iter().flat_map(figures).collect())
}
