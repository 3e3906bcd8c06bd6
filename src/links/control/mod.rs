//! The control socket: JSON lines over a Unix socket, as docs/control-socket.md describes.

mod address;
mod client;
mod connection;
mod protocol;
mod server;
#[cfg(test)]
mod tests;

pub(crate) use address::connect;
pub(crate) use client::Client;
pub(super) use protocol::Notice;
pub(crate) use protocol::{Reply, Request};
pub(super) use server::Server;

/// Names one connection, and is never used for another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct ClientId(pub(super) u64);
