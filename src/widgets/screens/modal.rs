use super::slide::{End, Pull, Slide};
use super::veil::{Reach, Veil};
use crate::base::color::Color;
use crate::draw::{Canvas, Shadow};
use crate::geometry::{Axis, Point, Rect, Size, Transform, Vector};
use crate::gestures::Pan;
use crate::hid::{Key, KeyEvent, KeyState};
use crate::ui::{
    Context, Delay, Gesture, Handle, Layout, Length, Level, Look, Outlook, Probe, Responder, Response,
    Stretch, Style, Theme, TouchEvent, View, ViewId, Window,
};
use crate::widgets::overlay::focus;
use crate::widgets::scroll::tell;

const SCREEN_MARGIN: f32 = 16.0;
/// Above a sheet there is always this much to tap on.
const HEADROOM: f32 = 36.0;
const WIDEST_SHEET: f32 = 800.0;
/// A card that would leave less than this on each side takes the whole width.
const LEAST_SIDE: f32 = 60.0;
const WIDEST_POPUP: f32 = 460.0;
const GRABBER: Size = Size::new(44.0, 5.0);
const ANCHOR_GAP: f32 = 6.0;
/// How far a pop-up rises as it fades in.
const RISE: f32 = 14.0;
/// Any fainter, and it could not be first responder.
const FAINTEST: f32 = 0.02;

/// A sheet or a pop-up: a card over the whole screen, which is out of sight until it is presented.
///
/// Add it to the view that it belongs to, and add its content to it. It takes no room there, but that view follows it in
/// the responder chain, dismisses it by going out of sight, and removes it by being removed.
///
/// While it is presented it is first responder, or a view inside it is, and afterwards it gives that back. A tap outside
/// dismisses it and presses nothing, and so does Escape. Its [`LifeCycle`](crate::ui::LifeCycle) tells when it has gone.
/// It is as tall as its content needs, unless that stretches or its [`Layout`] has a height.
#[doc(alias = "Sheet", alias = "Popup")]
#[derive(Debug)]
#[must_use]
pub struct Modal {
    form: Form,
    slide: Slide,
    veil: Option<Handle<Veil>>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Form {
    Sheet,
    Popup,
    /// A pop-up that hangs from this view.
    Menu(ViewId),
}

impl Modal {
    /// One that slides up from the bottom of the screen, and can be dragged down and away.
    pub fn sheet() -> Self {
        Self::new(Form::Sheet)
    }

    /// One that fades in, in the middle of the screen.
    pub fn popup() -> Self {
        Self::new(Form::Popup)
    }

    /// A pop-up below a view, or above it if there is no room.
    pub fn popup_at(anchor: impl Into<ViewId>) -> Self {
        Self::new(Form::Menu(anchor.into()))
    }

    fn new(form: Form) -> Self {
        Self { form, slide: Slide::resting(End::Out), veil: None }
    }

    /// The layout that it starts with.
    pub(crate) fn usual_layout(&self) -> Layout {
        let mut layout = Layout::column().padding(20.0);
        if self.form == Form::Sheet {
            layout.padding[0] = 30.0;
        }
        layout
    }

    /// Whether it is in sight or on its way there.
    pub fn is_presented(&self) -> bool {
        self.slide.goal() == End::In
    }

    /// Brings it in, in front of any other, and cancels the touches in progress.
    pub fn present(&mut self, cx: &mut Context) {
        let card = cx.view();
        let Some(veil) = self.veil.filter(|_| !self.is_presented() && !cx.is_hidden(card)) else { return };
        self.slide.head_for(cx, End::In);
        self.show(cx);
        cx.bring_to_front(veil);
        focus::lend_to(cx, veil.id(), card);
    }

    /// Sends it away, and cancels the touches on it.
    pub fn dismiss(&mut self, cx: &mut Context) {
        if self.is_presented() {
            self.slide.head_for(cx, End::Out);
            self.let_go(cx);
            self.show(cx);
        }
    }

    /// Brings it in with no movement, as when a scene is reloaded.
    pub(crate) fn present_at_once(&mut self, cx: &mut Context) {
        self.present(cx);
        self.slide = Slide::resting(self.slide.goal());
        self.show(cx);
    }

