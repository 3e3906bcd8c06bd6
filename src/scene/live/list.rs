//! The rows of a `list`, which exist only while they are in sight: its children, or else the lines of its value.

use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::Live;
use super::building::Fresh;
use super::cause::Cause;
use super::instance::{Child, Instance};
use super::intent::Intent;
use super::repeat::Repeat;
use crate::base::value::Value;
use crate::draw::Align;
use crate::scene::kinds::{Event, Rows};
use crate::ui::{Layout, Style, ViewId, Window};
use crate::widgets::{Button, Label, ListView};

const LINE_GAP: f32 = 6.0;

/// Its text, and how many with the same came before it.
pub(super) type Line = (Arc<str>, usize);

pub(super) struct ListRows {
    pub live: Rc<Live>,
    pub list: Rc<Instance>,
}

impl Rows for ListRows {
    fn build(&self, window: &mut Window, row: ViewId, mut position: usize) {
        let (live, list) = (&self.live, &self.list);
        if let Some((text, _)) = list.lines.borrow().get(position) {
            return live.build_line(window, list, row, text, position);
        }
        live.renew_allowance(window);
        for repeat in repeats(list) {
            if position < repeat.len() {
                // A lone child of a grid fills it.
                let mut layout = Layout::grid(1);
                layout.padding[2] = window.layout(list.view()).gap;
                window.set_layout(row, layout);
                let mut fresh = Fresh::new();
                live.build_row(window, &repeat, position, row, &mut fresh);
                live.finish(window, fresh);
                // The list is lent out, and could not be told of a change now.
                return live.catch_up_soon(window);
            }
            position -= repeat.len();
        }
    }

    fn discard(&self, window: &mut Window, row: ViewId) {
        let is_inside = |view: &Instance| window.parent(view.view()) == Some(row);
        if let Some(view) = repeats(&self.list).iter().find_map(|repeat| repeat.release(is_inside)) {
            self.live.take_down(window, &view);
        }
    }
}

fn repeats(list: &Instance) -> Vec<Rc<Repeat>> {
    let repeat = |child: &Child| if let Child::Many(repeat) = child { Some(repeat.clone()) } else { None };
    list.children.borrow().iter().filter_map(repeat).collect()
}

fn rearrange(window: &mut Window, list: &Instance, count: usize, moved: impl Fn(usize) -> Option<usize>) {
    if let Some(view) = window.downcast::<ListView>(list.view()) {
        window.update(view, |view, cx| view.rearrange(cx, count, moved));
    }
}

impl Live {
    /// `moves` says where each row of one of its repeats has gone, within that repeat.
    pub(super) fn rearrange_list(
        &self,
        window: &mut Window,
        list: &Instance,
        changed: &Repeat,
        moves: &[Option<usize>],
    ) {
        let all = repeats(list);
        let start: usize = all.iter().take_while(|it| it.serial != changed.serial).map(|it| it.len()).sum();
        let new_count = changed.len();
        rearrange(window, list, all.iter().map(|it| it.len()).sum(), |index| {
            match index.checked_sub(start) {
                None => Some(index),
                Some(own) if own < moves.len() => Some(start + moves[own]?),
                Some(_) => Some(index - moves.len() + new_count),
            }
        });
    }

    /// For a list that has just been built.
    pub(super) fn count_rows(&self, window: &mut Window, list: &Instance) {
        rearrange(window, list, repeats(list).iter().map(|it| it.len()).sum(), Some);
    }

    pub(super) fn show_lines(&self, window: &mut Window, list: &Instance, value: Option<&Value>) {
        let text = value.map(Value::to_string).unwrap_or_default();
        let item = |item: serde_json::Value| item.as_str().map_or_else(|| item.to_string().into(), Arc::from);
        let texts: Vec<Arc<str>> = match serde_json::from_str::<Vec<serde_json::Value>>(&text) {
            Ok(items) => items.into_iter().map(item).collect(),
            Err(_) => text.lines().map(Arc::from).collect(),
        };
        let mut counts = FxHashMap::<Arc<str>, usize>::default();
        let line =
            |text: Arc<str>| (text.clone(), *counts.entry(text).and_modify(|count| *count += 1).or_default());
        let lines: Vec<Line> = texts.into_iter().map(line).collect();
        let places: FxHashMap<Line, usize> = lines.iter().cloned().zip(0..).collect();
        let (count, old) = (lines.len(), list.lines.replace(lines));
        if old == *list.lines.borrow() {
            return;
        }
        rearrange(window, list, count, |index| places.get(old.get(index)?).copied());
        let rows = window.downcast::<ListView>(list.view()).and_then(|it| window.get(it)).map(ListView::rows);
        for (position, row) in rows.unwrap_or_default().to_vec() {
            window
                .children(row)
                .to_vec()
                .into_iter()
                .for_each(|line| name_line(window, list, line, position));
        }
    }

    fn build_line(
        self: &Rc<Self>,
        window: &mut Window,
        list: &Rc<Instance>,
        row: ViewId,
        text: &str,
        position: usize,
    ) {
        let own = window.style(list.view());
        let mut style = Style::new().align(own.align.unwrap_or(Align::Left));
        (style.font_size, style.text_color, style.typeface) = (own.font_size, own.text_color, own.typeface);
        let shown = self.scene.palette.locale.decimal(text);
        let line = if list.steps(Event::Tap).is_some() {
            let button = window.add(row, Button::new(shown));
            let (live, list, value) = (self.clone(), list.clone(), Value::from(text));
            window.on_tap(button, move |window| {
                let intent = Intent::new(Cause::of_view(&list).with_value(Some(value.clone())));
                live.submit(window, intent.then(list.steps(Event::Tap)));
            });
            let mut layout = Layout::row();
            layout.padding[2] = LINE_GAP;
            window.set_layout(row, layout);
            button.id()
        } else {
            window.add(row, Label::new(shown)).id()
        };
        name_line(window, list, line, position);
        window.set_style(line, style);
    }
}

fn name_line(window: &mut Window, list: &Instance, line: ViewId, position: usize) {
    window.set_name(line, &format!("{}[{position}]", list.id));
}
