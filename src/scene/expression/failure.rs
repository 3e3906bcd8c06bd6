//! Why a formula has no result.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use super::{Data, Name, Site};
use crate::base::text_file::Diagnostic;

pub(super) type Outcome<T = Data> = Result<T, Failure>;

/// Unknown, with no one value to blame.
pub(super) const UNKNOWN: Failure = Failure::Unknown(None);

#[derive(Clone, Debug)]
pub(in crate::scene) enum Failure {
    /// With the value or the path that was unknown, where one is to blame.
    Unknown(Option<Name>),
    Fault(Fault),
}

impl Failure {
    pub fn into_fault(self) -> Option<Fault> {
        if let Self::Fault(fault) = self { Some(fault) } else { None }
    }
}

/// A mistake in a formula, or a limit that it has passed.
#[derive(Clone)]
pub(in crate::scene) struct Fault(Arc<Details>);

#[derive(Clone)]
struct Details {
    cause: String,
    /// Filled in on the way out, by the innermost part of the formula that has a place in a file.
    place: Option<(Arc<dyn Site>, Span)>,
}

/// Bytes of a formula's source.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

impl From<Range<usize>> for Span {
    fn from(range: Range<usize>) -> Self {
        let narrow = |offset| u32::try_from(offset).unwrap_or(u32::MAX);
        Self { start: narrow(range.start), end: narrow(range.end) }
    }
}

impl Fault {
    pub(super) fn new(cause: impl Into<String>) -> Self {
        Self(Arc::new(Details { cause: cause.into(), place: None }))
    }

    pub(super) fn at(mut self, site: Option<&Arc<dyn Site>>, span: Span) -> Self {
        if let (None, Some(site)) = (&self.0.place, site) {
            Arc::make_mut(&mut self.0).place = Some((site.clone(), span));
        }
        self
    }

    /// Slow, so it is for one that is reported.
    pub fn diagnostic(&self) -> Diagnostic {
        match &self.0.place {
            Some((site, span)) => site.blame(span.range(), self.cause()),
            None => Diagnostic::in_file("scene", self.cause()),
        }
    }

    pub fn cause(&self) -> &str {
        &self.0.cause
    }

    /// Each limit is called that in its message.
    pub fn is_of_a_limit(&self) -> bool {
        self.cause().contains(" limit ")
    }

    /// The site's address and the span's start, to report each once.
    pub fn identity(&self) -> (usize, usize) {
        self.0.place.as_ref().map_or((0, 0), |(site, span)| (Arc::as_ptr(site).addr(), span.range().start))
    }
}

impl fmt::Debug for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?} at {:?}", self.cause(), self.0.place.as_ref().map(|(_, span)| span.range()))
    }
}

pub(super) fn fault(cause: impl Into<String>) -> Failure {
    Failure::Fault(Fault::new(cause))
}

/// `None` for what is unknown. A fault stays one.
pub(super) fn if_known<T>(outcome: Outcome<T>) -> Outcome<Option<T>> {
    match outcome {
        Err(Failure::Unknown(_)) => Ok(None),
        other => other.map(Some),
    }
}
