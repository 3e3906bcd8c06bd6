//! The `list` kind: a row for each line of a value, or each item of a JSON array.

use std::cell::RefCell;
use std::rc::Rc;

use super::Live;
use super::cause::Cause;
use super::intent::Intent;
use crate::base::value::Value;
use crate::draw::Align;
use crate::scene::file::outline::ViewIndex;
use crate::scene::file::view::Trigger;
use crate::ui::{Handle, Layout, Style, Window};
use crate::widgets::{Button, Label, ListView};

const ROW_GAP: f32 = 6.0;

pub(super) type Rows = Rc<RefCell<Vec<String>>>;

pub(super) fn new(live: &Rc<Live>, index: ViewIndex, row_height: f32) -> (ListView, Rows) {
    let (live, rows) = (live.clone(), Rows::default());
    let shared = rows.clone();
    let list = ListView::new(row_height, 0, move |window, row, position| {
        let text = shared.borrow().get(position).cloned().unwrap_or_default();
        let (list, spec) = (live.view(index).id, &live.scene.views[index.0]);
        let mut style = Style::new().align(window.style(list).align.unwrap_or(Align::Left));
        (style.font_size, style.text_color) = (window.style(list).font_size, window.style(list).text_color);
        let content = if spec.steps(Trigger::Tap).is_some() {
            let (button, live) = (window.add(row, Button::new(&text)), live.clone());
            window.on_tap(button, move |window| {
                let intent = Intent::new(Cause::of_view(index).with_value(Some(text.as_str().into())));
                live.submit(window, intent.then(live.scene.views[index.0].steps(Trigger::Tap)));
            });
            let mut layout = Layout::row();
            layout.padding[2] = ROW_GAP;
            window.set_layout(row, layout);
            button.id()
        } else {
            window.add(row, Label::new(text)).id()
        };
        window.set_name(content, &format!("{}[{position}]", spec.id));
        window.set_style(content, style);
    });
    (list, rows)
}

pub(super) fn show(window: &mut Window, list: Handle<ListView>, rows: &Rows, value: &Value) {
    let text = value.to_string();
    let item = |item: serde_json::Value| item.as_str().map_or_else(|| item.to_string(), str::to_owned);
    let new_rows: Vec<String> = match serde_json::from_str::<Vec<serde_json::Value>>(&text) {
        Ok(items) => items.into_iter().map(item).collect(),
        Err(_) => text.lines().map(str::to_owned).collect(),
    };
    let count = new_rows.len();
    if rows.replace(new_rows) != *rows.borrow() {
        window.update(list, |list, cx| {
            list.set_count(cx, count);
            list.reload(cx);
        });
    }
}
