//! What the filter dropped or joined: one case at a time, and counted.

use std::fmt;
use std::time::Duration;

use serde::Serialize;

use crate::base::time::Timestamp;
use crate::base::trace::{Rounded, Trace};
use crate::geometry::Point;
use crate::hid::TouchId;

/// A panel is noisy from this many cases on, if there is one for every so many contacts.
const FEWEST_NOISY_CASES: u64 = 3;
const CONTACTS_PER_NOISY_CASE: u64 = 20;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Noise {
    /// When the filter decided.
    pub time: Timestamp,
    pub(super) contact: TouchId,
    pub(super) position: Point,
    pub(super) cause: Cause,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Cause {
    /// A whole contact, which was too short.
    Brief {
        lasted: Duration,
        limit: Duration,
        landing: Landing,
    },
    /// A whole contact, which had no sample to believe.
    Unplaced,
    /// A contact that continues a touch.
    Dropout {
        touch: TouchId,
        gap: Duration,
    },
    /// A contact that would continue a touch, had another finger not ended that.
    Echo {
        touch: TouchId,
        gap: Duration,
    },
    Spike,
    Rail,
}

/// What a device said of the place where a contact landed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::input) enum Landing {
    Placed,
    /// Nothing: it is where the last one was, or has no place.
    Bare,
}

impl Noise {
    /// While it is powered down, the 10" display tells of a real touch by such a contact, and by nothing else.
    pub fn could_be_a_knock(&self) -> bool {
        matches!(self.cause, Cause::Brief { landing: Landing::Bare, .. })
    }

    pub(in crate::input) fn trace(&self, trace: &Trace) {
        #[derive(Serialize)]
        struct Line {
            id: TouchId,
            kind: &'static str,
            outcome: &'static str,
            #[serde(skip_serializing_if = "Option::is_none")]
            touch: Option<TouchId>,
            x: Rounded,
            y: Rounded,
            reason: String,
        }
        if !trace.shows(self.contact) {
            return;
        }
        let (kind, outcome, touch) = match self.cause {
            Cause::Brief { .. } | Cause::Unplaced => ("phantom", "dropped", None),
            Cause::Dropout { touch, .. } => ("dropout", "joined", Some(touch)),
            Cause::Echo { touch, .. } => ("dropout", "dropped", Some(touch)),
            Cause::Spike => ("spike", "dropped", None),
            Cause::Rail => ("railed", "dropped", None),
        };
        let (x, y, reason) = (Rounded(self.position.x), Rounded(self.position.y), self.cause.to_string());
        trace.write("noise", self.time, Line { id: self.contact, kind, outcome, touch, x, y, reason });
    }
}

impl fmt::Display for Cause {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let ms = |time: Duration| time.as_micros() as f64 / 1000.0;
        match *self {
            Self::Brief { lasted, limit, .. } => {
                write!(f, "it lasted {} ms, and shortest_contact is {} ms", ms(lasted), ms(limit))
            }
            Self::Unplaced => f.write_str("its samples were on the sensor's rail, or disagreed"),
            Self::Dropout { touch, gap } => {
                write!(f, "it landed where touch {} had lifted {} ms before", touch.0, ms(gap))
            }
            Self::Echo { touch, gap } => write!(
                f,
                "it landed where touch {} had lifted {} ms before, and another finger had ended that touch",
                touch.0,
                ms(gap)
            ),
            Self::Spike => f.write_str("it was far from the finger's path, and no later sample bore it out"),
            Self::Rail => f.write_str("it was at the very end of the sensor's range"),
        }
    }
}

/// A touchscreen's counts since it was opened.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
pub(crate) struct NoiseTally {
    pub contacts: u64,
    /// The touches that have come and gone.
    pub touches: u64,
    pub phantoms: u64,
    pub dropouts: u64,
    pub spikes: u64,
    pub railed: u64,
}

impl NoiseTally {
    pub(super) fn count(&mut self, cause: Cause) {
        *match cause {
            Cause::Brief { .. } | Cause::Unplaced => &mut self.phantoms,
            Cause::Dropout { .. } | Cause::Echo { .. } => &mut self.dropouts,
            Cause::Spike => &mut self.spikes,
            Cause::Rail => &mut self.railed,
        } += 1;
    }

    pub fn is_noisy(&self) -> bool {
        let cases = self.phantoms + self.dropouts + self.spikes + self.railed;
        cases >= FEWEST_NOISY_CASES.max(self.contacts / CONTACTS_PER_NOISY_CASE)
    }

    /// What to tell the owner of a noisy panel.
    pub fn hint(&self) -> String {
        let Self { contacts, phantoms, dropouts, spikes, railed, .. } = *self;
        let counts =
            [(phantoms, "phantom"), (dropouts, "dropout"), (spikes, "spike"), (railed, "railed sample")];
        let words =
            |(count, noun): (u64, &str)| format!("{count} {noun}{}", if count == 1 { "" } else { "s" });
        let found: Vec<String> = counts.into_iter().filter(|&(count, _)| count > 0).map(words).collect();
        format!(
            "is noisy: in {} the filter met {}. If touches go astray or are lost, check \
             the power supply and the cable, and see [touch.filter] in the manual",
            words((contacts, "contact")),
            found.join(", ")
        )
    }
}
