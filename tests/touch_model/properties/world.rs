//! Makes the changes that ops describe, and remembers enough to build the same screen afresh.

use std::cell::{Cell, RefCell};
use std::collections::{BTreeMap, VecDeque};
use std::rc::Rc;
use std::time::Duration;

use touchchain::Color;
use touchchain::draw::Shadow;
use touchchain::geometry::{Edge, Transform, Vector};
use touchchain::gestures::{LongPress, Pan, Pinch, Rotation, Swipe, Tap};
use touchchain::hid::TouchId;
use touchchain::ui::{
    Animation, Context, ControlEvent, Delay, Gesture, GestureState, Layout, Length, LifeCycle, Recognizer,
    RecognizerId, Style, View, ViewId, Window,
};
use touchchain::widgets::{
    Button, Label, ListView, Modal, Navigation, NumberRange, Pages, ScrollView, Slider, Stepper, Switch,
};

use super::actors::{Erratic, Witness};
use super::ops::{Answer, Flag, Kind, Op, Pick, Sort};

#[derive(Default)]
pub struct World {
    views: RefCell<Vec<Known>>,
    pub recognizers: RefCell<Vec<Watched>>,
    armed: RefCell<VecDeque<Op>>,
    /// Touches that a responder or a control was told of, and has not heard end.
    pub endings_owed: Cell<i32>,
}

#[derive(Clone)]
struct Known {
    id: ViewId,
    kind: Kind,
    has_frame: bool,
    flags: BTreeMap<Flag, bool>,
    words: usize,
    last_step: LifeCycle,
}

pub struct Watched {
    id: RecognizerId,
    /// As the trace has it, such as `pan on v3`.
    pub name: String,
    /// Those that it was ever allowed to run with. `*` is all.
    pub shares_with: Vec<String>,
    pub is_active: bool,
    pub touch: Option<TouchId>,
}

impl Kind {
    fn scrolls(self) -> bool {
        matches!(self, Self::Scroll | Self::Pages | Self::List | Self::Zoom)
    }

    /// Whether it has a recognizer of this sort already.
    fn has_own(self, sort: Sort) -> bool {
        match sort {
            Sort::Pan => self.scrolls() || matches!(self, Self::Navigation | Self::Sheet),
            Sort::EdgePan => self == Self::Navigation,
            Sort::Pinch => self == Self::Zoom,
            _ => false,
        }
    }
}

fn change<V: View>(window: &mut Window, view: ViewId, change: impl FnOnce(&mut V, &mut Context)) {
    if let Some(view) = window.downcast(view) {
        window.update(view, change);
    }
}

fn get<V: View>(window: &Window, view: ViewId) -> Option<&V> {
    window.get(window.downcast(view)?)
}

fn set_flag(window: &mut Window, view: ViewId, flag: Flag, on: bool) {
    match flag {
        Flag::Hidden => window.set_hidden(view, on),
        Flag::Faded => window.set_alpha(view, if on { 0.0 } else { 1.0 }),
        Flag::Dimmed => window.set_alpha(view, if on { 0.5 } else { 1.0 }),
        Flag::Inert => window.set_interactive(view, !on),
        Flag::Disabled => window.set_enabled(view, !on),
        Flag::Clip => window.set_clip(view, on),
        Flag::PassThrough => window.set_pass_through(view, on),
        Flag::MultiTouch => window.set_multi_touch(view, on),
        Flag::Exclusive => window.set_exclusive_touch(view, on),
    }
}

fn retitle(window: &mut Window, view: ViewId, words: usize) {
    let text = "word ".repeat(words);
    change(window, view, |label: &mut Label, _| label.set_text(&text));
    change(window, view, |button: &mut Button, _| button.set_text(&text));
}

fn tint(seed: usize) -> Style {
    Style::new().color(Color::hex((seed as u32).wrapping_mul(0x9e37_79b9) >> 8))
}

