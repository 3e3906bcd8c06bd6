//! Setting a named value, from inside the panel or from outside it.

use std::rc::Rc;

use super::Live;
use super::actions::Cause;
use super::widget::Widget;
use crate::scene::file::kind::Kind;
use crate::scene::file::names::Name;
use crate::scene::file::outline::ViewIndex;
use crate::source::unknown_name;
use crate::ui::Window;
use crate::value::Value;
use crate::wiring::{Effect, Origin, builtin};

/// Fingers are on sliders that are bound to a value.
#[derive(Default)]
pub(super) struct Hold {
    fingers: usize,
    /// They have changed it, so what comes from outside meanwhile is most likely a late echo.
    has_changed: bool,
    postponed: Option<Value>,
}

impl Live {
    pub(in crate::scene) fn get(&self, name: &str) -> Option<Value> {
        self.store.borrow().get(name)
    }

    /// Sets off no action and publishes nothing.
    pub(in crate::scene) fn set_from_outside(
        &self,
        window: &mut Window,
        name: &Name,
        value: Value,
    ) -> Result<(), String> {
        if let Some(hold) = self.holds.borrow_mut().get_mut(name) {
            hold.postponed = Some(value);
            return Ok(());
        }
        let is_news = !self.store.borrow().is_set(name) || self.get(name).as_ref() != Some(&value);
        self.assign(window, name, value.clone())?;
        if is_news {
            let changed = Effect::Changed { name: name.to_string(), value, origin: Origin::Outside };
            self.outbox.borrow_mut().ready.push_back(changed);
        }
        Ok(())
    }

    pub(super) fn set_from_panel(
        &self,
        window: &mut Window,
        name: &Name,
        value: Value,
        effects: &mut Vec<Effect>,
    ) -> Result<(), String> {
        self.set_unpublished(window, name, value, effects)?;
        self.publish_value(name, effects)
    }

    pub(super) fn set_unpublished(
        &self,
        window: &mut Window,
        name: &Name,
        value: Value,
        effects: &mut Vec<Effect>,
    ) -> Result<(), String> {
        if let Some(hold) = self.holds.borrow_mut().get_mut(name) {
            hold.has_changed = true;
        }
        self.assign(window, name, value.clone())?;
        effects.push(Effect::Changed { name: name.to_string(), value, origin: Origin::Panel });
        Ok(())
    }

    pub(super) fn publish_value(&self, name: &Name, effects: &mut Vec<Effect>) -> Result<(), String> {
        let declared = self.scene.values.iter().find(|spec| spec.name == *name);
        if let Some(publication) = declared.and_then(|spec| spec.publication.as_ref()) {
            effects.push(self.publish(publication, &Cause::of_window().with_value(self.get(name)))?);
        }
        Ok(())
    }

    fn assign(&self, window: &mut Window, name: &Name, value: Value) -> Result<(), String> {
        let dependents = self.dependents.get(name).map_or(&[][..], Vec::as_slice);
        for &view in dependents {
            self.check_page(view, name, &value)?;
        }
        let is_same = self.get(name).as_ref() == Some(&value);
        self.store.borrow_mut().set(name, value.clone())?;
        for &index in dependents {
            match (&self.view(index).widget, value.as_number()) {
                (&Widget::Sparkline(line), Some(number))
                    if self.scene.views[index.0].bind.as_ref() == Some(name) =>
                {
                    window.update(line, |line, _| line.push(number));
                }
                _ if is_same => continue,
                _ => {}
            }
            self.refresh(window, index);
        }
        if **name == *builtin::ONLINE {
            self.refresh_offline_badge(window);
        }
        Ok(())
    }

    /// The value of a `pages` view must name one of its pages.
    pub(super) fn check_page(&self, view: ViewIndex, name: &Name, value: &Value) -> Result<(), String> {
        let spec = &self.scene.views[view.0];
        let ids = spec.children.iter().map(|page| &*self.scene.views[page.0].id);
        let is_bound = matches!(spec.kind, Kind::Pages { .. }) && spec.bind.as_ref() == Some(name);
        if is_bound && !ids.clone().any(|id| value.matches(&id.into())) {
            return Err(unknown_name("page", &value.to_string(), ids));
        }
        Ok(())
    }

    pub(super) fn hold(&self, name: &Name) {
        self.holds.borrow_mut().entry(name.clone()).or_default().fingers += 1;
    }

    pub(super) fn release(self: &Rc<Self>, window: &mut Window, name: &Name) {
        let Some(mut hold) = self.holds.borrow_mut().remove(name) else { return };
        hold.fingers -= 1;
        if hold.fingers > 0 {
            self.holds.borrow_mut().insert(name.clone(), hold);
        } else if let Some(value) = hold.postponed.filter(|_| !hold.has_changed)
            && let Err(cause) = self.set_from_outside(window, name, value)
        {
            tracing::warn!("{cause}");
        }
    }
}
