//! `touchchain schema`, as Debian's JSON Schema validator reads it.

use std::fs;
use std::path::Path;
use std::process::Command;

use crate::rig::Rig;

/// Prints whether each scene is valid.
const VALIDATE: &str = "
import json, sys, tomllib, jsonschema
schema = json.load(open('schema.json'))
jsonschema.Draft7Validator.check_schema(schema)
for text in sys.argv[1:]:
    print(jsonschema.Draft7Validator(schema).is_valid(tomllib.loads(text)))
";

fn verdicts(scenes: &[String]) -> Vec<bool> {
    let rig = Rig::new();
    rig.write("schema.json", rig.touchchain().arg("schema").output().unwrap().stdout);
    let output = Command::new("/usr/bin/python3")
        .args(["-c", VALIDATE])
        .args(scenes)
        .current_dir(rig.path(""))
        .output();
    let output = output.unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap().lines().map(|line| line == "True").collect()
}

#[test]
fn the_shipped_scenes_are_valid() {
    let files = fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("config")).unwrap();
    let paths = files.map(|file| file.unwrap().path()).filter(|path| !path.ends_with("config.toml"));
    let scenes: Vec<String> = paths.map(|path| fs::read_to_string(path).unwrap()).collect();
    assert!(scenes.len() >= 3);
    assert_eq!(verdicts(&scenes), vec![true; scenes.len()]);
}

#[test]
fn an_editor_is_told_of_a_wrong_key_or_type_at_any_depth() {
    let cases = [
        (
            "view = [{ kind = 'slider', max = '{{ most }}', children = [{ kind = 'mine', anything = 1 }] }]",
            true,
        ),
        ("trigger = [{ at = ['07:00'], do = [{ publish = 'a', json = { b = [1] } }] }]", true),
        ("them = 'dark'", false),
        ("view = [{ kind = 'label', max = 1 }]", false),
        ("view = [{ kind = 'slider', max = 'high' }]", false),
        ("view = [{ children = [{ alpha = 2 }] }]", false),
        ("view = [{ on_tap = [{ sned = 'a' }] }]", false),
        ("component.mine = { layout = 'rows' }", false),
        ("value.a = { evry = 1 }", false),
    ];
    assert_eq!(verdicts(&cases.map(|(text, _)| text.into())), cases.map(|(_, is_valid)| is_valid));
}