impl World {
    pub fn new(window: &mut Window) -> Rc<Self> {
        let world = Rc::new(Self::default());
        world.know(window.root(), Kind::Forwarding, true);
        window.set_delegate(Witness::new(&world, false));
        world
    }

    pub fn in_handler(self: &Rc<Self>, window: &mut Window) {
        let armed = self.armed.borrow_mut().pop_front();
        if let Some(op) = armed {
            self.apply(window, &op);
        }
    }

    fn know(&self, id: ViewId, kind: Kind, has_frame: bool) {
        self.views.borrow_mut().push(Known {
            id,
            kind,
            has_frame,
            flags: BTreeMap::new(),
            words: 0,
            last_step: LifeCycle::DidDisappear,
        });
    }

    /// Removed views are picked too, since a stale id must be harmless.
    fn view(&self, pick: Pick) -> Known {
        let views = self.views.borrow();
        views[pick % views.len()].clone()
    }

    fn known(&self, id: ViewId) -> Option<Known> {
        self.views.borrow().iter().find(|known| known.id == id).cloned()
    }

    fn remember(&self, pick: Pick, change: impl FnOnce(&mut Known)) {
        let views = &mut *self.views.borrow_mut();
        let index = pick % views.len();
        change(&mut views[index]);
    }

    fn recognizer(&self, pick: Pick) -> Option<(usize, RecognizerId)> {
        let recognizers = self.recognizers.borrow();
        pick.checked_rem(recognizers.len()).map(|index| (index, recognizers[index].id))
    }

    fn make(self: &Rc<Self>, window: &mut Window, parent: ViewId, kind: Kind) -> ViewId {
        let rows = |window: &mut Window, row: ViewId, index| window.set_style(row, tint(index));
        match kind {
            Kind::Forwarding => window.add(parent, Witness::new(self, false)).id(),
            Kind::Handling => window.add(parent, Witness::new(self, true)).id(),
            Kind::Label => window.add(parent, Label::new("")).id(),
            Kind::Button => window.add(parent, Button::new("")).id(),
            Kind::Switch => window.add(parent, Switch::new("")).id(),
            Kind::Slider => window.add(parent, Slider::new(NumberRange::default())).id(),
            Kind::Stepper => window.add(parent, Stepper::new(NumberRange::default())).id(),
            Kind::Scroll => window.add(parent, ScrollView::new()).id(),
            Kind::Pages => window.add(parent, Pages::new().with_dots(true)).id(),
            Kind::List => window.add(parent, ListView::new(30.0, 50, rows)).id(),
            Kind::Zoom => window.add(parent, ScrollView::new().with_zoom(1.0..=4.0)).id(),
            Kind::Navigation => window.add(parent, Navigation::new()).id(),
            Kind::Sheet => window.add(parent, Modal::sheet()).id(),
            Kind::Popup => window.add(parent, Modal::popup()).id(),
        }
    }

    fn add(self: &Rc<Self>, window: &mut Window, parent: ViewId, kind: Kind, frame: Option<[i32; 4]>) {
        let (view, serial) = (self.make(window, parent, kind), self.views.borrow().len());
        self.know(view, kind, frame.is_some());
        window.set_name(view, &format!("v{serial}"));
        window.set_style(view, tint(serial));
        frame.into_iter().for_each(|frame| window.set_frame(view, frame));
        let world = self.clone();
        window.on_life_cycle(view, move |window, step| {
            world.remember(serial, |known| known.take_step(step));
            world.in_handler(window);
        });
        use ControlEvent::*;
        for (event, owed) in [(Down, 1), (UpInside, -1), (UpOutside, -1), (Cancel, -1), (ValueChanged, 0)] {
            let world = self.clone();
            window.on(view, event, move |window, _| {
                world.endings_owed.update(|so_far| so_far + owed);
                world.in_handler(window);
            });
        }
    }

