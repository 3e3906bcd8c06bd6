//! Random view trees, and random changes to them.

use std::rc::Rc;

use proptest::prelude::*;
use proptest::sample::select;

use super::{drawing, list};
use crate::base::color::Color;
use crate::draw::{
    Brush, Canvas, DisplayList, Drawing, Icon, Image, LayerKey, Path, Shadow, Step, TextStyle,
};
use crate::geometry::{Point, Rect, Transform, Vector};

thread_local! {
    static IMAGES: [Image; 3] = [ramp(16, 12, 255), ramp(40, 30, 128), ramp(150, 100, 255)];
}

/// Smooth, so that any sound filter gives nearly the same picture.
fn ramp(width: u32, height: u32, alpha: u8) -> Image {
    let pixel = |x: u32, y: u32| [(60 + x * 100 / width) as u8, (150 - y * 70 / height) as u8, 200, alpha];
    let rgba: Vec<u8> = (0..height).flat_map(|y| (0..width).flat_map(move |x| pixel(x, y))).collect();
    Image::from_rgba(width, height, &rgba).unwrap()
}

/// The numbers that a scene is made of.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Numbers {
    /// Nothing needs snapping to the grid at a whole scale.
    Whole,
    Fractional,
    Wild,
}

impl Numbers {
    fn between(self, low: i32, high: i32) -> BoxedStrategy<f32> {
        let whole = (low..=high).prop_map(|number| number as f32);
        let wild = [0.0, 1e-30, 0.01, 700.0, 4e3, 1e5, 3e7, 1e9, 1e30, f32::MAX, f32::INFINITY, f32::NAN];
        match self {
            Self::Whole => whole.boxed(),
            Self::Fractional => prop_oneof![whole, low as f32..high as f32].boxed(),
            Self::Wild => {
                prop_oneof![8 => whole, 2 => select(wild.to_vec()), 1 => select(wild.map(|n| -n).to_vec())]
                    .boxed()
            }
        }
    }

    fn rect(self) -> impl Strategy<Value = Rect> + use<> {
        (self.between(-20, 50), self.between(-20, 40), self.between(4, 170), self.between(4, 130))
            .prop_map(|(x, y, width, height)| Rect::new(x, y, width, height))
    }

    fn radius(self) -> impl Strategy<Value = f32> + use<> {
        prop_oneof![Just(0.0), self.between(1, 14), self.between(1, 70)]
    }

    fn transform(self) -> impl Strategy<Value = Transform> + use<> {
        let linear = prop_oneof![
            10 => Just(Transform::IDENTITY),
            2 => self.between(1, 2).prop_map(Transform::scale),
            2 => self.between(1, 359).prop_map(Transform::rotation),
            1 => Just(Transform::from_rows([-1.0, 0.0, 60.0, 0.0, 1.5, 0.0])),
        ];
        (linear, self.between(-10, 60), self.between(-10, 50))
            .prop_map(|(linear, x, y)| linear.then(Transform::translation(Vector::new(x, y))))
    }
}

/// One call to a canvas.
#[derive(Clone, Debug)]
pub struct Mark {
    kind: Kind,
    rect: Rect,
    radius: f32,
    amount: f32,
    colors: [Color; 2],
    degrees: f32,
    clip: Option<Rect>,
}

