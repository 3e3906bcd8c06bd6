//! The lines that cross the control socket, in both directions.

use std::collections::HashMap;

use base64::prelude::{BASE64_STANDARD, Engine};
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::value::RawValue;
use serde_json::{Value as Json, json};

use crate::base::text_file::unknown_name;
use crate::base::value::Value;
use crate::base::wiring::Origin;
use crate::geometry::Point;
use crate::links::feeds::{check_length, compact};

const VERSION: u64 = 1;
const LONGEST_NAME_BYTES: usize = 256;
const COMMANDS: [&str; 12] = [
    "set",
    "get",
    "tap",
    "screenshot",
    "watch",
    "status",
    "views",
    "launch",
    "home",
    "reload",
    "unlock",
    "app",
];

/// What a client wants of the daemon.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Request {
    Set {
        name: String,
        value: Value,
    },
    Get {
        name: String,
    },
    /// In scene points.
    Tap(Point),
    Screenshot,
    Status,
    Views,
    Launch {
        app: String,
    },
    Home,
    Reload,
    Unlock,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Reply {
    Done,
    Value(Value),
    /// A PNG file. The client saves it, so the daemon never writes where a client says.
    Screenshot(Vec<u8>),
    Status(Json),
    Views(Json),
}

/// A line from a client: a request, or one of the two that change what the connection is for.
#[derive(Debug, PartialEq)]
pub(super) enum Command {
    Ask(Request),
    Watch,
    App { name: String },
}

/// A line for the clients that watch.
#[derive(Serialize)]
#[serde(tag = "type", rename_all = "lowercase")]
pub(in crate::links) enum Notice<'a> {
    Action {
        action: &'a str,
        view: &'a str,
        #[serde(skip_serializing_if = "Option::is_none")]
        value: Option<&'a Value>,
        /// Only where no finger set it off.
        #[serde(skip_serializing_if = "Option::is_none")]
        origin: Option<&'static str>,
    },
    Value {
        name: &'a str,
        value: &'a Value,
        origin: &'static str,
    },
    Unknown {
        name: &'a str,
    },
}

impl From<Origin> for &'static str {
    fn from(origin: Origin) -> Self {
        match origin {
            Origin::Local => "panel",
            Origin::Outside => "outside",
        }
    }
}

fn line(body: impl Serialize) -> Vec<u8> {
    #[derive(Serialize)]
    struct Versioned<T> {
        version: u64,
        #[serde(flatten)]
        body: T,
    }
    // Only a map whose keys are not text could fail.
    let mut line = serde_json::to_vec(&Versioned { version: VERSION, body }).unwrap_or_default();
    line.push(b'\n');
    line
}

/// The fields of a line whose version is ours. They stay text until they are asked for, since a long list would
/// take many times its size as a tree.
pub(super) struct Fields(HashMap<String, Box<RawValue>>);

impl Fields {
    pub fn parse(line: &[u8]) -> Result<Self, String> {
        let fields = serde_json::from_slice(line).map(Self).map_err(|error| match error.is_data() {
            true => "expected one JSON object on each line".into(),
            false => format!("expected one JSON object on each line: {error}"),
        })?;
        match fields.get("version") {
            Some(VERSION) => Ok(fields),
            Some(other) => Err(format!("the line has version {other}, and this touchchain speaks {VERSION}")),
            None => Err(format!("expected \"version\":{VERSION} on each line")),
        }
    }

    fn get<T: DeserializeOwned>(&self, key: &str) -> Option<T> {
        serde_json::from_str(self.0.get(key)?.get()).ok()
    }

    fn name(&self, key: &str) -> Result<String, String> {
        match self.get::<String>(key) {
            Some(name) if name.len() > LONGEST_NAME_BYTES => {
                Err(format!("`{key}` is over the length limit of {LONGEST_NAME_BYTES} bytes"))
            }
            Some(name) if !name.is_empty() && !name.contains(char::is_control) => Ok(name),
            _ => Err(format!("expected `{key}`, a string that is not empty and has no control characters")),
        }
    }