    pub fn apply(self: &Rc<Self>, window: &mut Window, op: &Op) {
        let id = |pick| self.view(pick).id;
        // Pages and navigations place their children themselves, and a list owns its own.
        let is_a_page = |window: &Window, pick| {
            window
                .parent(id(pick))
                .and_then(|parent| self.known(parent))
                .is_some_and(|parent| matches!(parent.kind, Kind::Pages | Kind::Navigation))
        };
        match *op {
            Op::InHandler(ref op) => self.armed.borrow_mut().push_back((**op).clone()),
            Op::Add { parent, .. } | Op::AddMany(parent) if self.view(parent).kind == Kind::List => {}
            Op::Add { parent, kind, frame } => self.add(window, id(parent), kind, frame),
            Op::AddMany(parent) => {
                let parent = id(parent);
                (0..33).for_each(|row| {
                    self.add(window, parent, Kind::Forwarding, Some([row, row * 12, 40, 12]))
                });
            }
            Op::Remove(view) => window.remove(id(view)),
            Op::Raise(view) => window.bring_to_front(id(view)),
            Op::Set(view, ..) | Op::Turn { view, .. } | Op::Scroll(view, _) if id(view) == window.root() => {}
            Op::Set(view, flag, on) => {
                self.remember(view, |known| _ = known.flags.insert(flag, on));
                set_flag(window, id(view), flag, on);
            }
            Op::Place(view, _) | Op::Slide(view, _) if is_a_page(window, view) => {}
            Op::Place(view, frame) => {
                self.remember(view, |known| known.has_frame = true);
                window.set_frame(id(view), frame);
            }
            Op::Slide(view, to) => {
                self.remember(view, |known| known.has_frame = true);
                window.animate(id(view), Animation::Position(to.into()), Duration::from_millis(100));
            }
            Op::Turn { view, degrees, percent } => {
                let scale = Transform::scale(percent as f32 / 100.0);
                window.set_transform(id(view), Transform::rotation(degrees as f32).then(scale));
            }
            Op::Scroll(view, to) if !self.view(view).kind.scrolls() => window.set_bounds_origin(id(view), to),
            Op::Scroll(view, to @ (_, y)) => {
                let index = y.unsigned_abs() as usize;
                change(window, id(view), |view: &mut ScrollView, cx| view.glide_to(cx, to));
                change(window, id(view), |view: &mut Pages, cx| view.show(cx, index % 4));
                change(window, id(view), |view: &mut ListView, cx| view.scroll_to_row(cx, index % 60));
            }
            Op::Arrange { view, flow, height } => {
                let layout =
                    [Layout::column(), Layout::row(), Layout::grid(2), Layout::stack()][usize::from(flow)];
                let height = height.map_or(Length::Auto, |points| Length::Points(points as f32));
                window.set_layout(id(view), layout.padding(flow.into()).height(height));
            }
            Op::Restyle { view, color, shadow } => {
                let style = Style::new().color(Color::hex(color)).radius((color % 12) as f32);
                let cast = Shadow::new(Color::WHITE, 8.0, Vector::new(40.0, 40.0));
                window.set_style(id(view), if shadow { style.shadow(cast) } else { style });
            }
            Op::Retitle { view, words }
                if window.downcast::<Label>(id(view)).is_some()
                    || window.downcast::<Button>(id(view)).is_some() =>
            {
                self.remember(view, |known| known.words = words);
                retitle(window, id(view), words);
            }
            Op::Control { view, handles } => {
                _ = window.set_controller(id(view), "controller", Witness::new(self, handles))
            }
            Op::Redirect { view, next } => window.set_next_responder(id(view), Some(id(next).into())),
            Op::Bring(view) => {
                let holder = window.parent(id(view)).unwrap_or(id(view));
                change(window, holder, |holder: &mut Navigation, cx| holder.push(cx, id(view)));
                change(window, id(view), Modal::present);
                change(window, id(view), |view: &mut ScrollView, cx| view.zoom_to(cx, 2.0));
            }
            Op::Send(view) => {
                change(window, id(view), Navigation::back);
                change(window, id(view), Modal::dismiss);
                change(window, id(view), |view: &mut ScrollView, cx| view.zoom_to(cx, 1.0));
            }
            Op::LayOut => window.lay_out(),
            Op::Interrupt => window.cancel_touches(),
            _ => self.apply_to_recognizers(window, op),
        }
    }

