use touchchain::testing::Harness;
use touchchain::widgets::{Button, Confirm, Notice};

use crate::support::{Log, Named};

const IN_TOAST: (u32, u32) = (400, 410);

fn text_of(screen: &mut Harness, name: &str) -> String {
    let view = screen.view(name);
    screen.get(screen.downcast::<Notice>(view).unwrap()).unwrap().text().into()
}

#[test]
fn a_toast_fades_after_a_few_seconds_and_the_panel_sleeps() {
    let mut screen = Harness::new(800, 480);
    let (theme, toast) = (*screen.theme(), Notice::new("Saved").show(&mut screen));
    screen.wait(2900);
    assert_eq!(screen.pixel(IN_TOAST.0, IN_TOAST.1), theme.text);
    screen.wait(200);
    assert!(![theme.text, theme.background].contains(&screen.pixel(IN_TOAST.0, IN_TOAST.1)));
    screen.wait(300);
    assert!(!screen.contains(toast) && screen.is_asleep());
}

#[test]
fn a_new_toast_replaces_the_old_and_gets_its_full_time() {
    let mut screen = Harness::new(800, 480);
    let old = Notice::new("Old").show(&mut screen);
    screen.wait(3100);
    let new = Notice::new("New").show(&mut screen);
    assert!(!screen.contains(old));
    screen.wait(2900);
    assert_eq!((text_of(&mut screen, "toast"), screen.alpha(new)), ("New".into(), 1.0));
}

#[test]
fn a_banner_outlasts_toasts_without_keeping_the_panel_awake() {
    let mut screen = Harness::new(800, 480);
    let old = Notice::new("scene.toml:3: old").lasting().show(&mut screen);
    let banner = Notice::new("scene.toml:4: new").lasting().show(&mut screen);
    Notice::new("Saved").show(&mut screen);
    screen.wait(60_000);
    assert!(screen.is_asleep() && !screen.contains(old));
    assert_eq!(text_of(&mut screen, "banner"), "scene.toml:4: new");
    screen.remove(banner);
    assert!(!screen.shows("banner"));
}

#[test]
fn touches_go_through_both() {
    let (mut screen, log) = (Harness::new(800, 480), Log::default());
    let root = screen.root();
    let button = screen.add(root, Button::new("Lamp"));
    screen.set_frame(button, [0, 0, 800, 480]);
    screen.on_tap(button, log.noting("tap"));
    Notice::new("Saved").show(&mut screen);
    Notice::new("Broken").lasting().show(&mut screen);
    screen.tap((400, 430));
    screen.tap((400, 30));
    assert_eq!(log.take(), ["tap", "tap"]);
}

#[test]
fn both_follow_a_resize_and_endless_text_leaves_part_of_the_screen_free() {
    let mut screen = Harness::new(800, 480);
    let (theme, endless) = (*screen.theme(), "word\n".repeat(10_000));
    Notice::new(&endless).show(&mut screen);
    Notice::new(&endless).lasting().show(&mut screen);
    screen.wait(50);
    screen.resize(720, 1280);
    assert_eq!([screen.pixel(360, 1250), screen.pixel(707, 700)], [theme.text, theme.danger]);
    assert_eq!(screen.pixel(360, 1000), theme.background);
}

#[test]
fn a_banner_never_hides_a_question() {
    let mut screen = Harness::new(480, 320);
    Confirm::new("Sure?").show(&mut screen, |_| {});
    Notice::new("line\n".repeat(20)).lasting().show(&mut screen);
    assert_eq!(screen.pixel(60, 110), screen.theme().surface);
}
