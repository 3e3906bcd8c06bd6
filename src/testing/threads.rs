//! Work that other threads send to a harness.

use std::time::{Duration, Instant};

use calloop::EventLoop;

use super::Harness;
use crate::runtime::app::{AppHandle, Inbox};

/// Only a bound on how long a failure takes.
const PATIENCE: Duration = Duration::from_secs(30);
/// A condition may be about something that sends no job.
const LOOK_AGAIN: Duration = Duration::from_millis(10);

#[derive(Default)]
pub(super) enum Jobs {
    /// Nobody has asked for a handle.
    #[default]
    Unused,
    Open(AppHandle, EventLoop<'static, ()>, Inbox),
    Quit(AppHandle),
}

impl Harness {
    /// A handle such as [`App::handle`](crate::App::handle) gives.
    ///
    /// The work that has come through it runs in [`Self::wait_until`], [`Self::wait`] and [`Self::settle`].
    ///
    /// # Panics
    /// If the process has run out of file descriptors.
    pub fn app_handle(&mut self) -> AppHandle {
        if let Jobs::Open(handle, ..) | Jobs::Quit(handle) = &self.jobs {
            return handle.clone();
        }
        let (handle, jobs) = AppHandle::new();
        let event_loop = EventLoop::try_new().expect("cannot make an event loop");
        let inbox = Inbox::new(&event_loop.handle(), jobs).expect("cannot listen for jobs");
        self.jobs = Jobs::Open(handle.clone(), event_loop, inbox);
        handle
    }

    /// Runs the work that other threads send until `condition` holds. No virtual time passes.
    ///
    /// # Panics
    /// If it does not hold within 30 seconds of real time.
    #[track_caller]
    pub fn wait_until(&mut self, condition: impl FnMut(&mut Self) -> bool) {
        self.wait_until_within(PATIENCE, condition);
    }

    /// The same, with another limit in real time.
    ///
    /// # Panics
    /// If the condition does not hold by then.
    #[track_caller]
    pub fn wait_until_within(&mut self, limit: Duration, mut condition: impl FnMut(&mut Self) -> bool) {
        let start = Instant::now();
        self.wait(0);
        while !condition(self) {
            let hint = match self.jobs {
                Jobs::Unused => "no thread has this harness's `app_handle`",
                Jobs::Open(..) => "timers fire only in `wait` and `settle`",
                Jobs::Quit(_) => "the app has quit, so no more work is run",
            };
            assert!(
                start.elapsed() < limit,
                "the condition did not hold within {limit:?} of real time; {hint}"
            );
            self.run_jobs(LOOK_AGAIN);
            self.wait(0);
        }
    }

    /// Whether [`AppHandle::quit`] has been called. The work that was sent before it is run first.
    pub fn has_quit(&mut self) -> bool {
        self.wait(0);
        matches!(self.jobs, Jobs::Quit(_))
    }

    /// Waits this long at most for the first.
    pub(super) fn run_jobs(&mut self, patience: Duration) {
        let Jobs::Open(handle, event_loop, inbox) = &mut self.jobs else {
            return std::thread::sleep(patience);
        };
        event_loop.dispatch(patience, &mut ()).expect("cannot wait for jobs");
        if inbox.run(self.content.stage_mut().window_mut()).is_break() {
            self.jobs = Jobs::Quit(handle.clone());
        }
    }
}

#[cfg(test)]
mod tests {
    use std::thread;

    use super::*;

    #[test]
    fn a_threads_work_runs_in_order_in_no_virtual_time_and_ends_with_its_quit() {
        let mut screen = Harness::new(100, 100);
        let (handle, lines, start) = (screen.app_handle(), screen.share(Vec::new()), screen.now());
        assert!(!screen.has_quit());
        let worker = thread::spawn(move || {
            for line in 0..3000 {
                handle.update(move |window| lines.update(window, |lines| lines.push(line)));
            }
            handle.quit();
            handle.update(move |window| lines.set(window, Vec::new()));
        });
        screen.wait_until(Harness::has_quit);
        worker.join().unwrap();
        screen.settle();
        assert_eq!((lines.get(&screen), screen.now()), (Vec::from_iter(0..3000), start));
        assert!(!screen.app_handle().update(|_| {}));
    }

    #[test]
    #[should_panic = "did not hold within 1ms of real time; no thread has"]
    fn a_condition_that_never_holds_fails_the_test() {
        Harness::new(100, 100).wait_until_within(Duration::from_millis(1), |_| false);
    }
}