    fn apply_to_recognizers(self: &Rc<Self>, window: &mut Window, op: &Op) {
        let share = |index: usize, with: String| self.recognizers.borrow_mut()[index].shares_with.push(with);
        match *op {
            Op::Recognize { view, sort, cancels, delays_began, delays_ended } => {
                let view = self.view(view);
                let added = match sort {
                    _ if view.kind.has_own(sort) => None,
                    Sort::Tap => self.watch(window, view.id, Tap::new()),
                    Sort::DoubleTap => self.watch(window, view.id, Tap::new().taps(2)),
                    Sort::LongPress => self.watch(window, view.id, LongPress::new()),
                    Sort::Pan => self.watch(window, view.id, Pan::new()),
                    Sort::EdgePan => self.watch(window, view.id, Pan::from_edge(Edge::Top)),
                    Sort::Swipe => self.watch(window, view.id, Swipe::towards(Edge::Left)),
                    Sort::Pinch => self.watch(window, view.id, Pinch::new()),
                    Sort::Rotation => self.watch(window, view.id, Rotation::new()),
                    Sort::Erratic(script) => self.watch(window, view.id, Erratic { script, steps_left: 60 }),
                };
                let Some(id) = added else { return };
                window.configure_recognizer(id, |options| {
                    (options.cancels_touches, options.delays_ended) = (cancels, delays_ended);
                    options.delays_began = if delays_began { Delay::UntilFailure } else { Delay::None };
                });
            }
            Op::Forget(pick) => {
                self.recognizer(pick).into_iter().for_each(|(_, id)| window.remove_recognizer(id))
            }
            Op::Enable(pick, on) => {
                self.recognizer(pick).into_iter().for_each(|(_, id)| window.set_recognizer_enabled(id, on))
            }
            Op::Require(waiter, other) => {
                let Some(((_, waiter), (_, other))) = self.recognizer(waiter).zip(self.recognizer(other))
                else {
                    return;
                };
                _ = window.require_to_fail(waiter, other);
            }
            Op::Share(one, other) => {
                let Some((one, other)) = self.recognizer(one).zip(self.recognizer(other)) else { return };
                let name = self.recognizers.borrow()[other.0].name.clone();
                share(one.0, name);
                window.allow_together(one.1, other.1);
            }
            Op::Delegate(pick, answer) => {
                let Some((index, id)) = self.recognizer(pick) else { return };
                if answer == Answer::Shares {
                    share(index, "*".into());
                }
                window.set_gesture_delegate(id, answer);
            }
            _ => {}
        }
    }

    /// A view gets one of each sort at most, so that the trace's names tell them apart.
    fn watch(
        self: &Rc<Self>,
        window: &mut Window,
        view: ViewId,
        recognizer: impl Recognizer,
    ) -> Option<RecognizerId> {
        let name = format!("{} on {}", recognizer.name(), window.name(view));
        if self.recognizers.borrow().iter().any(|watched| watched.name == name) {
            return None;
        }
        let (world, index) = (self.clone(), self.recognizers.borrow().len());
        let id = window.add_recognizer(view, recognizer, move |window, gesture| {
            world.recognizers.borrow_mut()[index].hear(gesture);
            world.in_handler(window);
        });
        self.recognizers.borrow_mut().push(Watched {
            id,
            name,
            shares_with: Vec::new(),
            is_active: false,
            touch: None,
        });
        Some(id)
    }

    pub fn assert_at_rest(&self, window: &Window) {
        for Known { id, kind, last_step, .. } in self.views.borrow().iter() {
            assert!(
                matches!(last_step, LifeCycle::DidAppear | LifeCycle::DidDisappear),
                "a {kind:?} stopped at {last_step:?}"
            );
            assert!(window.contains(*id) || *last_step == LifeCycle::DidDisappear, "a {kind:?} left unheard");
            let zoom = get(window, *id).map_or(1.0, ScrollView::zoom);
            assert!((1.0..=4.0).contains(&zoom), "a zoom of {zoom} is out of range");
            let front = get::<Navigation>(window, *id).and_then(|it| it.stack().last());
            assert!(front.is_none_or(|&front| window.frame(front).x == 0.0), "a screen stopped half way");
        }
    }

