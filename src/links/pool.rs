//! Work that may block, done on threads that exist only while it lasts.

use std::collections::{HashSet, VecDeque};
use std::sync::mpsc::{self, Receiver, Sender};
use std::time::{Duration, Instant};

use super::poller::Bell;
use crate::base::thread::spawn;
use crate::base::wiring::Lane;

pub(super) struct Finished<T> {
    pub lane: Option<Lane>,
    pub result: Result<T, String>,
}

struct Job<T> {
    lane: Option<Lane>,
    work: Box<dyn FnOnce() -> Result<T, String> + Send>,
}

/// Runs a limited number of jobs at once, oldest first. A lane has at most one job running and one waiting.
pub(super) struct Pool<T> {
    name: &'static str,
    limit: usize,
    running: usize,
    busy_lanes: HashSet<Lane>,
    waiting: VecDeque<Job<T>>,
    bell: Bell,
    sender: Sender<Finished<T>>,
    receiver: Receiver<Finished<T>>,
}

impl<T: Send + 'static> Pool<T> {
    pub fn new(name: &'static str, limit: usize, bell: Bell) -> Self {
        let (sender, receiver) = mpsc::channel();
        let (busy_lanes, waiting) = Default::default();
        Self { name, limit, running: 0, busy_lanes, waiting, bell, sender, receiver }
    }

    /// Whether a job with no lane would have to wait behind `count` others.
    pub fn has_backlog_of(&self, count: usize) -> bool {
        self.running == self.limit && self.waiting.len() >= count
    }

    /// Takes the place of the job that waits in the same lane, if there is one.
    pub fn submit(&mut self, lane: Option<Lane>, work: impl FnOnce() -> Result<T, String> + Send + 'static) {
        let job = Job { lane, work: Box::new(work) };
        match self.waiting.iter_mut().find(|waiting| lane.is_some() && waiting.lane == lane) {
            Some(older) => *older = job,
            None => self.waiting.push_back(job),
        }
        self.start_waiting();
    }

    /// Forgets the jobs that have not started and whose lane `keep` turns down.
    pub fn retain_waiting(&mut self, keep: impl Fn(Option<Lane>) -> bool) {
        self.waiting.retain(|job| keep(job.lane));
    }

    pub fn next_finished(&mut self) -> Option<Finished<T>> {
        let finished = self.receiver.try_recv().ok()?;
        Some(self.settle(finished))
    }

    /// Blocks until all jobs are done or `patience` runs out, and gives what was done.
    pub fn wait(&mut self, patience: Duration) -> Vec<Finished<T>> {
        let deadline = Instant::now() + patience;
        let mut all = Vec::new();
        while self.running > 0
            && let Ok(finished) =
                self.receiver.recv_timeout(deadline.saturating_duration_since(Instant::now()))
        {
            all.push(self.settle(finished));
        }
        all
    }

    fn settle(&mut self, finished: Finished<T>) -> Finished<T> {
        self.running -= 1;
        if let Some(lane) = finished.lane {
            self.busy_lanes.remove(&lane);
        }
        self.start_waiting();
        finished
    }

    fn start_waiting(&mut self) {
        while self.running < self.limit
            && let Some(index) = self.waiting.iter().position(|job| !self.is_busy(job.lane))
            && let Some(Job { lane, work }) = self.waiting.remove(index)
        {
            self.running += 1;
            self.busy_lanes.extend(lane);
            let (sender, bell) = (self.sender.clone(), self.bell.clone());
            let report = move |result| {
                let _ = sender.send(Finished { lane, result });
                bell.ring();
            };
            let report_from_thread = report.clone();
            if let Err(error) = spawn(self.name, move || report_from_thread(work())) {
                report(Err(format!("the system has no thread to spare for a {}: {error}", self.name)));
            }
        }
    }

    fn is_busy(&self, lane: Option<Lane>) -> bool {
        lane.is_some_and(|lane| self.busy_lanes.contains(&lane))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::links::poller::Poller;
    use crate::links::rig::PATIENCE;

    fn results(pool: &mut Pool<u32>) -> Vec<u32> {
        pool.wait(PATIENCE).into_iter().map(|finished| finished.result.unwrap()).collect()
    }

    #[test]
    fn a_lane_keeps_its_order_and_skips_to_its_last_job() {
        let mut pool = Pool::new("test", 4, Poller::new().unwrap().bell());
        (1..=50).for_each(|number| pool.submit(Some(Lane(7)), move || Ok(number)));
        assert_eq!(results(&mut pool), [1, 50]);
    }

    #[test]
    fn jobs_past_the_limit_wait_their_turn() {
        let mut pool = Pool::new("test", 1, Poller::new().unwrap().bell());
        (1..=3).for_each(|number| pool.submit(None, move || Ok(number)));
        assert!(pool.has_backlog_of(2) && !pool.has_backlog_of(3));
        assert_eq!(results(&mut pool), [1, 2, 3]);
    }

    #[test]
    fn a_lane_that_hangs_holds_up_no_other() {
        let mut pool = Pool::new("test", 2, Poller::new().unwrap().bell());
        let (release, released) = mpsc::channel();
        pool.submit(Some(Lane(1)), move || Ok(released.recv().unwrap()));
        pool.submit(Some(Lane(1)), || Ok(2));
        pool.submit(Some(Lane(2)), move || Ok(release.send(1).map(|()| 3).unwrap()));
        assert_eq!(results(&mut pool).len(), 3);
    }
}
