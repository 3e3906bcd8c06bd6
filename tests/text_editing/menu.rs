use touchchain::geometry::Rect;
use touchchain::hid::{Key, Phase};
use touchchain::testing::Harness;
use touchchain::ui::{Action, Context, Responder, Response, TouchEvent, View, Window};
use touchchain::widgets::EditMenu;

use crate::support::{Form, Log, Named, PAUSE, along, encloses};

pub fn commands(screen: &mut Harness) -> Vec<&'static str> {
    ["cut", "copy", "paste", "select_all"]
        .into_iter()
        .filter(|name| screen.shows(&format!("menu_{name}")))
        .collect()
}

fn with_first_word_selected() -> Form {
    let mut form = Form::of("alpha bravo");
    form.tap(along(20));
    form.tap(along(20));
    form.wait(PAUSE);
    form
}

#[test]
fn it_shows_only_what_can_be_done() {
    let mut form = Form::of("");
    form.tap(along(0));
    assert!(!form.shows("menu"));
    form.set_clipboard("alpha bravo");
    form.wait(PAUSE);
    form.tap(along(0));
    assert_eq!(commands(&mut form), ["paste"]);
    form.tap_named("menu_paste");
    form.tap(along(300));
    assert_eq!(commands(&mut form), ["paste", "select_all"]);
    form.tap_named("menu_select_all");
    assert_eq!(commands(&mut form), ["cut", "copy", "paste"]);
}

#[test]
fn copy_and_cut_fill_the_clipboard_and_editing_goes_on() {
    for (command, left) in [("menu_copy", "alpha bravo"), ("menu_cut", " bravo")] {
        let mut form = with_first_word_selected();
        form.tap_named(command);
        assert!(!form.shows("menu") && form.is_editing());
        assert_eq!((form.clipboard(), form.text()), ("alpha", left));
    }
}

#[test]
fn it_sits_above_the_selection_or_below_for_lack_of_room() {
    let mut form = with_first_word_selected();
    assert!(form.rect_of("menu").bottom() <= form.rect_of("field").y);
    let corner = form.add_field("corner", [740, 0, 60, 56]);
    form.set_clipboard("text");
    form.tap_view(corner);
    form.tap_view(corner);
    let menu = form.rect_of("menu");
    assert!(menu.y >= 56.0 && encloses(Rect::new(0.0, 0.0, 800.0, 480.0), menu), "{menu:?}");
}

#[test]
fn it_goes_with_a_key_a_touch_elsewhere_a_resize_or_the_focus() {
    let causes: [fn(&mut Form); 4] = [
        |form| form.key(Key::Left),
        |form| form.swipe((700, 20), (700, 200), 50),
        |form| form.resize(480, 800),
        |form| assert!(form.resign_first_responder()),
    ];
    for cause in causes {
        let mut form = with_first_word_selected();
        assert!(form.shows("menu"));
        cause(&mut form);
        form.wait(50);
        assert!(!form.shows("menu"));
    }
}

struct Badge;

impl Responder for Badge {
    fn touches(&mut self, cx: &mut Context, event: &TouchEvent) -> Response {
        let (view, bounds) = (cx.view(), cx.own_bounds());
        if event.phase() == Phase::Began && cx.make_first_responder(view) {
            EditMenu::show(cx, bounds);
        }
        Response::Handled
    }

    fn can_perform(&self, _: &Window, action: &str) -> bool {
        action == Action::COPY
    }

    fn perform(&mut self, cx: &mut Context, _: &Action) {
        cx.set_clipboard("badge");
    }
}

impl View for Badge {}

#[test]
fn a_custom_view_gets_its_own_commands_and_those_of_its_chain() {
    let (mut screen, log) = (Harness::new(800, 480), Log::default());
    let (root, note) = (screen.root(), log.noting("pasted"));
    let badge = screen.add(root, Badge);
    screen.set_frame(badge, [300, 200, 100, 100]);
    screen.on_action(root, Action::PASTE, move |window, _| note(window));
    screen.tap_view(badge);
    assert_eq!(commands(&mut screen), ["copy", "paste"]);
    screen.tap_named("menu_copy");
    screen.tap_view(badge);
    screen.tap_named("menu_paste");
    assert_eq!((screen.clipboard(), log.take()), ("badge", vec!["pasted".into()]));
}
