//! The methods that are the same in every scrolling view. They are macros because `View` is a public trait
//! that each view must implement itself.

/// Hands a view's pan and its touches to its `scroller`, and each release to its `carry_on`.
macro_rules! follow_fingers {
    ($view:ident) => {
        impl $view {
            fn new_scroller() -> Scroller {
                Scroller::new(|window, gesture| super::claim::tell(window, gesture, Self::pan))
            }

            fn pan(&mut self, cx: &mut Context, gesture: &$crate::ui::Gesture) {
                let release = self.scroller.pan(cx, gesture);
                self.carry_on(cx, release);
            }
        }

        impl $crate::ui::Responder for $view {
            fn touches(&mut self, _: &mut Context, _: &$crate::ui::TouchEvent) -> $crate::ui::Response {
                self.scroller.response()
            }
        }
    };
}

/// Inside `impl View`: lets a finger catch moving content without pressing what is under it.
macro_rules! catching_methods {
    () => {
        fn hit_test(&self, probe: &$crate::ui::Probe, point: Point) -> Option<ViewId> {
            self.scroller.hit_test(probe, point)
        }

        fn watch_touch(&mut self, cx: &mut Context, touch: &$crate::ui::Touch) {
            let release = self.scroller.watch_touch(touch);
            self.carry_on(cx, release);
        }

        fn allows_gesture(&self, recognizer: &dyn $crate::ui::Recognizer, _: &$crate::ui::Gesture) -> bool {
            self.scroller.allows_gesture(recognizer)
        }

        fn allows_own_gesture(&self, recognizer: &dyn $crate::ui::Recognizer) -> bool {
            self.scroller.allows_gesture(recognizer)
        }
    };
}

/// Inside `impl View`, for a view that may rest at any offset and shows that with its `indicator`.
macro_rules! free_scrolling_methods {
    () => {
        fn timer(&mut self, cx: &mut Context, _: $crate::ui::TimerId) {
            self.indicator.follow(cx, &self.scroller);
        }

        fn draw_overlay(&self, canvas: &mut $crate::draw::Canvas, look: &$crate::ui::Look) {
            self.indicator.draw(canvas, look, &self.scroller);
        }

        fn scroll_to_show(&mut self, cx: &mut Context, area: $crate::geometry::Rect) {
            self.scroller.jump_to_show(cx, area);
        }
    };
}

pub(super) use {catching_methods, follow_fingers, free_scrolling_methods};
