//! Gauges that lie one inside another share a centre, and keep clear of each other at any size.

use super::ring::Ring;
use super::{Gauge, GaugeFace};
use crate::geometry::{Point, Rect};
use crate::ui::{Context, ViewId};

/// Each gauge looks at all its siblings, so among more than this none does.
const MOST_SIBLINGS: usize = 32;
/// How much of the way to its neighbour a ring may fill.
const FILL: f32 = 0.84;
/// Rings that are closer than this, in points, are meant to lie on top of each other.
const LEAST_PITCH: f32 = 3.0;

/// Where a gauge's ring goes among others.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Nest {
    pub center: Point,
    pub diameter: f32,
    pub usual_thickness: f32,
}

struct Member {
    view: ViewId,
    /// Inside its padding, in the parent.
    room: Rect,
    face: GaugeFace,
}

impl Member {
    fn side(&self) -> f32 {
        self.room.width.min(self.room.height)
    }

    fn ring(&self) -> Ring {
        super::fitted_ring(self.room, self.face)
    }
}

impl Gauge {
    /// Settles this gauge and those around and inside it, since one that comes later does not lay them out.
    pub(super) fn nest(&mut self, cx: &mut Context) {
        let members = self.members(cx);
        let Some(outermost) = members.first() else { return };
        let pairs = || members.windows(2).map(|pair| (&pair[0], (pair[0].side() - pair[1].side()) / 2.0));
        let apart = || pairs().filter(|&(_, pitch)| pitch >= LEAST_PITCH);
        let is_needed = apart().any(|(outer, pitch)| outer.ring().thickness > pitch)
            || (members.len() > 1 && members.iter().any(|it| it.face != GaugeFace::default()));
        let deepest = members.iter().map(|it| it.face).max_by(|a, b| a.depth().total_cmp(&b.depth()));
        let shared = GaugeFace { thickness: None, ..deepest.unwrap_or_default() };
        let outer = super::fitted_ring(outermost.room, shared);
        let usual_thickness =
            apart().map(|(_, pitch)| (pitch * FILL).floor()).fold(outer.thickness, f32::min);
        for member in &members {
            let center = outer.center - (cx.frame(member.view).origin() - Point::ZERO);
            let diameter = outer.diameter - (outermost.side() - member.side());
            let nest = is_needed.then_some(Nest { center, diameter, usual_thickness });
            if member.view == cx.view() {
                if std::mem::replace(&mut self.nest, nest) != nest {
                    cx.redraw();
                }
            } else if let Some(other) = cx.downcast::<Self>(member.view)
                && cx.get(other).is_some_and(|other| other.nest != nest)
            {
                cx.update(other, |other, _| other.nest = nest);
            }
        }
    }

    /// The gauges about the same middle as this one, from the outside in.
    fn members(&self, cx: &Context) -> Vec<Member> {
        let member = |view: ViewId, face| {
            let (frame, [top, right, bottom, left]) = (cx.frame(view), cx.layout(view).padding);
            let room = Rect::new(
                frame.x + left,
                frame.y + top,
                frame.width - left - right,
                frame.height - top - bottom,
            );
            Member { view, room, face }
        };
        let mut members = vec![member(cx.view(), self.face)];
        let (middle, siblings) = (members[0].room.center(), cx.parent(cx.view()).map(|it| cx.children(it)));
        for &view in siblings.filter(|it| it.len() <= MOST_SIBLINGS).unwrap_or_default() {
            let other = cx.downcast::<Self>(view).and_then(|it| cx.get(it)).map(|it| member(view, it.face));
            let is_around = |it: &Member| !it.room.is_empty() && it.room.center().distance(middle) <= 1.5;
            if let Some(other) = other.filter(|it| view != cx.view() && !cx.is_hidden(view) && is_around(it))
            {
                members.insert(members.partition_point(|it| it.side() >= other.side()), other);
            }
        }
        members
    }
}
