//! What format 2 adds.

mod checking;
mod components;
mod formulas;
mod includes;
mod languages;
mod latching;
mod lettering;
mod repeats;
mod screens;
mod triggers;
mod typefaces;
mod values;

use std::cell::Cell;
use std::time::Duration;

use jiff::civil::date;
use jiff::tz::TimeZone;
use jiff::{SignedDuration, ZonedDateTime};

use super::{NOTHING, StagedScene, Wall, WallClock, parse};

thread_local! {
    static MILLIS_SINCE_MIDNIGHT: Cell<i64> = const { Cell::new(0) };
}

fn time_of_day() -> ZonedDateTime {
    let midnight = date(2031, 6, 1).at(0, 0, 0, 0).to_zoned_datetime(TimeZone::UTC).unwrap();
    midnight.checked_add(SignedDuration::from_millis(MILLIS_SINCE_MIDNIGHT.get())).unwrap()
}

fn set_time_of_day(hour: i64, minute: i64, second: i64) {
    MILLIS_SINCE_MIDNIGHT.set(((hour * 60 + minute) * 60 + second) * 1000);
}

/// `format = 2` is added on the first line, so that line numbers start at 2.
fn two(text: &str) -> String {
    format!("format = 2\n{}", text.trim_start_matches('\n'))
}

fn wall(text: &str) -> Wall {
    let mut wall = Wall::with_clock(scene(text), 800, 480, WallClock::Told(time_of_day));
    wall.pass(0);
    wall.lay_out();
    wall
}

fn scene(text: &str) -> super::Scene {
    parse(&two(text)).unwrap_or_else(|error| panic!("{error}"))
}

fn refusal(text: &str) -> String {
    parse(&two(text)).err().unwrap_or_else(|| panic!("accepted:\n{text}"))
}

/// Of a whole file, in either format.
fn warnings_of(text: &str) -> Vec<String> {
    let review = crate::scene::Review::of_text(&super::TextFile::new("scene.toml", text), "/panel".as_ref());
    review.unwrap().warnings.iter().map(ToString::to_string).collect()
}

/// What the carets of each message point at.
fn blamed(messages: &str) -> Vec<String> {
    let lines: Vec<&str> = messages.lines().collect();
    let under_carets = |pair: &[&str]| {
        let marked = std::iter::zip(pair[0].chars(), pair[1].chars()).filter(|&(_, mark)| mark == '^');
        pair[1].ends_with('^').then(|| marked.map(|(character, _)| character).collect())
    };
    lines.windows(2).filter_map(under_carets).collect()
}

impl Wall {
    /// Of all that is in sight, in order.
    fn texts(&mut self) -> Vec<String> {
        let sightings = self.with_panel(StagedScene::survey).into_iter().filter(|it| it.kind != "notice");
        sightings.filter_map(|it| it.text).collect()
    }

    fn notice(&mut self) -> String {
        let notice = self.with_panel(StagedScene::survey).into_iter().rfind(|it| it.kind == "notice");
        notice.and_then(|it| it.text).unwrap_or_default()
    }

    /// Lets time pass on both clocks, and counts how often a timer woke the panel.
    fn pass(&mut self, seconds: u64) -> usize {
        let (end, mut wakes) = (self.now() + Duration::from_secs(seconds), 0);
        loop {
            let due = self.stage_mut().next_deadline().filter(|&due| due <= end);
            let moment = due.unwrap_or(end);
            MILLIS_SINCE_MIDNIGHT.set(MILLIS_SINCE_MIDNIGHT.get() + (moment - self.now()).as_millis() as i64);
            self.stage_mut().advance(moment);
            if due.is_none() {
                return wakes;
            }
            wakes += 1;
        }
    }
}
