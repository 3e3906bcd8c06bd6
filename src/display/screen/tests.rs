use std::cell::RefCell;
use std::io;
use std::rc::Rc;
use std::time::Duration;

use calloop::EventLoop;

use super::*;

const PANEL: PixelSize = PixelSize::new(40, 40);
const SPOT: PixelRect = PixelRect::new(1, 2, 3, 4);

struct Owner(Screen<Owner>);

impl AsMut<Screen<Self>> for Owner {
    fn as_mut(&mut self) -> &mut Screen<Self> {
        &mut self.0
    }
}

fn headless() -> (EventLoop<'static, Owner>, Owner) {
    let event_loop = EventLoop::try_new().unwrap();
    let screen = Screen::headless(&event_loop.handle(), PANEL);
    (event_loop, Owner(screen))
}

/// Notes the damage that it is given, and never sends the flip event that it promises.
struct Forgetful(Description, Rc<RefCell<Vec<PixelRect>>>);

impl Output for Forgetful {
    fn describe(&self) -> &Description {
        &self.0
    }

    fn present(&mut self, frame: Frame<'_>) -> io::Result<Delivery> {
        self.1.borrow_mut().extend(frame.damage);
        Ok(Delivery::AwaitsFlip)
    }
}

fn attach_forgetful(screen: &mut Screen<Owner>) -> Rc<RefCell<Vec<PixelRect>>> {
    let damage = Rc::default();
    screen.attach(Box::new(Forgetful(Description::without_hardware(PANEL), Rc::clone(&damage))), None);
    damage
}

#[test]
fn a_headless_screen_is_attached_at_once_and_says_so() {
    let (_event_loop, Owner(mut screen)) = headless();
    assert_eq!(screen.next_event(), Some(ScreenEvent::Attached { size: PANEL, orientation: Rotation::None }));
    assert_eq!(screen.next_event(), None);
    let expected =
        serde_json::json!({"state": "headless", "power": "on", "size": "40x40", "refresh_hz": 60.0});
    assert_eq!(serde_json::to_value(screen.status()).unwrap(), expected);
}

#[test]
fn a_refused_frame_wakes_the_loop_when_its_slot_comes() {
    let (mut event_loop, mut owner) = headless();
    let start = Timestamp::now();
    assert!(owner.0.frame_slot(start));
    owner.0.present(&Bitmap::new(PANEL), &[SPOT], Rotation::None);
    assert!(!owner.0.frame_slot(start));
    // With no timer set, this would never return.
    event_loop.dispatch(None, &mut owner).unwrap();
    assert!(owner.0.frame_slot(Timestamp::now() + Duration::from_micros(1)));
}

#[test]
fn a_lost_flip_event_does_not_freeze_the_screen() {
    let (_event_loop, Owner(mut screen)) = headless();
    attach_forgetful(&mut screen);
    let start = Timestamp::now();
    screen.present(&Bitmap::new(PANEL), &[SPOT], Rotation::None);
    assert!(!screen.frame_slot(start + Duration::from_millis(100)));
    assert!(screen.frame_slot(Timestamp::now() + Duration::from_secs(1)));
}

#[test]
fn the_whole_picture_goes_out_first_and_after_a_turn_or_a_skipped_frame() {
    let (_event_loop, Owner(mut screen)) = headless();
    let damage = attach_forgetful(&mut screen);
    let mut present = |size, rotation| {
        screen.present(&Bitmap::new(size), &[SPOT], rotation);
        damage.take()
    };
    assert_eq!(present(PANEL, Rotation::None), [PANEL.rect()]);
    assert_eq!(present(PANEL, Rotation::None), [SPOT]);
    assert_eq!(present(PANEL, Rotation::Half), [PANEL.rect()]);
    assert_eq!(present(PixelSize::new(9, 9), Rotation::Half), []);
    assert_eq!(present(PANEL, Rotation::Half), [PANEL.rect()]);
}

#[test]
fn no_frame_is_taken_while_the_power_is_off() {
    let (_event_loop, Owner(mut screen)) = headless();
    screen.set_power(Power::Off);
    assert!(!screen.frame_slot(Timestamp::now()));
    screen.set_power(Power::On);
    assert!(screen.frame_slot(Timestamp::now()));
}