    /// Whether a finger that moves so would drag it away.
    pub(in crate::widgets) fn gives_to(&self, movement: Vector) -> bool {
        self.form == Form::Sheet && movement.y > movement.x.abs()
    }

    fn let_go(&self, cx: &mut Context) {
        let Some(veil) = self.veil else { return };
        cx.interrupt(veil.id(), "its sheet or pop-up was dismissed");
        focus::take_back_from(cx, veil.id());
    }

    fn drag(&mut self, cx: &mut Context, gesture: &Gesture) {
        let (card, was_presented) = (cx.view(), self.is_presented());
        let (distance, velocity) = (-gesture.translation.y, -gesture.velocity.y);
        self.slide.follow(cx, gesture, Pull { distance, velocity, length: cx.frame(card).height });
        match (was_presented, self.is_presented(), self.veil) {
            (true, false, _) => self.let_go(cx),
            (false, true, Some(veil)) => focus::lend_to(cx, veil.id(), card),
            _ => {}
        }
        self.show(cx);
    }

    /// Makes the veil and the card agree with the slide.
    pub(super) fn show(&mut self, cx: &mut Context) {
        let Some(veil) = self.veil else { return };
        if cx.is_hidden(cx.view()) {
            self.slide = Slide::resting(End::Out);
            self.let_go(cx);
        }
        let share = self.slide.share();
        let (dimming, alpha) = match self.form {
            Form::Sheet => (share, 1.0),
            Form::Popup => (1.0, share.max(FAINTEST)),
            Form::Menu(_) => (0.35, share.max(FAINTEST)),
        };
        let reach = match (self.slide.is_nearly_there(), self.slide.goal()) {
            (true, End::In) => Reach::Content,
            (true, End::Out) => Reach::Behind,
            (false, _) => Reach::Card,
        };
        if cx.get(veil).is_some_and(|veil| (veil.dimming, veil.reach) != (dimming, reach)) {
            cx.update(veil, |veil, _| (veil.dimming, veil.reach) = (dimming, reach));
        }
        if cx.alpha(veil) != alpha {
            cx.set_alpha(veil, alpha);
        }
        cx.set_hidden(veil, self.slide.is_at_rest() && !self.is_presented());
        cx.set_presence(veil.id(), self.slide.presence_at(End::In));
        let room = self.room(cx);
        if cx.layout(veil) != room {
            cx.set_layout(veil, room);
        }
        self.place(cx);
    }

    /// The veil's layout, which gives the card its size.
    fn room(&self, cx: &Context) -> Layout {
        let (widest, top, bottom) = match self.form {
            Form::Sheet => (WIDEST_SHEET, HEADROOM, 0.0),
            Form::Popup | Form::Menu(_) => (WIDEST_POPUP, SCREEN_MARGIN, SCREEN_MARGIN),
        };
        let spare = ((cx.size().width - widest) / 2.0).round();
        let side = match cx.layout(cx.view()).width {
            Length::Auto if spare >= LEAST_SIDE => spare,
            Length::Auto => bottom,
            _ => 0.0,
        };
        let mut room = Layout::column();
        room.padding = [top, side, bottom, side];
        room
    }

