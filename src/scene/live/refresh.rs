//! Bringing a view into step with what it reads.

use std::rc::Rc;
use std::time::Duration;

use super::Live;
use super::actions::report;
use super::dependencies::Dependent;
use super::instance::Instance;
use super::values::excerpt;
use super::viewpoint::Viewpoint;
use crate::base::color::Color;
use crate::base::locale::Locale;
use crate::base::value::Value;
use crate::draw::{Align, Icon, Typeface, Weight};
use crate::geometry::Vector;
use crate::scene::expression::{Failure, Format, Formula};
use crate::scene::file::binding::Binding;
use crate::scene::keys::{Computed, Font};
use crate::scene::kinds::{Choice, Lettering, Role, Shown};
use crate::ui::{Animation, Style, Window};
use crate::widgets::{Certainty, Label, NO_VALUE};

/// How much of its colour text keeps while it shows a value that is pending.
const PENDING_INK: f32 = 0.55;

/// What a view was last told.
#[derive(Default)]
pub(super) struct Showing {
    /// None until it has first been shown.
    face: Option<Face>,
    handed_down: Inherited,
    /// One of its kind's own keys is unknown, so that its position or its choices would mean nothing.
    pub has_gaps: bool,
    /// For a page.
    pub tab: Option<Box<Choice>>,
}

/// How a view has the text inside it set, where that says nothing itself.
#[derive(Clone, Copy, Default, PartialEq)]
struct Inherited {
    /// The colour that suits the backgrounds around it.
    ink: Option<Color>,
    typeface: Option<Typeface>,
    font_size: Option<f32>,
    weight: Option<Weight>,
    align: Option<Align>,
}

#[derive(Clone, PartialEq)]
struct Face {
    style: Style,
    alpha: f32,
    offset: Vector,
    icon: Option<Icon>,
    text: Option<String>,
}

impl Live {
    pub(super) fn refresh(self: &Rc<Self>, window: &mut Window, view: &Instance) {
        self.mark_stale(Dependent::View(view.serial));
        self.catch_up(window);
    }

    pub(super) fn show(self: &Rc<Self>, window: &mut Window, view: &Rc<Instance>) {
        if view.is_gone.get() {
            return;
        }
        let (world, is_first) = (self.viewpoint(&view.row), view.showing.borrow().face.is_none());
        if is_first {
            self.supply_text_settings(window, view);
        }
        let own_before = view.control.own.borrow().clone();
        let bind_before = view.bind();
        self.rebind(view, &world);
        if let Some(old) = bind_before.filter(|old| view.bind().as_ref() != Some(old)) {
            self.let_go_of(window, view, &old);
        }
        self.update_kind(window, view, &world);
        let transition = self.place(window, view, &world, is_first);
        self.name_tab(view, &world);

        let face = self.face(view, &world);
        let old = view.showing.borrow_mut().face.replace(face.clone());
        let transition = if is_first { Duration::ZERO } else { transition };
        animate(window, view, old.as_ref(), &face, transition);
        let text = (old.as_ref().and_then(|old| old.text.as_ref()) != face.text.as_ref())
            .then(|| face.text.as_deref().unwrap_or_default());
        let is_unbound = matches!(view.template.binding, Binding::None);
        if text.is_some() && view.role() == Role::Typed && is_unbound {
            view.control.own.take();
        }
        let own = view.control.own.borrow().clone();
        if !is_unbound && (is_first || own != own_before) {
            view.control.forget_wish(window);
            own.and_then(|own| own.as_number())
                .into_iter()
                .for_each(|it| view.kind().add_sample(window, view.view(), it));
        }

        let (value, certainty) = self.held(view);
        let shown = Shown {
            text,
            icon: Some(face.icon).filter(|&icon| old.and_then(|old| old.icon) != icon),
            held: (value.is_some() || !is_unbound).then_some((value.as_ref(), certainty)),
            pages: &self.tabs(view, &world),
            world: &world,
        };
        let fades = self.scene.format == Format::Two && !transition.is_zero();
        let label = window.downcast::<Label>(view.view()).filter(|_| fades);
        let before = label.and_then(|label| window.get(label).cloned());
        view.kind().show(window, view.view(), &shown);
        if let Some((label, before)) = label.zip(before) {
            window.update(label, |label, cx| label.fade_from(cx, before, transition));
        }
        match view.role() {
            Role::Pages => self.show_pages(window, view, is_first),
            Role::Navigation => self.show_screens(window, view, is_first),
            Role::Rows if !view.template.has_rows => self.show_lines(window, view, value.as_ref()),
            Role::Rows if is_first => self.count_rows(window, view),
            _ if certainty == Certainty::Unknown => self.explain_doubt(window, view, value),
            _ => {}
        }
        self.publish_page_title(view, &world);
        self.follow(window, Dependent::View(view.serial), world);
    }

