//! Everything that can happen to a window, as data.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

/// Picks one of the views, recognizers or fingers that there are, wrapping round.
pub type Pick = usize;
pub type Spot = (i32, i32);

pub const SCREEN: (u32, u32) = (160, 120);

#[derive(Clone, Debug)]
pub enum Op {
    Down(Spot),
    DownTwo(Spot, Spot),
    Move {
        finger: Pick,
        by: Spot,
        millis: u64,
    },
    Up(Pick),
    UpAll,
    Withdraw(Pick),
    Tap(Spot),
    Wait(u64),
    /// The next handler to run does this, whichever it is.
    InHandler(Box<Op>),

    Add {
        parent: Pick,
        kind: Kind,
        frame: Option<[i32; 4]>,
    },
    /// Enough children for culling to search them.
    AddMany(Pick),
    Remove(Pick),
    Raise(Pick),
    Set(Pick, Flag, bool),
    Place(Pick, [i32; 4]),
    Slide(Pick, Spot),
    Turn {
        view: Pick,
        degrees: i32,
        percent: i32,
    },
    Scroll(Pick, Spot),
    Arrange {
        view: Pick,
        flow: u8,
        height: Option<i32>,
    },
    Restyle {
        view: Pick,
        color: u32,
        shadow: bool,
    },
    Retitle {
        view: Pick,
        words: usize,
    },
    Control {
        view: Pick,
        handles: bool,
    },
    Redirect {
        view: Pick,
        next: Pick,
    },
    /// Pushes it, presents it or zooms it, as suits its kind and its parent's.
    Bring(Pick),
    /// Goes back, dismisses it or zooms out.
    Send(Pick),
    LayOut,
    Interrupt,

