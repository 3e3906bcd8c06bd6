//! The shell against real sockets, memfds and processes, on a virtual clock.

mod misbehaviour;

use std::os::fd::BorrowedFd;
use std::os::unix::net::UnixStream;
use std::time::Duration;

use calloop::EventLoop;

use super::test_support::{Witness, touch};
use super::*;
use crate::base::bitmap::Bitmap;
use crate::base::color::Color;
use crate::base::text_file::TextFile;
use crate::geometry::{PixelRect, PixelSize, Rotation};
use crate::hid::Phase::{Began, Cancelled, Ended, Moved};
use crate::hid::{DeviceId, Finger, HandEvent, TouchId};

const SIZE: PixelSize = PixelSize::DEFAULT_PANEL;

struct State(Shell<State>);

impl AsMut<Shell<State>> for State {
    fn as_mut(&mut self) -> &mut Shell<State> {
        &mut self.0
    }
}

struct Rig {
    state: State,
    event_loop: EventLoop<'static, State>,
    now: Timestamp,
}

struct TestApp {
    client: Client,
    stream: UnixStream,
}

impl Rig {
    fn new(config: &str) -> Self {
        #[derive(serde::Deserialize)]
        struct File {
            #[serde(default)]
            shell: ShellSection,
            #[serde(default)]
            app: Vec<AppSection>,
        }
        let text_file = TextFile::new("config.toml", config);
        let File { shell, app } = text_file.parse_toml().unwrap();
        let config = ShellConfig::new(shell, app, &text_file).unwrap();
        let event_loop = EventLoop::try_new().unwrap();
        let shell = Shell::new(event_loop.handle(), &config, Some("the-socket".into()), Viewport::default());
        Self { state: State(shell.unwrap()), event_loop, now: Timestamp::ZERO }
    }

    fn apps(&mut self) -> &mut Apps {
        &mut self.state.0.apps
    }

    fn turn_within(&mut self, timeout: Duration) {
        self.state.0.prepare_to_sleep();
        self.event_loop.dispatch(timeout, &mut self.state).unwrap();
        self.state.0.apps.advance(self.now);
        self.apps().ask_for_frame();
        self.state.0.prepare_to_sleep();
    }

    fn turn(&mut self) {
        self.turn_within(Duration::ZERO);
    }

    fn connect(&mut self, name: &str) -> TestApp {
        let (ours, stream) = UnixStream::pair().unwrap();
        self.state.0.adopt(name.into(), ours, self.now);
        self.turn();
        TestApp { client: Client::introduced(stream.try_clone().unwrap()), stream }
    }

    /// Another test's fork can hold a closed descriptor open for a moment, so endings are waited for.
    fn wait_until(&mut self, done: impl Fn(&mut Apps) -> bool) {
        for _ in 0..600 {
            if done(self.apps()) {
                return;
            }
            self.turn_within(Duration::from_millis(100));
        }
        panic!("it never happened");
    }

    fn wait_for_trouble(&mut self) -> String {
        let trouble = std::cell::OnceCell::new();
        self.wait_until(|apps| {
            std::iter::from_fn(|| apps.next_event())
                .any(|event| matches!(event, Event::Trouble(text) if trouble.set(text.clone()).is_ok()))
        });
        trouble.into_inner().unwrap()
    }

    fn home_input(&mut self) -> Vec<HidEvent> {
        let events = std::iter::from_fn(|| self.apps().next_event());
        events
            .filter_map(|event| if let Event::HomeInput(input) = event { Some(input) } else { None })
            .collect()
    }

    fn color_at(&mut self, x: u32, y: u32) -> Option<Color> {
        self.apps().picture()?.color_at(x, y)
    }
}

impl TestApp {
    fn messages(&mut self) -> Vec<ToApp> {
        std::iter::from_fn(|| self.client.next_message().unwrap()).collect()
    }

    fn fill(&mut self, rgb: u32, damage: PixelRect) {
        let mut picture = Bitmap::new(SIZE);
        picture.pixels_mut().fill(rgb);
        self.client.submit(&picture, &[damage], None).unwrap();
    }

    fn say(&self, text: &str, descriptors: &[BorrowedFd]) {
        assert_eq!(socket::send(&self.stream, text.as_bytes(), descriptors).unwrap(), text.len());
    }

    fn refusal(&mut self) -> String {
        loop {
            match self.client.next_message() {
                Ok(Some(_)) => {}
                Err(ClientError::Refused(reason)) => return reason,
                other => panic!("expected a refusal, got {other:?}"),
            }
        }
    }
}

