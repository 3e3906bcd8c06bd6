//! The `[lock]` table. It is read even from a file that is broken, since a mistake must not open a panel.

use std::fmt;
use std::time::Duration;

use base64::prelude::{BASE64_STANDARD, Engine};
use ring::digest::{SHA256, digest};
use serde::{Deserialize, Serialize};

use super::values::WEEK_SECONDS;
use crate::base::text_file::TextFile;
use crate::scene::expression::Format;
use crate::scene::keys::{Document, Field, Reader, Schema, Table, shape};

/// A `[lock]` table has four keys, and may have comments between them.
const MOST_SALVAGED_LINES: usize = 64;

#[derive(Clone, Debug)]
pub(in crate::scene) struct LockSpec {
    pub policy: LockPolicy,
    pub title: Option<String>,
}

/// What opens a panel, and when it locks.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct LockPolicy {
    /// None if it could not be read. Only the owner's shell opens the lock then.
    pub pin: Option<Pin>,
    pub at_start: bool,
    /// With no input for this long, the panel locks.
    pub after: Option<Duration>,
}

/// A digest, so that the digits are nowhere to be printed by mistake. It is no defence against a search.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Pin {
    digits: u8,
    sha256: String,
}

impl Pin {
    pub fn new(text: &str) -> Option<Self> {
        let is_pin = (4..=12).contains(&text.len()) && text.bytes().all(|byte| byte.is_ascii_digit());
        let sha256 = BASE64_STANDARD.encode(digest(&SHA256, format!("touchchain lock {text}").as_bytes()));
        is_pin.then_some(Self { digits: text.len() as u8, sha256 })
    }

    pub fn digits(&self) -> usize {
        self.digits.into()
    }
}

impl fmt::Debug for Pin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Pin").finish_non_exhaustive()
    }
}

impl LockPolicy {
    /// For a lock of which nothing is known but that there is one.
    pub const SEALED: Self = Self { pin: None, at_start: true, after: None };
}

impl LockSpec {
    pub(super) fn read(table: &Table) -> Option<Self> {
        let policy = policy(table);
        let title = table.read("title", shape::text(), "what the lock screen says");
        if table.finish("lock key") && policy.pin.is_none() {
            table.complain(&[], "a lock needs a `pin` of 4 to 12 digits in quotes");
        }
        policy.pin.is_some().then_some(Self { policy, title })
    }

    /// As much of the lock as can be made out in a file that does not load.
    pub(super) fn salvage(source: &TextFile) -> Option<Self> {
        let lines: Vec<&str> = from_the_lock_on(source.text()).take(MOST_SALVAGED_LINES).collect();
        // The longest run that is TOML has all the keys above the mistake, wherever that is.
        let runs = (1..=lines.len()).rev().map(|count| lines[..count].join("\n"));
        let readable = runs.filter(|text| text.len() <= 1 << 16).find_map(|text| {
            let document = Document::parse(TextFile::new("", text), Default::default(), Format::One).ok()?;
            let reader = Reader::new(Default::default());
            Some(policy(&document.table(&reader).field("lock")?.table().ok()?))
        });
        let policy = readable.or((!lines.is_empty()).then_some(LockPolicy::SEALED))?;
        Some(Self { policy, title: None })
    }
}

/// It starts at `[lock]`, or above the first table at `lock = { ... }` or `lock.pin = ...`.
fn from_the_lock_on(text: &str) -> impl Iterator<Item = &str> {
    let mut is_at_the_top = true;
    text.lines().skip_while(move |line| {
        let bare: String = line.chars().filter(|mark| !" \t\"'".contains(*mark)).take(8).collect();
        is_at_the_top &= !bare.starts_with('[');
        let is_key = is_at_the_top && (bare.starts_with("lock={") || bare.starts_with("lock."));
        !(is_key || bare == "[lock" || bare.starts_with("[lock]"))
    })
}

fn policy(table: &Table) -> LockPolicy {
    LockPolicy {
        pin: table
            .allow("pin", Schema::Text, "4 to 12 digits, in quotes")
            .and_then(Field::as_str)
            .and_then(Pin::new),
        at_start: table.read("at_start", shape::flag(), "the panel starts locked (true)").unwrap_or(true),
        after: table.read(
            "after",
            shape::seconds(1.0..=WEEK_SECONDS),
            "it locks after this long with no input (never)",
        ),
    }
}
