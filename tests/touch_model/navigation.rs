//! A stack of screens, and the life cycle of their controllers.

use touchchain::hid::{Key, Modifiers};
use touchchain::testing::Harness;
use touchchain::ui::{Context, Handle, LifeCycle, Responder, ViewId};
use touchchain::widgets::{Button, Container, Navigation, NumberRange, Pages, ScrollView, Slider, TextField};

use crate::support::*;

struct Diarist(&'static str, Log);

impl Responder for Diarist {
    fn life_cycle(&mut self, _: &mut Context, step: LifeCycle) {
        self.1.push(format!("{} {step:?}", self.0));
    }
}

struct Rig {
    screen: Harness,
    navigation: Handle<Navigation>,
    home: ViewId,
    detail: ViewId,
    log: Log,
}

impl Rig {
    /// The navigation lies inside the root's 16 points of padding.
    fn new() -> Self {
        let ((mut screen, root), log) = (screen(), Log::default());
        let navigation = screen.add(root, Navigation::new());
        screen.set_name(navigation, "navigation");
        let [home, detail] = ["home", "detail"].map(|name| {
            let view = screen.add(navigation, Container::new()).id();
            screen.set_controller(view, name, Diarist(name, log.clone()));
            view
        });
        screen.settle();
        Self { screen, navigation, home, detail, log }
    }

    fn pushed() -> Self {
        let mut rig = Self::new();
        rig.push();
        rig.screen.settle();
        rig.log.take();
        rig
    }

    fn push(&mut self) {
        let detail = self.detail;
        self.screen.update(self.navigation, |navigation, cx| navigation.push(cx, detail));
    }

    fn depth(&self) -> usize {
        self.screen.get(self.navigation).unwrap().stack().len()
    }

    fn detail_x(&self) -> f32 {
        self.screen.frame(self.detail).x
    }
}

#[test]
fn a_push_tells_both_controllers_in_uikits_order_and_then_sleeps() {
    let mut rig = Rig::new();
    assert_eq!(rig.log.take(), ["home WillAppear", "home DidAppear"]);
    rig.push();
    rig.screen.wait(50);
    assert_eq!(rig.log.take(), ["home WillDisappear", "detail WillAppear"]);
    rig.screen.settle();
    assert_eq!(rig.log.take(), ["home DidDisappear", "detail DidAppear"]);
    assert!(rig.screen.is_asleep());
    assert_eq!(rig.screen.children(rig.navigation).len(), 2);
    assert_eq!(actions(&mut rig.screen), NOTHING);
}

#[test]
fn a_drag_from_the_edge_follows_the_finger_and_can_be_taken_back() {
    let mut rig = Rig::pushed();
    let finger = rig.screen.down((2, 150));
    rig.screen.drag(finger, (302, 150), 200);
    assert_eq!(rig.detail_x(), 300.0);
    assert_eq!(rig.log.take(), ["detail WillDisappear", "home WillAppear"]);
    rig.screen.drag(finger, (62, 150), 200);
    rig.screen.wait(200);
    rig.screen.up(finger);
    rig.screen.settle();
    assert_eq!(
        rig.log.take(),
        ["home WillDisappear", "detail WillAppear", "home DidDisappear", "detail DidAppear"]
    );
    assert_eq!((rig.depth(), rig.detail_x(), actions(&mut rig.screen)), (2, 0.0, vec![]));
}

#[test]
fn a_long_drag_or_a_flick_goes_back_and_a_cancelled_one_does_not() {
    let mut rig = Rig::pushed();
    let finger = rig.screen.down((2, 150));
    rig.screen.drag(finger, (350, 150), 100);
    rig.screen.cancel(finger);
    rig.screen.settle();
    assert_eq!(rig.depth(), 2);

    drag_and_rest(&mut rig.screen, (20, 150), (260, 150));
    assert_eq!((rig.depth(), actions(&mut rig.screen)), (1, vec!["change navigation 1".into()]));
    rig.screen.settle();
    rig.push();
    rig.screen.settle();
    rig.screen.swipe((2, 150), (70, 150), 60);
    assert_eq!(rig.depth(), 1);
}

#[test]
fn going_back_beats_a_slider_and_a_scroll_which_keep_every_other_drag() {
    let mut rig = Rig::pushed();
    let scroll = put(&mut rig.screen, rig.detail, "scroll", [0, 100, 368, 100], ScrollView::horizontal());
    plain(&mut rig.screen, scroll, "wide", [0, 0, 2000, 100]);
    rig.screen.update(scroll, |scroll, cx| scroll.scroll_to(cx, (500, 0)));
    let slider = Slider::new(NumberRange::default()).with_value(50.0);
    let slider = put(&mut rig.screen, rig.detail, "slider", [0, 0, 368, 60], slider);
    rig.screen.settle();
    for y in [40, 160] {
        let finger = rig.screen.down((20, y));
        rig.screen.wait(400);
        rig.screen.drag(finger, (120, y), 100);
        assert_eq!(rig.detail_x(), 100.0);
        rig.screen.cancel(finger);
        rig.screen.settle();
    }
    assert_eq!(rig.screen.get(slider).unwrap().value(), 50.0);
    assert_eq!(rig.screen.get(scroll).unwrap().offset().x, 500.0);

    drag_and_rest(&mut rig.screen, (60, 40), (390, 40));
    assert_eq!((rig.screen.get(slider).unwrap().value(), rig.depth()), (100.0, 2));
    rig.screen.tap((20, 40));
    assert_eq!(rig.screen.get(slider).unwrap().value(), 0.0);
}

#[test]
fn a_screen_that_leaves_loses_its_touches_and_the_keys() {
    let mut rig = Rig::new();
    put(&mut rig.screen, rig.home, "lamp", [50, 0, 100, 60], Button::new("Lamp"));
    let field = put(&mut rig.screen, rig.home, "field", [50, 60, 100, 40], TextField::new());
    rig.screen.make_first_responder(field);
    let finger = rig.screen.down((100, 40));
    rig.push();
    rig.screen.settle();
    rig.screen.up(finger);
    assert_eq!(touches(&mut rig.screen), ["began lamp", "cancelled lamp"]);
    assert_eq!(rig.screen.first_responder(), None);
}

#[test]
fn a_sliding_screen_presses_nothing_but_can_be_caught_and_sent_back() {
    let mut rig = Rig::new();
    put(&mut rig.screen, rig.detail, "delete", [0, 0, 368, 268], Button::new("Delete"));
    rig.push();
    rig.screen.wait(60);
    rig.screen.tap((350, 100));
    assert_eq!(actions(&mut rig.screen), NOTHING);
    rig.screen.swipe((200, 100), (300, 100), 50);
    rig.screen.settle();
    assert_eq!(rig.depth(), 1);
    assert!(!rig.log.take().contains(&"detail DidAppear".into()));
}

#[test]
fn a_push_that_is_turned_round_keeps_its_speed() {
    let mut rig = Rig::new();
    rig.push();
    rig.screen.wait(34);
    rig.screen.update(rig.navigation, Navigation::back);
    let turned_at = rig.detail_x();
    rig.screen.wait(17);
    assert!(rig.detail_x() < turned_at);
    rig.screen.settle();
    assert_eq!((rig.depth(), rig.screen.frame(rig.home).x), (1, 0.0));
}

#[test]
fn removing_the_screen_in_front_uncovers_the_one_before_even_under_a_finger() {
    let mut rig = Rig::pushed();
    let finger = rig.screen.down((2, 150));
    rig.screen.drag(finger, (100, 150), 100);
    rig.log.take();
    rig.screen.remove(rig.detail);
    rig.screen.drag(finger, (300, 150), 100);
    rig.screen.up(finger);
    rig.screen.settle();
    assert_eq!(rig.log.take(), ["detail DidDisappear", "home DidAppear"]);
    assert_eq!(rig.screen.children(rig.navigation), [rig.home]);
}

#[test]
fn a_page_inside_a_screen_comes_and_goes_with_both() {
    let (mut rig, log) = (Rig::new(), Log::default());
    let pages = rig.screen.add(rig.home, Pages::new());
    for name in ["one", "two"] {
        let page = rig.screen.add(pages, Container::new());
        rig.screen.set_controller(page, name, Diarist(name, log.clone()));
    }
    rig.screen.settle();
    assert_eq!(log.take(), ["one WillAppear", "one DidAppear"]);
    rig.screen.swipe((300, 150), (100, 150), 100);
    rig.screen.settle();
    assert_eq!(log.take(), ["one WillDisappear", "two WillAppear", "one DidDisappear", "two DidAppear"]);
    rig.push();
    rig.screen.settle();
    assert_eq!(log.take(), ["two WillDisappear", "two DidDisappear"]);
}

#[test]
fn escape_from_inside_a_screen_goes_back() {
    let mut rig = Rig::pushed();
    let holder = rig.screen.add(rig.detail, Log::default().spy("holder"));
    rig.screen.make_first_responder(holder);
    rig.screen.press_key(Key::Escape, Modifiers::empty());
    assert_eq!(rig.depth(), 1);
}