    fn coordinate(&self, key: &str) -> Result<f32, String> {
        let number = self.get::<f64>(key).map(|number| number as f32);
        number.filter(|number| number.is_finite()).ok_or_else(|| format!("expected `{key}`, a number"))
    }

    /// An array or an object becomes its text.
    fn value(&self) -> Result<Value, String> {
        let nested = self.0.get("value").map(|raw| raw.get()).filter(|json| json.starts_with(['[', '{']));
        let value = nested.and_then(compact).map(Value::from).or_else(|| self.get("value"));
        value.ok_or_else(|| "expected `value`: true, false, a number, a string, an array or an object".into())
    }

    /// What the daemon complains of, if this line is a refusal.
    pub fn refusal(&self) -> Option<String> {
        let error = || self.get("error").unwrap_or_else(|| "the daemon gave no reason".into());
        (self.get("ok") == Some(false)).then(error)
    }

    pub fn into_command(self) -> Result<Command, String> {
        Ok(Command::Ask(match self.name("command")?.as_str() {
            "set" => {
                let (name, value) = (self.name("name")?, self.value()?);
                check_length(&value).map_err(|why| why.to_string())?;
                Request::Set { name, value }
            }
            "get" => Request::Get { name: self.name("name")? },
            "tap" => Request::Tap(Point::new(self.coordinate("x")?, self.coordinate("y")?)),
            "screenshot" => Request::Screenshot,
            "status" => Request::Status,
            "launch" => Request::Launch { app: self.name("app")? },
            "views" => Request::Views,
            "unlock" => Request::Unlock,
            "home" => Request::Home,
            "reload" => Request::Reload,
            "watch" => return Ok(Command::Watch),
            "app" => return Ok(Command::App { name: self.name("name")? }),
            other => return Err(unknown_name("command", other, COMMANDS)),
        }))
    }

    pub fn into_reply(self) -> Result<Reply, String> {
        if let Some(error) = self.refusal() {
            Err(error)
        } else if let Some(png) = self.get::<String>("png") {
            let png = BASE64_STANDARD.decode(png);
            png.map(Reply::Screenshot).map_err(|error| format!("the screenshot came damaged: {error}"))
        } else if let Some(status) = self.get("status") {
            Ok(Reply::Status(status))
        } else if let Some(views) = self.get("views") {
            Ok(Reply::Views(views))
        } else if self.0.contains_key("value") {
            self.value().map(Reply::Value)
        } else {
            Ok(Reply::Done)
        }
    }
}

pub(super) fn watch_line() -> Vec<u8> {
    line(json!({ "command": "watch" }))
}

pub(super) fn request_line(request: &Request) -> Vec<u8> {
    line(match request {
        Request::Set { name, value } => json!({ "command": "set", "name": name, "value": value }),
        Request::Get { name } => json!({ "command": "get", "name": name }),
        Request::Tap(point) => json!({ "command": "tap", "x": point.x, "y": point.y }),
        Request::Screenshot => json!({ "command": "screenshot" }),
        Request::Status => json!({ "command": "status" }),
        Request::Launch { app } => json!({ "command": "launch", "app": app }),
        Request::Views => json!({ "command": "views" }),
        Request::Unlock => json!({ "command": "unlock" }),
        Request::Home => json!({ "command": "home" }),
        Request::Reload => json!({ "command": "reload" }),
    })
}

pub(super) fn reply_line(reply: Result<Reply, String>) -> Vec<u8> {
    line(match reply {
        Ok(Reply::Done) => json!({ "ok": true }),
        Ok(Reply::Value(value)) => json!({ "ok": true, "value": value }),
        Ok(Reply::Screenshot(png)) => json!({ "ok": true, "png": BASE64_STANDARD.encode(png) }),
        Ok(Reply::Status(status)) => json!({ "ok": true, "status": status }),
        Ok(Reply::Views(views)) => json!({ "ok": true, "views": views }),
        Err(error) => json!({ "ok": false, "error": error }),
    })
}

