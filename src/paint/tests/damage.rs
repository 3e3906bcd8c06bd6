//! A repaint is exact, and no larger than it needs to be.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

use super::scenes::{self, Change, Numbers, Scene, View};
use super::*;
use crate::draw::{Brush, Shadow, TextStyle};
use crate::geometry::{PixelRect, Point, Rect};
use crate::paint::area::{Area, NOWHERE};

const CARD: Color = Color::hex(0x2a3440);
const ACCENT: Color = Color::hex(0x3d7eff);
const SCREEN: Rect = Rect::new(0.0, 0.0, 160.0, 120.0);

type Frames = Vec<Vec<(usize, Change)>>;

fn story(numbers: Numbers, frames: usize) -> impl Strategy<Value = (Vec<View>, Frames, f32)> {
    let changes = vec(vec(scenes::change(numbers), 1..4), 1..frames);
    (vec(scenes::view(numbers), 1..8), changes, select(vec![1.0, 1.0, 1.0, 2.0, 1.5, 0.8]))
}

fn first_difference(a: &Bitmap, b: &Bitmap, counts: impl Fn(PixelRect) -> bool) -> Option<PixelRect> {
    let width = a.size().width as i32;
    let differing = (0..).zip(a.pixels().iter().zip(b.pixels())).filter(|(_, (a, b))| a != b);
    differing
        .map(|(at, _)| PixelRect::new(at % width, at / width, at % width + 1, at / width + 1))
        .find(|&at| counts(at))
}

/// Also checks that no pixel changes outside the damage that is reported.
fn repaint_exactly(painter: &mut Painter, list: &DisplayList, scale: f32) {
    let before = painter.bitmap().clone();
    let damage = painter.paint(list).to_vec();
    assert!(damage.iter().all(|&area| !area.is_empty() && before.size().rect().holds(area)), "{damage:?}");
    let fresh = painted(list, before.size(), scale);
    assert_eq!(first_difference(painter.bitmap(), &fresh, |_| true), None, "{damage:?}");
    assert_eq!(first_difference(&before, &fresh, |at| !damage.iter().any(|area| area.holds(at))), None);
}

fn play((views, frames, scale): (Vec<View>, Frames, f32)) {
    let (mut scene, mut painter) = (Scene::new(views), painter(SIZE, scale));
    painter.paint(&scene.list());
    for changes in frames {
        changes.into_iter().for_each(|change| scene.apply(change));
        repaint_exactly(&mut painter, &scene.list(), scale);
    }
}

proptest! {
    #![proptest_config(seeded(48))]

    #[test]
    fn a_damage_repaint_equals_a_full_repaint(story in story(Numbers::Fractional, 10)) {
        play(story);
    }

    #[test]
    fn so_it_does_on_whole_pixels_where_scrolling_moves_them(story in story(Numbers::Whole, 10)) {
        play(story);
    }

    #[test]
    fn so_it_does_with_wild_numbers(story in story(Numbers::Wild, 4)) {
        play(story);
    }
}

fn slider(value: f32) -> DisplayList {
    list([view(1, 10.0, 40.0, |canvas| {
        canvas.fill_rect(Rect::new(0.0, 12.0, 140.0, 8.0), 4.0, CARD);
        canvas.fill_rect(Rect::new(0.0, 12.0, value, 8.0), 4.0, ACCENT);
        canvas.fill_circle(Point::new(value, 16.0), 16.0, Color::WHITE);
    })])
}

#[test]
fn an_equal_list_damages_nothing_until_the_painter_is_invalidated() {
    let mut painter = painter(SIZE, 1.0);
    assert_eq!(painter.paint(&slider(90.0)), [SIZE.rect()]);
    assert_eq!(painter.paint(&slider(90.0)), []);
    painter.invalidate();
    assert_eq!(painter.paint(&slider(90.0)), [SIZE.rect()]);
    assert_eq!(painter.paint(&DisplayList { background: CARD, ..slider(90.0) }), [SIZE.rect()]);
}

