use super::*;

const PAGE: &str = include_str!("../../../../docs/expressions.md");

#[test]
fn each_example_gives_its_result() {
    let rooms = r#"[{"name": "Hall", "t": 19}, {"name": "Attic", "t": 24.5}, {"name": "Shed"}]"#;
    assert!(PAGE.contains(rooms));
    let world = world(&[("t", "21.5"), ("state", "unavailable"), ("rooms", rooms)]);
    let rows = PAGE.lines().filter_map(|line| {
        let (rest, result) = line.strip_suffix("` |")?.rsplit_once("` | `")?;
        Some((format!("{{{{ {} }}}}", rest.rsplit_once('`')?.1.replace("\\|", "|")), result))
    });
    let rows: Vec<_> = rows.collect();
    assert!(rows.len() > 60, "{}", rows.len());
    world.check(World::shown, &rows.iter().map(|(source, result)| (&**source, *result)).collect::<Vec<_>>());
}

#[test]
fn every_name_is_on_the_page() {
    use library::Family::{Filter, Function, Method, Test, TimeField};
    let words: Vec<_> =
        PAGE.split(|character: char| !character.is_alphanumeric() && character != '_').collect();
    let names = [Filter, Function, Method, Test, TimeField]
        .into_iter()
        .flat_map(|family| family.members())
        .map(|builtin| builtin.name);
    let missing: Vec<_> =
        names.filter(|name| name.starts_with(char::is_alphabetic) && !words.contains(name)).collect();
    assert_eq!(missing, [""; 0]);
}
