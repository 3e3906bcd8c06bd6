//! Every control known, unknown and pending, side by side. The snapshots are pictures in the docs.

use super::{Wall, in_project, parse};

const KINDS: [(&str, &str); 8] = [
    ("switch", "bind = 'on_@', text = 'Pump'"),
    ("button", "bind = 'on_@', text = 'Lamp', icon = 'lightbulb'"),
    ("slider", "bind = 'level_@'"),
    ("stepper", "bind = 'level_@'"),
    ("segmented", "bind = 'mode_@', options = ['Off', 'Heat', 'Auto']"),
    ("text_field", "bind = 'mode_@'"),
    ("progress", "bind = 'level_@'"),
    ("view", "id = 'meters_@', layout = 'row', grow = 1"),
];

fn scene(theme: &str) -> String {
    let mut text = format!("theme = '{theme}'\nlayout = 'row'\ngap = 28\npadding = [10, 16]\n");
    for state in ["known", "unknown", "pending"] {
        let mut column = "[[view]]\nid = '@'\ngap = 7\nwidth = '30%'\ngrow = 1\n".to_owned();
        for (kind, keys) in KINDS {
            column += &format!("[[view]]\nparent = '@'\nkind = '{kind}'\n{}\n", keys.replace(", ", "\n"))
                .replace("'\n'", "', '");
        }
        for keys in
            ["kind = 'gauge'", "kind = 'sparkline'\nsamples = 6", "kind = 'label'\nfont_size = 24\ngrow = 0"]
        {
            column += &format!("[[view]]\nparent = 'meters_@'\nbind = 'level_@'\n{keys}\n");
        }
        for name in ["on", "level", "mode"] {
            column += &format!("[value.{name}_@]\nmqtt = 'in'\npublish = 'out'\n");
        }
        text += &column.replace('@', state);
    }
    text + "[on_action]\nask = [{ set = 'on_pending', to = true }, { set = 'level_pending', to = 64 }, { set = 'mode_pending', to = 'Heat' }]"
}

#[test]
fn every_control_looks_as_documented_in_each_state_and_theme() {
    for (theme, width, height) in
        [("dark", 800, 480), ("light", 800, 480), ("dark", 1280, 720), ("light", 1280, 720)]
    {
        let mut wall = Wall::sized(parse(&scene(theme)).unwrap(), width, height);
        wall.set("mqtt.online", true);
        for state in ["known", "unknown", "pending"] {
            for level in ["40", "52", "47", "58", "55", "64"] {
                wall.hear(&format!("level_{state}"), level);
            }
        }
        wall.hear("level_unknown", None);
        wall.hear("on_known", "ON");
        wall.hear("mode_known", "Heat");
        wall.send_action(crate::ui::Action::new("ask"), crate::ui::Target::FromSender);
        wall.settle();
        assert!(wall.is_asleep());
        wall.assert_snapshot(in_project(&format!("docs/pictures/states-{theme}-{width}x{height}.png")));
    }
}

const PICKERS: &str = r##"
value.level_known.initial = 64
value.color_known.initial = "#ff9040"
value.mode_known.initial = "Heat"
value.level_unknown.mqtt = "in"
value.color_unknown.mqtt = "in"
value.mode_unknown.mqtt = "in"
value.level_pending = { mqtt = "in", publish = "out", reply_within = false }
value.color_pending = { mqtt = "in", publish = "out", reply_within = false }
value.mode_pending = { mqtt = "in", publish = "out", reply_within = false }
on_action.ask = [
    { set = "level_pending", to = 64 },
    { set = "color_pending", to = "#ff9040" },
    { set = "mode_pending", to = "Heat" },
]
layout = "row"
gap = 20

[[view]]
for = "state in ['known', 'unknown', 'pending', 'known']"
key = "loop.index"
enabled = "not loop.last"
children = [
    { kind = "dial", bind = "level_{{ state }}" },
    { kind = "color_picker", bind = "color_{{ state }}" },
    { kind = "dropdown", bind = "mode_{{ state }}", options = ["Off", "Heat"] },
]"##;

#[test]
fn dials_colour_pickers_and_dropdowns_look_as_documented_in_each_state_and_disabled() {
    for (theme, width, height) in [("dark", 800, 480), ("light", 1280, 720)] {
        let scene = parse(&format!("format = 2\ntheme = '{theme}'{PICKERS}")).unwrap();
        let mut wall = Wall::sized(scene, width, height);
        wall.set("mqtt.online", true);
        wall.send_action(crate::ui::Action::new("ask"), crate::ui::Target::FromSender);
        wall.settle();
        wall.assert_snapshot(in_project(&format!("docs/pictures/pickers-{theme}-{width}x{height}.png")));
    }
}
