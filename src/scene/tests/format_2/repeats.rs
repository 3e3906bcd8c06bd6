use super::*;
use crate::base::wiring::EntityKind;

fn songs(ids: impl IntoIterator<Item = usize>) -> String {
    let song = |id| serde_json::json!({ "id": id, "title": format!("Song {id}") });
    serde_json::Value::from_iter(ids.into_iter().map(song)).to_string()
}

#[test]
fn a_view_repeats_over_a_list_a_map_or_a_range() {
    for (repeat, text, shown) in [
        ("n in range(3)", "{{ n }}", "0 1 2"),
        (
            "n in range(6) if n is odd",
            "{{ n }}/{{ loop.index }}/{{ loop.last }}",
            "1/1/false 3/2/false 5/3/true",
        ),
        ("n in [1] if false else [2]", "{{ n }}", "2"),
        ("name in ages", "{{ name }}", "zoe al"),
        ("name, age in ages", "{{ name }}={{ age }}", "zoe=9 al=40"),
        ("(name, age) in ages | dictsort", "{{ name }}={{ age }}", "al=40 zoe=9"),
        ("word in ['a if b', 'a if b']", "{{ word }}", "a if b a if b"),
        ("x in unheard", "{{ x }}", ""),
    ] {
        let scene = format!(
            "value.ages.initial = {{ zoe = 9, al = 40 }}\nview = [{{ for = \"{repeat}\", text = '{text}' }}]"
        );
        assert_eq!(wall(&scene).texts().join(" "), shown, "{repeat}");
    }
}

#[test]
fn rows_keep_their_views_and_their_place_among_their_siblings() {
    let mut wall = wall(
        "view = [{ text = 'top' }, { for = 's in queue', key = 's.id', id = 'row', text = '{{ loop.index }} {{ s.title }}' },
                 { text = 'foot' }]",
    );
    wall.set("queue", songs([1, 2, 3]));
    let second = wall.view("row[2]");
    wall.set("queue", songs([3, 4, 2]).replace("Song 2", "Renamed"));
    assert_eq!(wall.texts(), ["top", "1 Song 3", "2 Song 4", "3 Renamed", "foot"]);
    assert_eq!((wall.view("row[2]"), wall.find("row[1]")), (second, None));
}

#[test]
fn a_view_sees_the_variables_of_the_parent_that_it_names() {
    let mut wall = wall("view = [{ id = 'row', for = 'n in [4, 5]' }, { parent = 'row', text = '{{ n }}' }]");
    assert_eq!(wall.texts(), ["4", "5"]);
}

#[test]
fn inside_a_list_only_the_rows_in_sight_exist() {
    let mut wall = wall(
        "view = [{ id = 'list', kind = 'list', children = [
            { text = 'heading' },
            { for = 's in queue', key = 's.id', visible = 's.id != 1', kind = 'button', text = '{{ s.title }} {{ mark }}' },
         ] }]",
    );
    wall.set("queue", songs(0..1500));
    assert_eq!(wall.texts()[..3], ["heading", "Song 0 –", "Song 2 –"]);
    wall.swipe((400, 440), (400, 40), 100);
    wall.settle();
    wall.set("mark", "!");
    let texts = wall.texts();
    assert!(texts.len() <= 9 && wall.children(wall.view("list")).len() == texts.len(), "{texts:?}");
    assert!(texts.iter().all(|text| text.ends_with('!')) && texts[0] != "Song 0 !", "{texts:?}");

    wall.set("queue", songs((2000..2040).chain(0..1500)));
    assert_eq!(wall.texts(), texts, "what was scrolled to stays");
    wall.set("queue", songs([7]));
    wall.settle();
    assert_eq!(wall.texts(), ["heading", "Song 7 !"]);
}

#[test]
fn a_row_that_has_gone_wakes_nobody() {
    for kind in ["view", "list"] {
        let mut wall = wall(&format!(
            "view = [{{ kind = '{kind}', children = [{{ for = 'n in rows', kind = 'clock' }}] }}]"
        ));
        wall.set("rows", "[1, 2]");
        assert_eq!((wall.texts().len(), wall.pass(60)), (2, 1));
        wall.set("rows", "[]");
        wall.settle();
        assert!(wall.is_asleep(), "{kind}");
    }
}

