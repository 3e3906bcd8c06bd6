//! The text of docs/reference.md, which a test keeps in step.

use crate::scene::file::description::describe;
use crate::scene::keys::shape::Freedom;
use crate::scene::keys::{KeyDoc, Schema};

const INTRODUCTION: &str = "# Scene reference

Every key of a scene, with its default in brackets. [Scenes](scene.md) explains how they work together.
A key marked ~ can follow a value, as `max = \"{{ limit }}\"` does. The others can hold only what is known when the scene
loads, such as a component's parameter.

This page comes from the code that reads scenes. To change it, change that and run the tests with
`TOUCHCHAIN_UPDATE_SNAPSHOTS=1`.
";
const SHARED_SECTIONS: [&str; 5] = ["Any view", "Layout", "Look", "Events", "Touch"];
/// Their keys are all in other sections.
const UNLISTED_TABLES: [&str; 3] = ["style", "portrait", "rule"];

pub(in crate::scene) fn page() -> String {
    let description = describe();
    let own = |keys: &[KeyDoc]| table(keys.iter().filter(|key| key.section.is_none()));
    let mut page = format!("{INTRODUCTION}\n## The top of the file\n\n{}", own(&description.top));
    page += "\nThe window takes the [layout](#layout) keys too. TOML gives a key to the last `[table]` above it, so plain keys go first.\n";
    for section in SHARED_SECTIONS {
        let mut keys = Vec::<&KeyDoc>::new();
        for key in
            description.kinds.iter().flat_map(|(_, keys)| keys).filter(|key| key.section == Some(section))
        {
            keys.extend(Some(key).filter(|key| keys.iter().all(|other| other.name != key.name)));
        }
        page += &format!("\n## {section}\n\n{}", table(keys.into_iter()));
    }
    page += "\n## Kinds\n";
    for (info, keys) in &description.kinds {
        let is_everywhere =
            |name| description.kinds.iter().all(|(_, keys)| keys.iter().any(|key| key.name == name));
        let others = keys.iter().filter(|key| key.section.is_some() && !is_everywhere(key.name));
        let others: Vec<String> = others.map(|key| format!("`{}`", key.name)).collect();
        let also =
            if others.is_empty() { String::new() } else { format!(" It takes {}.", others.join(", ")) };
        page += &format!("\n### {}\n\n{}{also}\n", info.word, info.summary);
        if keys.iter().any(|key| key.section.is_none()) {
            page += &format!("\n{}", own(keys));
        }
    }
    page += "\n## Other tables\n";
    for (name, keys) in description.tables.iter().filter(|(name, _)| !UNLISTED_TABLES.contains(name)) {
        let names = || keys.iter().map(|key| format!("`{}`", key.name)).collect::<Vec<_>>().join(", ") + "\n";
        let body = if keys.iter().all(|key| key.meaning.is_empty()) { names() } else { own(keys) };
        page += &format!("\n### {name}\n\n{body}");
    }
    page
}

fn table<'a>(keys: impl Iterator<Item = &'a KeyDoc>) -> String {
    let row = |key: &KeyDoc| {
        let choices = match key.schema {
            Schema::Words(vocabulary) => {
                let words = vocabulary.words().into_iter().filter(|&word| word != "centre");
                words.map(|word| format!("`{word}`")).collect::<Vec<_>>().join(", ")
            }
            _ => String::new(),
        };
        let joint = if choices.is_empty() || key.meaning.is_empty() {
            ""
        } else if key.meaning.starts_with('(') {
            " "
        } else {
            ": "
        };
        let mark = if key.freedom == Freedom::Follows { " ~" } else { "" };
        format!("| `{}`{mark} | {choices}{joint}{} |\n", key.name, key.meaning)
    };
    "| key | meaning |\n|---|---|\n".to_owned() + &keys.map(row).collect::<String>()
}
