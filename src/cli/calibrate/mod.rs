//! Calibrating a touchscreen: targets, a fit to its raw values, and a touch that proves the fit.

pub(super) mod command;
mod procedure;
mod sheet;
#[cfg(test)]
mod tests;

use std::io;
use std::os::unix::fs::{MetadataExt, lchown};
use std::path::{Path, PathBuf};
use std::time::Duration;

use self::procedure::{Failure, Procedure, Step};
use self::sheet::Sheet;
use crate::base::time::Timestamp;
use crate::base::trace::Trace;
use crate::hid::HidEvent;
use crate::input::{Role, TouchMode};
use crate::runtime::host::{HostConfig, HostError, IdleConfig, Solo, Venue};
use crate::ui::Handle;

/// Long enough to read the last screen.
const FAREWELL: Duration = Duration::from_millis(1500);

#[derive(Debug, thiserror::Error)]
pub(crate) enum CalibrateError {
    #[error(transparent)]
    Host(#[from] HostError),
    #[error("{0}")]
    NoTouchscreen(String),
    #[error("{0}. Nothing was changed")]
    Failed(Failure),
    #[error("interrupted. Nothing was changed")]
    Interrupted,
    #[error("cannot save the calibration: {0}. Nothing was changed")]
    Save(io::Error),
}

/// Takes the display until the calibration is confirmed or given up, and returns the file that holds it.
pub(crate) fn run(config: &HostConfig, confirmation_time: Duration) -> Result<PathBuf, CalibrateError> {
    // A screen that blanked would swallow a touch.
    let config = HostConfig { idle: IdleConfig::default(), ..config.clone() };
    let mut solo = Solo::new(&config, Venue::FreeDisplay, Trace::off())?;
    require_touchscreen(&mut solo)?;
    let procedure = Procedure::new(solo.host().viewport(), confirmation_time, Timestamp::now());
    let window = solo.stage.window_mut();
    let sheet = window.add(window.root(), sheet_of(&procedure, Timestamp::now()));
    let mut session = Session { solo, procedure, sheet, mode: TouchMode::Normal, confirmation_time };

    let outcome = loop {
        session.take_input();
        match session.procedure.step() {
            Step::Confirmed { device, calibration } => {
                let saved = session.solo.host().inputs.save_calibration(device, calibration);
                break Ok(saved.map_err(CalibrateError::Save)?);
            }
            Step::Failed(failure) => break Err(CalibrateError::Failed(failure)),
            _ if session.solo.host().should_stop() => return Err(CalibrateError::Interrupted),
            _ => session.show_until(session.next_tick())?,
        }
    };
    if let (Ok(file), Some(state_folder)) = (&outcome, &config.input.state_folder) {
        hand_over(file, state_folder);
    }
    let end = Timestamp::now() + FAREWELL;
    while Timestamp::now() < end && !session.solo.host().should_stop() {
        session.show_until(end)?;
        session.take_input();
    }
    outcome
}

struct Session {
    solo: Solo,
    procedure: Procedure,
    sheet: Handle<Sheet>,
    mode: TouchMode,
    confirmation_time: Duration,
}

impl Session {
    fn take_input(&mut self) {
        while let Some(input) = self.solo.next_input() {
            // Touches that were decoded for the step before have positions of the wrong kind.
            if let (HidEvent::Hand(hand), true) = (input, self.mode == self.procedure.touch_mode()) {
                self.procedure.touch(&hand);
            }
        }
        let (host, now) = (self.solo.host(), Timestamp::now());
        if host.viewport() != self.procedure.viewport() && self.procedure.touch_mode() != TouchMode::Normal {
            self.procedure = Procedure::new(host.viewport(), self.confirmation_time, now);
        }
        self.procedure.advance(now);
        let mode = self.procedure.touch_mode();
        if std::mem::replace(&mut self.mode, mode) != mode {
            host.inputs.set_touch_mode(mode, now);
        }
    }

    /// When the countdown next changes.
    fn next_tick(&self) -> Timestamp {
        let deadline = self.procedure.deadline();
        deadline - Duration::from_secs((deadline - Timestamp::now()).as_secs())
    }

    fn show_until(&mut self, time: Timestamp) -> Result<(), HostError> {
        let sheet = sheet_of(&self.procedure, Timestamp::now());
        let window = self.solo.stage.window_mut();
        window.set_frame(self.sheet, window.bounds(window.root()));
        if window.get(self.sheet) != Some(&sheet) {
            window.update(self.sheet, |shown, _| *shown = sheet);
        }
        Ok(self.solo.draw_and_sleep(Some(time))?)
    }
}

fn sheet_of(procedure: &Procedure, now: Timestamp) -> Sheet {
    let seconds_left = (procedure.deadline() - now).as_secs_f32().ceil() as u64;
    Sheet { step: procedure.step(), is_touched: procedure.is_touched(), seconds_left }
}

fn require_touchscreen(solo: &mut Solo) -> Result<(), CalibrateError> {
    let devices = solo.host().inputs.devices();
    if devices.iter().any(|device| device.roles.contains(&Role::Touch) && device.problem.is_none()) {
        return Ok(());
    }
    let problem = devices.into_iter().find_map(|device| device.problem);
    let none = || "no touchscreen was found; `touchchain doctor` says what to check".into();
    Err(CalibrateError::NoTouchscreen(problem.unwrap_or_else(none)))
}

/// After `sudo`, the file and its folder are root's, and the service might not be able to read them.
fn hand_over(file: &Path, state_folder: &Path) {
    let Ok(owner) = state_folder.metadata() else { return };
    for path in file.ancestors().take_while(|&path| path != state_folder) {
        // Only root may, and only root needs to.
        let _ = lchown(path, Some(owner.uid()), Some(owner.gid()));
    }
}
