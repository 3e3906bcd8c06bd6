//! Ties a control and a shared value to each other.

use super::{Handle, Shared, View, Window};
use crate::base::value::Value;

/// A type that a control's [`Value`] can be read as, for [`Window::bind`].
pub trait FromValue: Sized {
    /// None if the value means nothing as this type.
    fn from_value(value: &Value) -> Option<Self>;
}

impl FromValue for Value {
    fn from_value(value: &Value) -> Option<Self> {
        Some(value.clone())
    }
}

impl FromValue for bool {
    fn from_value(value: &Value) -> Option<Self> {
        Some(value.is_on())
    }
}

impl FromValue for String {
    fn from_value(value: &Value) -> Option<Self> {
        Some(value.to_string())
    }
}

impl FromValue for f64 {
    fn from_value(value: &Value) -> Option<Self> {
        value.as_number()
    }
}

impl FromValue for f32 {
    fn from_value(value: &Value) -> Option<Self> {
        Some(value.as_number()? as Self)
    }
}

macro_rules! whole_numbers {
    ($($type:ty)*) => {$(
        /// The nearest whole number that the type can hold.
        impl FromValue for $type {
            fn from_value(value: &Value) -> Option<Self> {
                Some(value.as_number()?.round() as Self)
            }
        }
    )*};
}

whole_numbers!(i8 i16 i32 i64 u8 u16 u32 u64 usize);

/// # Binding
impl Window {
    /// Keeps a control and a value the same, whichever changes.
    ///
    /// `show` is the control's setter, as in `window.bind(slider, level, Slider::set_value)`. It is not called for
    /// the control's own changes, so a caret or a knob stays where the person has it.
    pub fn bind<V: View, T: FromValue + Clone + Default + 'static>(
        &mut self,
        control: Handle<V>,
        shared: Shared<T>,
        mut show: impl FnMut(&mut V, T) + 'static,
    ) {
        let follower =
            self.add_view_follower(control, shared, move |view, _, value| show(view, value.clone()));
        self.on_change(control, move |window, value| {
            if let Some(value) = T::from_value(value) {
                shared.set(window, value);
                shared.mark_seen(window, &follower);
            }
        });
    }
}
