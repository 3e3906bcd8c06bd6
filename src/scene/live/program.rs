//! What a Rust program may do with the scene in its window. It hears and sets what a script on the socket would.

use std::cell::RefCell;
use std::collections::BTreeSet;
use std::rc::Rc;

use super::dependencies::Dependent;
use super::{Live, StagedScene};
use crate::base::text_file::unknown_name;
use crate::base::value::Value;
use crate::base::wiring::{Effect, Outgoing, builtin};
use crate::scene::expression::{Name, Surroundings};
use crate::scene::file::names::{prefixes, value_name};
use crate::ui::{Action, Target, Window};

/// A program may get ever new names wrong.
const MOST_WARNINGS: usize = 100;

type Handler = Rc<RefCell<dyn FnMut(&mut Window, Option<&Value>)>>;

/// The program's handlers.
#[derive(Default)]
pub(super) struct Program {
    listeners: Vec<(String, Handler)>,
    watchers: Vec<Rc<Watcher>>,
    /// The names that have been sent.
    sent: BTreeSet<String>,
    /// The built-in values that nothing keeps up to date here.
    untied: &'static [&'static str],
}

struct Watcher {
    name: Name,
    /// What its handler was last given.
    seen: RefCell<Option<Value>>,
    handler: Handler,
}

/// In the window's state.
#[derive(Default)]
struct Showing(Option<Rc<Live>>);

#[derive(Default)]
struct Warned(BTreeSet<String>);

/// # The scene
///
/// These are for a window that shows a [`SceneFile`](crate::SceneFile). Where one cannot work, as with a name that
/// the scene does not have, the log says so once.
impl Window {
    /// Calls `handler` on each `send` action of this name, with its value, once its guards have been answered.
    ///
    /// An `on_action` of the same name in the scene runs too. A control that is being dragged is heard ten times a
    /// second, and its last value is never lost.
    pub fn on_send(&mut self, name: &str, handler: impl FnMut(&mut Window, Option<&Value>) + 'static) {
        self.add_listener(name, Rc::new(RefCell::new(handler)));
    }

    /// One of the scene's values. None if it is unknown, or there is no such value.
    pub fn value(&self, name: &str) -> Option<Value> {
        self.live()?.get(name)
    }

    /// Says what a value is now, as `touchchain ctl set` does. Views and triggers follow, and it is saved if it
    /// persists, but no control's action runs and its `publish` is not sent.
    ///
    /// A value that has an `expr` cannot be set.
    pub fn set_value(&mut self, name: &str, value: impl Into<Value>) {
        self.tell_scene(name, value.into());
    }

    /// Calls `handler` with a value now, and after each change, whoever made it. It is given none while the value
    /// is unknown. All the changes that one handler makes lead to one call. It lasts as long as the window.
    pub fn watch_value(&mut self, name: &str, handler: impl FnMut(&mut Window, Option<&Value>) + 'static) {
        self.add_watcher(name, Rc::new(RefCell::new(handler)));
    }

    fn add_listener(&mut self, name: &str, handler: Handler) {
        let Some(live) = self.require_scene(name) else { return };
        let sent: BTreeSet<&str> = live.scene.sent_names().collect();
        if !sent.contains(name) {
            self.warn_once(format!("the scene never sends this: {}", unknown_name("action", name, sent)));
        }
        live.program.borrow_mut().get_or_insert_default().listeners.push((name.into(), handler));
    }

    fn tell_scene(&mut self, name: &str, value: Value) {
        let Some((live, name)) = self.require_value(name) else { return };
        let outcome = live.hear(self, &name, live.news_from_script(&name, value));
        outcome.unwrap_or_else(|why| self.warn_once(why));
    }

    fn add_watcher(&mut self, name: &str, handler: Handler) {
        let Some((live, name)) = self.require_value(name) else { return };
        let value = live.get(&name);
        let watcher = Rc::new(Watcher { name, seen: RefCell::new(value.clone()), handler: handler.clone() });
        let index = {
            let mut program = live.program.borrow_mut();
            let watchers = &mut program.get_or_insert_default().watchers;
            watchers.push(watcher);
            watchers.len() - 1
        };
        live.tell_watcher(self, index);
        handler.borrow_mut()(self, value.as_ref());
    }

    fn live(&self) -> Option<&Rc<Live>> {
        self.existing_state::<Showing>()?.0.as_ref()
    }

