use super::backing::Backing;
use super::going_back;
use super::slide::{End, Pull, Slide};
use crate::geometry::{Point, Rect};
use crate::hid::{Key, KeyEvent, KeyState};
use crate::ui::{
    Context, ControlEvent, Gesture, GestureState, Handle, Placement, Presence, Probe, Recognizer, Responder,
    Response, View, ViewId,
};
use crate::widgets::tracker::is_drag;

/// How far the screen beneath moves, as a share of how far the one in front does.
const PARALLAX: f32 = 0.3;

/// A stack of screens, which are its children. It starts with the first, and each has its whole size.
///
/// A drag in from the left edge goes back. It emits `ValueChanged`, with the depth of the stack, when a person changes
/// the screen in front. A screen that has been left stays a child until you remove it, for instance when its
/// [`LifeCycle`](crate::ui::LifeCycle) says that it has gone and [`Self::stack`] no longer has it.
#[derive(Debug, Default)]
#[must_use]
pub struct Navigation {
    stack: Vec<ViewId>,
    transition: Option<Transition>,
}

/// One screen sliding in over another, or off it.
#[derive(Clone, Copy, Debug)]
struct Transition {
    under: ViewId,
    backing: Handle<Backing>,
    over: ViewId,
    slide: Slide,
}

impl Transition {
    fn screen_at(&self, end: End) -> ViewId {
        if end == End::In { self.over } else { self.under }
    }
}

impl Navigation {
    /// One with no screens yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// The screens that it would go back through, with the one in front last.
    pub fn stack(&self) -> &[ViewId] {
        &self.stack
    }

    /// Slides one of its children in, and cancels the touches on the screen that leaves.
    ///
    /// If the child is on the stack already, it goes back to it.
    pub fn push(&mut self, cx: &mut Context, screen: impl Into<ViewId>) {
        self.slide_to(cx, screen.into());
    }

    /// Slides the screen in front away, unless it is the only one.
    pub fn back(&mut self, cx: &mut Context) {
        self.tidy(cx);
        if let [.., under, _] = self.stack[..] {
            self.slide_to(cx, under);
        }
    }

    /// Replaces the stack with these children, at once.
    pub fn set_stack(&mut self, cx: &mut Context, screens: &[ViewId]) {
        let old = self.stack.last().copied();
        self.end_transition(cx);
        self.stack.clear();
        screens.iter().for_each(|&screen| self.put_in_front(screen));
        self.arrange(cx);
        if let Some(old) = old.filter(|old| self.stack.last() != Some(old)) {
            leave(cx, old);
        }
    }

    pub(super) fn can_go_back(&self) -> bool {
        self.stack.len() > 1
    }

    pub(super) fn is_sliding(&self) -> bool {
        self.transition.is_some_and(|it| !it.slide.is_nearly_there())
    }

    pub(super) fn is_held(&self) -> bool {
        self.transition.is_some_and(|it| it.slide.is_held())
    }

    fn put_in_front(&mut self, screen: ViewId) {
        let below = self.stack.iter().position(|&other| other == screen).unwrap_or(self.stack.len());
        self.stack.truncate(below);
        self.stack.push(screen);
    }

    fn slide_to(&mut self, cx: &mut Context, screen: ViewId) {
        self.tidy(cx);
        let Some(&old) = self.stack.last().filter(|&&old| old != screen && self.is_a_screen(cx, screen))
        else {
            return self.arrange(cx);
        };
        let goal = if self.stack.contains(&screen) { End::Out } else { End::In };
        self.put_in_front(screen);
        leave(cx, old);
        let (under, over) = if goal == End::In { (old, screen) } else { (screen, old) };
        // Until it has been laid out there is nothing to slide from.
        if cx.own_bounds().width > 0.0 {
            self.transition_between(cx, under, over, goal.other()).slide.head_for(cx, goal);
        }
        self.arrange(cx);
    }

    /// The one that is under way between these two, or else a new one that rests at `start`.
    fn transition_between(
        &mut self,
        cx: &mut Context,
        under: ViewId,
        over: ViewId,
        start: End,
    ) -> &mut Transition {
        if self.transition.is_some_and(|it| (it.under, it.over) != (under, over)) {
            self.end_transition(cx);
        }
        self.transition.get_or_insert_with(|| {
            let view = cx.view();
            let backing = cx.add(view, Backing::default());
            Transition { under, backing, over, slide: Slide::resting(start) }
        })
    }

    fn end_transition(&mut self, cx: &mut Context) {
        self.transition.take().into_iter().for_each(|it| cx.remove(it.backing));
    }

