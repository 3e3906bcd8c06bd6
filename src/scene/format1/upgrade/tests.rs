use proptest::prelude::*;

use super::*;

fn upgraded(text: &str) -> Upgraded {
    let once = upgrade(&TextFile::new("scene.toml", text)).unwrap();
    let twice = upgrade(&TextFile::new("scene.toml", &once.text)).unwrap();
    assert_eq!((&twice.text, &twice.notes[..]), (&once.text, &[][..]));
    once
}

/// Each `«old→new»` marks a change, and all else must stay.
#[track_caller]
fn assert_changes(marked: &str) -> Vec<String> {
    let [old, new] = [0, 1].map(|side| {
        let parts = marked.split(['«', '»']).enumerate();
        String::from_iter(parts.map(|(index, part)| part.split('→').nth(side * (index % 2)).unwrap()))
    });
    let result = upgraded(&old);
    assert_eq!(result.text, new);
    result.notes
}

/// The names that each note opens with.
fn noted(notes: &[String]) -> Vec<&str> {
    notes.iter().map(|note| note.split(':').next().unwrap()).collect()
}

#[test]
fn the_format_goes_below_an_opening_comment_and_above_a_tables_own() {
    assert_changes("# Shed\n«→format = 2\n»\n[[view]]\n");
    assert_changes("# Shed\n«→format = 2\n»gap = 1\n");
    assert_changes("«→format = 2\n\n»# The lamp\n  [[view]]\n");
    assert_changes("«→format = 2\n»# no line end");
    assert_changes("«→format = 2\n»");
    assert_changes("gap = 1\n'format'  =  «1.0→2»  # one\n");
    let later = upgrade(&TextFile::new("f", "format = 3")).unwrap_err().to_string();
    assert!(later.starts_with("f:1:10: only format 1"), "{later}");
}

#[test]
fn comments_order_and_line_ends_stay() {
    let marked = r##"# {top}
format = «1→2» # {beside}
value.a.mqtt = "a" # its topic«→
value.a.reply_within = false»
style.x.color = "«{c}→{{ c }}»"
value . a . persist = true

  [[view]] # {header}
  # {above}
	text   =   "«{a:.1}→{{ a | decimals(1) }}»"# tight
  when = [ # {opening}
     # {inside}
     { if = "«a = b→a == 'b'»", text = '«{a}→{{ a }}»' } , # {after}
  ]
  kind = "slider"
  bind = "a"
# {end}"##;
    assert_changes(marked);
    assert_changes(&marked.replace('\n', "\r\n"));
}

#[test]
fn a_key_is_added_in_the_manner_of_its_table() {
    let switch = "format = «1→2»\nview = [{ kind = 'Switch', bind = 'a-b' }]\n";
    for value in [
        "[value.a-b]\n  file = 'f' # here«→\n  reply_within = false»",
        "[value]\n'a-b'.command = [\n  'x',\n]«→\n'a-b'.reply_within = false»\n",
        "[value]\na-b = { mqtt = 't'«→, reply_within = false», field = 'f' }",
        "value = { \"a-b\".mqtt = 't'«→, \"a-b\".reply_within = false» }",
        "value = { a-b = {\n  mqtt = 't'«→, reply_within = false», # here\n} }",
    ] {
        assert_eq!(noted(&assert_changes(&format!("{switch}{value}"))), ["`a-b`", "`a-b`"]);
    }
}

#[test]
fn only_a_change_that_could_wait_for_an_answer_is_told_not_to() {
    let notes = assert_changes(
        r#"format = «1→2»
on_shake = [{ toggle = "toggled" }, { set = "limited", to = 1 }, { set = "local", to = 1 }]
view = [{ kind = "gauge", bind = "shown" }]
[value]
toggled = { mqtt = "t"«→, reply_within = false» }
limited = { mqtt = "t", reply_within = 2 }
shown = { mqtt = "t" }
local = { initial = 1 }"#,
    );
    assert_eq!(noted(&notes), ["`toggled`"]);
    assert!(notes[0].contains("reply_within = false"));
}

