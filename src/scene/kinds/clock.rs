use std::sync::Arc;

use super::common::{change, show_label};
use super::{Kind, KindInfo, Lettering, Outset, Role, Shown};
use crate::scene::keys::{Field, Nowhere, Read, Schema, Table, shape};
use crate::ui::{ViewId, Window};
use crate::widgets::Label;

pub(super) const INFO: KindInfo = KindInfo {
    word: "clock",
    summary: "The local time. It follows a change of the time or the zone at once.",
    role: Role::Plain,
    lettering: Lettering::Bare,
    text: None,
    takes_icon: true,
    idle_keys: &["accent"],
    read,
};

const LONGEST_FORMAT: usize = 256;
const SECOND_MILLIS: i64 = 1000;
const MINUTE_MILLIS: i64 = 60_000;

#[derive(Debug)]
struct Keys {
    pattern: String,
    /// A second if seconds show, and otherwise a minute.
    tick_millis: i64,
}

fn read(table: &Table) -> Arc<dyn Kind> {
    let keys =
        table.read("format", shape::of(Schema::Text, format), "a pattern as for strftime (`\"%H:%M\"`)");
    Arc::new(keys.unwrap_or_else(|| Keys { pattern: "%H:%M".into(), tick_millis: MINUTE_MILLIS }))
}

fn format(field: Field) -> Read<Keys> {
    let pattern = field.text()?.to_owned();
    if pattern.len() > LONGEST_FORMAT {
        return Err(field.error(format!("that is over the length limit of {LONGEST_FORMAT} bytes")));
    }
    let locale = &field.reader.palette.borrow().locale;
    let write = |second| locale.date(&pattern, &Nowhere::example_time(second));
    let tick_millis = match (write(0), write(1)) {
        (Some(first), Some(next)) if first != next => SECOND_MILLIS,
        (Some(_), Some(_)) if pattern.contains('%') => MINUTE_MILLIS,
        _ => return Err(field.expected("a strftime pattern, such as \"%H:%M\" or \"%A, %-d %B\"")),
    };
    Ok(Keys { pattern, tick_millis })
}

impl Kind for Keys {
    fn add(&self, window: &mut Window, parent: ViewId, _: &dyn Outset) -> ViewId {
        window.add(parent, Label::new("")).id()
    }

    fn show(&self, window: &mut Window, view: ViewId, shown: &Shown) {
        show_label(window, view, shown);
        let now = shown.world.now();
        let text = shown.world.locale().date(&self.pattern, &now).unwrap_or_default();
        change(window, view, |label: &mut Label| label.set_text(text));
        let next_tick =
            (now.timestamp().as_millisecond().div_euclid(self.tick_millis) + 1) * self.tick_millis;
        jiff::Timestamp::from_millisecond(next_tick).into_iter().for_each(|due| shown.world.expires_at(due));
    }
}