#[derive(Clone, Copy, Debug)]
enum Kind {
    Fill,
    Gradient,
    Border,
    Shadow,
    Line,
    Slice,
    Arc,
    Text(&'static str),
    Icon,
    Image(usize),
}

impl Mark {
    fn draw(&self, canvas: &mut Canvas) {
        let Self { kind, rect, radius, amount, colors: [color, to], degrees, clip } = *self;
        if let Some(clip) = clip {
            return canvas.clipped(clip, |canvas| Self { clip: None, ..*self }.draw(canvas));
        }
        let gradient = Brush::Gradient { from: color, to, degrees };
        let arc = |path: Path| path.arc(rect.center(), radius + 8.0, degrees, 250.0);
        match kind {
            Kind::Fill => canvas.fill_rect(rect, radius, color),
            Kind::Gradient => canvas.fill_rect(rect, radius, gradient),
            Kind::Border => canvas.stroke_rect(rect, radius, amount, color),
            Kind::Shadow => {
                canvas.shadow(rect, radius, Shadow::new(color, amount + 1.0, Vector::new(0.0, 2.0)))
            }
            Kind::Line => {
                canvas.line(rect.origin(), Point::new(rect.right(), rect.bottom()), amount + 1.0, color)
            }
            Kind::Slice => canvas.fill_path(&arc(Path::new().move_to(rect.center())).close(), gradient),
            Kind::Arc => canvas.stroke_path(&arc(Path::new()), amount + 1.0, color),
            Kind::Text(text) => canvas.text(text, rect, &TextStyle::new(10.0 + radius), color),
            Kind::Icon => {
                canvas.icon(Icon::named("lightbulb").unwrap(), Rect { height: rect.width, ..rect }, color)
            }
            Kind::Image(index) => IMAGES.with(|images| canvas.image(&images[index], rect, radius)),
        }
    }
}

fn color() -> impl Strategy<Value = Color> {
    (any::<[u8; 3]>(), prop_oneof![2 => Just(255), 1 => any::<u8>()])
        .prop_map(|([r, g, b], a)| Color::rgba(r, g, b, a))
}

pub fn mark(numbers: Numbers) -> impl Strategy<Value = Mark> {
    use Kind::*;
    let kinds = vec![
        Fill,
        Fill,
        Fill,
        Fill,
        Gradient,
        Gradient,
        Border,
        Shadow,
        Line,
        Slice,
        Arc,
        Icon,
        Text("Button 01"),
        Text("Jy fq É"),
        Image(0),
        Image(1),
        Image(2),
    ];
    let degrees = prop_oneof![select(vec![0.0, 90.0, 180.0]), numbers.between(0, 359)];
    let clip = prop::option::weighted(0.15, numbers.rect());
    (
        select(kinds),
        numbers.rect(),
        numbers.radius(),
        numbers.between(1, 9),
        [color(), color()],
        degrees,
        clip,
    )
        .prop_map(|(kind, rect, radius, amount, colors, degrees, clip)| Mark {
            kind,
            rect,
            radius,
            amount,
            colors,
            degrees,
            clip,
        })
}

/// Views are kept flat, in painting order. Each is a child of the nearest one before it that is less deep.
#[derive(Clone, Debug)]
pub struct View {
    key: u64,
    depth: u8,
    transform: Transform,
    marks: Vec<Mark>,
    clip: Option<(Rect, f32)>,
    alpha: Option<f32>,
    scroll: Vector,
    /// Added to the scroll hint alone, to make it wrong.
    lie: Vector,
}

fn clip(numbers: Numbers) -> impl Strategy<Value = Option<(Rect, f32)>> {
    prop::option::weighted(0.5, (numbers.rect(), numbers.radius()))
}

fn alpha(numbers: Numbers) -> impl Strategy<Value = Option<f32>> {
    prop::option::weighted(0.2, numbers.between(0, 10).prop_map(|tenths| tenths / 10.0))
}

pub fn view(numbers: Numbers) -> impl Strategy<Value = View> {
    (0..3u8, numbers.transform(), prop::collection::vec(mark(numbers), 0..3), clip(numbers), alpha(numbers))
        .prop_map(|(depth, transform, marks, clip, alpha)| View {
            key: 0,
            depth,
            transform,
            marks,
            clip,
            alpha,
            scroll: Vector::ZERO,
            lie: Vector::ZERO,
        })
}

#[derive(Clone, Debug)]
pub enum Change {
    Scroll(Vector),
    Lie(Vector),
    Move(Vector),
    Place(Transform),
    Fade(Option<f32>),
    Clip(Option<(Rect, f32)>),
    Nest(u8),
    Reorder(usize),
    Insert(View),
    Remove,
    AddMark(Mark),
    RemoveMark,
    Recolor(Color),
    Resize([f32; 4]),
    RedrawAlike,
}

/// A change, and which view it is made to.
pub fn change(numbers: Numbers) -> impl Strategy<Value = (usize, Change)> {
    let step = move || prop_oneof![Just(0.0), numbers.between(-9, 9)];
    let vector = move || (step(), step()).prop_map(|(x, y)| Vector::new(x, y));
    let whole = || (prop_oneof![Just(0), -9..9], -9..9).prop_map(|(x, y)| Vector::new(x as f32, y as f32));
    let change = prop_oneof![
        8 => whole().prop_map(Change::Scroll),
        1 => whole().prop_map(Change::Lie),
        2 => vector().prop_map(Change::Move),
        1 => numbers.transform().prop_map(Change::Place),
        1 => alpha(numbers).prop_map(Change::Fade),
        1 => clip(numbers).prop_map(Change::Clip),
        2 => (0..3u8).prop_map(Change::Nest),
        2 => (0..99usize).prop_map(Change::Reorder),
        1 => view(numbers).prop_map(Change::Insert),
        1 => Just(Change::Remove),
        1 => mark(numbers).prop_map(Change::AddMark),
        1 => Just(Change::RemoveMark),
        1 => color().prop_map(Change::Recolor),
        3 => [step(), step(), step(), step()].prop_map(Change::Resize),
        1 => Just(Change::RedrawAlike),
    ];
    (0..99usize, change)
}

#[derive(Default)]
pub struct Scene {
    views: Vec<(View, Rc<Drawing>)>,
    next_key: u64,
}

fn drawn(marks: &[Mark]) -> Rc<Drawing> {
    drawing(|canvas| marks.iter().for_each(|mark| mark.draw(canvas)))
}

impl Scene {
    pub fn new(views: Vec<View>) -> Self {
        let mut scene = Self::default();
        views.into_iter().for_each(|view| scene.insert(scene.views.len(), view));
        scene
    }