    /// Lists can be copied only from the top of a row. A sheet is not copied, so it must leave no mark when it goes.
    pub fn prepare_for_copying(&self, window: &mut Window) {
        self.armed.take();
        for known in self.views.borrow().iter() {
            change(window, known.id, Modal::dismiss);
            change(window, known.id, |list: &mut ListView, cx| list.scroll_to_row(cx, row_at_top(list)));
        }
    }

    /// Builds in `copy` what `view` looks like in `original`, with no history.
    pub fn copy(self: &Rc<Self>, original: &Window, view: ViewId, copy: &mut Window, twin: ViewId) {
        let Some(known) = self.known(view) else { return };
        known.flags.iter().for_each(|(&flag, &on)| set_flag(copy, twin, flag, on));
        copy.set_alpha(twin, original.alpha(view));
        copy.set_style(twin, original.style(view));
        copy.set_layout(twin, original.layout(view));
        copy.set_transform(twin, original.transform(view));
        retitle(copy, twin, known.words);
        if known.has_frame {
            copy.set_frame(twin, original.frame(view));
        }
        if !known.kind.scrolls() {
            copy.set_bounds_origin(twin, original.bounds(view).origin());
        }
        for child in original.children(view).iter().filter_map(|&child| self.known(child)) {
            let made = self.make(copy, twin, child.kind);
            self.copy(original, child.id, copy, made);
            if get::<Navigation>(original, view).is_some_and(|it| it.stack().last() == Some(&child.id)) {
                change(copy, twin, |twin: &mut Navigation, cx| twin.set_stack(cx, &[made]));
            }
        }
        fn like<V: View>(
            from: Option<&V>,
            copy: &mut Window,
            twin: ViewId,
            imitate: fn(&V, &mut V, &mut Context),
        ) {
            from.into_iter().for_each(|from| change(copy, twin, |twin, cx| imitate(from, twin, cx)));
        }
        like::<Switch>(get(original, view), copy, twin, |from, twin, _| twin.set_on(from.is_on()));
        like::<Slider>(get(original, view), copy, twin, |from, twin, _| twin.set_value(from.value()));
        like::<Stepper>(get(original, view), copy, twin, |from, twin, _| twin.set_value(from.value()));
        like::<ScrollView>(get(original, view), copy, twin, |from, twin, cx| {
            twin.zoom_to(cx, from.zoom());
            twin.scroll_to(cx, from.offset())
        });
        like::<Pages>(get(original, view), copy, twin, |from, twin, cx| twin.jump_to(cx, from.page()));
        like::<ListView>(get(original, view), copy, twin, |from, twin, cx| {
            twin.scroll_to_row(cx, row_at_top(from))
        });
    }
}

fn row_at_top(list: &ListView) -> usize {
    (list.offset() / 30.0).ceil() as usize
}

impl Known {
    fn take_step(&mut self, step: LifeCycle) {
        use LifeCycle::*;
        let is_legal = matches!(
            (self.last_step, step),
            (DidDisappear | WillDisappear, WillAppear)
                | (WillAppear, DidAppear)
                | (WillAppear | DidAppear, WillDisappear)
                | (WillDisappear, DidDisappear)
        );
        assert!(is_legal, "a {:?} went from {:?} to {step:?}", self.kind, self.last_step);
        self.last_step = step;
    }
}

impl Watched {
    fn hear(&mut self, gesture: &Gesture) {
        assert_ne!(gesture.state, GestureState::Failed, "an action was told of a failure");
        self.is_active =
            super::step(&self.name, self.is_active, &format!("{:?}", gesture.state).to_lowercase());
        self.touch = gesture.touch;
    }
}