    pub(super) fn drag(&mut self, cx: &mut Context, gesture: &Gesture) {
        if gesture.state == GestureState::Began {
            self.tidy(cx);
            // A screen that has all but left is not the one that a finger at the edge means.
            if !self.is_sliding()
                && let [.., under, over] = self.stack[..]
            {
                self.transition_between(cx, under, over, End::In);
            }
            self.stack.last().into_iter().for_each(|&front| leave(cx, front));
        }
        let Some(transition) = &mut self.transition else { return };
        let inwards = |movement| -cx.movement_in_view(movement, cx.view()).x;
        let (distance, velocity) = (inwards(gesture.translation), inwards(gesture.velocity));
        let pull = Pull { distance, velocity, length: cx.own_bounds().width };
        transition.slide.follow(cx, gesture, pull);
        let front = transition.screen_at(transition.slide.goal());
        if self.stack.last() != Some(&front) {
            self.put_in_front(front);
            self.tell(cx);
        }
        self.arrange(cx);
    }

    fn tell(&self, cx: &mut Context) {
        cx.emit(ControlEvent::ValueChanged, Some((self.stack.len() as f64).into()));
    }

    fn is_a_screen(&self, cx: &Context, view: ViewId) -> bool {
        let is_backing = self.transition.is_some_and(|it| it.backing.id() == view);
        cx.parent(view) == Some(cx.view()) && !cx.is_hidden(view) && !is_backing
    }

    /// Forgets the screens that were removed or hidden.
    fn tidy(&mut self, cx: &mut Context) {
        let has_lost_one =
            |it: &Transition| !self.is_a_screen(cx, it.under) || !self.is_a_screen(cx, it.over);
        if self.transition.is_some_and(|it| it.slide.is_at_rest() || has_lost_one(&it)) {
            self.end_transition(cx);
        }
        let mut stack = std::mem::take(&mut self.stack);
        stack.retain(|&screen| self.is_a_screen(cx, screen));
        if stack.is_empty() {
            stack.extend(cx.children(cx.view()).iter().find(|&&child| self.is_a_screen(cx, child)));
        }
        self.stack = stack;
    }

    fn arrange(&mut self, cx: &mut Context) {
        self.tidy(cx);
        let Rect { width, height, .. } = cx.own_bounds();
        let edge = self.transition.map_or(0.0, |it| ((1.0 - it.slide.share()) * width).round());
        for child in cx.children(cx.view()).to_vec() {
            let (x, presence) = match self.transition {
                Some(it) if child == it.backing.id() => (0.0, Presence::Present),
                Some(it) if child == it.over => (edge, it.slide.presence_at(End::In)),
                Some(it) if child == it.under => {
                    (((edge - width) * PARALLAX).round(), it.slide.presence_at(End::Out))
                }
                None if self.stack.last() == Some(&child) => (0.0, Presence::Present),
                _ => (2.0 * width, Presence::Absent),
            };
            cx.set_frame(child, [x, 0.0, width, height]);
            cx.set_presence(child, presence);
        }
        let Some(Transition { backing, over, .. }) = self.transition else { return };
        cx.update(backing, |backing, _| backing.edge = edge);
        if !cx.children(cx.view()).ends_with(&[backing.id(), over]) {
            cx.bring_to_front(backing);
            cx.bring_to_front(over);
        }
    }
}

fn leave(cx: &mut Context, screen: ViewId) {
    cx.interrupt(screen, "its screen left");
}

impl Responder for Navigation {
    fn key(&mut self, cx: &mut Context, event: &KeyEvent) -> Response {
        if event.key != Key::Escape || event.state != KeyState::Down || !self.can_go_back() {
            return Response::Forward;
        }
        self.back(cx);
        self.tell(cx);
        Response::Handled
    }
}

impl View for Navigation {
    fn added(&mut self, cx: &mut Context) {
        let view = cx.view();
        cx.set_clip(view, true);
        cx.set_holds_screens(view);
        going_back::add_recognizers(cx);
    }

    fn placement(&self) -> Placement {
        Placement::Custom
    }

    fn layout(&mut self, cx: &mut Context) {
        self.arrange(cx);
    }

    fn frame(&mut self, cx: &mut Context) {
        if let Some(transition) = &mut self.transition {
            transition.slide.step(cx);
        }
        self.arrange(cx);
    }

    /// The second tap of a double tap must not press whatever slides under it.
    fn hit_test(&self, probe: &Probe, point: Point) -> Option<ViewId> {
        match self.transition {
            _ if !probe.area().contains(point) => None,
            Some(_) if self.is_sliding() => Some(probe.view()),
            Some(it) => probe.child(it.screen_at(it.slide.goal()), point).or(Some(probe.view())),
            None => probe.descend(point),
        }
    }

    fn allows_gesture(&self, recognizer: &dyn Recognizer, _: &Gesture) -> bool {
        !(self.is_sliding() && is_drag(recognizer))
    }

    fn scroll_to_show(&mut self, cx: &mut Context, area: Rect) {
        // Those that are out of sight all lie in one place, so only the first responder tells which is meant.
        let holds =
            |screen: &ViewId| cx.first_responder().is_some_and(|holder| cx.is_within(holder, *screen));
        let screen = cx.children(cx.view()).iter().copied().find(holds);
        if let Some(screen) =
            screen.filter(|it| area.x >= cx.own_bounds().width && self.stack.last() != Some(it))
        {
            self.slide_to(cx, screen);
            self.tell(cx);
        }
    }
}
