use serde_json::{Map, Value as Json, json};

use crate::scene::file::description::describe;
use crate::scene::keys::{KeyDoc, Schema};

/// The keys that tables share are defined once, under the heading that they have in the reference.
#[derive(Default)]
struct Definitions(Map<String, Json>);

/// A JSON Schema of draft 7, which the editors' TOML plug-ins all read.
pub(crate) fn json_schema() -> Json {
    let (description, mut definitions) = (describe(), Definitions::default());
    for (name, keys) in &description.tables {
        let table = definitions.table(keys);
        definitions.0.insert((*name).into(), table);
    }
    let (mut by_kind, mut words) = (Vec::new(), Vec::new());
    for (info, keys) in &description.kinds {
        let mut table = definitions.table(keys);
        table["properties"]["params"] =
            json!({ "type": "object", "description": "of a component, with their defaults" });
        // With no `kind` it is the first.
        let required = if words.is_empty() { json!([]) } else { json!(["kind"]) };
        let is_it = json!({ "properties": { "kind": { "const": info.word } }, "required": required });
        by_kind.push(json!({ "if": is_it, "then": table }));
        words.push(json!({ "const": info.word, "description": info.summary }));
    }
    // Any other kind is a component, whose parameters a schema cannot know.
    words.push(json!({ "type": "string" }));
    let view = json!({ "type": "object", "properties": { "kind": { "anyOf": words } }, "allOf": by_kind });
    definitions.0.extend([("view".into(), view), ("component".into(), reference("view"))]);
    definitions.0.insert("formula".into(), json!({ "type": "string", "pattern": "\\{[{%]" }));

    let mut scene = definitions.table(&description.top);
    scene["$schema"] = "http://json-schema.org/draft-07/schema#".into();
    scene["title"] = "A touchchain scene, format 2".into();
    scene["definitions"] = definitions.0.into();
    scene
}

fn reference(name: &str) -> Json {
    json!({ "$ref": format!("#/definitions/{name}") })
}

impl Definitions {
    fn table(&mut self, keys: &[KeyDoc]) -> Json {
        let properties: Map<String, Json> = keys.iter().map(|key| (key.name.into(), self.key(key))).collect();
        json!({ "type": "object", "properties": properties, "additionalProperties": false })
    }

    fn key(&mut self, key: &KeyDoc) -> Json {
        let own = json!({ "description": key.meaning, "allOf": [of(key.schema)] });
        let Some(section) = key.section else { return own };
        let name = format!("{}.{}", section.to_lowercase().replace(' ', "_"), key.name);
        self.0.entry(&name).or_insert(own);
        reference(&name)
    }
}

fn of(schema: Schema) -> Json {
    let written = match schema {
        Schema::Text | Schema::Wording | Schema::Caption => return json!({ "type": ["string", "number"] }),
        Schema::Color => return json!({ "type": "string" }),
        Schema::Condition => return json!({ "type": ["string", "boolean"] }),
        Schema::Scalar => return json!({ "type": ["string", "number", "boolean"] }),
        Schema::Anything => return json!({}),
        Schema::Either(all) => return json!({ "anyOf": all.iter().copied().map(of).collect::<Vec<_>>() }),
        Schema::OneOrMore(one) => {
            return json!({ "if": { "type": "array" }, "then": { "items": of(*one) }, "else": of(*one) });
        }
        Schema::Table(name) => return reference(name),
        Schema::Named(each) => return json!({ "type": "object", "additionalProperties": of(*each) }),
        Schema::Flag => json!({ "type": "boolean" }),
        Schema::Number(f64::MIN, _) => json!({ "type": "number" }),
        Schema::Number(least, most) => json!({ "type": "number", "minimum": least, "maximum": most }),
        Schema::Whole(least, most) => json!({ "type": "integer", "minimum": least, "maximum": most }),
        Schema::Words(vocabulary) => json!({ "enum": vocabulary.words() }),
        Schema::List(each) => json!({ "type": "array", "items": of(*each) }),
    };
    json!({ "if": reference("formula"), "else": written })
}
