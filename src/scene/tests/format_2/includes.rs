use std::fs;

use super::*;
use crate::scene::{Refusal, Scene};

fn load(files: &[(&str, &str)]) -> Result<Scene, Refusal> {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in files {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }
    Scene::load(&folder.path().join(files[0].0))
}

#[test]
fn an_include_brings_components_styles_and_values_and_the_including_file_wins() {
    let scene = load(&[
        (
            "main.toml",
            &two(
                "include = ['lib/a.toml', 'lib/b.toml']\nvalue.y.initial = 'mine'\nview = [{ id = 'it', kind = 'pair' }]",
            ),
        ),
        (
            "lib/a.toml",
            "include = 'b.toml'\ncomponent.pair = { style = 'big', text = '{{ x }} {{ y }}' }\nvalue.z.file = 'z.txt'",
        ),
        (
            "lib/b.toml",
            "format = 2\nstyle.big.font_size = 40\nvalue = { x.initial = 'shared', y.initial = 'theirs' }",
        ),
    ]);
    let mut wall = Wall::sized(scene.unwrap(), 800, 480);
    assert_eq!(
        (wall.texts(), wall.style(wall.view("it")).font_size),
        (vec!["shared mine".into()], Some(40.0))
    );
    assert!(format!("{:?}", wall.panel.wiring().feeds).contains("/lib/z.txt"));
    assert_eq!(wall.panel.watched_files().len(), 2);
}

#[test]
fn a_mistake_in_an_included_file_has_that_files_name_line_and_caret() {
    for (text, at, blame) in [
        ("\ncomponent.x.text = 'a {{ 1 | rund }}'", "lib.toml:2:", "rund"),
        ("\n\nvalue.x.initial = ?", "lib.toml:3:", "?"),
        ("theme = 'light'\ncomponent.x = {}", "lib.toml:1:", "theme"),
        ("format = 1", "lib.toml:1:", "1"),
        ("include = 'lib.toml'\ncomponent.x = {}", "lib.toml:1:", "'lib.toml'"),
        ("include = 'absent.toml'", "lib.toml:1:", "'absent.toml'"),
        ("", "main.toml:2:", "'lib.toml'"),
    ] {
        let refusal =
            load(&[("main.toml", &two("include = 'lib.toml'\nview = [{ kind = 'x' }]")), ("lib.toml", text)])
                .unwrap_err();
        assert!(refusal.to_string().contains(at) && blamed(&refusal.to_string()) == [blame], "{refusal}");
        assert!(refusal.includes[0].ends_with("lib.toml"));
    }
}

#[test]
fn includes_nest_to_their_limit_and_no_further() {
    let chain = |depth: usize| {
        let file = |n: usize| {
            (
                format!("{n}.toml"),
                two(&if n < depth { format!("include = '{}.toml'", n + 1) } else { String::new() }),
            )
        };
        let files: Vec<_> = (0..=depth).map(file).collect();
        load(&files.iter().map(|(name, text)| (&**name, &**text)).collect::<Vec<_>>())
    };
    assert_eq!(chain(8).unwrap().includes().len(), 8);
    assert!(chain(9).unwrap_err().to_string().contains("include depth limit of 8"));
}
