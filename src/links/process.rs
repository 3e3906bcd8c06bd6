//! Runs one program to its end. This blocks, so it is for a pool's threads.

use std::io::{self, PipeReader, Read};
use std::os::fd::{AsFd, OwnedFd};
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::path::PathBuf;
use std::process::{Child, ExitStatus, Stdio};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use nix::errno::Errno;
use nix::poll::{PollFd, PollFlags, PollTimeout, poll};
use nix::sys::prctl::set_pdeathsig;
use nix::sys::signal::{SigSet, Signal, killpg};
use nix::unistd::Pid;

use super::feeds::{LONGEST_PAYLOAD_BYTES, LONGEST_PAYLOAD_MIB};
use crate::base::child;

/// How long a program has between SIGTERM and SIGKILL.
const GRACE: Duration = Duration::from_millis(500);
/// Only the last line of standard error is shown.
const KEPT_ERROR_BYTES: usize = 1024;

/// What becomes of a program's standard output.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Output {
    Discard,
    /// Its errors go unquoted too.
    Silence,
    Keep,
}

/// Lets another thread kill one run before its time limit.
#[derive(Clone, Default)]
pub(super) struct Leash(Arc<Mutex<Hold>>);

#[derive(Clone, Copy, Default, PartialEq)]
enum Hold {
    #[default]
    Slack,
    Group(Pid),
    Pulled,
}

impl Leash {
    pub fn pull(&self) {
        let mut hold = self.hold();
        if let Hold::Group(group) = std::mem::replace(&mut *hold, Hold::Pulled) {
            let _ = killpg(group, Signal::SIGKILL);
        }
    }

    pub fn was_pulled(&self) -> bool {
        *self.hold() == Hold::Pulled
    }

    fn set(&self, new: Hold) {
        match (&mut *self.hold(), new) {
            (Hold::Pulled, Hold::Group(group)) => drop(killpg(group, Signal::SIGKILL)),
            (Hold::Pulled, _) => {}
            (hold, new) => *hold = new,
        }
    }

    fn hold(&self) -> MutexGuard<'_, Hold> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

#[derive(Clone)]
pub(super) struct Runner {
    pub timeout: Duration,
    /// Passed on, so that `touchchain ctl` in a script finds this daemon.
    pub socket: Option<PathBuf>,
    /// Closing the other end stops every program.
    pub stop: Arc<PipeReader>,
}

impl Runner {
    /// The program's output, or a line that says how it failed.
    pub fn run(&self, argv: &[String], output: Output) -> Result<Vec<u8>, String> {
        self.run_on(&Leash::default(), argv, output)
    }

    pub fn run_on(&self, leash: &Leash, argv: &[String], output: Output) -> Result<Vec<u8>, String> {
        let (program, arguments) = argv.split_first().ok_or("a command names no program")?;
        let mut child = self.start(program, arguments, output).map_err(|error| match error.kind() {
            io::ErrorKind::NotFound => format!("cannot run `{program}`: there is no such program"),
            _ => format!("cannot run `{program}`: {error}"),
        })?;
        let group = child::group(&child);
        leash.set(Hold::Group(group));
        let followed = exit_notice(&child).map_err(unfollowable).and_then(|exited| {
            self.follow(&mut child, &exited).inspect_err(|_| {
                let _ = killpg(group, Signal::SIGTERM);
                let _ = readable(&[&exited], GRACE);
            })
        });
        if followed.is_err() {
            // The leader is not reaped yet, so the number cannot have passed to another group.
            let _ = killpg(group, Signal::SIGKILL);
        }
        leash.set(Hold::Slack);
        let status = child.wait().map_err(unfollowable);
        let outcome = followed.and_then(|[printed, errors]| match status? {
            status if status.success() => Ok(printed),
            status if output == Output::Silence => Err(describe_failure(status, b"")),
            status => Err(describe_failure(status, &errors)),
        });
        outcome.map_err(|how| format!("`{program}` {how}"))
    }