#[test]
fn strings_get_other_quotes_only_where_they_need_them() {
    assert_changes(
        r#"format = «1→2»
view = [
    { text = '«{a}→{{ a }}» \ "b"' },
    { text = «'{a:x/y}'→"{{ 'x' if a else 'y' }}"» },
    { text = «'"{a:x/y}"'→'''"{{ 'x' if a else 'y' }}"'''» },
    { text = "\"«{a}→{{ a }}»\"\n\t\\" },
    { text = "\u00e9 stays" },
    { text = """
one "«{a}→{{ a }}»"
two""" },
]"#,
    );
}

#[test]
fn braces_in_plain_keys_stay_plain() {
    assert_changes(
        r#"format = «1→2»
lock = { pin = "2580", title = "«{#→{{ '{#' }}»1}" }
on_action."{{x}}" = { send = "«{{→{{ '{{' }}»x}}" }
on_action.text = { run = ["«{{→{{ '{{' }}»x}}", "«{{x}}→{x}»", "«{{→{{ '{{' }}».Id}}"] }
value.text = { initial = "{a} «{%→{{ '{%' }}»", command = ["echo", "{a}", "«{{→{{ '{{' }}»a}}"] }
view = [
    { kind = "segmented", options = ["{a}", { text = "{a}«{{→{{ '{{' }}»" }] },
    { kind = "clock", format = "«{%→{{ '{%' }}»H}", visible = true },
]"#,
    );
}

#[test]
fn a_missing_value_stops_only_the_actions_that_it_stopped() {
    assert_changes(
        r#"format = «1→2»
[value]
fed = { mqtt = "t" }
held = { mqtt = "t", reply_within = 1 }
given = { initial = 1 }
lock = { mqtt = "t", on = "LOCK" }
[[view]]
kind = "slider"
bind = "held"
on_change.run = ["x", "«{value} {held} {given}→{{ value }} {{ held }} {{ given }}»", "«{held:json}→{{ held | tojson }}»"]
on_pan.run = ["x", "«{dx}→{{ dx }}»", "«{value}→{{ value | default('') }}»", "«{fed:json}→{{ fed | tojson | default('null') }}»"]
on_press = { set = "a", to = "«{fed} {unset}→{{ fed }} {{ unset | default('') }}»", confirm = "«{unset}→{{ unset }}»?" }
on_release.run = ["x", "«{fed:.1}→{{ fed | decimals(1) | default('') }}»", "«{dy:a/b}→{{ ('a' if dy else 'b') | default('') }}»"]
on_tap = { publish = "t/«{fed}→{{ fed }}»", payload = "«{lock}→{{ ('LOCK' if lock else 'OFF') | default('') }}»" }
on_pinch = [{ set = "a" }, { publish = "t" }]
on_action.a.set = "a"«→
on_action.a.to = "{{ value | default('') }}"»
[[view.on_long_press]]
publish = "t"«→
payload = "{{ value | default('') }}"»
"#,
    );
}

#[test]
fn json_keeps_its_types() {
    assert_changes(
        r#"format = «1→2»
[value]
a = { publish = "t", payload = '{"on":«{value:true/false}→{% if value %}true{% else %}false{% endif %}»}' }
b = { publish = "t", payload = '{"n":«{value}→{{ value }}»,"s":"«{value}→{{ value }}»"}' }
c = { publish = "t", payload = '[«{u:1/0}→{% if u is defined %}{% if u %}1{% else %}0{% endif %}{% endif %}»]' }
d = { publish = "t", payload = '{"n":«{value:.1}→{{ value | decimals(1) | float }}»}' }
e = { publish = "t", payload = '[«{value:02}→{{ value | decimals(0, digits=2) }}»] is no JSON' }
f = { command = ["docker", '{"name":«{{→{% raw %}{{{% endraw %}»json .Name}}}'] }
name = { publish = "t", payload = '«{value:json}→{{ value | string | tojson }}»' }
[[view]]
kind = "text field"
bind = "name"
[[view]]
kind = "list"
on_tap.run = ["x", "«{value:json}→{{ value | string | tojson }}»", "«{name:json}→{{ name | string | tojson }}»"]
"#,
    );
}

