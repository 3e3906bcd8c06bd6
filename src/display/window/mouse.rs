//! Makes one finger of the mouse, or two that mirror each other.

use smallvec::SmallVec;

use crate::display::PointerContact;
use crate::geometry::{Point, Vector};
use crate::hid::Phase;

/// How far from the pointer each finger of a pinch lands, which leaves room to pinch inwards too.
const PINCH_REACH: Vector = Vector::new(40.0, 0.0);

pub(super) type Contacts = SmallVec<[PointerContact; 2]>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Grip {
    OneFinger,
    Pinch,
}

/// Positions are in pixels of the upright picture.
#[derive(Debug, Default)]
pub(super) struct Mouse {
    position: Point,
    /// The grip, and where it began.
    pressed: Option<(Grip, Point)>,
}

impl Mouse {
    pub fn press(&mut self, grip: Grip) -> Contacts {
        if self.pressed.is_some() {
            return Contacts::new();
        }
        self.pressed = Some((grip, self.position));
        self.contacts(Phase::Began)
    }

    pub fn move_to(&mut self, position: Point) -> Contacts {
        if std::mem::replace(&mut self.position, position) == position {
            return Contacts::new();
        }
        self.contacts(Phase::Moved)
    }

    pub fn release(&mut self, ending: Phase) -> Contacts {
        let contacts = self.contacts(ending);
        self.pressed = None;
        contacts
    }

    fn contacts(&self, phase: Phase) -> Contacts {
        let contact = |slot, position| PointerContact { slot, phase, position };
        match self.pressed {
            None => Contacts::new(),
            Some((Grip::OneFinger, _)) => Contacts::from_iter([contact(0, self.position)]),
            Some((Grip::Pinch, center)) => {
                let spread = (self.position - center) + PINCH_REACH;
                Contacts::from([contact(0, center + spread), contact(1, center - spread)])
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn seen(contacts: &Contacts) -> Vec<(Phase, f32, f32)> {
        contacts.iter().map(|contact| (contact.phase, contact.position.x, contact.position.y)).collect()
    }

    #[test]
    fn a_pointer_is_a_finger_only_while_a_button_is_down_and_ends_once() {
        let mut mouse = Mouse::default();
        assert_eq!(seen(&mouse.move_to((5, 6).into())), []);
        assert_eq!(seen(&mouse.press(Grip::OneFinger)), [(Phase::Began, 5.0, 6.0)]);
        assert_eq!(seen(&mouse.press(Grip::Pinch)), []);
        assert_eq!(seen(&mouse.release(Phase::Cancelled)), [(Phase::Cancelled, 5.0, 6.0)]);
        assert_eq!(seen(&mouse.release(Phase::Ended)), []);
    }

    #[test]
    fn a_pinch_is_mirrored_about_where_it_began() {
        let mut mouse = Mouse::default();
        mouse.move_to((200, 100).into());
        assert_eq!(
            seen(&mouse.press(Grip::Pinch)),
            [(Phase::Began, 240.0, 100.0), (Phase::Began, 160.0, 100.0)]
        );
        let spread = mouse.move_to((240, 110).into());
        assert_eq!(seen(&spread), [(Phase::Moved, 280.0, 110.0), (Phase::Moved, 120.0, 90.0)]);
    }
}
