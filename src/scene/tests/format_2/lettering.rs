//! Inherited text keys, marquees, cross-fades and underlines.

use super::{Wall, parse, refusal, two, wall, warnings_of};
use crate::base::color::Color;
use crate::base::text_file::TextFile;
use crate::draw::{Align, Weight};
use crate::scene::format1::upgrade;

const LONG: &str = "A title that is far too long for the little room that it has been given here";

#[test]
fn labels_inherit_size_weight_and_alignment_and_controls_do_not() {
    let mut wall = wall(
        "value.size.initial = 40
        [[view]]
        font_size = '{{ size }}'
        bold = true
        text_align = 'right'
        children = [
            { kind = 'scroll', children = [{ id = 'deep', kind = 'label', text = 'a' }] },
            { id = 'own', kind = 'label', text = 'a', bold = false },
            { id = 'button', kind = 'button', text = 'a' },
        ]",
    );
    wall.set("size", 30.0);
    let set = |id| {
        let style = wall.style(wall.view(id));
        (style.font_size, style.weight, style.align)
    };
    assert_eq!(set("deep"), (Some(30.0), Some(Weight::Bold), Some(Align::Right)));
    assert_eq!(set("own"), (Some(30.0), Some(Weight::Regular), Some(Align::Right)));
    assert_eq!(set("button"), (None, None, None));
}

#[test]
fn format_1_inherits_none_of_them_and_its_upgrade_looks_the_same() {
    let old = "font_size = 20
        style.right = { text_align = 'right' }
        [[view]]
        id = 'outer'
        style = ['title', 'right']
        [[view]]
        id = 'inner'
        parent = 'outer'
        [[view]]
        id = 'plain'
        parent = 'inner'
        kind = 'label'
        text = 'Plain'
        [[view]]
        parent = 'inner'
        style = 'caption'
        text = 'Small'";
    let upgraded = upgrade(&TextFile::new("scene.toml", old)).unwrap();
    let [mut before, mut after] =
        [old, &upgraded.text].map(|text| Wall::sized(parse(text).unwrap(), 200, 140));
    assert_eq!(before.style(before.view("plain")).font_size, None);
    assert!(before.picture().pixels() == after.picture().pixels(), "{}", upgraded.text);
    assert!(upgraded.notes[0].contains("now inherits"));
}

#[test]
fn a_marquee_rests_on_a_page_that_is_out_of_sight_and_under_the_lock() {
    let mut wall = wall(&format!(
        "lock.pin = '1234'
        view = [{{ kind = 'pages', children = [
            {{ id = 'one' }},
            {{ id = 'two', children = [{{ kind = 'label', marquee = true, width = 90, text = '{LONG}' }}] }},
        ] }}]"
    ));
    let mut sleeps_after = |change: fn(&mut Wall)| {
        change(&mut wall);
        wall.wait(2600);
        wall.is_asleep()
    };
    assert!(sleeps_after(|wall| wall.set("screen.page", "two")));
    assert!(!sleeps_after(|wall| wall.enter("1234")));
    assert!(sleeps_after(|wall| wall.set("screen.page", "one")));
    assert!(!sleeps_after(|wall| wall.set("screen.page", "two")));
}

#[test]
fn a_transition_fades_text_in_format_2_and_a_script_sees_the_new_text_at_once() {
    let view = "value.v.initial = 'Old'\nview = [{ kind = 'label', bind = 'v', transition = 0.5 }]";
    for (text, fades) in [(two(view), true), (view.into(), false)] {
        let mut wall = Wall::sized(parse(&text).unwrap(), 120, 60);
        wall.set("v", "New");
        assert_eq!(wall.texts(), ["New"]);
        wall.wait(250);
        let midway = wall.picture().pixels().to_vec();
        wall.wait(300);
        assert!(wall.is_asleep());
        assert_eq!(midway != wall.picture().pixels(), fades);
    }
}

#[test]
fn a_border_can_be_on_chosen_sides() {
    let mut wall = wall(
        "view = [{ kind = 'button', frame = [0, 0, 100, 60], border = 4, border_sides = 'bottom', border_color = '#f80' }]",
    );
    let is_lined = [(50, 58), (50, 54), (50, 1), (1, 30), (98, 30)]
        .map(|(x, y)| wall.pixel(x, y) == Color::hex(0xff8800));
    assert_eq!(is_lined, [true, false, false, false, false]);
    assert!(refusal("view = [{ border_sides = ['top', 'botom'] }]").contains("did you mean `bottom`?"));
}

#[test]
fn what_cannot_show_as_meant_is_explained() {
    for (text, cause) in [
        ("view = [{ kind = 'image', path = '{art}', optional = true }]", "and then write {{ art }}"),
        ("view = [{ kind = 'image', path = 'http://a/b.jpg', optional = true }]", "nothing is fetched"),
        ("value.q.initial = '[{\"a\":1}]'\nview = [{ kind = 'list', bind = 'q' }]", "for = \"item in q\""),
        ("format = 2\nview = [{ bold = true }]", "with no text and no children"),
    ] {
        let found = warnings_of(text);
        assert!(matches!(&found[..], [one] if one.contains(cause)), "{text}\n{found:?}");
    }
    assert_eq!(warnings_of(&two("view = [{ bold = true, children = [{ text = 'a' }] }]")), [""; 0]);
    assert_eq!(
        warnings_of("value.level.initial = 1\nview = [{ text = '{levle}', visible = 'levle > 0' }]").len(),
        2
    );
    assert!(refusal("view = [{ kind = 'button', on_change = { send = 'a' } }]").contains("use `on_tap`"));
    assert!(refusal("view = [{ kind = 'label', marquee = true, max_lines = 2 }]").contains("only one line"));
}
