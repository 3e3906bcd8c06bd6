//! Controls make the most of the room that they are given.

use std::path::Path;

use super::Wall;
use crate::base::text_file::TextFile;
use crate::scene::Review;
use crate::ui::Theme;

fn four_in(container: &str, kind: &str) -> String {
    let control = |index| format!("{{ id = 'c{index}', parent = 'box', kind = '{kind}' }}");
    format!("view = [{{ id = 'box', {container} }}, {}]", [0, 1, 2, 3].map(control).join(","))
}

fn warnings(scene: &str) -> Vec<String> {
    let review = Review::of_text(&TextFile::new("scene.toml", scene), Path::new("/panel")).ok().unwrap();
    review.warnings.iter().map(ToString::to_string).collect()
}

#[test]
fn controls_shrink_to_fit_their_container() {
    for container in ["height = 200", "height = 200, columns = 1", "height = 200, justify = 'center'"] {
        for kind in ["button", "switch", "slider", "stepper", "segmented"] {
            let mut wall = Wall::new(&four_in(container, kind));
            let last = wall.place_of("c3");
            assert_eq!((last.height, last.bottom()), (41.0, 216.0), "{kind} in {container}");
        }
    }
}

#[test]
fn they_stay_large_enough_to_touch_and_check_tells_of_what_is_still_cut_off() {
    let scene = four_in("height = 150, columns = 1", "button");
    assert_eq!(Wall::new(&scene).place_of("c3").height, 36.0);
    assert!(warnings(&scene)[0].contains("overflows the bottom of `box` by 30 points"));
    assert_eq!(warnings(&scene.replace("150", "180")), super::NOTHING);
}

#[test]
fn they_shrink_through_the_rows_around_them_and_grow_back_when_there_is_room() {
    let row = |id| {
        format!(
            "{{ layout = 'row', children = [{{ id = '{id}', kind = 'button' }}, {{ kind = 'switch' }}] }}"
        )
    };
    let mut wall = Wall::new(&format!(
        "format = 2\nvalue.note.initial = 'one'\nview = [{{ id = 'outside', kind = 'button' }}, {{ height = 160, \
         children = [{{ kind = 'label', bind = 'note' }}, {}, {}] }}]",
        row("a"),
        row("b")
    ));
    for (note, height) in [("one", 56.0), ("one\ntwo", 45.0), ("one", 56.0)] {
        wall.set("note", note);
        assert_eq!(["a", "b", "outside"].map(|id| wall.place_of(id).height), [height, height, 56.0]);
    }
}

#[test]
fn a_bar_is_as_thick_as_it_is_made_and_as_full_as_its_value() {
    for keys in ["height = 120", "frame = [16, 16, 768, 120]", "grow = 1"] {
        let mut wall =
            Wall::new(&format!("value.v.initial = 10\nview = [{{ kind = 'progress', bind = 'v', {keys} }}]"));
        assert_eq!([90, 96].map(|x| wall.pixel(x, 18)), [Theme::DARK.accent, Theme::DARK.control], "{keys}");
    }
}

#[test]
fn a_slider_stands_upright_when_it_is_told_to() {
    let mut wall = Wall::new("view = [{ kind = 'slider', bind = 'v', vertical = true }]");
    wall.tap((400, 17));
    assert_eq!(wall.value("v"), "100");
}

#[test]
fn a_fader_is_wide_enough_for_its_text_at_any_value() {
    let mut wall = Wall::new(
        "layout = 'row'\nview = [{ id = 'it', kind = 'slider', vertical = true, bind = 'v', text = 'Fan {v} %' }]",
    );
    let at_nought = wall.place_of("it").width;
    wall.set("v", 100);
    assert!(at_nought > 80.0 && wall.place_of("it").width == at_nought, "{at_nought}");
}

#[test]
fn an_icon_with_no_text_grows_with_its_button() {
    let ink = |side: u32| {
        let mut wall = Wall::new(&format!(
            "view = [{{ kind = 'button', icon = 'minus', frame = [0, 0, {side}, {side}] }}]"
        ));
        (0..side).filter(|&x| wall.pixel(x, side / 2).is_light()).count()
    };
    assert!(ink(200) > 3 * ink(56));
}
