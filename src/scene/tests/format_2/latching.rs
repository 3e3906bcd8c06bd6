//! A finger on a row, while the data around it changes.

use proptest::prelude::*;

use super::*;

const CONTAINERS: [&str; 3] = ["view", "scroll", "list"];

fn rows(container: &str, keys: &str) -> Wall {
    wall(&format!(
        "view = [{{ kind = '{container}', justify = 'start', children = [
            {{ for = 's in items', height = 50, id = 'row{{{{ s.id }}}}', {keys} }},
         ] }}]"
    ))
}

fn items(ids: impl IntoIterator<Item = u8>, version: u8) -> String {
    serde_json::Value::from_iter(ids.into_iter().map(|id| serde_json::json!({ "id": id, "v": version })))
        .to_string()
}

fn hold(wall: &mut Wall, id: &str) -> crate::hid::TouchId {
    let middle = wall.place_of(id).center();
    let finger = wall.down(middle);
    wall.wait(200);
    finger
}

#[test]
fn a_finger_stays_with_its_row_however_far_that_moves() {
    for container in CONTAINERS {
        for kind in ["button", "view"] {
            let mut wall = rows(
                container,
                &format!(
                    "key = 's.id', kind = '{kind}', on_tap = {{ send = 'play', value = '{{{{ s.v }}}}' }}"
                ),
            );
            wall.set("items", items([1, 2], 0));
            let finger = hold(&mut wall, "row2");
            wall.set("items", items((10..40).chain([2]), 1));
            wall.wait(50);
            wall.up(finger);
            assert_eq!(wall.sent_out(), ["row2 sent play 1"], "{kind} in {container}");
        }
    }
}

#[test]
fn a_row_that_goes_is_released_and_never_tapped() {
    for container in CONTAINERS {
        let keys = "key = 's.id', kind = 'button', on_tap = { send = 'tap' }, on_release = { run = ['stop', '{{ s.id }}'] }";
        let mut wall = rows(container, keys);
        wall.set("items", items([1, 2, 3], 0));
        let finger = hold(&mut wall, "row2");
        wall.set("items", items([1, 3], 0));
        wall.set("items", items([1, 2, 3], 0));
        wall.up(finger);
        assert_eq!(wall.sent_out(), [r#"run ["stop", "2"]"#], "{container}");
    }
}

#[test]
fn a_row_with_no_key_of_its_own_never_stands_for_another_item() {
    for key in ["", "key = 's.v', ", "key = 's.missing', "] {
        let mut wall = rows(
            "view",
            &format!("{key}kind = 'button', on_tap = {{ send = 'play', value = '{{{{ s.id }}}}' }}"),
        );
        wall.set("items", items([1, 2], 0));
        let finger = hold(&mut wall, "row1");
        wall.set("items", items([2, 3], 0));
        wall.up(finger);
        assert_eq!(wall.sent_out(), NOTHING, "{key}");
    }
}

#[test]
fn a_question_about_a_row_that_has_gone_does_nothing() {
    let mut wall = rows(
        "list",
        "key = 's.id', kind = 'button', on_tap = { send = 'drop', confirm = 'Drop {{ s.id }}?' }",
    );
    wall.set("items", items([1, 2], 0));
    wall.press("row1");
    assert!(wall.texts().contains(&"Drop 1?".into()));
    wall.set("items", items([2], 0));
    wall.answer("confirm_yes");
    assert_eq!(wall.sent_out(), NOTHING);
}

#[test]
fn a_button_may_remove_its_own_row_and_carry_on() {
    let mut wall = wall(
        "value.todo.initial = ['a', 'b']
         on_action.done = { run = ['log', '{{ value }}'] }
         view = [{ kind = 'list', children = [{ for = 't in todo', id = '{{ t }}', kind = 'button', text = '{{ t }}', on_tap = [
            { set = 'todo', to = \"{{ todo | reject('eq', t) | list }}\" }, { send = 'done', value = '{{ t }}' },
         ] }] }]",
    );
    wall.press("a");
    assert_eq!(
        (wall.sent_out(), wall.texts()),
        (vec!["a sent done a".into(), r#"run ["log", "a"]"#.into()], vec!["b".into()])
    );
}

#[test]
fn a_line_of_a_plain_list_keeps_its_finger_too() {
    let mut wall = wall(
        "value.l.initial = ['a', 'b']\nview = [{ id = 'l', kind = 'list', bind = 'l', on_tap = { send = 'x' } }]",
    );
    let finger = hold(&mut wall, "l[1]");
    wall.set("l", r#"["y", "z", "b"]"#);
    wall.up(finger);
    assert_eq!((wall.sent_out(), wall.seen("l[2]").text), (vec!["l sent x b".into()], Some("b".into())));
}

#[test]
fn a_finger_on_a_slider_never_moves_a_value_that_it_did_not_land_on() {
    let mut wall = wall("value.which.initial = 'a'\nview = [{ kind = 'slider', bind = '{{ which }}' }]");
    let finger = wall.down((400, 40));
    wall.set("which", "b");
    wall.drag(finger, (700, 40), 100);
    wall.up(finger);
    wall.set("a", 3);
    assert_eq!([wall.value("a"), wall.value("b")], ["3", "0"]);
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 48, failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn whatever_the_data_does_a_tap_fires_for_its_own_item_if_that_never_left(
        container in prop::sample::select(&CONTAINERS[..]),
        touched in 0u8..5,
        changes in prop::collection::vec(prop::sample::subsequence(Vec::from_iter(0u8..14), 9..14).prop_shuffle(), 1..4),
    ) {
        let mut wall = rows(container, "key = 's.id', kind = 'button', text = '{{ s.id }}', on_tap = { send = 'x', value = '{{ s.id }}' }");
        wall.set("items", items(0..5, 0));
        let finger = hold(&mut wall, &format!("row{touched}"));
        for (ids, version) in changes.iter().zip(1..) {
            wall.set("items", items(ids.iter().copied(), version));
            wall.wait(20);
        }
        wall.up(finger);
        let has_stayed = changes.iter().all(|ids| ids.contains(&touched));
        prop_assert_eq!(wall.sent_out(), Vec::from_iter(has_stayed.then(|| format!("row{touched} sent x {touched}"))));
        let (shown, last) = (wall.texts(), &changes[changes.len() - 1]);
        prop_assert!(shown.len() >= 7 && std::iter::zip(&shown, last).all(|(text, id)| *text == id.to_string()));
    }
}

#[test]
fn an_answer_is_for_what_the_question_spoke_of() {
    let mut wall = wall(
        "on_action.drop = { run = ['drop', '{{ who }}'] }
         view = [{ for = 's in items', key = 's.id', id = 'row', on_tap = [
            { send = 'drop', value = '{{ s.v }}', confirm = 'Drop {{ who }}?' },
            { set = 'who', to = 'nobody' },
            { run = ['log', '{{ who }}', '{{ time }}'] },
         ] }]",
    );
    for (name, value) in [("items", &*items([1], 0)), ("who", "Ann"), ("time", "early")] {
        wall.set(name, value);
    }
    wall.press("row[1]");
    for (name, value) in [("items", &*items([1], 9)), ("who", "Bob"), ("time", "late")] {
        wall.set(name, value);
    }
    wall.answer("confirm_yes");
    assert_eq!(
        wall.sent_out(),
        ["row[1] sent drop 0", r#"run ["log", "nobody", "late"]"#, r#"run ["drop", "Ann"]"#]
    );
}
