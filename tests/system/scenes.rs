//! Scenes that several tests share.

pub const BACKGROUND: u32 = 0x102030;
pub const RED: u32 = 0xf02010;
pub const BLUE: u32 = 0x1040f0;
/// On the button, and clear of its text.
pub const ON_LAMP: (i32, i32) = (130, 230);

/// A red and a blue view that take touches, a button, and a slider.
pub const PANEL: &str = r##"
format = 1
background = "#102030"

[[view]]
id = "red"
frame = [0, 0, 200, 100]
color = "#f02010"
handles_touches = true
multi_touch = true

[[view]]
id = "blue"
frame = [400, 0, 200, 100]
color = "#1040f0"
handles_touches = true

[[view]]
id = "lamp"
kind = "button"
frame = [100, 200, 200, 120]
text = "Lamp"
on_tap = { send = "lamp" }

[[view]]
id = "dimmer"
kind = "slider"
frame = [100, 400, 400, 48]
bind = "level"
"##;

/// Pixels of `PANEL` on both sides of each edge of its blue view, which a shear or a shift would move.
pub const LANDMARKS: [((u32, u32), u32); 7] = [
    ((0, 0), RED),
    ((399, 99), BACKGROUND),
    ((400, 99), BLUE),
    ((599, 0), BLUE),
    ((600, 0), BACKGROUND),
    ((599, 100), BACKGROUND),
    ((700, 479), BACKGROUND),
];
