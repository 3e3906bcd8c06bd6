//! Whether a page, a screen or a sheet is there, as the view that holds it says.

use crate::ui::tree::Flags;
use crate::ui::{ViewId, Window};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Presence {
    Absent,
    /// A finger uncovers it, and may yet cover it again.
    Glimpsed,
    Arriving,
    Present,
    /// A finger drags it away, and may yet bring it back.
    Slipping,
    Leaving,
}

/// Where a view will be once everything has stopped moving, unless a finger that is down decides otherwise.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Outlook {
    InSight,
    OutOfSight,
}

impl Presence {
    pub fn outlook(self) -> Outlook {
        match self {
            Self::Arriving | Self::Present | Self::Slipping => Outlook::InSight,
            Self::Absent | Self::Glimpsed | Self::Leaving => Outlook::OutOfSight,
        }
    }

    /// That of a view that is inside another.
    fn within(self, outer: Self) -> Self {
        use Presence::*;
        let order = [Absent, Leaving, Glimpsed, Slipping, Arriving];
        order.into_iter().find(|&weakest| weakest == self || weakest == outer).unwrap_or(Present)
    }
}

impl Window {
    /// Says that a view sets the presence of each child, which is absent until then.
    pub(crate) fn set_holds_screens(&mut self, view: ViewId) {
        if let Some(node) = self.tree.get_mut(view) {
            node.flags.insert(Flags::HOLDS_SCREENS);
        }
    }

    pub(crate) fn set_presence(&mut self, view: ViewId, presence: Presence) {
        if let Some(node) = self.tree.get_mut(view).filter(|node| node.presence != presence) {
            node.presence = presence;
            self.presence_changed();
        }
    }

    /// With that of all the views that it is in. One that is hidden or removed is absent.
    pub(crate) fn presence(&self, view: ViewId) -> Presence {
        let start = if self.contains(view) { Presence::Present } else { Presence::Absent };
        self.tree.lineage(view).fold(start, |inner, (_, node)| {
            inner.within(if node.flags.contains(Flags::HIDDEN) { Presence::Absent } else { node.presence })
        })
    }
}