#[test]
fn an_app_that_connects_comes_to_the_front_and_is_asked_for_a_frame() {
    let mut rig = Rig::new("");
    let screen = ToApp::Screen(Viewport::default().into());
    let expected = [ToApp::Welcome { version: 1 }, screen, ToApp::Place(Place::Front), ToApp::Draw {}];
    assert_eq!(rig.connect("paint").messages(), expected);
    assert_eq!(rig.apps().foreground(), Some("paint"));
}

#[test]
fn a_frame_updates_its_damage_and_earns_one_more_draw() {
    let mut rig = Rig::new("");
    let mut app = rig.connect("paint");
    app.messages();
    app.fill(0x112233, SIZE.rect());
    rig.turn();
    assert_eq!(rig.apps().take_update().unwrap().damage, [SIZE.rect()]);

    let dot = PixelRect::new(10, 20, 30, 40);
    app.fill(0x445566, dot);
    rig.turn();
    rig.turn();
    assert_eq!(rig.apps().take_update().unwrap().damage, [dot]);
    assert_eq!(
        [rig.color_at(29, 39), rig.color_at(29, 40)],
        [0x445566, 0x112233].map(|rgb| Some(Color::hex(rgb)))
    );
    assert_eq!(app.messages(), [ToApp::Draw {}, ToApp::Draw {}]);
    assert_eq!(rig.apps().next_deadline(), None);
}

#[test]
fn home_shows_only_briefly_for_an_app_that_never_draws() {
    let mut rig = Rig::new("");
    let _app = rig.connect("mute");
    assert_eq!(rig.color_at(0, 0), None);
    rig.now = rig.apps().next_deadline().unwrap();
    rig.turn();
    assert_eq!(rig.color_at(0, 0), Some(Color::BLACK));
}

#[test]
fn an_app_in_the_back_hears_and_shows_nothing_until_it_returns() {
    let mut rig = Rig::new("");
    let mut first = rig.connect("first");
    rig.apps().route(&touch(1, Began, 5, 5));
    first.messages();
    let mut second = rig.connect("second");
    second.messages();
    second.fill(0x222222, SIZE.rect());
    first.fill(0x111111, SIZE.rect());
    for event in [touch(1, Moved, 6, 6), touch(1, Ended, 6, 6), touch(2, Began, 7, 7)] {
        rig.apps().route(&event);
    }
    rig.turn();
    assert_eq!(first.messages(), [ToApp::Input(touch(1, Cancelled, 5, 5)), ToApp::Place(Place::Back)]);
    assert_eq!(second.messages(), [ToApp::Input(touch(2, Began, 7, 7)), ToApp::Draw {}]);
    assert_eq!(rig.color_at(0, 0), Some(Color::hex(0x222222)));

    rig.apps().launch("first", Timestamp::ZERO).unwrap();
    assert_eq!(rig.color_at(0, 0), Some(Color::hex(0x111111)));
}

#[test]
fn an_app_that_dies_in_mid_stroke_gives_way_to_home_which_sees_only_new_touches() {
    let mut rig = Rig::new("");
    let app = rig.connect("paint");
    rig.apps().route(&touch(1, Began, 5, 5));
    drop(app);
    rig.wait_until(|apps| apps.foreground().is_none());
    for event in [touch(1, Ended, 5, 5), touch(2, Began, 7, 7)] {
        rig.apps().route(&event);
    }
    assert_eq!(rig.home_input(), [touch(2, Began, 7, 7)]);
    assert!(rig.apps().picture().is_none() && rig.state.0.sockets.is_empty());
}

#[test]
fn a_frozen_app_can_be_swiped_away_and_thaws_to_whole_touches() {
    let mut rig = Rig::new("");
    let mut app = rig.connect("frozen");
    for id in 0..5000 {
        [Began, Moved, Ended].into_iter().for_each(|phase| rig.apps().route(&touch(id, phase, 5, 5)));
    }
    rig.apps().route(&touch(5000, Began, 400, 479));
    rig.apps().route(&touch(5000, Moved, 400, 300));
    assert_eq!(rig.apps().foreground(), None);

    let (mut witness, mut last) = (Witness::default(), None);
    while let messages @ [_, ..] = &app.messages()[..] {
        for message in messages {
            if let ToApp::Input(event) = message {
                witness.see(event);
            }
        }
        last = messages.last().cloned();
        rig.turn();
        rig.turn();
    }
    assert_eq!(last, Some(ToApp::Place(Place::Back)));
    assert!(witness.down.is_empty() && (40..500).contains(&witness.seen.len()), "{witness:?}");
}