    /// Layout puts the card at the top, so that content that stretches can fill the room. This moves it from there.
    pub(super) fn place(&mut self, cx: &mut Context) {
        let (card, screen, out) = (cx.view(), cx.size(), 1.0 - self.slide.share());
        let frame = cx.frame(card);
        let middle = Point::new(frame.x, ((screen.height - frame.height) / 2.0).max(0.0) + out * RISE);
        let corner = match self.form {
            Form::Sheet => Point::new(frame.x, (screen.height - frame.height).max(0.0) + out * frame.height),
            Form::Popup => middle,
            Form::Menu(anchor) => {
                cx.screen_frame(anchor).map_or(middle, |it| beside(it, frame.size(), screen))
            }
        };
        let transform =
            Transform::translation(Point::new(corner.x.round(), corner.y.round()) - frame.origin());
        if cx.transform(card) != transform {
            cx.set_transform(card, transform);
        }
    }
}

fn beside(anchor: Rect, card: Size, screen: Size) -> Point {
    let within = |at: f32, length: f32, room: f32| at.min(room - SCREEN_MARGIN - length).max(SCREEN_MARGIN);
    let (below, above) = (anchor.bottom() + ANCHOR_GAP, anchor.y - ANCHOR_GAP - card.height);
    let fits_below = below + card.height <= screen.height - SCREEN_MARGIN;
    let y = if fits_below || above < SCREEN_MARGIN { below } else { above };
    Point::new(within(anchor.x, card.width, screen.width), within(y, card.height, screen.height))
}

fn dismiss(window: &mut Window, card: ViewId) {
    window.downcast(card).and_then(|card| window.update(card, Modal::dismiss));
}

impl Responder for Modal {
    fn touches(&mut self, _: &mut Context, _: &TouchEvent) -> Response {
        Response::Handled
    }

    fn key(&mut self, cx: &mut Context, event: &KeyEvent) -> Response {
        if (event.key, event.state) == (Key::Escape, KeyState::Down) {
            self.dismiss(cx);
        }
        Response::Handled
    }
}

impl View for Modal {
    fn added(&mut self, cx: &mut Context) {
        let card = cx.view();
        let owner = cx.parent(card).unwrap_or(cx.root());
        let veil = cx.add_overlay(Level::Dialog, Veil::default());
        cx.set_name(veil, "veil");
        cx.lift_into(card, veil.id());
        cx.set_layout(card, self.usual_layout());
        self.veil = Some(veil);
        self.show(cx);
        cx.on_outlook(owner, card, move |window, outlook| {
            if outlook == Outlook::OutOfSight {
                dismiss(window, card);
            }
        });
        if self.form == Form::Sheet {
            let pan = Pan::along(Axis::Vertical).patient();
            let pan = cx.add_recognizer(card, pan, |window, gesture| tell(window, gesture, Self::drag));
            let delay = Delay::AtMost(cx.thresholds().content_delay);
            cx.configure_recognizer(pan, |options| {
                (options.delays_began, options.delays_ended) = (delay, false)
            });
        }
    }

    fn restyle(&self, style: &mut Style, theme: &Theme) {
        style.color.get_or_insert(theme.surface);
        style.radius.get_or_insert(theme.radius * if self.form == Form::Sheet { 2.0 } else { 1.5 });
        if self.form != Form::Sheet {
            style.shadow.get_or_insert(Shadow::new(Color::BLACK.faded(0.35), 24.0, Vector::new(0.0, 8.0)));
            if style.border.is_none() {
                *style = style.border(1.0, theme.control);
            }
        }
    }

    fn draw(&self, canvas: &mut Canvas, look: &Look) {
        if self.form != Form::Sheet {
            return;
        }
        // Only its top corners are round.
        let (rect, radius) = (look.rect, look.style.radius.unwrap_or(0.0).min(look.rect.height / 2.0));
        let foot = look.style.gradient.map(|it| it.to).or(look.style.color).unwrap_or_default();
        canvas.fill_rect(Rect { y: rect.height - radius, height: radius, ..rect }, 0.0, foot);
        let grabber = Rect::around(Point::new(rect.center().x, 12.5), GRABBER);
        canvas.fill_rect(grabber, GRABBER.height, look.text_color().faded(0.28));
    }

    fn measure(&self, look: &Look, _: Option<f32>) -> Size {
        look.padded(Size::ZERO)
    }

    fn stretch(&self) -> Stretch {
        Stretch::Along(Axis::Horizontal)
    }

    fn frame(&mut self, cx: &mut Context) {
        self.slide.step(cx);
        self.show(cx);
    }

    fn hit_test(&self, probe: &Probe, point: Point) -> Option<ViewId> {
        match probe.area().contains(point) {
            true if self.slide.is_nearly_there() && self.is_presented() => probe.descend(point),
            true => Some(probe.view()),
            false => None,
        }
    }

    fn can_become_first_responder(&self) -> bool {
        self.is_presented()
    }
}