pub(super) fn notice_line(notice: &Notice<'_>) -> Vec<u8> {
    line(notice)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::links::rig::json_list;

    fn command(line: impl AsRef<[u8]>) -> Result<Command, String> {
        Fields::parse(line.as_ref())?.into_command()
    }

    #[test]
    fn every_request_and_reply_survives_the_trip() {
        let requests = [
            Request::Set { name: "a".into(), value: "two\nlines \"{b}\"".into() },
            Request::Set { name: "a".into(), value: (-0.5).into() },
            Request::Get { name: "a".into() },
            Request::Tap(Point::new(-1.5, 0.1)),
            Request::Launch { app: "paint".into() },
        ];
        let bare = [
            Request::Screenshot,
            Request::Status,
            Request::Views,
            Request::Home,
            Request::Reload,
            Request::Unlock,
        ];
        for request in requests.into_iter().chain(bare) {
            assert_eq!(command(request_line(&request)), Ok(Command::Ask(request)));
        }
        let replies = [
            Ok(Reply::Done),
            Ok(Reply::Value(false.into())),
            Ok(Reply::Screenshot((0..=255).collect())),
            Ok(Reply::Status(json!({ "foreground": null }))),
            Ok(Reply::Views(json!([{ "id": null }]))),
            Err("no".into()),
        ];
        for reply in replies {
            assert_eq!(Fields::parse(&reply_line(reply.clone())).unwrap().into_reply(), reply);
        }
    }

    fn set_to(json: &str) -> Result<Value, String> {
        match command(format!(r#"{{"version":1,"command":"set","name":"a","value": {json} }}"#))? {
            Command::Ask(Request::Set { value, .. }) => Ok(value),
            other => panic!("{other:?}"),
        }
    }

    #[test]
    fn an_array_or_an_object_is_set_as_its_text_with_its_order_and_its_digits() {
        assert_eq!(set_to("[1, 2]"), Ok("[1,2]".into()));
        assert_eq!(
            set_to(r#"{ "z": "a \" b \\", "a" : [ 89014103211118510720, 1.50 ] }"#),
            Ok(r#"{"z":"a \" b \\","a":[89014103211118510720,1.50]}"#.into())
        );
    }

    #[test]
    fn a_list_may_be_as_long_as_its_limit_as_an_array_or_as_a_string() {
        for spell in [str::to_owned, |list: &str| json!(list).to_string()] {
            let longest = json_list(Value::LONGEST_JSON_BYTES);
            assert!(set_to(&spell(&longest)) == Ok(longest.into()));
            assert!(set_to(&spell(&json_list(Value::LONGEST_JSON_BYTES + 1))).unwrap_err().contains("1 MiB"));
        }
    }

    #[test]
    fn a_bad_line_is_told_what_was_expected() {
        let long = |length| "x".repeat(length);
        for (line, complaint) in [
            ("set a 1".into(), "one JSON object"),
            ("[".repeat(100_000), "one JSON object"),
            (r#"{"command":"status"}"#.into(), r#"expected "version":1"#),
            (r#"{"version":2,"command":"status"}"#.into(), "has version 2"),
            (r#"{"version":1,"command":"stats"}"#.into(), "did you mean `status`"),
            (r#"{"version":1,"command":"set","name":"a","value":null}"#.into(), "expected `value`"),
            (r#"{"version":1,"command":"tap","x":1e300,"y":0}"#.into(), "expected `x`"),
            (r#"{"version":1,"command":"app","name":"a\nb"}"#.into(), "control characters"),
            (format!(r#"{{"version":1,"command":"get","name":"{}"}}"#, long(257)), "256 bytes"),
            (format!(r#"{{"version":1,"command":"set","name":"a","value":"{}"}}"#, long(65_537)), "64 KiB"),
        ] {
            let error = command(line).unwrap_err();
            assert!(error.contains(complaint), "{error}");
        }
    }
}