#[test]
fn a_new_screen_is_announced_and_a_frame_for_the_old_one_is_forgiven() {
    let mut rig = Rig::new("");
    let mut app = rig.connect("paint");
    app.messages();
    let turned = Viewport { panel: PixelSize::new(720, 1280), rotation: Rotation::Quarter, scale: 2.0 };
    rig.apps().resize(turned, Timestamp::ZERO);
    app.fill(0x112233, SIZE.rect());
    rig.turn();
    assert_eq!(app.messages(), [ToApp::Screen(turned.into()), ToApp::Draw {}]);
    assert!(rig.apps().picture().is_none());

    app.client.submit(&Bitmap::new(PixelSize::new(1280, 720)), &[], None).unwrap();
    rig.turn();
    assert_eq!(rig.color_at(1279, 719), Some(Color::BLACK));
}

#[test]
fn a_launched_app_is_told_its_name_and_the_socket_and_its_failure_is_reported() {
    let script = r#"test "$TOUCHCHAIN_APP $TOUCHCHAIN_SOCKET" = "probe the-socket" && exit 7"#;
    let mut rig = Rig::new(&format!("[[app]]\nname = 'probe'\nrun = ['sh', '-c', '{script}']"));
    rig.apps().launch("probe", Timestamp::ZERO).unwrap();
    assert_eq!(rig.wait_for_trouble(), "the app `probe` failed (exit status: 7)");
    let error = rig.apps().launch("prob", Timestamp::ZERO).unwrap_err().to_string();
    assert!(error.contains("did you mean `probe`?"), "{error}");
}

#[test]
fn a_kiosk_app_that_fails_or_is_missing_is_restarted_ever_more_slowly() {
    for program in ["false", "/no/such/program"] {
        let mut rig = Rig::new(&format!("shell.kiosk = 'till'\n[[app]]\nname = 'till'\nrun = ['{program}']"));
        let starts = [(); 4].map(|()| {
            rig.now = rig.apps().next_deadline().unwrap();
            assert!(rig.wait_for_trouble().contains("`till`"));
            rig.now.as_micros() / 1000
        });
        assert_eq!(starts, [0, 500, 1500, 3500], "{program}");
    }
}

#[test]
fn a_kiosk_returns_to_its_app_when_a_visitor_leaves() {
    let mut rig = Rig::new("shell.kiosk = 'till'\n[[app]]\nname = 'till'\nrun = ['false']");
    let _till = rig.connect("till");
    drop(rig.connect("visitor"));
    rig.wait_until(|apps| apps.foreground() == Some("till"));
}

/// Taps at the rig's time, moved on by `seconds`.
fn tap_after(rig: &mut Rig, seconds: u64) {
    rig.now = rig.now + Duration::from_secs(seconds);
    let (now, id) = (rig.now, TouchId(rig.now.as_micros()));
    for phase in [Began, Ended] {
        let finger = Finger::new(id, phase, (5, 5).into());
        rig.apps().route(&HidEvent::Hand(HandEvent::new(now, DeviceId(0), [finger])));
    }
    rig.turn();
}

#[test]
fn with_no_home_swipe_a_touch_ends_an_app_that_has_hung_but_not_one_that_was_idle() {
    let mut rig = Rig::new("shell.home_swipe = false");
    let mut app = rig.connect("till");
    for pause in [1, 3600, 3600] {
        app.messages();
        tap_after(&mut rig, pause);
    }
    tap_after(&mut rig, 9);
    assert_eq!(rig.apps().foreground(), Some("till"));
    tap_after(&mut rig, 1);
    assert!(rig.wait_for_trouble().contains("has hung") && rig.apps().foreground().is_none());
}

#[test]
fn launching_an_app_that_has_hung_starts_it_afresh() {
    let folder = tempfile::tempdir().unwrap();
    let starts = folder.path().join("starts");
    let script = format!("echo >> {}; exec sleep 600", starts.display());
    let mut rig = Rig::new(&format!("[[app]]\nname = 'paint'\nrun = ['sh', '-c', '{script}']"));
    let has_started = |times| std::fs::read(&starts).is_ok_and(|lines| lines.len() == times);
    rig.apps().launch("paint", Timestamp::ZERO).unwrap();
    rig.wait_until(|_| has_started(1));
    let _never_read = rig.connect("paint");
    tap_after(&mut rig, 1);
    tap_after(&mut rig, 60);
    assert_eq!(rig.apps().foreground(), Some("paint"));

    let now = rig.now;
    rig.apps().launch("paint", now).unwrap();
    rig.wait_until(|apps| apps.foreground().is_none() && has_started(2));
}
