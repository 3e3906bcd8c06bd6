//! Random taps, messages, outages, answers and reloads, against a model of what may happen and what may show.

use std::collections::HashMap;
use std::time::Duration;

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use super::{Wall, parse};
use crate::base::time::Timestamp;
use crate::base::value::Value;
use crate::base::wiring::{Effect, Origin, Outgoing};
use crate::scene::Broker;

const PIN: &str = "92734610";
const STALE_AFTER: Duration = Duration::from_secs(20);
/// `reply_within`, and the time that the last of a gesture may take.
const LONGEST_PENDING: Duration = Duration::from_millis(3300);

/// Whatever has `pin` or `ask` in its name is behind that guard.
const SCENE: &str = r#"
lock = { pin = "92734610", at_start = false }
columns = 3
on_action.open = { run = ["pin_gate"], pin = true }
view = [
    { id = "pin_alarm", kind = "switch", bind = "pin_alarm", expose = true, on_change = { send = "pin_alarm", pin = true } },
    { id = "pin_door", kind = "button", expose = true, on_tap = { send = "open" } },
    { id = "ask_valve", kind = "slider", bind = "ask_valve", expose = { acts = true }, on_change = { run = ["ask_valve"], confirm = "Sure?" } },
    { id = "ask_mode", kind = "segmented", options = [1, 2, 3], bind = "ask_mode", on_change = { send = "ask_mode", confirm = "Sure?" } },
    { id = "heat", kind = "stepper", bind = "heat", min = 1, max = 30 },
    { id = "pump", kind = "switch", bind = "pump" },
    { id = "lamp", kind = "button", bind = "lamp" },
    { id = "level", kind = "slider", bind = "level" },
    { id = "leave", kind = "button", on_long_press = { lock = true } },
    { id = "reading", kind = "label", text = "{heat}" },
]
[value]
pin_alarm = { persist = true, publish = "pin_alarm" }
"#;
const CONTROLS: [&str; 9] =
    ["pin_alarm", "pin_door", "ask_valve", "ask_mode", "heat", "pump", "lamp", "level", "leave"];
const FED: [&str; 6] = ["ask_valve", "ask_mode", "heat", "pump", "lamp", "level"];

fn scene() -> String {
    let declare = |name| {
        format!("{name} = {{ mqtt = 'in', publish = '{name}', stale_after = 20, reply_within = 3 }}\n")
    };
    SCENE.to_owned() + &FED.map(declare).concat()
}

