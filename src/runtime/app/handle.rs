use std::io;
use std::ops::ControlFlow;
use std::sync::mpsc::{self, Receiver};

use calloop::LoopHandle;
use calloop::channel::{Channel, Event, Sender, channel};

use crate::ui::Window;

pub(crate) enum Job {
    Update(Box<dyn FnOnce(&mut Window) + Send>),
    Quit,
}

/// Reaches a running [`App`](super::App), or a [`Harness`](crate::testing::Harness), from any thread.
///
/// ```no_run
/// use touchchain::App;
/// use touchchain::widgets::Label;
///
/// let app = App::new("lines");
/// let handle = app.handle();
/// app.run(|window| {
///     let label = window.add(window.root(), Label::new(""));
///     std::thread::spawn(move || {
///         for line in std::io::stdin().lines().map_while(Result::ok) {
///             handle.update(move |window| {
///                 window.update(label, |label, _| label.set_text(line));
///             });
///         }
///         handle.quit();
///     });
/// })?;
/// # Ok::<(), touchchain::AppError>(())
/// ```
#[derive(Clone)]
pub struct AppHandle(Sender<Job>);

impl AppHandle {
    pub(crate) fn new() -> (Self, Channel<Job>) {
        let (sender, jobs) = channel();
        (Self(sender), jobs)
    }

    /// Wakes the app and runs `work` on its thread, after all work sent before. It does not wait.
    ///
    /// Returns false if the app has ended.
    pub fn update(&self, work: impl FnOnce(&mut Window) + Send + 'static) -> bool {
        self.0.send(Job::Update(Box::new(work))).is_ok()
    }

    /// Makes [`App::run`](super::App::run) return, after all work sent before.
    pub fn quit(&self) {
        let _ = self.0.send(Job::Quit);
    }
}

/// The jobs that have woken the loop.
pub(crate) struct Inbox(Receiver<Job>);

impl Inbox {
    pub fn new<S>(handle: &LoopHandle<'static, S>, jobs: Channel<Job>) -> io::Result<Self> {
        let (arrivals, inbox) = mpsc::channel();
        let inserted = handle.insert_source(jobs, move |event, (), _| {
            if let Event::Msg(job) = event {
                let _ = arrivals.send(job);
            }
        });
        inserted.map_err(|error| error.error)?;
        Ok(Self(inbox))
    }

    /// Breaks if the app is to quit.
    pub fn run(&self, window: &mut Window) -> ControlFlow<()> {
        for job in self.0.try_iter() {
            let Job::Update(work) = job else { return ControlFlow::Break(()) };
            work(window);
        }
        ControlFlow::Continue(())
    }
}
