use std::io::{BufRead, BufReader, ErrorKind, Read, Write};
use std::net::Shutdown;
use std::os::unix::net::UnixStream;

use serde_json::{Value as Json, json};

use super::connection::LONGEST_LINE_BYTES;
use super::server::{
    BURST, COSTLY_BURST, COSTLY_INTERVAL, MOST_CLIENTS, MOST_WATCHERS, PENALTY, TOTAL_BUFFERED_BYTES,
};
use super::*;
use crate::base::value::Value;
use crate::base::wiring::{Effect, Origin};
use crate::links::LinkEvent;
use crate::links::rig::{Rig, json_list};

const STATUS: &str = "{\"version\":1,\"command\":\"status\"}\n";
const WATCH: &str = "{\"version\":1,\"command\":\"watch\"}\n";
const APP: &str = "{\"version\":1,\"command\":\"app\",\"name\":\"paint\"}\n";

/// A client on the test's own thread, which lets the server run whenever it would block.
struct Caller(BufReader<UnixStream>);

impl Caller {
    fn new(rig: &mut Rig, says: &str) -> Self {
        let stream = connect(Some(&rig.path("socket"))).unwrap();
        stream.set_nonblocking(true).unwrap();
        let mut caller = Self(BufReader::new(stream));
        caller.say(rig, says);
        caller
    }

    fn say(&mut self, rig: &mut Rig, text: &str) {
        let mut rest = text.as_bytes();
        rig.until(|_| {
            rest = &rest[self.0.get_mut().write(rest).unwrap_or(0)..];
            rest.is_empty().then_some(())
        });
        rig.settle();
    }

    /// The next line, or `None` once the server has closed.
    fn hear(&mut self, rig: &mut Rig) -> Option<Json> {
        let mut line = Vec::new();
        rig.until(|_| match self.0.read_until(b'\n', &mut line) {
            Err(error) if error.kind() == ErrorKind::WouldBlock => None,
            _ => Some(()),
        });
        (!line.is_empty()).then(|| serde_json::from_slice(&line).unwrap())
    }

    fn hear_refusal(&mut self, rig: &mut Rig) -> String {
        let mut lines = std::iter::from_fn(|| self.hear(rig));
        lines.find_map(|line| Some(line["error"].as_str()?.into())).unwrap()
    }
}

/// Answers every request that has come or then comes, and gives them in order.
fn answer_all(rig: &mut Rig, reply: &Reply) -> Vec<Request> {
    let mut requests = Vec::new();
    loop {
        rig.settle();
        if rig.events.is_empty() {
            return requests;
        }
        for event in std::mem::take(&mut rig.events) {
            let LinkEvent::Request { client, request } = event else { panic!("{event:?}") };
            rig.links().reply(client, Ok(reply.clone()));
            requests.push(request);
        }
    }
}

fn assert_still_serves(rig: &mut Rig) {
    let mut caller = Caller::new(rig, STATUS);
    assert_eq!(answer_all(rig, &Reply::Done), [Request::Status]);
    assert_eq!(caller.hear(rig), Some(json!({ "version": 1, "ok": true })));
}

fn change(rig: &mut Rig, text: &str) {
    rig.perform(Effect::Changed { name: "note".into(), value: text.into(), origin: Origin::Local });
}

#[test]
fn replies_keep_the_order_of_the_lines_and_a_bad_line_spoils_no_other() {
    let mut rig = Rig::new();
    let mut caller = Caller::new(&mut rig, &format!("{STATUS}nonsense\r\n\n{}", STATUS.trim()));
    caller.0.get_ref().shutdown(Shutdown::Write).unwrap();
    assert_eq!(answer_all(&mut rig, &Reply::Done).len(), 2);
    let heard: Vec<_> = std::iter::from_fn(|| caller.hear(&mut rig)).map(|line| line["ok"].clone()).collect();
    assert_eq!(heard, [true, false, true]);
    assert_eq!(rig.deadline(), None);
}

#[test]
fn a_client_that_leaves_without_waiting_is_still_obeyed() {
    let mut rig = Rig::new();
    connect(Some(&rig.path("socket"))).unwrap().write_all(STATUS.repeat(1000).as_bytes()).unwrap();
    assert_eq!(answer_all(&mut rig, &Reply::Done).len(), 1000);
}

