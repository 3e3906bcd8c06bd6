//! Which view a touch lands on.

use touchchain::Color;
use touchchain::geometry::{Point, Rect, Transform, Vector};
use touchchain::testing::Harness;
use touchchain::ui::{Probe, Responder, Style, View, ViewId, Window};
use touchchain::widgets::{Fit, ImageView, Label};

use crate::support::*;

fn hit(screen: &mut Harness, at: impl Into<Point>) -> String {
    screen.tap(at);
    screen.take_traced("hit", &["view"]).concat()
}

#[test]
fn the_deepest_view_of_the_frontmost_sibling_is_hit_and_is_the_one_drawn() {
    let (mut screen, root) = screen();
    let back = plain(&mut screen, root, "back", [0, 0, 200, 200]);
    let child = plain(&mut screen, back, "child", [50, 50, 100, 100]);
    let front = plain(&mut screen, root, "front", [100, 100, 200, 200]);
    screen.set_style(child, Style::new().color(Color::WHITE));
    screen.set_style(front, Style::new().color(Color::BLACK));
    let hits = [(10, 10), (60, 60), (120, 120), (350, 10)].map(|at| hit(&mut screen, at));
    assert_eq!(hits, ["back", "child", "front", "window"]);
    assert_eq!(screen.pixel(120, 120), Color::BLACK);

    screen.bring_to_front(back);
    assert_eq!((hit(&mut screen, (120, 120)), screen.pixel(120, 120)), ("child".into(), Color::WHITE));
}

#[test]
fn a_hidden_inert_transparent_or_flattened_view_is_passed_over_with_all_inside_it() {
    let changes: [fn(&mut Window, ViewId); 4] = [
        |window, view| window.set_hidden(view, true),
        |window, view| window.set_interactive(view, false),
        |window, view| window.set_alpha(view, 0.009),
        |window, view| window.set_transform(view, Transform::scale(0.0)),
    ];
    for change in changes {
        let (mut screen, pad, _) = pad();
        let cover = plain(&mut screen, pad, "cover", FULL);
        plain(&mut screen, cover, "child", FULL);
        change(&mut screen, cover);
        assert_eq!(hit(&mut screen, (200, 150)), "pad");
    }
}

#[test]
fn each_views_own_alpha_counts_and_a_hundredth_is_enough() {
    let (mut screen, pad, _) = pad();
    let child = plain(&mut screen, pad, "child", FULL);
    screen.set_alpha(pad, 0.01);
    screen.set_alpha(child, 0.01);
    assert_eq!(hit(&mut screen, (200, 150)), "child");
}

#[test]
fn a_view_holds_its_left_and_top_edges_but_not_its_right_and_bottom() {
    let (mut screen, root) = screen();
    plain(&mut screen, root, "right", [200, 100, 100, 100]);
    plain(&mut screen, root, "left", [100, 100, 100, 100]);
    plain(&mut screen, root, "empty", [100, 100, 0, 0]);
    let hits = [(100, 100), (200, 100), (300, 100), (100, 200)].map(|at| hit(&mut screen, at));
    assert_eq!(hits, ["left", "right", "window", "window"]);
}

#[test]
fn a_bounds_origin_moves_the_children_and_not_the_view() {
    let (mut screen, pad, _) = pad();
    plain(&mut screen, pad, "near", [0, 0, 100, 100]);
    plain(&mut screen, pad, "far", [10_100, 10_000, 100, 100]);
    screen.set_bounds_origin(pad, (10_000, 10_000));
    assert_eq!([(50, 50), (150, 50)].map(|at| hit(&mut screen, at)), ["pad", "far"]);
}

#[test]
fn an_overhang_cannot_be_hit_whether_or_not_it_is_clipped() {
    for clip in [false, true] {
        let (mut screen, root) = screen();
        let card = plain(&mut screen, root, "card", [0, 0, 100, 100]);
        plain(&mut screen, card, "badge", [80, 0, 40, 40]);
        screen.set_clip(card, clip);
        assert_eq!([(90, 10), (110, 10)].map(|at| hit(&mut screen, at)), ["badge", "window"]);
    }
}

#[test]
fn a_clear_rounded_corner_is_still_hit() {
    let (mut screen, pad, _) = pad();
    screen.set_style(pad, Style::new().color(Color::CLEAR).radius(100.0));
    screen.set_clip(pad, true);
    assert_eq!(hit(&mut screen, (1, 1)), "pad");
}