#[test]
fn a_moving_knob_damages_only_where_it_was_and_is() {
    let mut painter = painter(SIZE, 1.0);
    painter.paint(&slider(90.0));
    let all = painter.paint(&slider(94.0)).iter().fold(NOWHERE, |all, &area| all.joined(area));
    assert_eq!(all, PixelRect::new(84, 40, 120, 72));
}

fn rows(offset: f32, radius: f32, behind: Option<Step>, above: Option<Step>) -> DisplayList {
    let (transform, scroll) = (Transform::IDENTITY, Vector::new(0.0, offset));
    let clip = Step::PushClip { key: LayerKey(0), rect: SCREEN, radius, transform, scroll };
    let rows = (0..9u8).map(|row| {
        view(row.into(), 0.0, f32::from(row) * 28.0 - offset, |canvas| {
            canvas.fill_rect(Rect::new(8.0, 2.0, 144.0, 24.0), 6.0, CARD);
            canvas.text("Row", Rect::new(16.0, 2.0, 99.0, 24.0), &TextStyle::new(14.0), Color::WHITE);
        })
    });
    list(behind.into_iter().chain([clip]).chain(rows).chain([Step::Pop]).chain(above))
}

/// How many pixels are painted, as opposed to moved, to scroll by seven.
fn painted_to_scroll(radius: f32, behind: Option<Step>, above: Option<Step>) -> usize {
    let [before, after] = [3.0, 10.0].map(|offset| rows(offset, radius, behind.clone(), above.clone()));
    let mut checked = painter(SIZE, 1.0);
    checked.paint(&before);
    repaint_exactly(&mut checked, &after, 1.0);

    let mut marked = painter(SIZE, 1.0);
    marked.paint(&before);
    marked.bitmap.pixels_mut().fill(0);
    marked.paint(&after);
    marked.bitmap().pixels().iter().filter(|&&pixel| pixel != 0).count()
}

#[test]
fn scrolling_paints_only_the_strip_that_comes_into_view() {
    assert_eq!(painted_to_scroll(0.0, None, None), 160 * 7);
    let backdrop = view(50, 0.0, 0.0, |canvas| canvas.fill_rect(SCREEN, 0.0, Color::BLACK.faded(0.5)));
    assert_eq!(painted_to_scroll(0.0, Some(backdrop), None), 160 * 7);
}

#[test]
fn scrolling_still_moves_pixels_under_a_badge_and_inside_a_card_on_a_wallpaper() {
    let wallpaper = |canvas: &mut Canvas| {
        canvas.fill_rect(SCREEN, 0.0, Brush::Gradient { from: CARD, to: ACCENT, degrees: 70.0 });
    };
    let card = view(50, 0.0, 0.0, |canvas| {
        wallpaper(canvas);
        canvas.shadow(SCREEN, 6.0, Shadow::new(Color::BLACK, 4.0, Vector::ZERO));
        canvas.fill_rect(SCREEN, 6.0, BACKGROUND);
    });
    let badge = view(51, 80.0, 60.0, |canvas| canvas.fill_circle(Point::ZERO, 8.0, ACCENT));
    assert!(painted_to_scroll(6.0, Some(card), Some(badge)) < 160 * 120 / 3);
    assert_eq!(painted_to_scroll(0.0, Some(view(50, 0.0, 0.0, wallpaper)), None), 160 * 120);
}

#[test]
fn hundreds_of_nested_groups_paint_their_content() {
    let (transform, scroll) = (Transform::IDENTITY, Vector::ZERO);
    let pushes = (0..128).map(LayerKey).flat_map(|key| {
        [
            Step::PushOpacity { key, alpha: 0.996 },
            Step::PushClip { key, rect: SCREEN, radius: 9.0, transform, scroll },
        ]
    });
    let white = view(0, 0.0, 0.0, |canvas| canvas.fill_rect(SCREEN, 0.0, Color::WHITE));
    let picture = painted(&list(pushes.chain([white]).chain(vec![Step::Pop; 256])), SIZE, 1.0);
    assert_eq!(picture.color_at(0, 0), Some(BACKGROUND));
    assert!((120..180).contains(&picture.color_at(80, 60).unwrap().r));
}
