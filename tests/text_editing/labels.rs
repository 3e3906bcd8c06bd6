use std::time::Duration;

use touchchain::Color;
use touchchain::geometry::Point;
use touchchain::testing::Harness;
use touchchain::ui::{Handle, Layout, Style, Theme};
use touchchain::widgets::{Button, Container, Label};

const LONG: &str = "A title that is far too long for the little room that it has been given here";

fn showing(label: Label) -> (Harness, Handle<Label>) {
    let mut screen = Harness::new(160, 60);
    let root = screen.root();
    let label = screen.add(root, label);
    screen.wait(50);
    (screen, label)
}

/// One row of pixels through the text.
fn line(screen: &mut Harness) -> Vec<Color> {
    (0..160).map(|x| screen.pixel(x, 29)).collect()
}

#[test]
fn a_marquee_pauses_slides_within_its_bounds_and_starts_again_with_new_text() {
    let (mut screen, label) = showing(Label::new(LONG).with_marquee());
    let start = line(&mut screen);
    screen.wait(1800);
    assert_eq!(line(&mut screen), start);
    screen.wait(700);
    let later = line(&mut screen);
    assert!(later != start && later[..16] == start[..16] && later[144..] == start[144..]);
    screen.update(label, |label, _| label.set_text(format!("{LONG}!")));
    assert_eq!(line(&mut screen), start);
    screen.update(label, |label, _| label.set_text("Short"));
    screen.wait(2500);
    assert!(screen.is_asleep());
}

#[test]
fn a_marquee_comes_round_to_its_start_and_pauses_again() {
    let (mut screen, label) = showing(Label::new("Too long").with_marquee());
    screen.set_frame(label, [16, 16, 40, 23]);
    let start = line(&mut screen);
    screen.wait(4000);
    assert_ne!(line(&mut screen), start);
    screen.wait(3300);
    assert_eq!(line(&mut screen), start);
    assert!(!screen.is_asleep());
}

#[test]
fn a_marquee_sleeps_while_hidden_or_scrolled_away_and_then_goes_on() {
    let mut screen = Harness::new(160, 60);
    let root = screen.root();
    let pane = screen.add(root, Container::new());
    screen.set_clip(pane, true);
    screen.add(pane, Label::new(LONG).with_marquee());
    screen.wait(2100);
    let hide: [fn(&mut Harness, Handle<Container>, bool); 2] = [
        |screen, pane, is_away| screen.set_hidden(pane, is_away),
        |screen, pane, is_away| {
            screen.set_bounds_origin(pane, Point::new(0.0, if is_away { 30.0 } else { 0.0 }))
        },
    ];
    for hide in hide {
        hide(&mut screen, pane, true);
        screen.wait(100);
        assert!(screen.is_asleep());
        hide(&mut screen, pane, false);
        let back = line(&mut screen);
        screen.wait(300);
        assert_ne!(line(&mut screen), back);
    }
}

#[test]
fn a_marquees_text_takes_no_room_from_its_neighbours() {
    let widths = ["Short", LONG].map(|text| {
        let mut screen = Harness::new(400, 100);
        let root = screen.root();
        screen.set_layout(root, Layout::row());
        let views = [
            screen.add(root, Button::new("Play")).id(),
            screen.add(root, Label::new(text).with_marquee()).id(),
            screen.add(root, Label::new("3:21 of 16:19")).id(),
        ];
        screen.lay_out();
        views.map(|view| screen.frame(view).width)
    });
    assert_eq!(widths[0], widths[1]);
}

#[test]
fn a_cross_fade_shows_both_texts_and_ends_as_the_new_one() {
    let (mut screen, label) = showing(Label::new("HHHH"));
    let old = line(&mut screen);
    let new = line(&mut showing(Label::new("          HHHH")).0);
    screen.update(label, |label, cx| label.fade_to(cx, "          HHHH", Duration::from_millis(400)));
    assert_eq!(screen.get(label).unwrap().text().trim(), "HHHH");
    assert_eq!(line(&mut screen), old);
    screen.wait(200);
    let (midway, ground) = (line(&mut screen), Theme::DARK.background);
    for (whole, part) in [(&old, 16..60), (&new, 75..120)] {
        let brightest = |line: &[Color]| line[part.clone()].iter().map(|color| color.g).max().unwrap();
        assert!(ground.g < brightest(&midway) && brightest(&midway) < brightest(whole));
    }
    screen.wait(250);
    assert!(line(&mut screen) == new && screen.is_asleep());
}

#[test]
fn a_typeface_comes_from_the_style_or_else_the_theme() {
    let (mut screen, label) = showing(Label::new("Kitchen"));
    let built_in = line(&mut screen);
    assert!(screen.add_typeface(b"no font".to_vec(), None).is_err());
    let italic = screen.add_typeface(notosans::ITALIC_TTF.to_vec(), None).unwrap();
    screen.set_style(label, Style::new().typeface(italic));
    let styled = line(&mut screen);
    assert_ne!(styled, built_in);
    let mut theme = Theme::DARK;
    theme.typeface = italic;
    screen.set_theme(theme);
    screen.set_style(label, Style::new());
    assert_eq!(line(&mut screen), styled);
}
