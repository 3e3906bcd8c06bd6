//! Keeps the keys with the frontmost dialog, lock, sheet or pop-up, and away from all behind it.

use crate::ui::{Level, Outlook, View, ViewId, Window};

#[derive(Default)]
struct Claims {
    open: Vec<Claim>,
    is_watching: bool,
}

#[derive(Clone, Copy)]
struct Claim {
    overlay: ViewId,
    /// It is first responder whenever nothing else in the overlay is.
    holder: ViewId,
    /// Who gets the keys back.
    lender: Option<ViewId>,
}

impl Claim {
    /// A question or a lock, which nothing of its level may cover.
    fn insists(&self) -> bool {
        self.holder == self.overlay
    }
}

/// Shows a view that can become first responder and will not resign. It calls [`pass_focus_on`] if it has to.
pub(super) fn present(window: &mut Window, level: Level, view: impl View) -> ViewId {
    let overlay = window.add_overlay(level, view).id();
    claim(window, Claim { overlay, holder: overlay, lender: None });
    overlay
}

/// For a card in an overlay that has just come to the front. Views inside it may take the keys from it.
pub(in crate::widgets) fn lend_to(window: &mut Window, overlay: ViewId, card: ViewId) {
    let questions: Vec<_> = window.state::<Claims>().open.iter().copied().filter(Claim::insists).collect();
    questions.iter().for_each(|question| window.bring_to_front(question.overlay));
    let lender = window.first_responder();
    claim(window, Claim { overlay, holder: card, lender });
    watch(window);
}

pub(in crate::widgets) fn take_back_from(window: &mut Window, overlay: ViewId) {
    let open = &mut window.state::<Claims>().open;
    let Some(index) = open.iter().position(|claim| claim.overlay == overlay) else { return };
    let lender = open.remove(index).lender;
    // One that was presented over it owes the keys to the same view.
    if let Some(next) = open[index..].iter_mut().find(|claim| !claim.insists()) {
        next.lender = lender;
        return;
    }
    window.defer(move |window| {
        let (front, holder) = (frontmost(window), window.first_responder());
        let is_free = holder.is_none() || holder == front.map(|front| front.holder);
        let is_in_reach = |&lender: &ViewId| {
            front.is_none_or(|front| window.is_within(lender, front.overlay))
                && window.presence(lender).outlook() == Outlook::InSight
        };
        if let Some(lender) = lender.filter(|lender| is_free && is_in_reach(lender)) {
            window.make_first_responder(lender);
        }
        focus_frontmost(window);
    });
}

fn claim(window: &mut Window, claim: Claim) {
    let mut open = std::mem::take(&mut window.state::<Claims>().open);
    open.retain(|other| window.contains(other.holder));
    open.push(claim);
    window.state::<Claims>().open = open;
    if frontmost(window).is_some_and(|front| front.overlay == claim.overlay) {
        window.cancel_touches();
    }
    focus_frontmost(window);
}

/// A card does not hear when a field inside it resigns, nor when it is removed.
fn watch(window: &mut Window) {
    if std::mem::replace(&mut window.state::<Claims>().is_watching, true) {
        return;
    }
    window.after_focus_change(|window| {
        window.state::<Claims>().is_watching = false;
        let cards: Vec<_> =
            window.state::<Claims>().open.iter().copied().filter(|it| !it.insists()).collect();
        for card in cards.iter().filter(|card| !window.contains(card.holder)).collect::<Vec<_>>() {
            take_back_from(window, card.overlay);
        }
        if cards.iter().any(|card| window.contains(card.holder)) {
            focus_frontmost(window);
            watch(window);
        }
    });
}

pub(super) fn pass_focus_on(window: &mut Window) {
    window.defer(focus_frontmost);
}

fn frontmost(window: &mut Window) -> Option<Claim> {
    let open = window.state::<Claims>().open.clone();
    let mut shown = window.children(window.root()).iter().rev().filter(|&&child| !window.is_hidden(child));
    shown.find_map(|&child| open.iter().find(|it| it.overlay == child && window.contains(it.holder))).copied()
}

fn focus_frontmost(window: &mut Window) {
    let Some(front) = frontmost(window) else { return };
    match window.first_responder() {
        Some(holder) if window.is_within(holder, front.overlay) => return,
        // A holder may refuse to resign, but one that is disabled is not asked.
        Some(holder) => {
            window.set_enabled(holder, false);
            window.set_enabled(holder, true);
        }
        None => {}
    }
    window.make_first_responder(front.holder);
}