#[test]
fn a_transform_acts_about_the_centre_and_the_turned_shape_is_what_is_hit() {
    let (mut screen, root) = screen();
    let diamond = plain(&mut screen, root, "diamond", [150, 100, 100, 100]);
    screen.set_transform(diamond, Transform::rotation(45.0));
    assert_eq!([(155, 105), (200, 85)].map(|at| hit(&mut screen, at)), ["window", "diamond"]);
}

#[test]
fn points_convert_between_any_two_views_unless_one_is_flattened_or_gone() {
    let (mut screen, root) = screen();
    let turned = plain(&mut screen, root, "turned", [100, 100, 100, 100]);
    let scrolled = plain(&mut screen, root, "scrolled", [10, 20, 50, 50]);
    screen.set_transform(turned, Transform::rotation(90.0).then(Transform::scale(2.0)));
    screen.set_bounds_origin(scrolled, (0, 1000));
    assert_eq!(screen.convert(Point::ZERO, turned, scrolled), Some((240, 1030).into()));
    assert_eq!(screen.convert((240, 1030).into(), scrolled, turned), Some(Point::ZERO));
    assert_eq!(screen.movement_in_view(Vector::new(0.0, 10.0), turned), Vector::new(5.0, 0.0));

    screen.set_transform(turned, Transform::scale(0.0));
    screen.remove(scrolled);
    assert_eq!([turned, scrolled].map(|view| screen.convert(Point::ZERO, root, view)), [None, None]);
}

#[test]
fn touches_go_through_labels_and_images() {
    let (mut screen, pad, _) = pad();
    put(&mut screen, pad, "label", FULL, Label::new("Hall"));
    put(&mut screen, pad, "image", FULL, ImageView::new(None, Fit::default()));
    assert_eq!(hit(&mut screen, (200, 150)), "pad");
}

#[test]
fn hit_slop_grows_a_view_and_pass_through_leaves_only_its_children() {
    let (mut screen, pad, _) = pad();
    let overlay = plain(&mut screen, pad, "overlay", FULL);
    let dot = plain(&mut screen, overlay, "dot", [100, 100, 10, 10]);
    screen.set_pass_through(overlay, true);
    screen.set_hit_slop(dot, 20.0);
    assert_eq!([(80, 80), (79, 80)].map(|at| hit(&mut screen, at)), ["dot", "pad"]);
}

#[test]
fn point_inside_is_asked_in_the_views_own_coordinates_and_can_let_an_overhang_be_hit() {
    struct Wider(Log);
    impl Responder for Wider {}
    impl View for Wider {
        fn point_inside(&self, area: Rect, point: Point) -> bool {
            self.0.push(format!("{},{}", point.x, point.y));
            area.grown(50.0).contains(point)
        }
    }
    let (mut screen, pad, log) = pad();
    let card = put(&mut screen, pad, "card", [100, 100, 100, 100], Wider(log.clone()));
    screen.set_bounds_origin(card, (0, 500));
    plain(&mut screen, card, "badge", [80, 500, 40, 40]);
    assert_eq!(hit(&mut screen, (210, 110)), "badge");
    assert_eq!(log.take(), ["110,510"]);
}

#[test]
fn hit_test_can_name_any_view_that_is_in_the_window() {
    struct Redirect(ViewId);
    impl Responder for Redirect {}
    impl View for Redirect {
        fn hit_test(&self, _: &Probe, _: Point) -> Option<ViewId> {
            Some(self.0)
        }
    }
    let (mut screen, root) = screen();
    let target = plain(&mut screen, root, "target", [0, 0, 10, 10]);
    put(&mut screen, root, "redirect", FULL, Redirect(target));
    assert_eq!(hit(&mut screen, (200, 150)), "target");
    screen.remove(target);
    assert_eq!(hit(&mut screen, (200, 150)), "window");
}

#[test]
fn every_new_touch_of_a_frame_is_hit_tested_before_any_is_delivered() {
    let (mut screen, root) = screen();
    let right = plain(&mut screen, root, "right", [200, 0, 200, 300]);
    put(
        &mut screen,
        root,
        "left",
        [0, 0, 200, 300],
        on_touch(move |cx, _| cx.set_frame(right, [0, 0, 1, 1])),
    );
    screen.down_together([(100, 150), (300, 150)]);
    assert_eq!(touches(&mut screen), ["began left", "began right"]);
}