    fn start(&self, program: &str, arguments: &[String], output: Output) -> io::Result<Child> {
        let mut command = child::command(program, arguments, self.socket.as_deref());
        command.stdout(if output == Output::Keep { Stdio::piped() } else { Stdio::null() });
        command.stderr(Stdio::piped());
        let prepare = || {
            SigSet::empty().thread_set_mask()?;
            // Once the daemon is gone, nothing would enforce the timeout.
            Ok(set_pdeathsig(Signal::SIGKILL)?)
        };
        #[allow(unsafe_code)]
        // SAFETY: the closure makes two system calls, and neither allocates nor takes a lock.
        unsafe {
            command.pre_exec(prepare);
        }
        command.spawn()
    }

    /// Collects standard output and standard error until the program exits. It does not wait for them to
    /// close: something that the program left in the background may hold them open.
    fn follow(&self, child: &mut Child, exited: &PipeReader) -> Result<[Vec<u8>; 2], String> {
        let deadline = Instant::now() + self.timeout;
        let pipes = [child.stdout.take().map(OwnedFd::from), child.stderr.take().map(OwnedFd::from)];
        let mut pipes = pipes.map(|pipe| pipe.map(PipeReader::from));
        let mut collected = [Vec::new(), Vec::new()];
        loop {
            let left = deadline.saturating_duration_since(Instant::now());
            if left.is_zero() {
                let limit = self.timeout.as_secs_f64();
                return Err(format!("was stopped at the time limit of {limit} s (commands.timeout_seconds)"));
            }
            let watched: Vec<_> = [&*self.stop, exited].into_iter().chain(pipes.iter().flatten()).collect();
            let ready = readable(&watched, left).map_err(unfollowable)?;
            if ready[0] {
                return Err("was stopped, since touchchain is exiting".into());
            }
            if ready[1] && !ready[2..].contains(&true) {
                return Ok(collected);
            }
            let open = pipes.iter_mut().zip(&mut collected).filter(|(pipe, _)| pipe.is_some());
            for ((pipe, bytes), _) in open.zip(&ready[2..]).filter(|(_, ready)| **ready) {
                read_some(pipe, bytes);
            }
            let [output, errors] = &mut collected;
            errors.drain(..errors.len().saturating_sub(KEPT_ERROR_BYTES));
            if output.len() > LONGEST_PAYLOAD_BYTES {
                return Err(format!("printed more than the limit of {LONGEST_PAYLOAD_MIB} MiB"));
            }
        }
    }
}

/// A pipe that closes when the child exits.
fn exit_notice(child: &Child) -> io::Result<PipeReader> {
    let (notice, held) = io::pipe()?;
    child::on_exit(child, move || drop(held))?;
    Ok(notice)
}

/// Waits until one of the pipes has data or has closed, and says which.
fn readable(pipes: &[&PipeReader], patience: Duration) -> io::Result<Vec<bool>> {
    let mut fds: Vec<_> = pipes.iter().map(|pipe| PollFd::new(pipe.as_fd(), PollFlags::POLLIN)).collect();
    // Rounded up, or the last millisecond would be spent spinning.
    let timeout = PollTimeout::try_from(patience + Duration::from_millis(1)).unwrap_or(PollTimeout::MAX);
    match poll(&mut fds, timeout) {
        Ok(_) | Err(Errno::EINTR) => Ok(fds.iter().map(|fd| fd.any() == Some(true)).collect()),
        Err(error) => Err(error.into()),
    }
}

fn read_some(pipe: &mut Option<PipeReader>, bytes: &mut Vec<u8>) {
    let mut chunk = [0; 16 * 1024];
    match pipe.as_mut().map(|pipe| pipe.read(&mut chunk)) {
        Some(Ok(count @ 1..)) => bytes.extend(&chunk[..count]),
        _ => *pipe = None,
    }
}

fn unfollowable(error: io::Error) -> String {
    format!("was stopped, since it could not be followed: {error}")
}

fn describe_failure(status: ExitStatus, errors: &[u8]) -> String {
    let how = match (status.code(), status.signal().and_then(|number| Signal::try_from(number).ok())) {
        (Some(code), _) => format!("failed with status {code}"),
        (None, Some(signal)) => format!("was killed by {signal}"),
        (None, None) => "was killed".into(),
    };
    match String::from_utf8_lossy(errors).lines().rfind(|line| !line.trim().is_empty()) {
        Some(line) => format!("{how}: {}", line.trim()),
        None => how,
    }
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;
    use crate::links::rig::{PATIENCE, eventually};

    fn run_within(timeout: Duration, argv: &[&str]) -> Result<String, String> {
        let (stop, _held) = io::pipe().unwrap();
        let runner = Runner { timeout, socket: Some("/the/socket".into()), stop: stop.into() };
        let argv: Vec<String> = argv.iter().map(|&word| word.into()).collect();
        runner.run(&argv, Output::Keep).map(|output| String::from_utf8(output).unwrap())
    }

    fn run(argv: &[&str]) -> Result<String, String> {
        run_within(PATIENCE, argv)
    }

    #[test]
    fn arguments_arrive_as_they_are_with_no_shell() {
        assert_eq!(run(&["printf", "[%s]", "a b; c", "$HOME", "*"]).unwrap(), "[a b; c][$HOME][*]");
    }

    #[test]
    fn a_program_leads_its_own_group_with_no_signal_blocked() {
        SigSet::from(Signal::SIGTERM).thread_block().unwrap();
        let status = run(&["cat", "/proc/self/status"]).unwrap();
        let field = |name| status.lines().find_map(|line| line.strip_prefix(name)).unwrap().trim();
        assert_eq!(u128::from_str_radix(field("SigBlk:"), 16), Ok(0));
        let stat = run(&["cat", "/proc/self/stat"]).unwrap();
        let fields: Vec<_> = stat.split(' ').collect();
        assert_eq!(fields[0], fields[4]);
    }

    #[test]
    fn a_program_is_told_where_the_socket_is() {
        assert_eq!(run(&["printenv", child::SOCKET_VARIABLE]).unwrap(), "/the/socket\n");
    }

    #[test]
    fn a_failure_says_how_and_quotes_the_last_complaint() {
        let noisy = "seq 100000 >&2; echo no such lamp >&2; exit 3";
        assert_eq!(run(&["sh", "-c", noisy]).unwrap_err(), "`sh` failed with status 3: no such lamp");
        assert_eq!(run(&["sh", "-c", "kill -9 $$"]).unwrap_err(), "`sh` was killed by SIGKILL");
        assert!(run(&["/no/such/program"]).unwrap_err().contains("no such program"));
        assert!(run(&["echo", "a\0b"]).unwrap_err().starts_with("cannot run `echo`"));
        assert!(run(&[]).is_err());
    }

    #[test]
    fn the_timeout_kills_the_whole_group_even_if_it_ignores_sigterm() {
        let folder = tempfile::tempdir().unwrap();
        let file = folder.path().join("pid");
        let script = r#"trap '' TERM; sleep 600 & echo $! > "$0"; wait"#;
        // On a busy machine the limit may strike before the shell has started its child.
        let pid = eventually(|| {
            let error = run_within(Duration::from_millis(200), &["sh", "-c", script, file.to_str().unwrap()]);
            assert!(error.unwrap_err().contains("time limit of 0.2 s"));
            fs::read_to_string(&file).ok()?.trim().parse::<u32>().ok()
        });
        let alive =
            || fs::read_to_string(format!("/proc/{pid}/stat")).is_ok_and(|stat| !stat.contains(") Z"));
        eventually(|| (!alive()).then_some(()));
    }

    #[test]
    fn endless_output_is_cut_off_at_the_limit() {
        assert_eq!(run(&["yes"]).unwrap_err(), "`yes` printed more than the limit of 2 MiB");
    }

    #[test]
    fn something_left_in_the_background_is_not_waited_for() {
        let pid = run(&["sh", "-c", "sleep 600 & echo $!"]).unwrap();
        nix::sys::signal::kill(Pid::from_raw(pid.trim().parse().unwrap()), Signal::SIGKILL).unwrap();
    }
}
