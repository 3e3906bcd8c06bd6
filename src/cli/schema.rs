use super::output::print;
use crate::scene::json_schema;

pub(super) fn run() -> anyhow::Result<()> {
    Ok(print(format!("{:#}\n", json_schema()).as_bytes())?)
}
