//! Bringing a view into step with the values that it depends on.

use std::time::Duration;

use super::Live;
use super::actions::report;
use super::values::excerpt;
use super::widget::Widget;
use crate::base::color::Color;
use crate::base::value::Value;
use crate::base::wiring::builtin;
use crate::draw::Align;
use crate::scene::file::appearance::{Appearance, Resolved};
use crate::scene::file::kind::Kind;
use crate::scene::file::outline::ViewIndex;
use crate::ui::{Animation, Window};
use crate::widgets::{Certainty, NO_VALUE};

/// How much of its colour text keeps while it shows a value that is pending.
const PENDING_INK: f32 = 0.55;

impl Live {
    /// A value as one view has it, which may be ahead of the gate.
    fn seen_by(&self, index: ViewIndex, name: &str) -> Option<Value> {
        let is_bound = self.scene.views[index.0].bind.as_deref() == Some(name);
        let mounted = self.views.get().filter(|_| is_bound).map(|views| &views[index.0]);
        mounted.and_then(|mounted| mounted.control.proposal.borrow().clone()).or_else(|| self.get(name))
    }

    /// What a control or a meter holds.
    pub(super) fn shown(&self, index: ViewIndex) -> (Option<Value>, Certainty) {
        let mounted = self.view(index);
        if let Some(proposal) = mounted.control.proposal.borrow().clone() {
            return (Some(proposal), Certainty::Pending);
        }
        let Some(name) = &self.scene.views[index.0].bind else {
            return (mounted.control.own.borrow().clone(), Certainty::Known);
        };
        match self.get(name) {
            Some(text) if mounted.widget.needs_a_number() && text.as_number().is_none() => {
                (Some(text), Certainty::Unknown)
            }
            value => (value, self.certainty(name)),
        }
    }

    pub(super) fn resolve(&self, index: ViewIndex) -> Resolved {
        let (spec, lookup) = (&self.scene.views[index.0], |name: &str| self.seen_by(index, name));
        let rules = spec.rules.iter().filter(|(condition, _)| condition.holds(lookup)).map(|(_, rule)| rule);
        Appearance::resolve([&spec.appearance].into_iter().chain(rules), &self.scene.palette, lookup)
    }

    pub(super) fn refresh(&self, window: &mut Window, index: ViewIndex) {
        let (mounted, spec) = (self.view(index), &self.scene.views[index.0]);
        let is_first = mounted.shown.borrow().is_none();
        let lookup = |name: &str| self.get(name);
        if let Some(condition) = &spec.visible {
            window.set_hidden(mounted.id, !condition.holds(lookup));
        }
        if let Some(condition) = &spec.enabled {
            window.set_enabled(mounted.id, condition.holds(lookup));
        }
        self.show_appearance(window, index, if is_first { Duration::ZERO } else { spec.transition });

        if let (&Widget::Gauge(gauge), Kind::Gauge { caption, .. }) = (&mounted.widget, &spec.kind) {
            window.update(gauge, |gauge, _| gauge.set_caption(caption.render(NO_VALUE, lookup)));
        }
        let (value, certainty) = self.shown(index);
        match mounted.widget {
            Widget::Pages(pages) => match value.and_then(|id| self.page_position(window, index, &id)) {
                Some(page) if is_first => _ = window.update(pages, |pages, cx| pages.jump_to(cx, page)),
                Some(page) => _ = window.update(pages, |pages, cx| pages.show(cx, page)),
                None => {}
            },
            Widget::TextField(_) | Widget::Button(_) if spec.bind.is_none() && value.is_none() => {}
            ref widget => {
                widget.show_value(window, value.as_ref(), certainty);
                // Words such as `unavailable` need no explaining.
                if let (Some(name), Some(text), Certainty::Unknown) = (&spec.bind, &value, certainty)
                    && text.is_on()
                    && self.is_first_complaint(name)
                {
                    let (text, kind) = (excerpt(text), spec.kind_word);
                    report(
                        window,
                        &format!("value `{name}`: `{text}` is not a number, which a {kind} needs"),
                    );
                }
            }
        }
    }

    fn show_appearance(&self, window: &mut Window, index: ViewIndex, transition: Duration) {
        let (mounted, mut new) = (self.view(index), self.resolve(index));
        let has_background = new.style.color.is_some_and(|color| color.a >= 128);
        if mounted.widget.is_see_through() && !has_background {
            new.style.text_color = new.style.text_color.or(mounted.ink);
        }
        let spec = &self.scene.views[index.0];
        if matches!(mounted.widget, Widget::Label(_))
            && spec.appearance.names().any(|name| self.certainty(name) == Certainty::Pending)
        {
            let usual = self.scene.palette.theme.text_on(new.style.color.unwrap_or(Color::CLEAR));
            new.style.text_color = Some(new.style.text_color.unwrap_or(usual).faded(PENDING_INK));
        }
        if matches!(spec.kind, Kind::View) {
            new.style.align.get_or_insert(Align::Center);
        }
        let old = mounted.shown.replace(Some(new.clone()));
        let old = old.as_ref();

        if old.is_none_or(|old| old.style != new.style) {
            let mut style = new.style;
            let shown_color = window.style(mounted.id).color;
            // Where there is no colour to fade to, this ends any fade that is under way.
            let (color, duration) =
                style.color.map_or((shown_color, Duration::ZERO), |color| (Some(color), transition));
            if let Some(color) = color {
                window.animate(mounted.id, Animation::Color(color), duration);
            }
            style.color = style.color.and(window.style(mounted.id).color);
            window.set_style(mounted.id, style);
        }
        if old.map_or(1.0, |old| old.alpha) != new.alpha {
            window.animate(mounted.id, Animation::Alpha(new.alpha), transition);
        }
        if old.map(|old| old.offset).unwrap_or_default() != new.offset {
            window.animate(mounted.id, Animation::Offset(new.offset), transition);
        }
        if old.and_then(|old| old.text.as_ref()) != new.text.as_ref() {
            mounted.widget.show_text(window, new.text.as_deref().unwrap_or_default());
            if let Widget::TextField(_) = mounted.widget {
                mounted.control.own.take();
            }
        }
        if old.and_then(|old| old.icon) != new.icon {
            mounted.widget.show_icon(window, new.icon);
        }
    }

    /// The children of a view that are not hidden, which is how a `pages` view counts them.
    pub(super) fn shown_pages(&self, window: &Window, pages: ViewIndex) -> impl Iterator<Item = ViewIndex> {
        self.scene.views[pages.0]
            .children
            .iter()
            .copied()
            .filter(|&page| !window.is_hidden(self.view(page).id))
    }

    pub(super) fn page_position(&self, window: &Window, pages: ViewIndex, id: &Value) -> Option<usize> {
        self.shown_pages(window, pages)
            .position(|page| id.matches(&self.scene.views[page.0].id.as_str().into()))
    }

    pub(super) fn refresh_offline_badge(&self, window: &mut Window) {
        if let Some(badge) = self.offline_badge.get() {
            window.set_hidden(badge, self.get(builtin::ONLINE).is_some_and(|online| online.is_on()));
        }
    }
}