    fn insert(&mut self, index: usize, view: View) {
        self.next_key += 1;
        let drawing = drawn(&view.marks);
        self.views.insert(index, (View { key: self.next_key, ..view }, drawing));
    }

    pub fn apply(&mut self, (which, change): (usize, Change)) {
        let count = self.views.len();
        let index = which % count;
        let (view, drawing) = &mut self.views[index];
        match change {
            Change::Scroll(by) => return view.scroll += by,
            Change::Lie(by) => return view.lie += by,
            Change::Move(by) => return view.transform = view.transform.then(Transform::translation(by)),
            Change::Place(transform) => return view.transform = transform,
            Change::Fade(alpha) => return view.alpha = alpha,
            Change::Clip(clip) => return view.clip = clip,
            Change::Nest(depth) => return view.depth = depth,
            Change::Reorder(to) => {
                let view = self.views.remove(index);
                return self.views.insert(to % count, view);
            }
            Change::Insert(view) => return self.insert(index, view),
            Change::Remove if count > 1 => return drop(self.views.remove(index)),
            Change::AddMark(mark) => view.marks.insert(which % (view.marks.len() + 1), mark),
            Change::RemoveMark => drop(view.marks.drain(..view.marks.len().min(1))),
            Change::Recolor(color) => view.marks.iter_mut().take(1).for_each(|mark| mark.colors[0] = color),
            Change::Resize([left, top, right, bottom]) => {
                for Mark { rect, .. } in &mut view.marks {
                    *rect = Rect::new(
                        rect.x + left,
                        rect.y + top,
                        rect.width + right - left,
                        rect.height + bottom - top,
                    );
                }
            }
            Change::Remove | Change::RedrawAlike => {}
        }
        *drawing = drawn(&view.marks);
    }

    pub fn list(&self) -> DisplayList {
        let mut steps = Vec::new();
        // For each ancestor: its depth, its content's transform, and how many groups it opened.
        let mut ancestors: Vec<(u8, Transform, usize)> = Vec::new();
        for (view, drawing) in &self.views {
            while let Some((_, _, groups)) = ancestors.pop_if(|(depth, ..)| *depth >= view.depth) {
                steps.extend(vec![Step::Pop; groups]);
            }
            let key = LayerKey(view.key);
            let transform =
                view.transform.then(ancestors.last().map_or(Transform::IDENTITY, |parent| parent.1));
            steps.extend(view.alpha.map(|alpha| Step::PushOpacity { key, alpha }));
            steps.push(Step::Draw { key, drawing: drawing.clone(), transform });
            let scroll = view.scroll + view.lie;
            steps.extend(view.clip.map(|(rect, radius)| Step::PushClip {
                key,
                rect,
                radius,
                transform,
                scroll,
            }));
            let groups = usize::from(view.alpha.is_some()) + usize::from(view.clip.is_some());
            ancestors.push((view.depth, Transform::translation(-view.scroll).then(transform), groups));
        }
        steps.extend(ancestors.iter().flat_map(|&(_, _, groups)| vec![Step::Pop; groups]));
        list(steps)
    }
}
