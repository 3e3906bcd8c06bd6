//! The log: plain lines on standard error, with priorities for the journal, a limit on repeats and no
//! credentials.

use std::collections::HashMap;
use std::fmt::{self, Write as _};
use std::io::{self, Write as _};
use std::os::fd::AsRawFd;
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use tracing::callsite::Identifier;
use tracing::field::Field;
use tracing::level_filters::LevelFilter;
use tracing::{Event, Level, Subscriber};
use tracing_subscriber::filter::Targets;
use tracing_subscriber::layer::{Context, Layer, SubscriberExt};

use crate::base::text_file::mask_credentials;
use crate::base::time::Timestamp;

/// Each place in the code may log this many lines in one period.
const LINES_PER_PERIOD: u32 = 20;
const PERIOD: Duration = Duration::from_secs(300);

/// Starts logging, unless the program has set up a subscriber of its own.
pub(crate) fn install() {
    let level = std::env::var("TOUCHCHAIN_LOG").ok().and_then(|level| level.parse().ok());
    let log = Log { to_journal: stderr_is_journal(), allowances: Mutex::default() };
    // winit warns of much that is usual on a desktop, and that nobody can act on.
    let usual = Targets::new().with_default(LevelFilter::INFO).with_target("winit", LevelFilter::ERROR);
    let filter = level.map_or(usual, |level: LevelFilter| Targets::new().with_default(level));
    let subscriber = tracing_subscriber::registry().with(filter).with(log);
    let _ = tracing::subscriber::set_global_default(subscriber);
}

/// The variable is inherited, so it counts only if it names the stream that is really there.
fn stderr_is_journal() -> bool {
    let (named, actual) = (std::env::var("JOURNAL_STREAM"), nix::sys::stat::fstat(io::stderr().as_raw_fd()));
    matches!((named, actual), (Ok(named), Ok(actual)) if named == format!("{}:{}", actual.st_dev, actual.st_ino))
}

struct Log {
    to_journal: bool,
    allowances: Mutex<HashMap<Identifier, Allowance>>,
}

impl<S: Subscriber> Layer<S> for Log {
    fn on_event(&self, event: &Event<'_>, _: Context<'_, S>) {
        let (level, place) = (*event.metadata().level(), event.metadata().callsite());
        let mut allowances = self.allowances.lock().unwrap_or_else(PoisonError::into_inner);
        // Whoever asks for debugging wants every line.
        let verdict = if level > Level::INFO {
            Some(0)
        } else {
            allowances.entry(place).or_default().spend(Timestamp::now())
        };
        drop(allowances);
        let Some(skipped) = verdict else { return };

        let mut text = String::new();
        event.record(&mut |field: &Field, value: &dyn fmt::Debug| {
            let _ = match field.name() {
                "message" => write!(text, "{value:?}"),
                name => write!(text, " {name}={value:?}"),
            };
        });
        if skipped > 0 {
            let _ = write!(text, " (and {skipped} like it that were not logged)");
        }
        let _ = io::stderr().write_all(decorate(&text, level, self.to_journal).as_bytes());
    }
}

fn decorate(text: &str, level: Level, to_journal: bool) -> String {
    let (priority, label) = match level {
        Level::ERROR => (3, "error: "),
        Level::WARN => (4, "warning: "),
        Level::INFO => (6, ""),
        _ => (7, "debug: "),
    };
    // Messages quote files, devices and clients, which must not steer the terminal.
    let text = mask_credentials(text).replace(|c: char| c.is_control() && c != '\n', " ");
    if to_journal {
        text.lines().map(|line| format!("<{priority}>{line}\n")).collect()
    } else {
        format!("{label}{text}\n")
    }
}

#[derive(Default)]
struct Allowance {
    renewed_at: Timestamp,
    spent: u32,
    skipped: u64,
}

impl Allowance {
    /// If a line may be logged now: how many were skipped before it.
    fn spend(&mut self, now: Timestamp) -> Option<u64> {
        if self.spent == 0 || now - self.renewed_at >= PERIOD {
            (self.renewed_at, self.spent) = (now, 0);
        }
        if self.spent == LINES_PER_PERIOD {
            self.skipped += 1;
            return None;
        }
        self.spent += 1;
        Some(std::mem::take(&mut self.skipped))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn repeats_past_the_allowance_are_counted_and_reported_in_the_next_period() {
        let mut allowance = Allowance::default();
        assert_eq!((0..1000).filter_map(|_| allowance.spend(Timestamp::ZERO)).count(), 20);
        assert_eq!(allowance.spend(Timestamp::ZERO + PERIOD), Some(980));
        assert_eq!(allowance.spend(Timestamp::ZERO + PERIOD), Some(0));
    }

    #[test]
    fn the_journal_gets_a_priority_on_every_line_and_a_terminal_no_escapes() {
        assert_eq!(decorate("one\ntwo", Level::WARN, true), "<4>one\n<4>two\n");
        assert_eq!(decorate("a\x1b[2J", Level::WARN, false), "warning: a [2J\n");
    }

    #[test]
    fn credentials_are_masked_at_every_level() {
        let line = "cannot fetch http://cam:Zk3vQ@porch/still?token=Wm8xR";
        assert_eq!(
            decorate(line, Level::DEBUG, false),
            "debug: cannot fetch http://cam:***@porch/still?token=***\n"
        );
    }
}