    /// Gives the window the language and the typefaces that a view needs, unless it has them.
    fn supply_text_settings(&self, window: &mut Window, view: &Instance) {
        let (scene, template) = (&self.scene, &view.template);
        if view.parent.strong_count() == 0 {
            window.adopt_locale(&scene.palette.locale);
            scene.palette.font.files().into_iter().for_each(|files| window.adopt_typeface(files));
            scene.top.keyboard_layout.into_iter().for_each(|layout| layout.make_default(window));
        }
        let appearances = template.rules.iter().map(|(_, rule)| rule).chain([&template.appearance]);
        appearances.filter_map(|it| it.font.as_ref()?.files()).for_each(|files| window.adopt_typeface(files));
    }

    /// Some settings as they are now. Their mistakes are told.
    pub(super) fn settle<T: Clone>(&self, settings: &Computed<T>, world: &Viewpoint) -> (T, bool) {
        let outcome = settings.now(world, &self.scene.palette);
        outcome.mistakes.into_iter().for_each(|mistake| self.blame(mistake));
        (outcome.settings, outcome.has_gaps)
    }

    pub(super) fn is_met(&self, condition: &Formula, world: &Viewpoint) -> bool {
        self.known(condition.holds(world)) == Some(true)
    }

    fn update_kind(&self, window: &mut Window, view: &Instance, world: &Viewpoint) {
        if view.template.kind.is_fixed() {
            return;
        }
        let (kind, has_gaps) = self.settle(&view.template.kind, world);
        kind.update(window, view.view());
        self.needs.note_kind(view, &*view.kind.replace(kind));
        view.showing.borrow_mut().has_gaps = has_gaps && !view.role().holds_pages();
    }

    /// Gives how long its transitions take.
    fn place(&self, window: &mut Window, view: &Instance, world: &Viewpoint, is_first: bool) -> Duration {
        let (id, template) = (view.view(), &view.template);
        let (placement, _) = self.settle(&template.placement, world);
        if is_first || !template.placement.is_fixed() {
            placement.frame.into_iter().for_each(|frame| window.set_frame(id, frame));
            placement.clip.into_iter().for_each(|clip| window.set_clip(id, clip));
            window.set_turn(id, placement.transform());
        }
        let layout = self.settle(&template.arrangement, world).0.for_screen(window.size());
        if window.layout(id) != layout {
            window.set_layout(id, layout);
        }
        let is_visible = template.visible.as_ref().is_none_or(|it| self.is_met(it, world));
        if window.is_hidden(id) != (placement.is_hidden || !is_visible) {
            window.set_hidden(id, placement.is_hidden || !is_visible);
            view.parent
                .upgrade()
                .filter(|it| it.role() == Role::Navigation)
                .inspect(|it| self.pages_changed(it));
        }
        let is_usable = !(view.role().is_control() && view.showing.borrow().has_gaps);
        window
            .set_enabled(id, template.enabled.as_ref().is_none_or(|it| self.is_met(it, world)) && is_usable);
        placement.transition
    }

