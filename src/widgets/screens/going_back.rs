//! Which drags a navigation takes.

use super::Navigation;
use crate::geometry::Axis;
use crate::gestures::{Pan, Swipe};
use crate::ui::{Context, Delay, GestureDelegate, Handle, Presence, RecognizerId, Touch, ViewId, Window};
use crate::widgets::scroll::tell;

pub(super) fn add_recognizers(cx: &mut Context) {
    let view = cx.view();
    let action = |window: &mut Window, gesture: &_| tell(window, gesture, Navigation::drag);
    let from_edge = cx.add_recognizer(view, Pan::going_back(), action);
    // A slider jumps to a finger as soon as it hears of one.
    cx.configure_recognizer(from_edge, |options| options.delays_began = Delay::UntilFailure);
    cx.widen_recognizer(from_edge);
    cx.set_gesture_delegate(from_edge, FromEdge(view));
    let catch = cx.add_recognizer(view, Pan::along(Axis::Horizontal).fingers(1..=1), action);
    cx.set_gesture_delegate(catch, Catch(view));
}

fn navigation(window: &Window, view: ViewId) -> Option<&Navigation> {
    window.downcast(view).and_then(|handle: Handle<Navigation>| window.get(handle))
}

struct FromEdge(ViewId);

impl GestureDelegate for FromEdge {
    fn should_receive(&self, window: &Window, touch: &Touch) -> bool {
        let (Some(navigation), Some(frame)) = (navigation(window, self.0), window.screen_frame(self.0))
        else {
            return false;
        };
        // Only a navigation that is well clear of the screen's edge has an edge of its own.
        let width = window.thresholds().edge_width;
        let edge = if frame.x < width { 0.0 } else { frame.x };
        navigation.can_go_back()
            && !navigation.is_sliding()
            && window.presence(self.0) == Presence::Present
            && (touch.position.x - edge).abs() <= width
            && (frame.y - width..=frame.bottom() + width).contains(&touch.position.y)
    }

    fn goes_before(&self, window: &Window, other: RecognizerId) -> bool {
        window.recognizer(other).is_some_and(|(other, _)| {
            other.downcast_ref::<Pan>().is_some_and(|pan| !pan.is_from_edge())
                || other.downcast_ref::<Swipe>().is_some()
        })
    }
}

/// While a screen slides, a finger can take hold of it anywhere.
struct Catch(ViewId);

impl GestureDelegate for Catch {
    fn should_receive(&self, window: &Window, _: &Touch) -> bool {
        navigation(window, self.0).is_some_and(Navigation::is_sliding)
    }

    fn should_begin(&self, window: &Window, _: &crate::ui::Gesture) -> bool {
        navigation(window, self.0).is_some_and(|navigation| !navigation.is_held())
    }
}
