//! The keys that say how a view takes part in dispatch.

use super::Reading;
use super::outline::TemplateId;
use crate::scene::keys::{Schema, Table, shape};
use crate::ui::{Delay, RecognizerOptions};

#[derive(Clone, Debug)]
pub(in crate::scene) struct TouchSpec {
    pub interactive: Option<bool>,
    pub hit_slop: f32,
    pub pass_through: bool,
    pub handles_touches: bool,
    pub multi_touch: Option<bool>,
    pub exclusive_touch: bool,
    pub controller: Option<ControllerSpec>,
    pub next_responder: Option<TemplateId>,
    pub gestures: GestureSpec,
}

#[derive(Clone, Debug)]
pub(in crate::scene) struct ControllerSpec {
    pub id: Option<String>,
    pub handles_touches: bool,
}

/// For every recognizer that the view's `on_` keys attach.
#[derive(Clone, Copy, Debug, Default)]
pub(in crate::scene) struct GestureSpec {
    pub options: RecognizerOptions,
    pub fingers: Option<usize>,
    pub simultaneous: bool,
}

fn flag(table: &Table, key: &'static str, meaning: &'static str) -> bool {
    table.read(key, shape::flag(), meaning).unwrap_or(false)
}

impl Reading<'_, '_> {
    pub(super) fn touch(&self, table: &Table) -> TouchSpec {
        let next = table.allow(
            "next_responder",
            Schema::Text,
            "the id of the view that comes next in the chain, in place of its parent",
        );
        let next = next.map(|field| self.outline.find(field, "id", |_| true));
        let inner =
            |key, meaning| table.reader().keep(table.allow(key, Schema::Table(key), meaning)?.table());
        TouchSpec {
            interactive: table.read(
                "interactive",
                shape::flag(),
                "it and its children can be hit (true, but false for a label, clock, image, gauge, progress bar or sparkline with no `on_` key)",
            ),
            hit_slop: table.read("hit_slop", shape::coordinate(), "grows the touchable area on each side (0)").unwrap_or(0.0),
            pass_through: flag(table, "pass_through", "it is never the hit itself, but its children can be (false)"),
            handles_touches: flag(table, "handles_touches", "touches stop here, and are not forwarded. In format 2 it also keeps a tap from an `on_tap` around it. (false)"),
            multi_touch: table.read("multi_touch", shape::flag(), "it gets more than its first finger (false)"),
            exclusive_touch: flag(table, "exclusive_touch", "it never has a finger while another view has one (false)"),
            controller: inner("controller", "a [responder](#controller) after the view").map(|it| ControllerSpec::read(&it)),
            next_responder: next.filter(|_| !self.outline.is_partial).and_then(|found| table.reader().keep(found)),
            gestures: inner("gestures", "[options](#gestures) for the recognizers of its `on_` keys")
                .map_or_else(GestureSpec::default, |it| GestureSpec::read(&it)),
        }
    }
}

impl ControllerSpec {
    pub(super) fn read(table: &Table) -> Self {
        let prefix = table.reader().id_prefix(table.whole.scope());
        let id = table.read("id", shape::text(), "what the trace calls it (the view's, with `_controller`)");
        let handles_touches = flag(table, "handles_touches", "touches stop at it (false)");
        table.finish("controller key");
        Self { id: id.map(|id| format!("{prefix}{id}")), handles_touches }
    }
}

impl GestureSpec {
    pub(super) fn read(table: &Table) -> Self {
        let mut spec = Self::default();
        let options = &mut spec.options;
        table.update(
            &mut options.cancels_touches,
            "cancels_touches",
            shape::flag(),
            "a gesture takes its touches from their views (true)",
        );
        table.update(
            &mut options.delays_ended,
            "delays_ended",
            shape::flag(),
            "views hear of a lift only once the gesture has failed (true)",
        );
        if flag(table, "delays_began", "views hear of a landing only once the gesture has failed (false)") {
            options.delays_began = Delay::UntilFailure;
        }
        spec.fingers = table.read("fingers", shape::count(1..=10), "how many it needs (1)").map(usize::from);
        spec.simultaneous = flag(table, "simultaneous", "it runs together with any other gesture (false)");
        table.finish("gestures key");
        spec
    }
}
