//! Keeps the keys with the frontmost dialog or lock, and away from all behind it.

use crate::ui::{Level, View, ViewId, Window};

#[derive(Default)]
struct Modals(Vec<ViewId>);

/// Shows a view that can become first responder and will not resign. It calls [`pass_focus_on`] if it has to.
pub(super) fn present(window: &mut Window, level: Level, view: impl View) -> ViewId {
    let modal = window.add_overlay(level, view).id();
    let mut open = std::mem::take(&mut window.state::<Modals>().0);
    open.retain(|&other| window.contains(other));
    open.push(modal);
    window.state::<Modals>().0 = open;
    if frontmost(window) == Some(modal) {
        window.cancel_touches();
    }
    focus_frontmost(window);
    modal
}

pub(super) fn pass_focus_on(window: &mut Window) {
    window.defer(focus_frontmost);
}

fn frontmost(window: &mut Window) -> Option<ViewId> {
    let open = window.state::<Modals>().0.clone();
    window
        .children(window.root())
        .iter()
        .rev()
        .copied()
        .find(|&child| open.contains(&child) && !window.is_hidden(child))
}

fn focus_frontmost(window: &mut Window) {
    let Some(modal) = frontmost(window) else { return };
    if let Some(holder) = window.first_responder().filter(|&holder| holder != modal) {
        // A holder may refuse to resign, but one that is disabled is not asked.
        window.set_enabled(holder, false);
        window.set_enabled(holder, true);
    }
    window.make_first_responder(modal);
}