#[test]
fn a_line_may_come_a_byte_at_a_time_while_others_are_served() {
    let mut rig = Rig::new();
    let mut slow = Caller::new(&mut rig, "");
    for at in 0..STATUS.len() {
        assert_still_serves(&mut rig);
        slow.say(&mut rig, &STATUS[at..=at]);
    }
    assert_eq!(answer_all(&mut rig, &Reply::Done), [Request::Status]);
}

#[test]
fn an_endless_line_is_cut_off_and_told_the_limit() {
    let mut rig = Rig::new();
    let mut caller = Caller::new(&mut rig, &"x".repeat(LONGEST_LINE_BYTES + 1));
    assert!(caller.hear_refusal(&mut rig).contains("4 MiB"));
    assert_eq!(caller.hear(&mut rig), None);
}

#[test]
fn a_flood_is_told_the_rate_limit_and_goes_unheard_for_a_while() {
    let mut rig = Rig::new();
    let mut flood = Caller::new(&mut rig, &("\n".repeat(BURST as usize) + STATUS + STATUS));
    assert!(flood.hear_refusal(&mut rig).contains("rate limit of 1000"));
    assert_still_serves(&mut rig);
    rig.advance(PENALTY);
    assert_eq!(answer_all(&mut rig, &Reply::Done), [Request::Status]);
}

#[test]
fn a_client_that_takes_no_replies_is_not_heard_until_it_does() {
    let mut rig = Rig::new();
    let mut deaf = Caller::new(&mut rig, &STATUS.repeat(2));
    assert_eq!(answer_all(&mut rig, &Reply::Screenshot(vec![0; 3 << 20])).len(), 1);
    assert_still_serves(&mut rig);
    assert_eq!(deaf.hear(&mut rig).unwrap()["png"].as_str().unwrap().len(), 4 << 20);
    assert_eq!(answer_all(&mut rig, &Reply::Done).len(), 1);
}

#[test]
fn costly_requests_take_turns_and_hold_up_no_cheap_one() {
    let mut rig = Rig::new();
    let _greedy = Caller::new(&mut rig, &STATUS.replace("status", "screenshot").repeat(100));
    assert_eq!(answer_all(&mut rig, &Reply::Done).len(), COSTLY_BURST as usize);
    rig.advance(COSTLY_INTERVAL / 2);
    let _modest = Caller::new(&mut rig, &STATUS.replace("status", "reload"));
    assert_still_serves(&mut rig);
    for request in [Request::Screenshot, Request::Reload, Request::Screenshot] {
        rig.advance(COSTLY_INTERVAL);
        assert_eq!(answer_all(&mut rig, &Reply::Done), [request]);
    }
}

#[test]
fn slow_screenshots_leave_the_loop_free_for_most_of_the_time() {
    let mut rig = Rig::new();
    let _greedy = Caller::new(&mut rig, &STATUS.replace("status", "screenshot").repeat(100));
    let (start, second) = (rig.now, std::time::Duration::from_secs(1));
    for _ in 0..10 {
        let Some(LinkEvent::Request { client, .. }) = rig.events.pop() else { panic!("no request") };
        rig.now = rig.now + second;
        rig.links().reply(client, Ok(Reply::Done));
        rig.settle();
        rig.advance(rig.deadline().unwrap() - rig.now);
    }
    assert!(rig.now - start > second * 20);
}

#[test]
fn silent_clients_make_way_and_watchers_stay() {
    let mut rig = Rig::new();
    let mut watchers: Vec<_> = (0..=MOST_WATCHERS).map(|_| Caller::new(&mut rig, WATCH)).collect();
    assert!(watchers.pop().unwrap().hear_refusal(&mut rig).contains("32 watchers"));
    let mut silent: Vec<_> = (0..MOST_CLIENTS).map(|_| Caller::new(&mut rig, "")).collect();
    assert!(silent[0].hear_refusal(&mut rig).contains("128 clients"));
    assert_still_serves(&mut rig);
    change(&mut rig, "still here");
    assert_eq!(watchers[0].hear(&mut rig).unwrap()["ok"], true);
    assert_eq!(watchers[0].hear(&mut rig).unwrap()["value"], "still here");
}

