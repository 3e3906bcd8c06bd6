//! What the running daemon has learned of its touchscreens. Only it can know, since it holds their events.

use std::path::Path;

use serde_json::Value;

use super::devices::Daemon;
use super::report::Finding;
use crate::links::{Client, Reply, Request};

pub(super) fn touchscreens(socket: Option<&Path>, daemon: Daemon) -> Vec<Finding> {
    match Client::connect(socket).and_then(|mut client| client.ask(&Request::Status)) {
        Ok(Reply::Status(status)) => {
            status["inputs"].as_array().into_iter().flatten().flat_map(judge).collect()
        }
        Err(error) if daemon == Daemon::Running || socket.is_some() => {
            vec![Finding::Note(format!("not checked, since the daemon cannot be asked: {error}"))]
        }
        _ => vec![Finding::Note("not checked: it is counted while the daemon runs".into())],
    }
}

fn judge(input: &Value) -> Vec<Finding> {
    let Some(contacts) = input["noise"]["contacts"].as_u64() else { return Vec::new() };
    let hints = input["hints"].as_array().into_iter().flatten().filter_map(Value::as_str);
    let mut findings: Vec<_> = hints.map(|hint| Finding::Note(hint.replace(". ", ".\n"))).collect();
    if findings.is_empty() {
        findings.push(Finding::Fine(format!("{} is quiet; contacts so far: {contacts}", input["name"])));
    }
    findings
}
