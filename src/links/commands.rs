//! The programs that `run` actions start.

use std::io::{self, PipeWriter};
use std::path::PathBuf;
use std::time::Duration;

use serde::Deserialize;

use super::event::Events;
use super::poller::Bell;
use super::pool::{Finished, Pool};
use super::process::{Output, Runner};
use crate::base::wiring::{Lane, Outgoing};

/// How long an exit waits for commands to end by themselves, and then again for them to be stopped.
const EXIT_PATIENCE: Duration = Duration::from_secs(1);

/// The `[commands]` section of the config file.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct CommandsConfig {
    timeout_seconds: Timeout,
    max_running: Count<1, 64>,
    max_waiting: Count<0, 1024>,
}

impl CommandsConfig {
    pub(super) fn max_running(&self) -> usize {
        self.max_running.0
    }
}

impl Default for CommandsConfig {
    fn default() -> Self {
        Self {
            timeout_seconds: Timeout(Duration::from_secs(30)),
            max_running: Count(8),
            max_waiting: Count(64),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
#[serde(try_from = "f64")]
struct Timeout(Duration);

impl TryFrom<f64> for Timeout {
    type Error = &'static str;

    fn try_from(seconds: f64) -> Result<Self, Self::Error> {
        let valid = (0.1..=86_400.0).contains(&seconds);
        valid.then(|| Self(Duration::from_secs_f64(seconds))).ok_or("expected from 0.1 to 86400 seconds")
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
#[serde(try_from = "i64")]
struct Count<const LEAST: usize, const MOST: usize>(usize);

impl<const LEAST: usize, const MOST: usize> TryFrom<i64> for Count<LEAST, MOST> {
    type Error = String;

    fn try_from(count: i64) -> Result<Self, String> {
        let count = usize::try_from(count).ok().filter(|count| (LEAST..=MOST).contains(count));
        count.map(Self).ok_or_else(|| format!("expected a whole number from {LEAST} to {MOST}"))
    }
}

pub(super) struct Commands {
    config: CommandsConfig,
    runner: Runner,
    /// A job gives what went wrong, if anything did.
    pool: Pool<Option<(Outgoing, String)>>,
    /// Dropping it stops all that the runner and its clones have started.
    keep_running: Option<PipeWriter>,
}

impl Commands {
    pub fn new(config: CommandsConfig, socket: Option<PathBuf>, bell: Bell) -> io::Result<Self> {
        let (stop, keep_running) = io::pipe()?;
        Ok(Self {
            config,
            runner: Runner { timeout: config.timeout_seconds.0, socket, stop: stop.into() },
            pool: Pool::new("command", config.max_running.0, bell),
            keep_running: Some(keep_running),
        })
    }

    pub fn runner(&self) -> Runner {
        self.runner.clone()
    }

    pub fn run(&mut self, argv: Vec<String>, lane: Option<Lane>, outgoing: Outgoing, events: &mut Events) {
        let CommandsConfig { max_running: Count(running), max_waiting: Count(waiting), .. } = self.config;
        // A lane is never turned away: it takes one place at most, and its last value must go out.
        if lane.is_none() && self.pool.has_backlog_of(waiting) {
            let program = argv.first().map_or("", String::as_str);
            return events.fail_with(outgoing, &format!(
                "`{program}` was not started: the limits of {running} running and {waiting} waiting commands \
                 are reached (commands.max_running, commands.max_waiting)"
            ));
        }
        let runner = self.runner();
        self.pool.submit(lane, move || {
            // What it printed may hold any part of the password.
            let output = if outgoing.secret.is_some() { Output::Silence } else { Output::Discard };
            Ok(runner.run(&argv, output).err().map(|message| (outgoing, message)))
        });
    }

    pub fn pump(&mut self, events: &mut Events) {
        while let Some(finished) = self.pool.next_finished() {
            match finished.result {
                Ok(None) => {}
                Ok(Some((outgoing, message))) => events.fail_with(outgoing, &message),
                Err(message) => events.fail(&message),
            }
        }
    }

    pub fn shut_down(&mut self) {
        let mut finished = self.pool.wait(EXIT_PATIENCE);
        self.pool.retain_waiting(|_| false);
        self.keep_running = None;
        finished.extend(self.pool.wait(EXIT_PATIENCE));
        let complaint =
            |done: Finished<Option<(Outgoing, String)>>| done.result.map_or_else(Some, |it| Some(it?.1));
        for message in finished.into_iter().filter_map(complaint) {
            tracing::warn!("{message}");
        }
    }
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;
    use crate::base::text_file::TextFile;
    use crate::base::wiring::Effect;
    use crate::links::rig::{Rig, words};

    #[test]
    fn a_setting_out_of_range_is_refused_with_its_line() {
        for setting in ["timeout_seconds = 0", "timeout_seconds = nan", "max_running = 0", "max_waiting = -1"]
        {
            let error = TextFile::new("config", format!("\n{setting}")).parse_toml::<CommandsConfig>();
            let error = error.unwrap_err().to_string();
            assert!(error.contains("config:2") && error.contains("expected"), "{error}");
        }
        let whole: CommandsConfig = toml::from_str("timeout_seconds = 5").unwrap();
        assert_eq!(whole.timeout_seconds.0, Duration::from_secs(5));
    }

    #[test]
    fn a_failed_command_is_reported_on_one_tame_line() {
        let mut rig = Rig::new();
        let argv = words(&["sh", "-c", r"printf 'bad\033[2J%0900d' 1 >&2; false"]);
        rig.perform(Effect::Run { argv, lane: None });
        let message = rig.next_failure();
        assert!(message.starts_with("`sh` failed with status 1: bad [2J") && message.ends_with('…'));
    }

    #[test]
    fn a_full_queue_turns_away_a_tap_but_never_the_last_value_of_a_drag() {
        let mut rig = Rig::with(|config| {
            config.commands = toml::from_str("max_running = 1\nmax_waiting = 1").unwrap();
        });
        let log = rig.path("log");
        let append = |word: &str| words(&["sh", "-c", r#"echo "$1" >> "$0""#, log.to_str().unwrap(), word]);
        for word in ["first", "second", "third"] {
            rig.perform(Effect::Run { argv: append(word), lane: None });
        }
        for step in 0..=100 {
            rig.perform(Effect::Run { argv: append(&step.to_string()), lane: Some(Lane(1)) });
        }
        assert!(rig.next_failure().contains("commands.max_waiting"));
        let logged = rig.until(|_| fs::read_to_string(&log).ok().filter(|text| text.ends_with("100\n")));
        assert_eq!(logged, "first\nsecond\n100\n");
    }

    #[test]
    fn shutting_down_stops_a_command_that_would_run_on() {
        let mut rig = Rig::new();
        let file = rig.path("pid");
        let argv = words(&["sh", "-c", r#"echo $$ > "$0"; exec sleep 600"#, file.to_str().unwrap()]);
        rig.perform(Effect::Run { argv, lane: None });
        let pid: u32 = rig.until(|_| fs::read_to_string(&file).ok()?.trim().parse().ok());
        rig.links().shut_down();
        rig.until(|_| (!fs::exists(format!("/proc/{pid}")).unwrap()).then_some(()));
    }
}
