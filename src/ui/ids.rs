//! Weak references. One that outlives its object refers to nothing, and using it does nothing.

use std::fmt;
use std::marker::PhantomData;

slotmap::new_key_type! {
    pub(super) struct ViewKey;
    pub(super) struct ControllerKey;
    pub(super) struct RecognizerKey;
}

/// Refers to a view of any type.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ViewId(pub(super) ViewKey);

/// Refers to a view of type `V`. It can be used wherever a [`ViewId`] can.
pub struct Handle<V>(ViewId, PhantomData<fn() -> V>);

impl<V> Handle<V> {
    pub(super) fn new(id: ViewId) -> Self {
        Self(id, PhantomData)
    }

    /// The same view, without its type.
    pub fn id(self) -> ViewId {
        self.0
    }
}

impl<V> Clone for Handle<V> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<V> Copy for Handle<V> {}

impl<V> fmt::Debug for Handle<V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl<V> From<Handle<V>> for ViewId {
    fn from(handle: Handle<V>) -> Self {
        handle.0
    }
}

/// Refers to a view, a controller, the application or its delegate.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ResponderId(pub(super) Link);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Link {
    View(ViewId),
    Controller(ControllerKey),
}

impl From<ViewId> for ResponderId {
    fn from(view: ViewId) -> Self {
        Self(Link::View(view))
    }
}

impl<V> From<Handle<V>> for ResponderId {
    fn from(handle: Handle<V>) -> Self {
        handle.0.into()
    }
}

/// Refers to a gesture recognizer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct RecognizerId(pub(super) RecognizerKey);

/// Refers to a timer that has not fired yet.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct TimerId {
    pub(super) due: crate::base::time::Timestamp,
    pub(super) serial: u64,
}
