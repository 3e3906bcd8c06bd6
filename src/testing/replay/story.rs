//! A trace in words: where each touch went, and what never became one.

use std::collections::HashMap;

use serde_json::Value;

/// One line for each thing that a person would want to know.
pub(crate) fn story(trace: &str) -> serde_json::Result<String> {
    let mut told: Vec<Option<String>> = Vec::new();
    // A drag changes its value many times, and the last is the one to tell.
    let mut last_changes = HashMap::new();
    for line in trace.lines() {
        let line: Value = serde_json::from_str(line)?;
        let view = line["view"].as_str().unwrap_or_default().to_owned();
        if line["type"] == "action" && line.get("value").is_some() {
            if let Some(overtaken) = last_changes.insert(view, told.len()) {
                told[overtaken] = None;
            }
        } else if line["phase"] == "ended" {
            last_changes.remove(&view);
        }
        let time = line["t"].as_f64().unwrap_or_default();
        told.extend(tell(&line).map(|words| Some(format!("{time:6.3} s  {words}\n"))));
    }
    Ok(told.into_iter().flatten().collect())
}

fn tell(line: &Value) -> Option<String> {
    let word = |key: &str| line[key].as_str().unwrap_or_default();
    let (id, view) = (&line["id"], word("view"));
    Some(match (word("type"), word("phase")) {
        ("noise", _) => {
            let (kind, outcome) = (word("kind"), word("outcome"));
            let subject = if matches!(kind, "spike" | "railed") { "a sample of contact" } else { "contact" };
            format!(
                "{subject} {id} at {},{} was {outcome} ({kind}): {}",
                line["x"],
                line["y"],
                word("reason")
            )
        }
        ("touch", "began") => {
            let chain: Vec<&str> = line["chain"].as_array()?.iter().filter_map(Value::as_str).collect();
            let fate = if line["handled_by"].is_null() { "dropped" } else { "handled" };
            format!("touch {id} began on {view}: {} ({fate})", chain.join(" -> "))
        }
        ("touch", "ended") => format!("touch {id} ended on {view}"),
        ("touch", "cancelled") => format!("touch {id} was cancelled on {view}: {}", word("reason")),
        ("withheld", _) => format!("touch {id} never reached {view}: {}", word("reason")),
        ("gesture", _) if word("state") == "began" => format!("  {} began on {view}", word("gesture")),
        ("action", _) => {
            let value = line.get("value").map(|value| format!(" = {value}")).unwrap_or_default();
            format!("  {view} fired {}{value}", word("event"))
        }
        _ => return None,
    })
}
