//! A hit-test in words.

use std::fmt::Write;

use super::{Outcome, Visit};
use crate::geometry::Point;
use crate::ui::Window;

/// # Explaining a touch
impl Window {
    /// Says, for a person to read, which views a touch at this point of the screen passes over and why,
    /// which recognizers join it, and which responders it is offered to.
    pub fn explain(&mut self, point: impl Into<Point>) -> String {
        self.lay_out();
        let point = point.into();
        let (hit, visits) = self.hit_test_logged(point);
        let mut text = format!("Hit-test at {},{}, front to back:\n", point.x, point.y);
        let label = |visit: &Visit| {
            format!("{}{}", "  ".repeat(self.tree.lineage(visit.view).count()), self.name(visit.view))
        };
        let width = visits.iter().map(|visit| label(visit).chars().count().min(48)).max().unwrap_or(0);
        for visit in &visits {
            let _ = writeln!(text, "{:width$}  {}", label(visit), self.describe_visit(visit));
        }
        let disabled = if self.is_enabled(hit) { "" } else { " (disabled: it absorbs the touch)" };
        let _ = writeln!(text, "\nHit: {}{disabled}", self.name(hit));

        let recognizers: Vec<String> = self.candidates(hit).map(|id| self.describe_recognizer(id)).collect();
        let recognizers = if recognizers.is_empty() { "none".into() } else { recognizers.join(", ") };
        let chain: Vec<_> = self.responder_chain(hit).into_iter().map(|id| self.responder_name(id)).collect();
        let _ = writeln!(text, "Recognizers: {recognizers}\nResponder chain: {}", chain.join(" -> "));
        text
    }

    pub(in crate::ui) fn describe_visit(&self, visit: &Visit) -> String {
        match visit.outcome {
            Outcome::Hit => "hit".into(),
            Outcome::Descended => "contains the point".into(),
            Outcome::Hidden => "hidden".into(),
            Outcome::Transparent => format!("transparent: alpha {} is below 0.01", self.alpha(visit.view)),
            Outcome::NotInteractive => "not interactive".into(),
            Outcome::Flattened => "scaled to nothing".into(),
            Outcome::Outside => "the point is outside it".into(),
            Outcome::Overhang(child) => {
                format!("the point is outside it, so the overhang of {} cannot be hit", self.name(child))
            }
            Outcome::PassThrough => "pass_through, and no child was hit".into(),
            Outcome::Declined => "its own hit_test or point_inside declined".into(),
        }
    }

    /// Whether a person might have expected this view to get the touch.
    pub(in crate::ui) fn is_near_miss(&self, visit: &Visit) -> bool {
        match visit.outcome {
            Outcome::Hit | Outcome::Descended | Outcome::Outside | Outcome::Flattened => false,
            Outcome::Overhang(_) | Outcome::PassThrough | Outcome::Declined => true,
            Outcome::Hidden | Outcome::Transparent | Outcome::NotInteractive => {
                visit.point.is_some_and(|point| self.bounds(visit.view).contains(point))
            }
        }
    }
}
