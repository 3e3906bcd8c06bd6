//! A scene in several files, and reading it while the daemon runs.

use std::fs;

use crate::rig::*;

const SCENE: &str = "format = 2\ninclude = 'parts/cards.toml'\nview = [{ id = 'it', kind = 'card' }]";

fn card(text: &str) -> String {
    format!("component.card = {{ kind = 'label', text = '{text}' }}")
}

#[track_caller]
fn expect_text(daemon: &Daemon<'_>, text: &str) {
    wait_until(text, || daemon.ctl(&["views"]).contains(&format!("\"text\":\"{text}\"")));
}

#[test]
fn saving_an_included_file_reloads_and_a_broken_one_keeps_the_last_good_scene() {
    let rig = Rig::new();
    fs::create_dir(rig.path("parts")).unwrap();
    rig.write("parts/cards.toml", card("first"));
    let daemon = rig.daemon(SCENE).args(&["--headless"]).start();
    rig.write("parts/cards.toml", card("second"));
    expect_text(&daemon, "second");

    rig.write("parts/cards.toml", card("{{ 1 + }}"));
    daemon.expect_log("cards.toml:1:");
    assert_eq!(daemon.view("it")["text"], "second");

    // It is watched although the scene that shows has never heard of it.
    rig.write("parts/cards.toml", "include = 'more.toml'");
    daemon.expect_log("more.toml: cannot read it");
    rig.write("parts/more.toml", card("third"));
    expect_text(&daemon, "third");
    assert!(daemon.status()["scene_error"].is_null());
}

#[test]
fn a_scene_past_a_limit_is_refused_by_name_and_the_last_good_one_stays() {
    let rig = Rig::new();
    let daemon =
        rig.daemon("format = 2\nview = [{ id = 'it', text = 'good' }]").args(&["--headless"]).start();
    for views in ["{ for = 'n in range(99999)' }", "{ text = \"{{ 'x' * 10 ** 10 }}\" }"] {
        rig.write("scene.toml", format!("format = 2\nview = [{views}]"));
        assert!(refuse(&mut daemon.ctl_command(&["reload"])).contains("limit"));
        assert_eq!(daemon.view("it")["text"], "good");
    }
}

#[test]
fn a_long_list_from_a_script_fills_rows_and_sets_off_a_trigger() {
    let rig = Rig::new();
    let scene = "format = 2
        value.count.expr = 'queue | length'
        trigger = [{ when = 'count > 1000', do = { set = 'last', to = '{{ queue[-1].title }}' } }]
        view = [{ kind = 'list', children = [{ for = 's in queue', key = 's.id', id = 'row', text = '{{ s.title }}' }] }]";
    let daemon = rig.daemon(scene).args(&["--headless"]).start();
    let song = |id| serde_json::json!({ "id": id, "title": format!("Song {id}"), "notes": "x".repeat(150) });
    rig.write("queue.json", serde_json::Value::from_iter((0..1500).map(song)).to_string());
    daemon.ctl(&["set", "queue", "--file", "queue.json"]);
    assert_eq!([daemon.ctl(&["get", "count"]), daemon.ctl(&["get", "last"])], ["1500", "Song 1499"]);
    assert_eq!(daemon.view("row[2]")["text"], "Song 2");
}

#[test]
fn a_reading_that_a_row_names_starts_when_the_row_comes() {
    let rig = Rig::new();
    let scene = "format = 2\nview = [{ for = 'name in shown', kind = 'gauge', bind = 'system.{{ name }}' }]";
    let daemon = rig.daemon(scene).args(&["--headless"]).start();
    assert!(daemon.value("system.memory").is_err());
    daemon.ctl(&["set", "shown", r#"["memory"]"#]);
    wait_until("it is read", || daemon.value("system.memory").is_ok());
}
