//! Writes what a touchscreen says as an evemu recording.

use std::io::{self, Write};
use std::os::fd::{AsFd, BorrowedFd};
use std::path::Path;

use anyhow::{anyhow, bail};
use evdev::{AbsoluteAxisCode as Abs, KeyCode};

use super::folder::Entry;
use super::node::{self, Node, Stream};
use crate::base::time::Timestamp;
use crate::input::raw::{RawEvent, Report};
use crate::input::recording::{write_description, write_event};

pub(crate) struct Recorder {
    node: Node,
    /// What has yet to be written.
    pending: Vec<RawEvent>,
    /// The axes at the start. A finger that lands where the last one lifted repeats none of them.
    prelude: Vec<Report>,
    start: Option<Timestamp>,
}

impl Recorder {
    /// Refuses anything but a touchscreen, and one that would stay silent.
    pub fn open(path: &Path) -> anyhow::Result<Self> {
        let shown = path.display();
        let entry = Entry::at(path).map_err(|error| anyhow!("cannot open {shown}: {error}"))?;
        let mut node = Node::open(path).map_err(|error| anyhow!(entry.explain(&error)))?;
        if node.description.protocol().is_none() {
            bail!(
                "{shown} is not a touchscreen (its kind: {}). Only touchscreens are recorded, so that a recording \
                 never holds what someone typed; `touchchain devices` lists them",
                node.description.kind()
            );
        }
        if node.is_taken() {
            bail!(
                "another program has grabbed {shown}, so the recording would be empty. If that is the daemon, stop \
                 it with `sudo systemctl stop touchchain`, or set `grab = false` under [touch] and restart it"
            );
        }
        node.hear_only(node::buttons())?;
        let state = node.snapshot()?;
        let is_news = |report: &Report| match *report {
            Report::Axis(Abs::ABS_MT_TRACKING_ID, _) => false,
            Report::Axis(axis, value) => axis == Abs::ABS_MT_SLOT || value != 0,
            _ => false,
        };
        let mut prelude: Vec<Report> = state.axis_reports().filter(is_news).collect();
        // Of several slots chosen in a row, only the last matters.
        prelude.reverse();
        prelude
            .dedup_by(|a, b| [a, b].iter().all(|report| matches!(report, Report::Axis(Abs::ABS_MT_SLOT, _))));
        prelude.reverse();
        Ok(Self { node, pending: Vec::new(), prelude, start: None })
    }

    pub fn name(&self) -> &str {
        &self.node.description.name
    }

    pub fn write_header(&self, out: &mut impl Write) -> io::Result<()> {
        write_description(out, &self.node.description)
    }

    /// Takes what the device has queued. An error means that it is gone.
    pub fn read(&mut self) -> io::Result<()> {
        if self.node.read(|event| self.pending.push(event))? == Stream::Overflowed {
            let state = self.node.snapshot()?;
            let lift = (!state.is_down(KeyCode::BTN_TOUCH)).then_some(Report::Key(KeyCode::BTN_TOUCH, 0));
            let gap = [Report::Overflow, Report::EndOfFrame].into_iter();
            let reports = gap.chain(state.axis_reports()).chain(lift).chain([Report::EndOfFrame]);
            let time = Timestamp::now();
            self.pending.extend(reports.map(|report| RawEvent { time, report }));
        }
        Ok(())
    }

    /// Writes what has been read, and returns how many frames that was.
    pub fn write_events(&mut self, out: &mut impl Write) -> io::Result<usize> {
        let mut frames = 0;
        for event in self.pending.drain(..) {
            let elapsed = event.time - *self.start.get_or_insert(event.time);
            // As in the files of evemu-record, the first event is one microsecond in.
            let elapsed = elapsed + std::time::Duration::from_micros(1);
            if !self.prelude.is_empty() {
                let mut prelude = self.prelude.drain(..).chain([Report::EndOfFrame]);
                prelude.try_for_each(|report| write_event(out, elapsed, report))?;
            }
            write_event(out, elapsed, event.report)?;
            frames += usize::from(event.report == Report::EndOfFrame);
        }
        Ok(frames)
    }
}

impl AsFd for Recorder {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.node.as_fd()
    }
}
