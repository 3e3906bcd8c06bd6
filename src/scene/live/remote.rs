//! Turns what Home Assistant asks for into intents.

use super::StagedScene;
use super::cause::Cause;
use super::intent::{Act, Intent};
use crate::base::value::Value;
use crate::base::wiring::Origin;
use crate::scene::file::kind::Kind;
use crate::scene::file::outline::ViewIndex;
use crate::scene::file::view::Trigger;

impl StagedScene {
    /// Taps an exposed button from afar, if a finger could.
    pub fn press(&mut self, id: &str) {
        let (live, window) = (&self.live, self.stage.window_mut());
        let mut views = live.scene.views.iter();
        let found = views
            .position(|spec| spec.id == id && spec.exposure.is_some() && matches!(spec.kind, Kind::Button));
        if let Some(index) = found.map(ViewIndex).filter(|&index| live.is_operable(window, index)) {
            live.tap(window, index, Origin::Outside);
        }
    }

    /// Whether setting this value from afar is more than news: a control guards it, acts on it or limits it.
    pub fn has_a_say_in(&self, name: &str) -> bool {
        self.acting_control(name).is_some()
            || self.live.bound_to(name).any(|view| {
                matches!(self.live.scene.views[view.0].kind, Kind::TextField { limits: Some(_), .. })
                    || self.live.is_guarded(self.stage.window(), view)
            })
    }

    /// Sets an exposed value from afar, behind the guards of every control that is bound to it.
    pub fn ask_to_set(&mut self, name: &str, value: Value) {
        let acting = self.acting_control(name);
        let (live, window) = (&self.live, self.stage.window_mut());
        let guarding = || live.bound_to(name).filter(|&view| live.is_guarded(window, view));
        let usable = guarding().find(|&view| live.is_operable(window, view));
        let fits = live.bound_to(name).all(|view| live.fits(view, Some(&value)));
        if !fits || (usable.is_none() && guarding().next().is_some()) {
            return;
        }
        let cause = Cause {
            view: acting.or(usable),
            origin: Origin::Outside,
            value: Some(value),
            ..Cause::default()
        };
        let intent = match acting {
            Some(view) if !live.is_operable(window, view) => return,
            Some(view) => {
                let spec = &live.scene.views[view.0];
                // A button's own actions know only how to go from one state to the other.
                if matches!(spec.kind, Kind::Button) && spec.steps(Trigger::Tap).is_some() {
                    if live.get(name).map(|old| old.is_on()) != cause.value.map(|new| new.is_on()) {
                        live.tap(window, view, Origin::Outside);
                    }
                    return;
                }
                let endings = [Trigger::Release, Trigger::Submit].map(|trigger| spec.steps(trigger));
                endings.into_iter().fold(live.change_intent(window, view, cause), Intent::then)
            }
            None => Intent::new(cause).with_act(Act::Tell(name.into())),
        };
        let guards = live.bound_to(name).flat_map(|view| live.guards_of_control(window, view)).collect();
        live.submit(window, intent.behind(guards));
    }

    fn acting_control(&self, name: &str) -> Option<ViewIndex> {
        let acts =
            |view: &ViewIndex| self.live.scene.views[view.0].exposure.as_ref().is_some_and(|it| it.acts);
        self.live.bound_to(name).find(acts)
    }
}