    fn face(&self, view: &Instance, world: &Viewpoint) -> Face {
        let (template, theme) = (&view.template, &self.scene.palette.theme);
        world.proposal.replace(view.bind().zip(view.control.proposal.borrow().clone()));
        let rules: Vec<_> =
            template.rules.iter().filter(|(it, _)| self.is_met(it, world)).map(|it| &it.1).collect();
        world.has_read_pending.set(false);
        let (mut look, mut text) =
            (self.settle(&template.appearance.look, world).0, template.appearance.text.as_ref());
        let mut font = template.appearance.font.as_ref();
        for rule in rules {
            font = rule.font.as_ref().or(font);
            (look, text) = (look.under(&self.settle(&rule.look, world).0), rule.text.as_ref().or(text));
        }
        // What a field starts with is its value, and may go out.
        let locale = if view.role() == Role::Typed { &Locale::PLAIN } else { &self.scene.palette.locale };
        let text = match (text, &template.binding) {
            (Some(text), _) => {
                let (text, fault) = text.show_in(locale, NO_VALUE, world);
                self.known(fault.map_or(Ok(()), |fault| Err(Failure::Fault(fault))));
                Some(text)
            }
            (None, Binding::Named(_)) if view.role() == Role::Text => Some(
                self.held(view).0.map_or(NO_VALUE.into(), |value| locale.decimal(&value.to_string()).into()),
            ),
            _ => None,
        };

        let mut style = look.style(theme);
        let background = style.color.filter(|color| color.a >= 128);
        // A view with children hands down its text colour, or one that reads well on its background.
        let own_ink = style.text_color.or(background.map(|color| theme.text_on(color)));
        let mut outer =
            view.parent.upgrade().map(|parent| parent.showing.borrow().handed_down).unwrap_or_default();
        if view.role() == Role::Modal {
            outer = Inherited { typeface: outer.typeface, ..Inherited::default() };
        }
        let ink = own_ink.filter(|_| !template.children.is_empty()).or(outer.ink);
        style.typeface = font.map(Font::id).or(outer.typeface);
        let mut inherited = Inherited { ink, typeface: style.typeface, ..Inherited::default() };
        if self.scene.format == Format::Two {
            inherited.font_size = style.font_size.or(outer.font_size);
            inherited.weight = style.weight.or(outer.weight);
            inherited.align = style.align.or(outer.align);
            if template.info.lettering == Lettering::Bare {
                (style.font_size, style.weight, style.align) =
                    (inherited.font_size, inherited.weight, inherited.align);
            }
        }
        let mut showing = view.showing.borrow_mut();
        if std::mem::replace(&mut showing.handed_down, inherited) != inherited && showing.face.is_some() {
            view.children().iter().for_each(|child| self.mark_stale(Dependent::View(child.serial)));
        }
        if template.info.lettering != Lettering::Backed && background.is_none() {
            style.text_color = style.text_color.or(ink);
        }
        if template.info.lettering == Lettering::Bare && world.has_read_pending.get() {
            let usual = theme.text_on(style.color.unwrap_or(Color::CLEAR));
            style.text_color = Some(style.text_color.unwrap_or(usual).faded(PENDING_INK));
        }
        if view.kind().is_a_surface() {
            style.align.get_or_insert(Align::Center);
        }
        let (alpha, offset) = (look.alpha.unwrap_or(1.0), look.offset.unwrap_or_default());
        Face { style, alpha, offset, icon: look.icon.flatten(), text }
    }

    fn explain_doubt(&self, window: &mut Window, view: &Instance, value: Option<Value>) {
        // Words such as `unavailable` need no explaining.
        if let (Some(name), Some(text)) = (view.bind(), value.filter(Value::is_on))
            && self.is_first_complaint(&name)
        {
            let (text, kind) = (excerpt(&text, 40), view.template.info.word);
            report(window, &format!("value `{name}`: `{text}` is not a number, which a {kind} needs"));
        }
    }
}

fn animate(window: &mut Window, view: &Instance, old: Option<&Face>, new: &Face, transition: Duration) {
    let id = view.view();
    if old.is_none_or(|old| old.style != new.style) {
        let mut style = new.style;
        // Where there is no colour to fade to, this ends any fade that is under way.
        let (color, duration) =
            style.color.map_or((window.style(id).color, Duration::ZERO), |color| (Some(color), transition));
        if let Some(color) = color {
            window.animate(id, Animation::Color(color), duration);
        }
        style.color = style.color.and(window.style(id).color);
        window.set_style(id, style);
    }
    if old.map_or(1.0, |old| old.alpha) != new.alpha {
        window.animate(id, Animation::Alpha(new.alpha), transition);
    }
    if old.map(|old| old.offset).unwrap_or_default() != new.offset {
        window.animate(id, Animation::Offset(new.offset), transition);
    }
}