#[derive(Clone, Debug)]
enum Op {
    /// On a control, this far across it.
    Tap(&'static str, f32),
    Drag(&'static str, f32, f32),
    TapAnywhere(f32, f32),
    Message(&'static str, Option<i32>),
    Online(bool),
    /// The next publish is refused on its way out.
    Congest,
    Press(&'static str),
    Pin(&'static str),
    RemotePress,
    RemoteSet(&'static str, i32),
    Wait(u64),
    Reload {
        by_way_of_empty: bool,
    },
}

fn op() -> impl Strategy<Value = Op> {
    use prop::sample::select;
    let (control, across) = (|| select(&CONTROLS[..]), || 0.02f32..0.98);
    prop_oneof![
        8 => (control(), across()).prop_map(|(id, at)| Op::Tap(id, at)),
        3 => (control(), across(), across()).prop_map(|(id, from, to)| Op::Drag(id, from, to)),
        1 => (0f32..360.0, 0f32..280.0).prop_map(|(x, y)| Op::TapAnywhere(x, y)),
        5 => (select(&FED[..]), prop::option::weighted(0.8, 0..4)).prop_map(|(name, value)| Op::Message(name, value)),
        1 => prop::bool::weighted(0.7).prop_map(Op::Online),
        1 => Just(Op::Congest),
        6 => select(&["confirm_yes", "confirm_yes", "confirm_no", "pin_cancel"][..]).prop_map(Op::Press),
        4 => select(&[PIN, PIN, PIN, "11111111"][..]).prop_map(Op::Pin),
        1 => Just(Op::RemotePress),
        1 => (select(&["pin_alarm", "ask_valve"][..]), 0..4).prop_map(|(name, value)| Op::RemoteSet(name, value)),
        2 => select(&[100, 2000, 4000, 21_000][..]).prop_map(Op::Wait),
        1 => any::<bool>().prop_map(|by_way_of_empty| Op::Reload { by_way_of_empty }),
    ]
}

#[derive(Default)]
struct Model {
    /// The last word of each source, and when it came.
    heard: HashMap<String, (Option<f64>, Timestamp)>,
    /// What has been published since.
    asked: HashMap<String, (f64, Timestamp)>,
    is_congested: bool,
    guarded_effects: usize,
}

fn play(wall: &mut Wall, model: &mut Model, op: &Op) {
    let point = |wall: &mut Wall, id, across: f32| {
        let frame = wall.place_of(id);
        (frame.x + frame.width * across, frame.center().y)
    };
    match *op {
        Op::Tap(id, at) => {
            let at = point(wall, id, at);
            wall.tap(at);
        }
        Op::Drag(id, from, to) => {
            let (from, to) = (point(wall, id, from), point(wall, id, to));
            wall.swipe(from, to, 700);
        }
        Op::TapAnywhere(x, y) => wall.tap((x, y)),
        Op::Message(name, value) => {
            wall.with_panel(|panel| panel.take_reading(name, value.map(Value::from))).unwrap();
            model.heard.insert(name.into(), (value.map(f64::from), wall.now()));
            model.asked.remove(name);
        }
        Op::Online(is_online) => wall.set("mqtt.online", is_online),
        Op::Congest => model.is_congested = true,
        Op::Press(id) if wall.find(id).is_some() => wall.answer(id),
        Op::Pin(pin) if wall.find("pin_lock").is_some() => wall.enter(pin),
        Op::Press(_) | Op::Pin(_) => {}
        Op::RemotePress => wall.with_panel(|panel| panel.press("pin_door")),
        Op::RemoteSet(name, value) => wall.with_panel(|panel| panel.ask_to_set(name, value.into())),
        Op::Wait(millis) => wall.wait(millis),
        Op::Reload { by_way_of_empty } => {
            let texts = [String::new()].into_iter().filter(|_| by_way_of_empty).chain([scene()]);
            texts.for_each(|text| wall.with_panel(|panel| panel.reload(parse(&text).unwrap())));
        }
    }
    wall.wait(150);
}

fn check(wall: &mut Wall, model: &mut Model, op: &Op) {
    let (was_locked, alarm) = (wall.panel.is_locked(), wall.panel.get("pin_alarm"));
    let was_unknown = FED.map(|name| wall.panel.get(name).is_none());
    play(wall, model, op);
    let gave_pin = matches!(op, Op::Pin(PIN));
    let said_yes = wall.fired().contains(&"confirm_yes tap".into());
    assert!(gave_pin || (wall.panel.get("pin_alarm") == alarm && wall.panel.is_locked() >= was_locked));

    while let Some(Outgoing { effect, carries, .. }) = wall.panel.next_effect() {
        let is_news = matches!(&effect, Effect::Changed { name, origin: Origin::Outside, .. } | Effect::Unknown { name } if FED.contains(&&**name));
        let is_undoing = matches!(&effect, Effect::Changed { value, .. } if Some(value) == alarm.as_ref());
        let told = format!("{effect:?}");
        let guards = [("\"pin_", gave_pin), ("\"ask_", said_yes)];
        for (_, was_answered) in guards.into_iter().filter(|(mark, _)| told.contains(mark) && !is_news) {
            assert!(was_answered, "{told} had no answer");
            model.guarded_effects += usize::from(!is_undoing);
        }
        let Effect::Publish { topic, payload, .. } = effect else { continue };
        let is_relative =
            ["heat", "lamp"].contains(&&*topic) || (topic == "pump" && matches!(op, Op::Tap(..)));
        let from_unknown =
            FED.iter().zip(was_unknown).any(|(name, was_unknown)| *name == topic && was_unknown);
        assert!(!(is_relative && from_unknown), "{topic} went from unknown to {payload}");
        if std::mem::take(&mut model.is_congested) {
            carries.iter().for_each(|name| wall.with_panel(|panel| panel.take_back(name)));
        } else {
            model.asked.insert(topic, (payload.parse().unwrap_or(f64::from(payload == "true")), wall.now()));
        }
    }

    let now = wall.now();
    let sightings = wall.with_panel(|panel| panel.survey());
    for sighting in sightings {
        let Some(name) = sighting.id.as_deref() else { continue };
        if name == "reading" {
            assert_eq!(sighting.text, Some(wall.panel.get("heat").map_or("–".into(), |it| it.to_string())));
        }
        let Some(holding) = sighting.holding.filter(|_| FED.contains(&name)) else { continue };
        let is = |given: f64| match holding.value {
            Some(Value::Bool(on)) => on == (given != 0.0),
            _ => holding.value.as_ref().and_then(Value::as_number) == Some(given),
        };
        let is_true = match holding.state {
            "known" => {
                model.heard.get(name).is_some_and(|&(it, at)| it.is_some_and(is) && now - at <= STALE_AFTER)
            }
            "pending" => model.asked.get(name).is_some_and(|&(it, at)| is(it) && now - at <= LONGEST_PENDING),
            _ => holding.value.is_none(),
        };
        assert!(is_true, "{name} shows {holding:?}");
    }
}

#[test]
fn nothing_guarded_happens_without_its_answer_and_nothing_shows_that_nobody_gave() {
    let config =
        Config { cases: 48, rng_seed: RngSeed::Fixed(11), failure_persistence: None, ..Config::default() };
    let guarded_effects = std::cell::Cell::new(0);
    let outcome =
        proptest::test_runner::TestRunner::new(config).run(&prop::collection::vec(op(), 1..80), |ops| {
            let (mut wall, mut model) = (Wall::sized(parse(&scene()).unwrap(), 360, 280), Model::default());
            wall.panel.set_broker(Broker::Configured);
            ops.iter().for_each(|op| check(&mut wall, &mut model, op));
            guarded_effects.update(|count| count + model.guarded_effects);
            Ok(())
        });
    outcome.unwrap();
    assert!(
        guarded_effects.get() > 50,
        "only {} guarded effects were ever let through",
        guarded_effects.get()
    );
}
