use std::{fmt, io};

use crate::base::text_file::Diagnostic;
use crate::runtime::host::HostError;
use crate::scene::SceneError;
use crate::shell::ClientError;

/// Why an [`App`](super::App) could not run. The message names the fix.
#[derive(thiserror::Error)]
#[error("{0}")]
pub struct AppError(Cause);

/// The same as the message, since this is what a `main` that returns the error prints.
impl fmt::Debug for AppError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl AppError {
    pub(super) fn new(cause: Cause) -> Self {
        Self(cause)
    }
}

impl From<SceneError> for AppError {
    fn from(error: SceneError) -> Self {
        Self(Cause::Scene(error))
    }
}

#[derive(Debug, thiserror::Error)]
pub(super) enum Cause {
    /// Its message already says what was being done.
    #[error("{0}")]
    Explained(io::Error),
    #[error(transparent)]
    Daemon(#[from] ClientError),
    #[error("no daemon is running, and {0}")]
    Devices(#[from] HostError),
    #[error(transparent)]
    Config(#[from] Diagnostic),
    #[error(transparent)]
    Scene(SceneError),
    #[error("the event loop failed: {0}")]
    Loop(#[from] io::Error),
}
