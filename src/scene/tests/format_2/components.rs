use super::*;

#[test]
fn a_component_takes_parameters_any_view_key_and_the_callers_children() {
    let mut wall = wall(
        r#"
        [component.card]
        params = { title = "Untitled", shout = "{{ title | upper }}" }
        color = "surface"
        children = [{ kind = "label", text = "{{ shout }}" }, { kind = "slot" }, { kind = "label", text = "end" }]
        [component.room]
        params = { name = "" }
        kind = "card"
        title = "{{ name }} room"
        [[view]]
        kind = "card"
        [[view]]
        id = "second"
        kind = "room"
        name = "{{ title }}"
        visible = "title != 'gone'"
        children = [{ kind = "label", text = "inside {{ title }}" }]"#,
    );
    wall.set("title", "Dining");
    assert_eq!(wall.texts(), ["UNTITLED", "end", "DINING ROOM", "inside Dining", "end"]);
    assert_eq!(wall.style(wall.view("second")).color, Some(wall.theme().surface));
    wall.set("title", "gone");
    assert_eq!(wall.texts(), ["UNTITLED", "end"]);
}

#[test]
fn a_component_sees_no_variable_of_the_place_where_it_is_used() {
    let mut wall = wall(
        "component.cell = { params = { shown = 0 }, children = [{ for = 'i in [7]', text = '{{ shown }} {{ i }} {{ j }}' }] }
         view = [{ for = 'i in [1, 2]', children = [{ for = 'j in [i * 10]', kind = 'cell', shown = '{{ i + j }}' }] }]",
    );
    assert_eq!(wall.texts(), ["11 7 –", "22 7 –"]);
}

#[test]
fn each_use_has_ids_of_its_own() {
    let mut wall = wall(
        r#"
        [component.flipper]
        children = [
            { id = "turn", kind = "button", on_tap = { page = "back" } },
            { id = "book", kind = "pages", bind = "{{ name }}", children = [{ id = "front" }, { id = "back" }] },
        ]
        params = { name = "" }
        [[view]]
        id = "a"
        kind = "flipper"
        name = "first"
        [[view]]
        id = "b"
        kind = "flipper"
        name = "second""#,
    );
    wall.press("b.turn");
    assert_eq!([wall.value("first"), wall.value("second")], ["a.front", "b.back"]);
}

#[test]
fn a_parameter_can_name_a_value_or_be_one() {
    let mut wall = wall(
        "component.by_name = { params = { name = '' }, kind = 'button', bind = '{{ name }}_on' }
         component.by_value = { params = { state = false }, kind = 'switch', bind = 'state' }
         view = [{ id = 'a', kind = 'by_name', name = 'fan' }, { id = 'b', kind = 'by_value', state = '{{ lamp }}' }]",
    );
    wall.press("a");
    wall.press("b");
    assert_eq!([wall.value("fan_on"), wall.value("lamp")], ["true"; 2]);
}

#[test]
fn a_component_may_have_a_built_in_kinds_name_and_build_on_it() {
    let mut wall = wall("component.label = { kind = 'label', text = 'mine' }\nview = [{ kind = 'label' }]");
    assert_eq!(wall.texts(), ["mine"]);
}

#[test]
fn a_component_that_is_a_page_names_its_tab_by_its_title() {
    let mut wall = wall(
        "component.room = { params = { title = '' }, text = 'In the {{ title }}' }
         view = [{ kind = 'pages', children = [{ id = 'a', kind = 'room', title = 'Hall' }] }, { id = 'tabs', kind = 'tabs' }]",
    );
    let plain = "view = [{ kind = 'pages', children = [{ id = 'a', title = 'Hall', text = 'In the Hall' }] }, { kind = 'tabs' }]";
    assert!(wall.picture().clone() == *super::wall(plain).picture());
}

#[test]
fn components_that_never_end_or_multiply_are_refused_by_the_limits_name() {
    let error =
        refusal("component.a.children = [{ kind = 'b' }]\ncomponent.b.kind = 'a'\nview = [{ kind = 'a' }]");
    assert!(error.contains("component cycle: a uses b uses a"), "{error}");

    let chain = |depth: usize, copies: usize| {
        let level = |n: usize| {
            format!("component.c{n}.children = [{}]\n", format!("{{ kind = 'c{}' }},", n + 1).repeat(copies))
        };
        format!(
            "{}component.c{depth} = {{}}\nview = [{{ kind = 'c1' }}]",
            (1..depth).map(level).collect::<String>()
        )
    };
    assert_eq!(scene(&chain(32, 1)).view_count(), 32);
    assert!(refusal(&chain(33, 1)).contains("component depth limit of 32"));
    assert!(refusal(&chain(30, 10)).contains("limit of 50000 views"));
}

#[test]
fn parameters_that_double_at_each_level_run_into_the_work_limit() {
    let level = |n: usize| {
        format!("component.c{n} = {{ params.p = 0, kind = 'c{}', p = '{{{{ p + p + p }}}}' }}\n", n + 1)
    };
    let levels: String = (1..30).map(level).collect();
    let text = format!(
        "{levels}component.c30 = {{ params.p = 0, text = '{{{{ p }}}}' }}\nview = [{{ kind = 'c1', p = '{{{{ n }}}}' }}]"
    );
    let mut wall = wall(&text);
    wall.set("n", 1);
    assert!(wall.notice().contains("limit on the work"), "{}", wall.notice());
    assert_eq!(wall.texts(), ["–"]);
}

#[test]
fn tabs_and_next_in_a_component_turn_its_own_pages() {
    let mut wall = wall(
        "component.book.children = [
            { id = 'tabs', kind = 'tabs' },
            { id = 'on', kind = 'button', on_tap.page = \"{{ 'previous' if back | default(false) else 'next' }}\" },
            { id = 'leaves', kind = 'pages', children = [{ id = 'one' }, { id = 'two' }] },
         ]
         view = [{ id = 'a', kind = 'book' }, { id = 'b', kind = 'book' }]",
    );
    wall.press("b.on");
    assert_eq!([wall.held("a.tabs"), wall.held("b.tabs")], ["a.one known", "b.two known"]);
    wall.set("back", true);
    wall.press("b.on");
    assert_eq!(wall.held("b.tabs"), "b.one known");
}
