//! Building a scene's views in an empty window.

use std::cell::{Cell, OnceCell, RefCell};
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::controls::Control;
use super::responders::{Controller, Delegate};
use super::store::Store;
use super::{Broker, Live, Lock, Mounted, Outbox, WallClock, touch_overlay};
use crate::base::color::Color;
use crate::draw::{Icon, Weight};
use crate::scene::Scene;
use crate::scene::file::kind::Kind;
use crate::scene::file::outline::ViewIndex;
use crate::ui::{Alignment, Layout, Level, Style, ViewId, Window};
use crate::widgets::{Container, Label};

/// What a scene takes over from the one before it.
#[derive(Default)]
pub(super) struct Heritage<'a> {
    scene: Option<&'a Scene>,
    store: Store,
    lock: Rc<Lock>,
    broker: Broker,
    outbox: Outbox,
}

impl Live {
    pub(super) fn mount(
        mut scene: Scene,
        heritage: Heritage,
        window: &mut Window,
        wall: WallClock,
    ) -> Rc<Self> {
        window.set_theme(scene.palette.theme);
        for font in std::mem::take(&mut scene.top.fonts) {
            if let Err(error) = window.add_fallback_font(font) {
                tracing::warn!("cannot use a font of the scene: {error}");
            }
        }
        let mut dependents = FxHashMap::<_, Vec<ViewIndex>>::default();
        for (index, spec) in scene.views.iter().enumerate() {
            for name in spec.names() {
                let views = dependents.entry(name.clone()).or_default();
                views.extend(Some(ViewIndex(index)).filter(|view| views.last() != Some(view)));
            }
        }
        let live = Rc::new(Self {
            scene,
            mounted_at: window.now(),
            views: OnceCell::new(),
            clocks: RefCell::default(),
            offline_badge: Cell::new(None),
            store: RefCell::new(heritage.store),
            dependents,
            holds: RefCell::default(),
            alarms: RefCell::default(),
            complained_of: RefCell::default(),
            performers: RefCell::default(),
            relayed: Cell::new(None),
            question: Cell::new(None),
            lock: heritage.lock,
            lock_screen: Cell::new(None),
            broker: Cell::new(heritage.broker),
            outbox: RefCell::new(heritage.outbox),
        });
        live.inherit_values(heritage.scene);
        live.add_views(window, wall);
        live.arrange(window);
        // The whole responder chain comes first, since a control's guards may lie at the end of a `send`.
        live.connect_actions(window, None, &live.scene.top.actions);
        for &index in &live.scene.order {
            live.configure(window, index);
            live.connect_actions(window, Some(index), &live.scene.views[index.0].actions);
        }
        // Children first, so that pages know which of theirs are hidden.
        for &index in live.scene.order.iter().rev() {
            live.connect_control(window, index);
            live.attach_recognizers(window, index);
            live.refresh(window, index);
        }
        live.scene.values.iter().for_each(|spec| live.set_alarm(window, &spec.name));
        live.furnish(window);
        live
    }

    pub(super) fn bequeath(&self) -> Heritage<'_> {
        let mut outbox = self.outbox.take();
        outbox.flush();
        let (store, lock, broker) = (self.store.take(), self.lock.clone(), self.broker.get());
        Heritage { scene: Some(&self.scene), store, lock, broker, outbox }
    }

    fn add_views(self: &Rc<Self>, window: &mut Window, wall: WallClock) {
        let mut views: Vec<Option<Mounted>> = self.scene.views.iter().map(|_| None).collect();
        for &index in &self.scene.order {
            let parent = self.scene.views[index.0].parent.and_then(|parent| views[parent.0].as_ref());
            let (id, widget) =
                self.add_widget(window, parent.map_or(window.root(), |parent| parent.id), index, wall);
            let ink = self.own_ink(index).or(parent.and_then(|parent| parent.ink));
            let spec = &self.scene.views[index.0];
            // A field with no value holds its `text`, until it is edited.
            let has_own = spec.bind.is_none() && !matches!(spec.kind, Kind::TextField { .. } | Kind::Button);
            let control = Control::holding(self.resting_value(index).filter(|_| has_own));
            views[index.0] = Some(Mounted { id, widget, control, ink, shown: RefCell::new(None) });
        }
        let _ = self.views.set(views.into_iter().flatten().collect());
    }

    /// A view with children hands down its text colour, or one that reads well on its background.
    fn own_ink(&self, index: ViewIndex) -> Option<Color> {
        let style = (!self.scene.views[index.0].children.is_empty()).then(|| self.resolve(index).style)?;
        let background = style.color.filter(|color| color.a >= 128);
        style.text_color.or(background.map(|color| self.scene.palette.theme.text_on(color)))
    }

    fn arrange(&self, window: &mut Window) {
        let (root, screen) = (window.root(), window.size());
        window.set_layout(root, self.scene.arrangement.for_screen(screen));
        for (index, spec) in self.scene.views.iter().enumerate() {
            window.set_layout(self.view(ViewIndex(index)).id, spec.arrangement.for_screen(screen));
        }
    }

    fn configure(&self, window: &mut Window, index: ViewIndex) {
        let (view, spec) = (self.view(index).id, &self.scene.views[index.0]);
        let touch = &spec.touch;
        window.set_name(view, &spec.id);
        if let Some(frame) = spec.frame {
            window.set_frame(view, frame);
        }
        window.set_transform(view, spec.transform);
        spec.clip.into_iter().for_each(|clip| window.set_clip(view, clip));
        // A label that has an action is meant to be touched.
        let is_meant_for_touch = matches!(spec.kind, Kind::View) || !spec.handlers.is_empty();
        if let Some(interactive) = touch.interactive.or(is_meant_for_touch.then_some(true)) {
            window.set_interactive(view, interactive);
        }
        window.set_hit_slop(view, touch.hit_slop);
        window.set_pass_through(view, touch.pass_through);
        window.set_handles_touches(view, touch.handles_touches);
        touch.multi_touch.into_iter().for_each(|multi_touch| window.set_multi_touch(view, multi_touch));
        window.set_exclusive_touch(view, touch.exclusive_touch);
        let last_of_its_own = match &touch.controller {
            Some(spec) => {
                window.set_controller(view, &spec.id, Controller { handles_touches: spec.handles_touches })
            }
            None => view.into(),
        };
        window
            .set_next_responder(last_of_its_own, touch.next_responder.map(|next| self.view(next).id.into()));
    }

    /// Adds what belongs to the window as a whole.
    fn furnish(self: &Rc<Self>, window: &mut Window) {
        window.set_delegate(Delegate(self.clone()));
        let live = self.clone();
        window.on_resize(move |window| live.arrange(window));
        if self.scene.needs_offline_badge {
            self.offline_badge.set(Some(add_offline_badge(window)));
            self.refresh_offline_badge(window);
        }
        if self.scene.top.show_touches {
            touch_overlay::add(window);
        }
        self.furnish_lock(window);
    }
}

fn add_offline_badge(window: &mut Window) -> ViewId {
    let cover = window.add_overlay(Level::Dialog, Container::new());
    window.set_name(cover, "offline_badge");
    window.set_interactive(cover, false);
    window.set_layout(cover, Layout::column().align(Alignment::Center).padding(6.0));
    let badge = window.add(cover, Label::new("Offline").with_icon(Icon::named("cloud-off")));
    let style = Style::new().color(window.theme().warning).radius(16.0).font_size(15.0).weight(Weight::Bold);
    window.set_style(badge, style);
    let mut layout = Layout::row();
    layout.padding = [5.0, 14.0, 5.0, 12.0];
    window.set_layout(badge, layout);
    cover.id()
}
