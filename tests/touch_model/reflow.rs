//! A change of content lays out only part of the tree, and must end as a full layout would.

use proptest::collection::vec;
use proptest::option::weighted;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use touchchain::draw::Icon;
use touchchain::geometry::{Axis, Rect};
use touchchain::testing::Harness;
use touchchain::ui::{Alignment, Flow, Layout, Length, ViewId};
use touchchain::widgets::{Button, Container, Label, ScrollView, Switch};

const TEXTS: [&str; 10] = [
    "",
    "1",
    "7.5",
    "21.25 °C",
    "1 1111111111",
    "111111 11111",
    "two\nlines",
    "Unbreakablylongword",
    "a few short words",
    "enough words that they have to wrap in all but the widest of views",
];

#[derive(Clone, Debug)]
enum Kind {
    Label(&'static str),
    /// With no text it stops stretching.
    IconLabel(&'static str),
    Button(&'static str),
    Switch(&'static str),
    Plain(Vec<Plan>),
    Framed(Vec<Plan>),
    Scroll(Axis, Vec<Plan>),
}

#[derive(Clone, Debug)]
struct Plan(Layout, Kind);

#[derive(Clone, Debug)]
enum Change {
    Text(Index, &'static str),
    FontSize(Index, f32),
    Hidden(Index, bool),
}

fn layout() -> impl Strategy<Value = Layout> {
    let flow = select(
        &[Flow::Column, Flow::Column, Flow::Row, Flow::Row, Flow::Grid(2), Flow::Grid(3), Flow::Stack][..],
    );
    let alignment =
        || weighted(0.2, select(&[Alignment::Start, Alignment::Center, Alignment::End, Alignment::Fill][..]));
    let length = || {
        prop_oneof![
            8 => Just(Length::Auto),
            1 => select(&[30.0, 90.5, 250.0][..]).prop_map(Length::Points),
            1 => select(&[33.3, 50.0, 100.0][..]).prop_map(Length::Percent),
        ]
    };
    let spacing = || select(&[0.0, 0.0, 3.3, 12.0][..]);
    let grow = weighted(0.2, select(&[0.0, 0.0005, 1.0, 2.5][..]));
    let span = select(&[(1, 1), (1, 1), (1, 1), (2, 1), (1, 2)][..]);
    (flow, alignment(), alignment(), length(), length(), spacing(), spacing(), grow, span).prop_map(
        |(flow, align, justify, width, height, gap, padding, grow, span)| {
            let mut layout = Layout::column().width(width).height(height).gap(gap).padding(padding);
            (layout.flow, layout.align, layout.justify, layout.grow, layout.span) =
                (flow, align, justify, grow, span);
            layout
        },
    )
}

fn plan() -> impl Strategy<Value = Plan> {
    let text = || select(&TEXTS[..]);
    let leaf = prop_oneof![
        5 => text().prop_map(Kind::Label),
        1 => text().prop_map(Kind::IconLabel),
        1 => text().prop_map(Kind::Button),
        1 => text().prop_map(Kind::Switch),
    ];
    let planned = |(layout, kind)| Plan(layout, kind);
    (layout(), leaf).prop_map(planned).prop_recursive(5, 60, 3, move |child| {
        let children = || vec(child.clone(), 1..4);
        let axis = select(&[Axis::Vertical, Axis::Horizontal][..]);
        let kind = prop_oneof![
            10 => children().prop_map(Kind::Plain),
            1 => children().prop_map(Kind::Framed),
            2 => (axis, children()).prop_map(|(axis, children)| Kind::Scroll(axis, children)),
        ];
        (layout(), kind).prop_map(planned)
    })
}

fn change() -> impl Strategy<Value = Change> {
    prop_oneof![
        16 => (any::<Index>(), select(&TEXTS[..])).prop_map(|(view, text)| Change::Text(view, text)),
        1 => (any::<Index>(), select(&[11.0, 18.0, 25.0][..])).prop_map(|(view, size)| Change::FontSize(view, size)),
        1 => (any::<Index>(), any::<bool>()).prop_map(|(view, hidden)| Change::Hidden(view, hidden)),
    ]
}

struct Built {
    screen: Harness,
    views: Vec<ViewId>,
    leaves: Vec<ViewId>,
}

impl Built {
    fn new(plans: &[Plan]) -> Self {
        let screen = Harness::new(640, 400);
        let root = screen.root();
        let mut built = Self { screen, views: Vec::new(), leaves: Vec::new() };
        plans.iter().for_each(|plan| built.add(root, plan));
        built.screen.lay_out();
        built
    }

    fn add(&mut self, parent: ViewId, Plan(layout, kind): &Plan) {
        let screen = &mut self.screen;
        let (view, children): (ViewId, &[Plan]) = match kind {
            Kind::Label(text) => (screen.add(parent, Label::new(*text)).id(), &[]),
            Kind::IconLabel(text) => {
                (screen.add(parent, Label::new(*text).with_icon(Icon::named("play"))).id(), &[])
            }
            Kind::Button(text) => (screen.add(parent, Button::new(*text)).id(), &[]),
            Kind::Switch(text) => (screen.add(parent, Switch::new(*text)).id(), &[]),
            Kind::Plain(children) | Kind::Framed(children) => {
                (screen.add(parent, Container::new()).id(), children)
            }
            Kind::Scroll(Axis::Vertical, children) => (screen.add(parent, ScrollView::new()).id(), children),
            Kind::Scroll(Axis::Horizontal, children) => {
                (screen.add(parent, ScrollView::horizontal()).id(), children)
            }
        };
        screen.set_layout(view, *layout);
        if let Kind::Framed(_) = kind {
            screen.set_frame(view, Rect::new(10.0, 20.0, 333.0, 222.0));
        }
        self.views.push(view);
        self.leaves.extend(children.is_empty().then_some(view));
        children.iter().for_each(|child| self.add(view, child));
    }

    fn change(&mut self, change: &Change) {
        let screen = &mut self.screen;
        match *change {
            Change::Text(index, text) => {
                let view = *index.get(&self.leaves);
                if let Some(label) = screen.downcast::<Label>(view) {
                    screen.update(label, |label, _| label.set_text(text));
                } else if let Some(button) = screen.downcast::<Button>(view) {
                    screen.update(button, |button, _| button.set_text(text));
                } else if let Some(switch) = screen.downcast::<Switch>(view) {
                    screen.update(switch, |switch, _| switch.set_text(text));
                }
            }
            Change::FontSize(index, size) => {
                let view = *index.get(&self.leaves);
                let style = screen.style(view).font_size(size);
                screen.set_style(view, style);
            }
            Change::Hidden(index, hidden) => screen.set_hidden(*index.get(&self.views), hidden),
        }
    }

    fn forget_layout(&mut self) {
        for &view in &self.views {
            let layout = self.screen.layout(view);
            self.screen.set_layout(view, layout);
        }
    }

    /// A hidden view keeps whatever frame it last had.
    fn shown_frames(&mut self) -> Vec<Option<Rect>> {
        self.screen.lay_out();
        let screen = &self.screen;
        let is_shown = |view| {
            std::iter::successors(Some(view), |&view| screen.parent(view)).all(|it| !screen.is_hidden(it))
        };
        self.views.iter().map(|&view| is_shown(view).then(|| screen.frame(view))).collect()
    }
}

proptest! {
    #![proptest_config(crate::properties::config())]

    #[test]
    fn any_changes_of_content_end_in_the_frames_of_a_full_layout(
        plans in vec(plan(), 1..4),
        batches in vec(vec(change(), 1..3), 1..16),
    ) {
        let (mut partly, mut fully) = (Built::new(&plans), Built::new(&plans));
        for batch in &batches {
            for change in batch {
                partly.change(change);
                fully.change(change);
            }
            fully.forget_layout();
            prop_assert_eq!(partly.shown_frames(), fully.shown_frames());
        }
    }
}
