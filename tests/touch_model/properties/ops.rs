//! Everything that can happen to a window, as data.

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
        Pages, List,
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
        1 => recognition(),
        2 => relation(),
    ]
}

/// Builds a screen, and then uses and changes it.
pub fn story() -> impl Strategy<Value = Vec<Op>> {
    use proptest::collection::vec;
    let event = prop_oneof![
        6 => fingers(),
        3 => change(),
        1 => change().prop_map(|op| Op::InHandler(Box::new(op))),
    ];
    (vec(addition(), 0..12), vec(recognition(), 0..10), vec(relation(), 0..4), vec(event, 0..80))
        .prop_map(|(views, recognizers, relations, events)| [views, recognizers, relations, events].concat())
}
