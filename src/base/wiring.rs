//! What a scene asks of the world outside. `scene` produces these and `links` carries them out, so that
//! neither knows the other.

use std::path::PathBuf;
use std::time::Duration;

use crate::base::value::Value;

/// Everything that a scene is connected to for as long as it is loaded.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Wiring {
    /// The real scene could not be read, so what it announced earlier must be left alone.
    pub is_provisional: bool,
    pub feeds: Vec<Feed>,
    /// The names of the values that survive a restart.
    pub persistent: Vec<String>,
    pub entities: Vec<Entity>,
    /// The ids of the pages that the `page` action can show.
    pub pages: Vec<String>,
}

/// Keeps a named value up to date.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Feed {
    pub value: String,
    pub source: FeedSource,
    /// A path such as `sensor.temperature` or `items.0` into a JSON payload.
    pub field: Option<String>,
    /// Multiplies a payload that is a number.
    pub factor: Option<f64>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum FeedSource {
    Mqtt { topic: String },
    File { path: PathBuf, every: Duration },
    Command { argv: Vec<String>, every: Duration },
    System(SystemReading),
}

/// A fact about this machine that a scene can show with no set-up.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum SystemReading {
    Hostname,
    /// The board, such as "Raspberry Pi 4 Model B Rev 1.4".
    Model,
    /// The first address that is not loopback.
    Address,
    /// As text, such as "3 d 4 h".
    Uptime,
    /// Percent busy.
    Cpu,
    /// The one-minute load average.
    Load,
    /// Percent used.
    Memory,
    /// Percent of the root file system used.
    Disk,
    /// Of the processor, in degrees Celsius.
    Temperature,
}

impl SystemReading {
    /// Each with the name of its value.
    pub const NAMED: [(&str, Self); 9] = [
        ("system.hostname", Self::Hostname),
        ("system.model", Self::Model),
        ("system.address", Self::Address),
        ("system.uptime", Self::Uptime),
        ("system.cpu", Self::Cpu),
        ("system.load", Self::Load),
        ("system.memory", Self::Memory),
        ("system.disk", Self::Disk),
        ("system.temperature", Self::Temperature),
    ];
}

/// The values that the daemon keeps.
pub(crate) mod builtin {
    /// Percent. Setting it sets the backlight.
    pub const BRIGHTNESS: &str = "screen.brightness";
    /// Setting it blanks or wakes the screen.
    pub const SCREEN_ON: &str = "screen.on";
    /// Whether the screen has dimmed or blanked for want of a touch.
    pub const IDLE: &str = "screen.idle";
    /// The id of the page that shows. Setting it turns to that page.
    pub const PAGE: &str = "screen.page";
    /// That page's `title`. It is the scene's own, and no business of the daemon's.
    pub const PAGE_TITLE: &str = "screen.page_title";
    /// Whether the broker is connected.
    pub const ONLINE: &str = "mqtt.online";

    pub const ALL: [&str; 5] = [BRIGHTNESS, SCREEN_ON, IDLE, PAGE, ONLINE];
}

/// A control that Home Assistant is told about.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Entity {
    /// The name of the value that it shows, or for a button the id of its view.
    pub key: String,
    pub label: String,
    pub kind: EntityKind,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum EntityKind {
    /// Reports its taps.
    Button,
    Switch,
    Number {
        min: f64,
        max: f64,
        step: f64,
    },
    Select {
        options: Vec<String>,
    },
    Text,
}

/// Who changed a value.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Origin {
    /// A finger or a key, or an action that one set off.
    #[default]
    Local,
    /// A feed, `ctl`, Home Assistant or the daemon.
    Outside,
}

/// Something that happened in a scene and concerns the world outside.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Effect {
    /// Starts a program. Runs that share a `lane` come from one dragged control: they must not overtake
    /// each other, and one that has not started yet may be replaced by a newer one.
    Run {
        argv: Vec<String>,
        lane: Option<Lane>,
    },
    Publish {
        topic: String,
        payload: String,
        retain: bool,
    },
    Launch {
        app: String,
    },
    /// A `send` action.
    Sent {
        action: String,
        view: String,
        value: Option<Value>,
        origin: Origin,
    },
    /// A button was tapped, by a finger or from afar.
    Tapped {
        view: String,
        origin: Origin,
    },
    Changed {
        name: String,
        value: Value,
        origin: Origin,
    },
    /// A value has become unknown.
    Unknown {
        name: String,
    },
}

/// An effect, with what depends on it.
pub(crate) struct Outgoing {
    pub effect: Effect,
    /// The values whose changes go back if it fails.
    pub carries: Vec<String>,
    /// A password that it holds, which no complaint about it may repeat.
    pub secret: Option<String>,
    /// A change that will go back unless it is answered, and so is not saved.
    pub is_on_trial: bool,
}

impl From<Effect> for Outgoing {
    fn from(effect: Effect) -> Self {
        Self { effect, carries: Vec::new(), secret: None, is_on_trial: false }
    }
}

/// Tells one action of one control from all others.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Lane(pub u64);