#[test]
fn a_watcher_hears_actions_and_changes_even_with_its_own_side_closed() {
    let mut rig = Rig::new();
    let mut watcher = Caller::new(&mut rig, WATCH);
    watcher.0.get_ref().shutdown(Shutdown::Write).unwrap();
    watcher.hear(&mut rig);
    rig.perform(Effect::Sent {
        action: "ring".into(),
        view: "bell".into(),
        value: None,
        origin: Origin::Local,
    });
    change(&mut rig, "hello");
    let expected = [
        json!({ "version": 1, "type": "action", "action": "ring", "view": "bell" }),
        json!({ "version": 1, "type": "value", "name": "note", "value": "hello", "origin": "panel" }),
    ];
    assert_eq!([watcher.hear(&mut rig), watcher.hear(&mut rig)], expected.map(Some));
}

#[test]
fn a_watcher_that_falls_behind_gets_whole_lines_and_then_the_limit() {
    let mut rig = Rig::new();
    let mut watcher = Caller::new(&mut rig, WATCH);
    (0..200).for_each(|_| change(&mut rig, &"x".repeat(50_000)));
    assert_still_serves(&mut rig);
    assert!(watcher.hear_refusal(&mut rig).contains("backlog limit of 4 MiB"));
    assert_eq!(watcher.hear(&mut rig), None);
}

#[test]
fn a_watcher_outlasts_two_of_the_longest_lists_in_one_turn() {
    let mut rig = Rig::new();
    let mut watcher = Caller::new(&mut rig, WATCH);
    watcher.hear(&mut rig);
    let list = json_list(Value::LONGEST_JSON_BYTES);
    let texts = [&list, &list, "after"];
    texts.iter().for_each(|text| change(&mut rig, text));
    for text in texts {
        assert!(watcher.hear(&mut rig).unwrap()["value"] == text);
    }
}

#[test]
fn stuck_watchers_make_way_for_one_that_keeps_up() {
    let mut rig = Rig::new();
    let mut healthy = Caller::new(&mut rig, WATCH);
    healthy.hear(&mut rig);
    let mut stuck: Vec<_> = (0..16).map(|_| Caller::new(&mut rig, WATCH)).collect();
    let list = json_list(Value::LONGEST_JSON_BYTES);
    for _ in 0..2 {
        rig.advance(PENALTY);
        change(&mut rig, &list);
        assert!(healthy.hear(&mut rig).unwrap()["value"] == list);
    }
    rig.until(|_| stuck[0].0.read_to_end(&mut Vec::new()).ok());
}

#[test]
fn unfinished_lines_count_towards_what_all_clients_may_hold() {
    let mut rig = Rig::new();
    let unfinished = "x".repeat(LONGEST_LINE_BYTES);
    let mut callers: Vec<_> =
        (0..=TOTAL_BUFFERED_BYTES / LONGEST_LINE_BYTES).map(|_| Caller::new(&mut rig, &unfinished)).collect();
    assert!(callers[0].hear_refusal(&mut rig).contains("48 MiB"));
    assert_still_serves(&mut rig);
}

#[test]
fn an_app_is_handed_over_and_no_longer_wakes_the_links() {
    let mut rig = Rig::new();
    let mut app = Caller::new(&mut rig, APP);
    let Some(LinkEvent::App { name, mut stream }) = rig.events.pop() else { panic!("no app") };
    app.0.get_mut().write_all(b"frame").unwrap();
    assert!(!rig.has_work());
    let mut bytes = [0; 5];
    stream.read_exact(&mut bytes).unwrap();
    assert_eq!((name.as_str(), &bytes), ("paint", b"frame"));
}

#[test]
fn an_app_that_speaks_out_of_turn_is_refused() {
    let mut rig = Rig::new();
    for says in [format!("{APP}early"), format!("{STATUS}{APP}")] {
        let mut app = Caller::new(&mut rig, &says);
        answer_all(&mut rig, &Reply::Done);
        assert!(app.hear_refusal(&mut rig).contains("first line"));
    }
}
