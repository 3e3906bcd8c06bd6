//! What keeps a formula from stalling the panel, or filling its memory or its stack.

use super::failure::{Failure, fault};
use crate::base::value::Value;

/// Fuel for all that one change from outside sets off: about 0.3 s in a release build.
pub(in crate::scene) const WORK_FOR_ONE_CHANGE: u64 = 5_000_000;
/// One unit is about one operator, one item of a list, or `BYTES_FOR_ONE_FUEL` of text.
pub(super) const WORK_FOR_ONE_EVALUATION: u64 = 1_000_000;
pub(super) const BYTES_FOR_ONE_FUEL: usize = 16;

pub(super) const MOST_TOKENS: usize = 4096;
/// Of the tree, through parameters too.
pub(super) const DEEPEST_FORMULA: u16 = 100;
/// Of brackets, blocks and signs, for each of which the parser calls itself.
pub(super) const DEEPEST_SYNTAX: usize = 32;
pub(super) const MOST_BRANCHES: usize = 256;
pub(super) const DEEPEST_DATA: usize = 64;

pub(super) const LONGEST_RANGE: usize = 100_000;
pub(super) const LONGEST_TEXT_BYTES: usize = Value::LONGEST_JSON_BYTES;
/// Roomy enough for any document that a value can hold.
pub(super) const LARGEST_DATA_BYTES: usize = 8 * Value::LONGEST_JSON_BYTES;
/// Past this, format 1 leaves its placeholders empty.
pub(super) const FORMAT_1_CUT_BYTES: usize = 2 * Value::LONGEST_BYTES;

pub(super) fn too_deep(limit: impl Into<usize>) -> String {
    format!("this is over the nesting limit of {} levels", limit.into())
}

pub(super) fn too_large(limit: usize) -> Failure {
    fault(format!("the result is over the size limit of {limit} bytes"))
}

pub(super) fn check_length(bytes: usize) -> Result<(), Failure> {
    if bytes > LONGEST_TEXT_BYTES { Err(too_large(LONGEST_TEXT_BYTES)) } else { Ok(()) }
}
