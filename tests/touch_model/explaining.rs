//! "Why did my tap not fire?"

use touchchain::gestures::{Pan, Tap};
use touchchain::widgets::Button;

use crate::support::*;

#[test]
fn explain_says_why_each_view_was_passed_over_and_who_gets_the_touch() {
    let (mut screen, pad, log) = pad();
    let [ghost, inert, hidden] = ["ghost", "inert", "hidden"].map(|name| plain(&mut screen, pad, name, FULL));
    let card = plain(&mut screen, pad, "card", [0, 0, 100, 100]);
    plain(&mut screen, card, "badge", [90, 0, 50, 50]);
    screen.set_alpha(ghost, 0.005);
    screen.set_interactive(inert, false);
    screen.set_hidden(hidden, true);
    screen.set_controller(pad, "keeper", log.spy("keeper"));
    log.watch(&mut screen, pad, "tap", Tap::new());
    let expected = "\
Hit-test at 120,20, front to back:
  window      contains the point
    pad       hit
      card    the point is outside it, so the overhang of badge cannot be hit
      hidden  hidden
      inert   not interactive
      ghost   transparent: alpha 0.005 is below 0.01

Hit: pad
Recognizers: tap on pad
Responder chain: pad -> keeper -> window -> application -> delegate
";
    assert_eq!(screen.explain((120, 20)), expected);
}

#[test]
fn the_trace_names_the_near_misses_and_the_recognizers_that_joined() {
    let (mut screen, pad, log) = pad();
    let hidden = put(&mut screen, pad, "lamp", FULL, Button::new(""));
    plain(&mut screen, pad, "far_away", [0, 0, 10, 10]);
    screen.set_hidden(hidden, true);
    log.watch(&mut screen, pad, "pan", Pan::new());
    screen.tap((200, 150));
    assert_eq!(
        screen.take_traced("hit", &["view", "passed_over", "recognizers"]),
        ["pad [{reason:hidden,view:lamp}] [pan on pad]"]
    );
}

#[test]
fn the_trace_says_who_won_and_whom_that_cancelled() {
    let (mut screen, pad, log) = pad();
    let lamp = put(&mut screen, pad, "lamp", FULL, Button::new(""));
    log.watch(&mut screen, pad, "outer", Pan::new());
    log.watch(&mut screen, lamp, "inner", Pan::new());
    let finger = screen.down((200, 150));
    screen.take_trace();
    screen.drag(finger, (220, 150), 10);
    let expected = r#"{"type":"contact","t":0.01,"id":1,"phase":"moved","x":220,"y":150}
{"type":"gesture","t":0.01,"view":"lamp","gesture":"pan","state":"began"}
{"type":"gesture","t":0.01,"view":"pad","gesture":"pan","state":"failed","reason":"pan on lamp won"}
{"type":"touch","t":0.01,"id":1,"phase":"cancelled","view":"lamp","chain":["lamp"],"handled_by":"lamp","reason":"a gesture took it"}
"#;
    assert_eq!(screen.take_trace(), expected);
}

#[test]
fn the_trace_says_why_a_view_never_heard_of_a_touch() {
    let (mut screen, pad, _) = pad();
    let lamp = put(&mut screen, pad, "lamp", FULL, Button::new(""));
    screen.down_together([(100, 150), (200, 150)]);
    screen.set_enabled(lamp, false);
    screen.down((300, 150));
    let reasons = screen.take_traced("withheld", &["id", "reason"]);
    assert_eq!(
        reasons,
        ["2 its view has a finger already, and multi_touch is off", "3 its view is disabled"]
    );
}

#[test]
fn while_a_secret_is_typed_the_trace_shows_no_touch_and_no_key() {
    let (mut screen, pad, log) = pad();
    log.watch(&mut screen, pad, "tap", Tap::new());
    screen.set_secret(pad, true);
    screen.tap((200, 150));
    screen.type_text("1234");
    assert_eq!((screen.take_trace(), log.take().len()), (String::new(), 1));
}