#[test]
fn pages_and_their_tabs_follow_a_list() {
    let mut wall = wall(
        "view = [{ kind = 'pages', children = [{ for = 'r in rooms', id = '{{ r }}', text = 'In {{ r }}' }] },
                 { id = 'tabs', kind = 'tabs' }, { id = 'go', height = 40, on_tap = { page = '{{ rooms | last }}' } }]",
    );
    wall.set("rooms", r#"["hall", "attic"]"#);
    assert_eq!((wall.texts(), wall.held("tabs")), (vec!["In hall".into()], "hall known".into()));
    wall.press("go");
    wall.settle();
    wall.set("rooms", r#"["shed", "hall", "attic"]"#);
    assert_eq!((wall.texts(), wall.held("tabs")), (vec!["In attic".into()], "attic known".into()));
    assert!(wall.panel.needs_rewiring() && wall.panel.wiring().pages == ["shed", "hall", "attic"]);
    wall.set("rooms", r#"["shed", "hall"]"#);
    assert_eq!((wall.texts(), wall.value("screen.page")), (vec!["In hall".into()], "hall".into()));
}

#[test]
fn rows_bring_their_readings_and_their_entities_with_them() {
    let mut wall = wall(
        "view = [{ for = 'name in meters', kind = 'gauge', bind = 'system.{{ name }}' },
                 { for = 'name in lamps', id = '{{ name }}', kind = 'switch', bind = '{{ name }}', expose = true }]",
    );
    assert_eq!(wall.panel.wiring().feeds, []);
    wall.set("meters", r#"["cpu"]"#);
    wall.set("lamps", r#"["porch"]"#);
    assert!(wall.panel.needs_rewiring());
    let wiring = wall.panel.wiring();
    assert_eq!((&*wiring.feeds[0].value, &*wiring.entities[0].key), ("system.cpu", "porch"));
    assert_eq!((&wiring.entities[0].kind, wall.held("porch")), (&EntityKind::Switch, "false known".into()));
}

#[test]
fn too_many_rows_are_refused_by_the_limits_name() {
    assert!(refusal("view = [{ for = 'n in range(1000000)' }]").contains("limit of 100"));
    let nested = "view = [{ for = 'a in range(300)', children = [{ for = 'b in range(300)' }] }]";
    assert!(refusal(nested).contains("limit of 50000 views"));
    assert_eq!(
        wall("view = [{ kind = 'list', children = [{ for = 'n in range(100000)', text = '{{ n }}' }] }]")
            .texts()[0],
        "0"
    );

    let mut wall = wall("view = [{ text = 'rest' }, { for = 'n in range(count)', text = '{{ n }}' }]");
    wall.set("count", 60_000);
    assert!(wall.notice().contains("limit of 50000 views") && wall.texts() == ["rest"], "{}", wall.notice());
    wall.set("count", 1);
    assert_eq!(wall.texts(), ["rest", "0"]);
}

#[test]
fn a_picture_follows_the_path_that_a_value_gives() {
    use crate::draw::samples;
    let folder = tempfile::tempdir().unwrap();
    for (name, red) in [("a.png", 255), ("b.png", 128)] {
        std::fs::write(folder.path().join(name), samples::png(8, 8, None, |_, _| [red, 0, 0, 255])).unwrap();
    }
    let mut wall = wall(
        "background = 'black'\nview = [{ kind = 'list', children = [{ for = 'n in [1]', kind = 'image', fit = 'fill', path = '{{ art }}' }] }]",
    );
    for (name, red) in [("a.png", 255), ("b.png", 128), ("missing.png", 0)] {
        let path = folder.path().join(name);
        wall.set("art", path.to_str().unwrap());
        wall.with_panel(StagedScene::load_pictures);
        assert_eq!((wall.pixel(400, 40).r, wall.panel.watched_files()), (red, vec![path]));
    }
}

#[test]
fn the_children_of_a_list_of_lines_are_no_rows_as_in_format_1() {
    let text = "value.l.initial = 'a'
        view = [{ id = 'l', kind = 'list', bind = 'l' }, { id = 'hint', parent = 'l', text = 'b', frame = [0, 300, 90, 40] }]";
    for mut wall in [Wall::new(text), wall(text)] {
        assert_eq!((wall.seen("l[0]").text, wall.place_of("hint").y), (Some("a".into()), 316.0));
    }
}

#[test]
fn a_slider_in_a_row_is_held_to_a_guard_beyond_its_list() {
    let mut wall = wall(
        "on_action.level = { run = ['set', '{{ value }}'], confirm = 'Sure?' }
         view = [{ kind = 'list', children = [{ for = 'n in [1]', kind = 'slider', bind = 'v', on_change.send = 'level' }] }]",
    );
    let finger = wall.down((30, 40));
    wall.wait(200);
    wall.drag(finger, (790, 40), 200);
    assert!(!wall.with_panel(|scene| scene.is_asking()));
    wall.up(finger);
    wall.answer("confirm_yes");
    assert_eq!(wall.sent_out().last().unwrap(), r#"run ["set", "100"]"#);
}
