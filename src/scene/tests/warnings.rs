//! What `check` warns of, and what it leaves alone.

use super::in_project;
use crate::base::text_file::TextFile;
use crate::scene::Review;

fn warnings(text: &str) -> Vec<String> {
    let found = Review::of_text(&TextFile::new("scene.toml", text), "/panel".as_ref()).unwrap().warnings;
    found.iter().map(ToString::to_string).collect()
}

#[test]
fn each_trap_gets_one_warning_that_names_its_cause() {
    for (text, cause) in [
        ("value.v = { mqtt = 'a', factor = 100, publish = 'b' }", "goes out unscaled"),
        (
            "value.v = { mqtt = 'a', factor = 0.1 }\nview = [{ kind = 'slider', bind = 'v', on_change = { run = ['a', '{v}'] } }]",
            "goes out unscaled",
        ),
        (r#"on_shake = { publish = 'a', payload = '{"say":"Hi \"{who}\""}' }"#, "{who:json}"),
        (
            r#"view = [{ kind = 'text_field', on_submit = { run = ['post', '["{value}"]'] } }]"#,
            "{value:json}",
        ),
        ("view = [{ visible = 'fan == low AND rpm > 5' }]", "`AND` joins tests only in lower case"),
        ("view = [{ enabled = 'rpm != {most} - 1' }]", "cannot do arithmetic"),
        ("value.most.initial = 1\nview = [{ when = { if = 'rpm == most', alpha = 0 } }]", "as in {most}"),
        ("value.v.mqtt = 'a'\nview = [{ kind = 'switch', bind = 'v' }]", "its `on` and `off` words"),
        ("value.v.initial = 'DISARMED'\nview = [{ text = '{v:Armed/Safe} {v:1/0}' }]", "even `DISARMED`"),
        ("value.v = { on = 'up', off = 'down', initial = 'half' }", "starts unknown"),
        ("value.v = { publish = 'a', reply_within = 3 }", "`reply_within` does nothing"),
        (
            "view = [{ kind = 'switch', bind = 'v', expose = true, on_change = { send = 'a' } }]",
            "acts = true",
        ),
        ("view = [{ kind = 'segmented', options = ['a', { text = '暖房' }] }]", "no font has `暖` (U+6696)"),
    ] {
        let found = warnings(text);
        assert!(
            matches!(&found[..], [one] if one.contains(": warning: ") && one.contains(cause)),
            "{text}\n{found:?}"
        );
    }
}

#[test]
fn what_is_right_gets_none() {
    let scene = r#"
        value.scaled = { mqtt = 'a', factor = 0.1 }
        value.door = { mqtt = 'a', on = 'shut', off = 'open', publish = 'b', payload = '{"s":"{value}"}', reply_within = 3 }
        value.local.initial = "ON"
        view = [
            { kind = 'gauge', bind = 'scaled', caption = 'CO₂ ℃ ✓ →', visible = "mode == fan only or mode != 'a + b'" },
            { kind = 'switch', bind = 'door', expose = { acts = false } },
            { kind = 'switch', bind = 'local', expose = true, enabled = 'zone == north-west' },
            { kind = 'slider', on_change = { publish = 'a', payload = '{"at":"{value}","note":{note:json}}' } },
        ]"#;
    assert_eq!(warnings(scene), Vec::<String>::new());
    for file in [
        "config/scene.toml",
        "config/home.toml",
        "config/mixer.toml",
        "config/departures.toml",
        "src/cli/demo/scene.toml",
    ] {
        assert_eq!(Review::of_file(&in_project(file), None).unwrap().warnings, [], "{file}");
    }
}

#[test]
fn warnings_have_a_limit() {
    let found = warnings(&"[[view]]\nvisible = 'a == b OR c'\n".repeat(300));
    assert!(found.len() == 201 && found[200].contains("limit of 200"));
}
