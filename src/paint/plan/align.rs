//! Lines the previous frame's layers up with a new list of steps.

use std::{mem, vec};

use rustc_hash::FxHashMap;

use super::{Layer, Role};
use crate::draw::Step;

/// Holds nothing between frames but spare capacity.
#[derive(Default)]
pub(super) struct Aligner {
    old: Vec<Layer>,
    retired: Vec<Layer>,
    /// Where each old layer was and, for a group, where its `Pop` was.
    places: FxHashMap<Role, (usize, usize)>,
    /// For each open group, its index among the new layers and where its `Pop` was.
    open: Vec<(usize, Option<usize>)>,
}

impl Aligner {
    /// Leaves one layer for each step, and returns the old layers that found no place.
    ///
    /// Old layers that are kept stay in their order, and so inside the same kept groups. One that has
    /// changed places is retired, and starts again blank.
    pub fn align(&mut self, layers: &mut Vec<Layer>, steps: &[Step]) -> vec::Drain<'_, Layer> {
        if layers.len() != steps.len()
            || layers.iter().zip(steps).any(|(layer, step)| layer.role != Role::of(step))
        {
            mem::swap(layers, &mut self.old);
            self.note_places();
            self.rebuild(layers, steps);
            self.retired.extend(self.old.drain(..).filter(|layer| !layer.ops.is_empty()));
        }
        self.retired.drain(..)
    }

    fn note_places(&mut self) {
        self.places.clear();
        self.open.clear();
        for (index, layer) in self.old.iter().enumerate() {
            match layer.role {
                Role::Draw(_) => drop(self.places.insert(layer.role, (index, index))),
                Role::Clip(_) | Role::Fade(_) => self.open.push((index, None)),
                Role::Pop => {
                    if let Some((start, _)) = self.open.pop() {
                        self.places.insert(self.old[start].role, (start, index));
                    }
                }
            }
        }
    }

    fn rebuild(&mut self, layers: &mut Vec<Layer>, steps: &[Step]) {
        let mut first_free = 0;
        self.open.clear();
        for step in steps {
            let role = Role::of(step);
            let mut layer = Layer::new(role);
            if role == Role::Pop {
                match self.open.pop() {
                    Some((_, Some(end))) if end >= first_free => first_free = end + 1,
                    // The group now holds layers that used to follow it.
                    Some((start, Some(_))) => {
                        let blank = Layer::new(layers[start].role);
                        self.retired.push(mem::replace(&mut layers[start], blank));
                    }
                    _ => {}
                }
            } else {
                let place = self.places.get(&role).copied().filter(|&(start, _)| start >= first_free);
                if let Some((start, _)) = place {
                    mem::swap(&mut layer, &mut self.old[start]);
                    first_free = start + 1;
                }
                if !matches!(role, Role::Draw(_)) {
                    self.open.push((layers.len(), place.map(|(_, end)| end)));
                }
            }
            layers.push(layer);
        }
    }
}