    fn require_scene(&mut self, name: &str) -> Option<Rc<Live>> {
        if self.live().is_none() {
            self.warn_once(format!("`{name}` means nothing in a window with no scene; see `App::run_scene`"));
        }
        self.live().cloned()
    }

    /// A name that the file does not have is allowed, since a formula may compute it.
    fn require_value(&mut self, name: &str) -> Option<(Rc<Live>, Name)> {
        let live = self.require_scene(name)?;
        let name = value_name(name).map_err(|why| self.warn_once(why)).ok()?;
        if live.program.borrow().as_ref().is_some_and(|program| program.untied.contains(&&*name)) {
            self.warn_of_untied(&name);
        }
        let is_built_in = builtin::ALL.contains(&&*name) || name.starts_with("system.");
        if !is_built_in && live.store.borrow().fact(&name).is_none() && !live.mentions(&name) {
            let known: BTreeSet<&str> = live.scene.mentioned.iter().map(|name| &**name).collect();
            self.warn_once(format!("the scene never names this: {}", unknown_name("value", &name, known)));
        }
        Some((live, name))
    }

    fn warn_of_untied(&mut self, name: &str) {
        self.warn_once(format!(
            "`{name}` is not tied to the screen in this app, since the daemon has the screen"
        ));
    }

    fn warn_once(&mut self, warning: String) {
        let Warned(warned) = self.state();
        if warned.len() < MOST_WARNINGS && !warned.contains(&warning) {
            tracing::warn!("{warning}");
            warned.insert(warning);
        }
    }
}

impl StagedScene {
    /// Lets the window's handlers reach the scene.
    pub fn open_to_program(&mut self) {
        self.live.program.replace(Some(Program::default()));
        *self.stage.window_mut().state() = Showing(Some(self.live.clone()));
    }

    /// Has any use of these screen values, by the file or the program, warned of.
    pub fn untie(&mut self, names: &'static [&'static str]) {
        self.live.program.borrow_mut().get_or_insert_default().untied = names;
        for name in names.iter().filter(|name| self.live.mentions(name)) {
            self.stage.window_mut().warn_of_untied(name);
        }
    }
}

impl Live {
    fn mentions(&self, name: &str) -> bool {
        let mentioned = &self.scene.mentioned;
        mentioned.contains(name) || mentioned.iter().any(|path| prefixes(path).any(|other| other == name))
    }

    /// For effects that have passed the gate and are on their way out.
    pub(super) fn tell_program(&self, window: &mut Window, effects: &[Outgoing]) {
        let mut program = self.program.borrow_mut();
        let Some(Program { listeners, sent, .. }) = &mut *program else { return };
        for outgoing in effects {
            let Effect::Sent { action, view, value, .. } = &outgoing.effect else { continue };
            let mut listeners = listeners.iter().filter(|(name, _)| name == action).peekable();
            if listeners.peek().is_none()
                && sent.insert(action.clone())
                && !is_performed(window, action, view)
            {
                window.warn_once(format!("nothing hears `send = \"{action}\"`; call `on_send` for it"));
            }
            for (_, handler) in listeners {
                let (handler, value) = (handler.clone(), value.clone());
                window.defer(move |window| handler.borrow_mut()(window, value.as_ref()));
            }
        }
    }

    pub(super) fn tell_watcher(self: &Rc<Self>, window: &mut Window, index: usize) {
        let watcher = self.program.borrow().as_ref().and_then(|program| program.watchers.get(index).cloned());
        let Some(watcher) = watcher else { return };
        let world = self.viewpoint(&self.top_row);
        let has_changed = world.value(&watcher.name) != *watcher.seen.borrow();
        self.follow(window, Dependent::Watcher(index), world);
        if has_changed {
            let live = self.clone();
            window.defer(move |window| {
                let value = live.get(&watcher.name);
                if watcher.seen.replace(value.clone()) != value {
                    watcher.handler.borrow_mut()(window, value.as_ref());
                }
            });
        }
    }
}

/// Whether an `on_action` takes it.
fn is_performed(window: &Window, action: &str, view: &str) -> bool {
    let sender = window.find(view).unwrap_or(window.root());
    window.performer(&Action::new(action).sent_by(sender), Target::FromSender).is_some()
}

#[cfg(test)]
mod tests;