#[test]
fn a_factor_stays_one_way() {
    let notes = assert_changes(
        r#"format = «1→2»
on_shake.run = ["x", "«{logged}→{{ logged | default('') }}»"]
view = [{ kind = "slider", bind = "slid", on_change = { publish = "t" } }]
[value]
shown = { file = "f", factor = 0.001 }
logged = { file = "f", «factor = 1e-3→read = "value * 0.001"» }
slid = { file = "f", reply_within = 1, «'factor' = 1_00→read = "value * 100"» }
published = { file = "f", publish = "t", «factor = -2→read = "value * -2"» }
same = { file = "f", publish = "t", factor = 1 }"#,
    );
    assert_eq!(noted(&notes)[0], "`logged`, `published`, `slid`");
}

#[test]
fn notes_name_the_values_that_may_be_read_another_way() {
    let scene = r#"
view = [
    { kind = "switch", bind = "local", visible = "door and lock and count and mqtt.online" },
    { text = "{reading} {count} {door:.1}", on_tap = { publish = "t", payload = '[{word}]' } },
]
[value]
door = { mqtt = "t" }
lock = { mqtt = "t", on = "LOCK" }
reading = { file = "f" }
word = { initial = "true" }
count = { initial = 1 }"#;
    assert_eq!(noted(&upgraded(scene).notes), ["`door`", "`reading`, `word`", "`word`"]);
    let many = String::from_iter((0..20).map(|index| format!("{{v{index:02}}}")));
    assert!(upgraded(&format!("view = [{{ text = '{many}' }}]")).notes[0].contains("`v11` and 8 more: "));
}

#[test]
fn a_mistake_is_placed_and_shows_no_pin() {
    for scene in ["lock = { pin = '2580' }\nview = [{ text = '{a:x}' }]", "\nlock = { pin = '2580', }}"] {
        let error = upgrade(&TextFile::new("f", scene)).unwrap_err().to_string();
        assert!(error.starts_with("f:2:") && !error.contains("2580"), "{error}");
    }
}

#[test]
fn pictures_and_fonts_can_be_done_without() {
    let scene =
        "fonts = ['a']\nview = [{ kind = 'image', path = 'a' }, { kind = 'image', optional = false }]";
    assert_eq!(
        with_assets_optional(&TextFile::new("f", scene)).unwrap(),
        "fonts = []\nview = [{ kind = 'image', path = 'a', optional = true }, { kind = 'image', optional = true }]"
    );
}

fn any_value() -> impl Strategy<Value = String> {
    let key = "(view|value|when|on_tap|on_action|run|set|publish|text|if|mqtt|factor|bind|kind|on|'é')";
    r#"(1|true|'\{a\}é\{\{'|'value'|'switch'|"\{value:a/b\}")"#.prop_recursive(4, 24, 3, move |inner| {
        let entry = (prop::collection::vec(key, 1..3), inner.clone())
            .prop_map(|(keys, value)| format!("{} = {value}", keys.join(".")));
        prop_oneof![
            prop::collection::vec(inner, 0..3).prop_map(|items| format!("[{}]", items.join(", "))),
            prop::collection::vec(entry, 0..4).prop_map(|entries| format!("{{ {} }}", entries.join(", "))),
        ]
    })
}

proptest! {
    #[test]
    fn toml_of_any_shape_is_refused_or_stays_toml(view in any_value(), value in any_value(), action in any_value()) {
        let source = TextFile::new("f", format!("view = {view}\nvalue.a = {value}\non_shake = {action}"));
        if let Ok(result) = upgrade(&source) {
            prop_assert!(result.text.parse::<toml::Table>().is_ok(), "{}", result.text);
        }
    }
}
