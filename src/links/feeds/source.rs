//! Takes one reading of a file, a command or the system. This blocks, so it is for a pool's threads.

use std::collections::HashMap;
use std::path::Path;
use std::time::Instant;

use super::payload::{self, LONGEST_PAYLOAD_MIB, Payload, Reading, Unfit};
use super::system::Sampler;
use super::turns::MOST_SLOW;
use crate::base::text_file::read_limited;
use crate::base::wiring::{Feed, FeedSource};
use crate::links::process::{Leash, Output, Runner};

pub(super) struct Outcome {
    /// By the names of their values.
    pub readings: Vec<(String, Reading)>,
    pub condition: Condition,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Condition {
    Ordinary,
    /// The file is missing, empty or broken, as one is for a moment while it is rewritten.
    MaybeMidWrite,
    /// The command had to be stopped.
    Hung,
}

impl Outcome {
    pub fn failed(feeds: &[Feed], why: &str, condition: Condition) -> Self {
        let fail = |feed: &Feed| (feed.value.clone(), Reading::Unfit(Unfit::Unreadable(why.into())));
        Self { readings: feeds.iter().map(fail).collect(), condition }
    }

    fn picked(feeds: &[Feed], payload: &Payload<'_>) -> Self {
        let readings = feeds.iter().map(|feed| (feed.value.clone(), payload.read(feed))).collect();
        Self { readings, condition: Condition::Ordinary }
    }
}

pub(super) fn command(runner: &Runner, argv: &[String], leash: &Leash, feeds: &[Feed]) -> Outcome {
    let started = Instant::now();
    match runner.run_on(leash, argv, Output::Keep) {
        Ok(bytes) => Outcome::picked(feeds, &Payload::new(&bytes)),
        Err(_) if leash.was_pulled() => {
            let why = format!("its command was stopped, as the oldest of over {MOST_SLOW} slow ones");
            Outcome::failed(feeds, &why, Condition::Hung)
        }
        Err(why) if started.elapsed() >= runner.timeout => Outcome::failed(feeds, &why, Condition::Hung),
        Err(why) => Outcome::failed(feeds, &why, Condition::Ordinary),
    }
}

pub(super) fn file(path: &Path, feeds: &[Feed]) -> Outcome {
    let bytes = match read_limited(path, LONGEST_PAYLOAD_MIB) {
        Ok(bytes) => bytes,
        Err(why) => return Outcome::failed(feeds, &why.to_string(), Condition::MaybeMidWrite),
    };
    let payload = Payload::new(&bytes);
    let mut outcome = Outcome::picked(feeds, &payload);
    let is_broken = |reading: &Reading| matches!(reading, Reading::Unfit(why) if why.is_of_whole_payload());
    if payload.is_blank() || outcome.readings.iter().any(|(_, reading)| is_broken(reading)) {
        outcome.condition = Condition::MaybeMidWrite;
    }
    outcome
}

/// A reading that this machine lacks is no fault: the value keeps what the scene gave it. One that stops is unknown.
pub(super) fn system(sampler: &mut Sampler, feeds: &[Feed]) -> Outcome {
    let mut taken = HashMap::new();
    let readings = feeds.iter().filter_map(|feed| {
        let FeedSource::System(reading) = feed.source else { return None };
        let value = taken.entry(reading).or_insert_with(|| sampler.read(reading)).clone();
        let scaled = value.map(|value| payload::scale(value, feed.factor));
        Some((feed.value.clone(), scaled.or(sampler.has_had(reading).then_some(Reading::Nothing))?))
    });
    Outcome { readings: readings.collect(), condition: Condition::Ordinary }
}
