use std::any::Any;

use super::Window;

/// # Shared state
impl Window {
    /// This window's one value of type `T`, made on first use: the place for what must outlive any view.
    pub fn state<T: Default + 'static>(&mut self) -> &mut T {
        let index = self.states.iter().position(|state| state.is::<T>()).unwrap_or_else(|| {
            self.states.push(Box::<T>::default());
            self.states.len() - 1
        });
        <dyn Any>::downcast_mut(&mut *self.states[index]).expect("it was found by its type")
    }

    /// The same, if it has been made.
    pub(crate) fn existing_state<T: 'static>(&self) -> Option<&T> {
        self.states.iter().find_map(|state| state.downcast_ref())
    }
}
