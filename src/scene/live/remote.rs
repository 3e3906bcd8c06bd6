//! Turns what Home Assistant asks for into intents.

use super::StagedScene;
use super::cause::Cause;
use super::instance::Instance;
use super::intent::{Act, Intent};
use crate::base::value::Value;
use crate::base::wiring::Origin;
use crate::scene::kinds::{Event, Role};

impl StagedScene {
    /// Taps an exposed button from afar, if a finger could.
    pub fn press(&mut self, id: &str) {
        let (live, window) = (&self.live, self.stage.window_mut());
        let is_it = |view: &Instance| {
            *view.id == *id && view.template.exposure.is_some() && view.role() == Role::Tapped
        };
        let found = live.instances.borrow().select(is_it);
        if let Some(view) = found.first().filter(|view| live.is_operable(window, view)) {
            live.tap(window, view, Origin::Outside);
        }
    }

    /// Whether setting this value from afar is more than news: a control guards it, acts on it or limits it.
    pub fn has_a_say_in(&self, name: &str) -> bool {
        // It speaks in the panel's terms, and a script in the device's.
        let is_converted =
            self.live.scene.declared(name).is_some_and(|it| it.read.is_some() || it.divisor.is_some());
        is_converted
            || self.live.bound_to(name).iter().any(|view| {
                acts(view)
                    || view.kind().accepts(&"".into()).is_some()
                    || self.live.is_guarded(self.stage.window(), view)
            })
    }

    /// Sets an exposed value from afar, behind the guards of every control that is bound to it.
    pub fn ask_to_set(&mut self, name: &str, value: Value) {
        let (live, window) = (&self.live, self.stage.window_mut());
        let bound = live.bound_to(name);
        let acting = bound.iter().find(|view| acts(view));
        let guarding = || bound.iter().filter(|view| live.is_guarded(window, view));
        let usable = guarding().find(|view| live.is_operable(window, view));
        let fits = bound.iter().all(|view| live.fits(view, Some(&value)));
        if !fits || (usable.is_none() && guarding().next().is_some()) {
            return;
        }
        let view = acting.or(usable).cloned();
        let cause = Cause { view, origin: Origin::Outside, value: Some(value), ..Cause::default() };
        let intent = match acting {
            Some(view) if !live.is_operable(window, view) => return,
            // A button's own actions know only how to go from one state to the other.
            Some(view) if view.role() == Role::Tapped && view.steps(Event::Tap).is_some() => {
                if live.held(view).0.map(|old| old.is_on()) != cause.value.map(|new| new.is_on()) {
                    live.tap(window, view, Origin::Outside);
                }
                return;
            }
            Some(view) => {
                let endings = [Event::Release, Event::Submit].map(|event| view.steps(event));
                endings.into_iter().fold(live.change_intent(window, view, cause), Intent::then)
            }
            None => Intent::new(cause).with_act(Act::Tell(name.into())),
        };
        let guards = bound.iter().flat_map(|view| live.guards_of_control(window, view)).collect();
        live.submit(window, intent.behind(guards));
    }
}

fn acts(view: &Instance) -> bool {
    view.template.exposure.as_ref().is_some_and(|exposure| exposure.acts)
}
