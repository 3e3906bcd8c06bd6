use super::{Wall, parse};
use crate::geometry::{PixelSize, Rect, Viewport};

const FORM: &str = r#"
padding = 10
gap = 10
view = [
    { id = "row", layout = "row", gap = 10 },
    { id = "name", parent = "row", kind = "label", text = "{name}" },
    { id = "level", parent = "row", kind = "slider" },
    { id = "keys", columns = 2, gap = 10, portrait = { columns = 1 } },
    { id = "a", parent = "keys", kind = "button" },
    { id = "b", parent = "keys", kind = "button", visible = "not simple" },
    { id = "wide", parent = "keys", kind = "button", span = 2 },
    { id = "foot", height = 40, width = "50%" },
]"#;

#[test]
fn one_scene_fills_either_display_with_no_coordinates() {
    for (width, height) in [(800.0, 480.0), (1280.0, 720.0)] {
        let mut wall = Wall::sized(parse(FORM).unwrap(), width as u32, height as u32);
        let (cell_width, cell_height) = ((width - 30.0) / 2.0, (height - 138.0) / 2.0);
        assert_eq!(wall.place_of("row"), Rect::new(10.0, 10.0, width - 20.0, 48.0));
        assert_eq!(wall.place_of("b"), Rect::new(20.0 + cell_width, 68.0, cell_width, cell_height));
        assert_eq!(wall.place_of("wide").width, width - 20.0);
        assert_eq!(
            wall.place_of("foot"),
            Rect::new(width / 4.0 + 5.0, height - 50.0, width / 2.0 - 10.0, 40.0)
        );
    }
}

#[test]
fn a_longer_text_takes_room_from_the_slider_beside_it() {
    let mut wall = Wall::new(FORM);
    let before = wall.place_of("level");
    wall.set("name", "A rather longer name");
    let after = wall.place_of("level");
    assert!(after.x > before.x + 100.0 && after.right() == before.right());
}

#[test]
fn a_hidden_view_gives_up_its_place() {
    let mut wall = Wall::new("layout = 'row'\nview = [{ id = 'a', visible = 'not simple' }, { id = 'b' }]");
    assert_eq!(wall.place_of("b").width, 378.0);
    wall.set("simple", true);
    assert_eq!(wall.place_of("b").width, 768.0);
}

#[test]
fn portrait_keys_apply_when_a_tall_display_arrives() {
    let mut wall = Wall::new(FORM);
    wall.stage_mut().resize(Viewport { panel: PixelSize::new(720, 1280), ..Viewport::default() });
    assert_eq!((wall.place_of("a").width, wall.place_of("b").x), (700.0, 10.0));
}

#[test]
fn long_text_wraps_and_pushes_down_what_follows() {
    let mut wall = Wall::new(
        "view = [{ id = 'text', kind = 'label', text = '{words}' }, { id = 'below', kind = 'button' }]",
    );
    wall.set("words", "word ".repeat(40));
    assert_eq!((wall.place_of("text").height, wall.place_of("below").y), (69.0, 97.0));
}

#[test]
fn rows_in_a_scroll_view_keep_their_height_and_scroll() {
    let rows: String =
        (0..30).map(|row| format!("[[view]]\nid = 'row{row}'\nparent = 'list'\nkind = 'button'\n")).collect();
    let mut wall = Wall::new(&format!("[[view]]\nid = 'list'\nkind = 'scroll'\n{rows}"));
    assert_eq!(wall.place_of("row29"), Rect::new(16.0, 16.0 + 29.0 * 68.0, 768.0, 56.0));
    wall.swipe((400, 400), (400, 50), 60);
    wall.settle();
    assert_eq!(wall.place_of("row29").bottom(), 464.0);
    assert_eq!(wall.fired(), super::NOTHING);
}

#[test]
fn text_is_dark_on_a_light_card_and_in_a_scene_with_a_light_background() {
    let darkest = |wall: &mut Wall| wall.picture().pixels().iter().map(|pixel| pixel & 0xff).min().unwrap();
    let label = "{ parent = 'card', kind = 'label', text = 'Hello' }";
    for (top, color) in [("", "white"), ("background = 'white'", "clear")] {
        let mut wall = Wall::new(&format!(
            "{top}\nview = [{{ id = 'card', frame = [0, 0, 800, 480], color = '{color}' }}, {label}]"
        ));
        assert!(darkest(&mut wall) < 0x40, "with {top} {color}");
    }
}
