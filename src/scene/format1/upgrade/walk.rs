//! Finds every string and action of a format 1 file, and what each meant there.

use super::node::Node;

/// In an action, the value of the control or the gesture that set it off.
pub(super) const OWN_VALUE: &str = "value";

#[derive(Clone, Copy)]
pub(super) enum Role<'a> {
    /// Braces meant nothing in it.
    Plain,
    Shown,
    Condition,
    Outgoing(Part, Event<'a>),
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Part {
    /// Of a program. A payload is one too.
    Argument,
    Topic,
    /// What a `set` sets.
    Operand,
}

/// What sets an action off, and so what it has besides the named values.
#[derive(Clone, Copy, Default)]
pub(super) struct Event<'a> {
    /// The named value that `{value}` stands for.
    pub subject: Option<&'a str>,
    pub has_value: bool,
    /// Whether `{value}` is text even when it spells a number.
    pub has_text: bool,
    pub has_translation: bool,
}

#[derive(Default)]
pub(super) struct Contents<'a> {
    pub strings: Vec<(Node<'a>, Role<'a>)>,
    pub actions: Vec<(Node<'a>, Event<'a>)>,
}

impl<'a> Event<'a> {
    fn on(view: &Node<'a>, key: &str) -> Self {
        let (kind, subject) = (view.kind(), view.text_of("bind"));
        let has_value = match key {
            "on_change" | "on_submit" | "on_pinch" | "on_rotate" => true,
            "on_press" | "on_release" => kind == "slider",
            "on_tap" => kind == "list" || (kind == "button" && subject.is_some()),
            _ => false,
        };
        let is_of_control = ["on_tap", "on_change", "on_submit"].contains(&key);
        Self {
            subject,
            has_value,
            has_text: has_value && is_of_control && ["text_field", "list"].contains(&&*kind),
            has_translation: !is_of_control && !["on_press", "on_release", "on_action"].contains(&key),
        }
    }
}

impl<'a> Contents<'a> {
    pub fn of(top: &Node<'a>) -> Self {
        let mut contents = Self::default();
        for entry in top.entries() {
            match entry.key {
                "view" => entry.one_or_more().iter().for_each(|view| contents.view(view)),
                "style" => entry.entries().iter().for_each(|style| contents.view(style)),
                "value" => entry.entries().iter().for_each(|value| contents.value(value)),
                "on_shake" => contents.handler(&entry, Event::default()),
                "on_remote" | "on_action" => {
                    entry.entries().iter().for_each(|named| contents.handler(named, Event::default()));
                }
                _ => contents.add(&entry, Role::Plain),
            }
        }
        contents
    }

    /// A style and a rule have some of a view's keys.
    fn view(&mut self, view: &Node<'a>) {
        for entry in view.entries() {
            match entry.key {
                "text" | "caption" | "color" | "gradient" | "border_color" | "text_color" | "accent" => {
                    self.add(&entry, Role::Shown);
                }
                "visible" | "enabled" | "if" => self.add(&entry, Role::Condition),
                "when" => entry.one_or_more().iter().for_each(|rule| self.view(rule)),
                "on_action" => {
                    entry.entries().iter().for_each(|named| self.handler(named, Event::on(view, entry.key)));
                }
                key if key.starts_with("on_") => self.handler(&entry, Event::on(view, key)),
                _ => self.add(&entry, Role::Plain),
            }
        }
    }

    /// A value's `publish` and `payload` are those of an action.
    fn value(&mut self, value: &Node<'a>) {
        self.action(value, Event { subject: Some(value.key), has_value: true, ..Event::default() });
    }

    fn handler(&mut self, actions: &Node<'a>, event: Event<'a>) {
        actions.one_or_more().iter().for_each(|action| self.action(action, event));
    }

    fn action(&mut self, action: &Node<'a>, event: Event<'a>) {
        for entry in action.entries() {
            match entry.key {
                "confirm" => self.add(&entry, Role::Shown),
                "to" => self.add(&entry, Role::Outgoing(Part::Operand, event)),
                "publish" => self.add(&entry, Role::Outgoing(Part::Topic, event)),
                "payload" => self.add(&entry, Role::Outgoing(Part::Argument, event)),
                "run" => {
                    for (index, word) in entry.one_or_more().iter().enumerate() {
                        self.add(
                            word,
                            if index == 0 { Role::Plain } else { Role::Outgoing(Part::Argument, event) },
                        );
                    }
                }
                _ => self.add(&entry, Role::Plain),
            }
        }
        self.actions.push((action.clone(), event));
    }

    fn add(&mut self, node: &Node<'a>, role: Role<'a>) {
        if node.text().is_some() {
            return self.strings.push((node.clone(), role));
        }
        let inner = if node.is_list() { node.one_or_more() } else { node.entries() };
        inner.iter().filter(|inner| inner.key != "pin").for_each(|inner| self.add(inner, role));
    }
}