    Recognize {
        view: Pick,
        sort: Sort,
        cancels: bool,
        delays_began: bool,
        delays_ended: bool,
    },
    Forget(Pick),
    Enable(Pick, bool),
    Require(Pick, Pick),
    Share(Pick, Pick),
    Delegate(Pick, Answer),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Forwarding,
    Handling,
    Label,
    Button,
    Switch,
    Slider,
    Stepper,
    Scroll,
    Pages,
    List,
    Zoom,
    Navigation,
    Sheet,
    Popup,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Flag {
    Hidden,
    Faded,
    Dimmed,
    Inert,
    Disabled,
    Clip,
    PassThrough,
    MultiTouch,
    Exclusive,
}

#[derive(Clone, Copy, Debug)]
pub enum Sort {
    Tap,
    DoubleTap,
    LongPress,
    Pan,
    EdgePan,
    Swipe,
    Pinch,
    Rotation,
    /// Takes arbitrary steps, three bits for each.
    Erratic(u32),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Answer {
    RefusesSomeTouches,
    NeverBegins,
    Shares,
    Waits,
    GoesFirst,
}

fn pick() -> impl Strategy<Value = Pick> {
    0..16usize
}

fn spot() -> impl Strategy<Value = Spot> {
    // Often one spot, so that there are double taps.
    prop_oneof![Just((80, 60)), (0..SCREEN.0 as i32, 0..SCREEN.1 as i32)]
}

fn step() -> impl Strategy<Value = Spot> {
    prop_oneof![(-6..6, -6..6), (-80..80, -80..80)]
}

fn frame() -> impl Strategy<Value = [i32; 4]> {
    prop_oneof![3 => [-20..50, -20..40, 60..200, 50..200], 1 => [-300..300, -300..300, 0..400, 0..400]]
}

fn fingers() -> impl Strategy<Value = Op> {
    prop_oneof![
        4 => spot().prop_map(Op::Down),
        1 => (spot(), spot()).prop_map(|(one, other)| Op::DownTwo(one, other)),
        7 => (pick(), step(), 10..60u64).prop_map(|(finger, by, millis)| Op::Move { finger, by, millis }),
        3 => pick().prop_map(Op::Up),
        2 => Just(Op::UpAll),
        1 => pick().prop_map(Op::Withdraw),
        2 => spot().prop_map(Op::Tap),
        3 => select(&[0, 20, 160, 520][..]).prop_map(Op::Wait),
    ]
}

fn addition() -> impl Strategy<Value = Op> {
    use Kind::*;
    let kinds = &[
        Forwarding, Forwarding, Forwarding, Handling, Label, Label, Button, Switch, Slider, Stepper, Scroll,
        Pages, List, Zoom, Navigation, Sheet, Popup,
    ];
    (pick(), select(&kinds[..]), proptest::option::weighted(0.6, frame()))
        .prop_map(|(parent, kind, frame)| Op::Add { parent, kind, frame })
}

fn recognition() -> impl Strategy<Value = Op> {
    use Sort::*;
    let stock = select(&[Tap, DoubleTap, LongPress, Pan, Pan, EdgePan, Swipe, Pinch, Rotation][..]);
    let sort = prop_oneof![4 => stock, 1 => any::<u32>().prop_map(Erratic)];
    let chance = proptest::bool::weighted;
    (prop_oneof![Just(0), pick()], sort, chance(0.7), chance(0.2), chance(0.7)).prop_map(
        |(view, sort, cancels, delays_began, delays_ended)| Op::Recognize {
            view,
            sort,
            cancels,
            delays_began,
            delays_ended,
        },
    )
}

fn relation() -> impl Strategy<Value = Op> {
    use Answer::*;
    let answer = select(&[RefusesSomeTouches, NeverBegins, Shares, Waits, GoesFirst][..]);
    prop_oneof![
        (pick(), pick()).prop_map(|(waiter, other)| Op::Require(waiter, other)),
        (pick(), pick()).prop_map(|(one, other)| Op::Share(one, other)),
        (pick(), answer).prop_map(|(recognizer, answer)| Op::Delegate(recognizer, answer)),
        (pick(), any::<bool>()).prop_map(|(recognizer, on)| Op::Enable(recognizer, on)),
        pick().prop_map(Op::Forget),
    ]
}

fn looks() -> impl Strategy<Value = Op> {
    prop_oneof![
        (pick(), frame()).prop_map(|(view, frame)| Op::Place(view, frame)),
        (pick(), step()).prop_map(|(view, to)| Op::Slide(view, to)),
        (pick(), select(&[0, 30, 90][..]), select(&[0, 50, 100, 200][..]))
            .prop_map(|(view, degrees, percent)| Op::Turn { view, degrees, percent }),
        (pick(), (-100..300, -100..300)).prop_map(|(view, to)| Op::Scroll(view, to)),
        (pick(), 0..4u8, proptest::option::of(10..150)).prop_map(|(view, flow, height)| Op::Arrange {
            view,
            flow,
            height
        }),
        (pick(), 0..0xff_ffffu32, any::<bool>()).prop_map(|(view, color, shadow)| Op::Restyle {
            view,
            color,
            shadow
        }),
        (pick(), 0..8usize).prop_map(|(view, words)| Op::Retitle { view, words }),
        pick().prop_map(Op::Raise),
        pick().prop_map(Op::AddMany),
    ]
}

fn bringing(view: impl Strategy<Value = Pick>) -> impl Strategy<Value = Op> {
    (view, proptest::bool::weighted(0.65))
        .prop_map(|(view, brings)| if brings { Op::Bring(view) } else { Op::Send(view) })
}

fn change() -> impl Strategy<Value = Op> {
    use Flag::*;
    let flag = select(
        &[Hidden, Hidden, Faded, Dimmed, Inert, Disabled, Clip, PassThrough, MultiTouch, Exclusive][..],
    );
    prop_oneof![
        2 => addition(),
        2 => pick().prop_map(Op::Remove),
        4 => (pick(), flag, any::<bool>()).prop_map(|(view, flag, on)| Op::Set(view, flag, on)),
        8 => looks(),
        1 => (pick(), any::<bool>()).prop_map(|(view, handles)| Op::Control { view, handles }),
        2 => (pick(), pick()).prop_map(|(view, next)| Op::Redirect { view, next }),
        1 => select(vec![Op::LayOut, Op::Interrupt]),
        2 => bringing(pick()),
        1 => recognition(),
        2 => relation(),
    ]
}

/// Builds any screen, and then uses and changes it.
fn anything() -> impl Strategy<Value = Vec<Op>> {
    let event = prop_oneof![6 => fingers(), 3 => change(), 1 => change().prop_map(in_handler)];
    (vec(addition(), 0..12), vec(recognition(), 0..10), vec(relation(), 0..4), vec(event, 0..80))
        .prop_map(|(views, recognizers, relations, events)| [views, recognizers, relations, events].concat())
}

fn in_handler(op: Op) -> Op {
    Op::InHandler(Box::new(op))
}

/// Views 1 and 2 are the halves of the screen, and 3 and 4 the tops of those.
fn quarters() -> Vec<Op> {
    let frames = [(0, [0, 0, 80, 120]), (0, [80, 0, 80, 120]), (1, [0, 0, 80, 60]), (2, [0, 0, 80, 60])];
    frames.map(|(parent, frame)| Op::Add { parent, kind: Kind::Forwarding, frame: Some(frame) }).into()
}

/// Pans that begin on separate fingers, and then meet.
fn contest() -> impl Strategy<Value = Vec<Op>> {
    let pan = |view| Op::Recognize {
        view,
        sort: Sort::Pan,
        cancels: true,
        delays_began: false,
        delays_ended: true,
    };
    let landing = (spot(), pick(), step())
        .prop_map(|(at, finger, by)| vec![Op::Down(at), Op::Move { finger, by, millis: 10 }]);
    let choosy = pick().prop_map(|recognizer| Op::Delegate(recognizer, Answer::RefusesSomeTouches));
    let event = prop_oneof![landing, vec(fingers(), 1..3)];
    (vec((0..5usize).prop_map(pan), 2..5), vec(prop_oneof![relation(), choosy], 0..3), vec(event, 0..30))
        .prop_map(|(pans, relations, events)| [quarters(), pans, relations, events.concat()].concat())
}

/// Chains that lead anywhere, and lose their responders while fingers are down.
fn upheaval() -> impl Strategy<Value = Vec<Op>> {
    let redirect = (1..5usize, 1..5usize).prop_map(|(view, next)| Op::Redirect { view, next });
    let loss = prop_oneof![
        (1..5usize).prop_map(Op::Remove),
        (0..5usize).prop_map(|view| Op::Control { view, handles: false })
    ];
    let event = prop_oneof![3 => spot().prop_map(Op::Down), 2 => fingers(), 1 => loss.clone(), 1 => loss.prop_map(in_handler)];
    (vec(redirect, 0..5), vec(event, 0..12))
        .prop_map(|(redirects, events)| [quarters(), redirects, events].concat())
}

/// A few views, with a frame after each change. Some go far off the screen, and their children come back.
fn reshaping() -> impl Strategy<Value = Vec<Op>> {
    let captions = [Kind::Label, Kind::Button].map(|kind| Op::Add { parent: 2, kind, frame: None });
    let retitle = (5..7usize, 0..8usize).prop_map(|(view, words)| Op::Retitle { view, words });
    let far = select(&[(1, 0), (1, -300), (3, 0), (3, 300)][..])
        .prop_map(|(view, x)| Op::Place(view, [x, 0, 80, 60]));
    let painted =
        prop_oneof![2 => far, 1 => retitle, 2 => looks(), 1 => addition()].prop_map(|op| [op, Op::Wait(20)]);
    vec(painted, 0..12).prop_map(move |changes| [quarters(), captions.to_vec(), changes.concat()].concat())
}

/// Screens are pushed, sheets presented and content zoomed, under fingers that drag from the edge and pinch.
fn touring() -> impl Strategy<Value = Vec<Op>> {
    use Kind::*;
    let whole = Some([0, 0, 160, 120]);
    let views = [
        (0, Navigation, whole),
        (1, Button, None),
        (1, Zoom, None),
        (1, Slider, None),
        (2, Sheet, None),
        (0, Popup, None),
        (3, Handling, whole),
        (5, Scroll, None),
        (8, Button, Some([0, 0, 160, 300])),
        (6, Switch, None),
    ];
    let views = views.map(|(parent, kind, frame)| Op::Add { parent, kind, frame });
    let drag = |landing| {
        (step(), 10..40u64)
            .prop_map(move |(by, millis)| vec![Op::clone(landing), Op::Move { finger: 0, by, millis }])
    };
    let upset = prop_oneof![6 => bringing(1..7usize), 1 => change()];
    let event = prop_oneof![
        2 => drag(&Op::Down((2, 60))),
        1 => drag(&Op::DownTwo((60, 60), (100, 60))),
        4 => vec(fingers(), 1..3),
        3 => upset.prop_map(|op| vec![op]),
        2 => Just(vec![Op::Wait(250)]),
        1 => bringing(1..7usize).prop_map(|op| vec![in_handler(op)]),
    ];
    vec(event, 0..24).prop_map(move |events| [views.to_vec(), events.concat()].concat())
}

/// Pure chance seldom builds the narrower kinds.
pub fn story() -> impl Strategy<Value = Vec<Op>> {
    prop_oneof![3 => anything(), 1 => contest(), 1 => upheaval(), 1 => reshaping(), 2 => touring()]
}
