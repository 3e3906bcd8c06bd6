//! Format 2 described from its readers: for editors as a JSON Schema, and for people as a page of the manual.

#[cfg(test)]
pub(super) mod page;
mod schema;

pub(crate) use schema::json_schema;
