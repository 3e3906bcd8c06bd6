//! Turns what climbs the responder chain into intents.

use std::rc::Rc;

use super::Live;
use super::cause::Cause;
use super::instance::Instance;
use super::intent::Intent;
use crate::hid::{RemoteCommand, Shake};
use crate::scene::file::actions::Steps;
use crate::ui::{Context, Responder, Response, TouchEvent, ViewId, Window};

impl Live {
    /// `owner` is none for the window.
    pub(super) fn connect_actions(self: &Rc<Self>, window: &mut Window, owner: Option<&Rc<Instance>>) {
        let view = owner.map_or(window.root(), |owner| owner.view());
        for (name, steps) in owner.map_or(&self.scene.top.actions, |owner| &owner.template.actions) {
            self.performers.borrow_mut().insert(view.into(), owner.map(Rc::downgrade));
            let (live, owner, steps) = (self.clone(), owner.cloned(), steps.clone());
            window.on_action(view, name, move |window, action| {
                let cause = Cause {
                    view: owner.clone(),
                    value: action.value.clone(),
                    was_sent: true,
                    ..Cause::default()
                };
                live.submit_relayed(window, Intent::new(cause).then(Some(&steps)));
            });
        }
    }
}

pub(super) struct Controller {
    pub handles_touches: bool,
}

impl Responder for Controller {
    fn touches(&mut self, _: &mut Context, _: &TouchEvent) -> Response {
        if self.handles_touches { Response::Handled } else { Response::Forward }
    }
}

/// Takes the media keys and shakes that no view wanted.
pub(super) struct Delegate(pub Rc<Live>);

impl Delegate {
    fn run(&self, cx: &mut Context, event: &str, steps: &Steps) {
        let root: ViewId = cx.root();
        cx.trace_action(root, event, None);
        self.0.submit(cx, Intent::new(Cause::of_window()).then(Some(steps)));
    }
}

impl Responder for Delegate {
    fn remote(&mut self, cx: &mut Context, command: RemoteCommand) -> Response {
        let Some((event, _, steps)) =
            self.0.scene.top.on_remote.iter().find(|(_, other, _)| *other == command)
        else {
            return Response::Forward;
        };
        self.run(cx, event, steps);
        Response::Handled
    }

    fn shake(&mut self, cx: &mut Context, shake: Shake) -> Response {
        let Some(steps) = &self.0.scene.top.on_shake else { return Response::Forward };
        if shake == Shake::Ended {
            self.run(cx, "shake", steps);
        }
        Response::Handled
    }
}
