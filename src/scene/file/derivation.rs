//! The order in which values with an `expr` are computed, so that none sees another half changed.

use rustc_hash::FxHashMap;

use super::names::prefixes;
use super::values::ValueSpec;
use crate::scene::keys::{Mistake, Place, Reader};

const MOST_NAMED_IN_A_CYCLE: usize = 12;

#[derive(Clone, Copy, PartialEq)]
enum Progress {
    Unseen,
    Open,
    Done,
}

/// The indices of those values, each after all that it reads. `places` are where their `expr` keys are.
pub(super) fn order(values: &[ValueSpec], places: &[Option<Place>], reader: &Reader) -> Vec<usize> {
    let indices: FxHashMap<&str, usize> = values.iter().map(|value| &*value.name).zip(0..).collect();
    let inputs = |index: usize| -> Vec<usize> {
        let paths = values[index].expr.iter().flat_map(|formula| formula.names());
        let declared = paths.filter_map(|path| prefixes(path).find_map(|name| indices.get(name).copied()));
        declared.filter(|&input| values[input].expr.is_some()).collect()
    };
    let (mut progress, mut order) = (vec![Progress::Unseen; values.len()], Vec::new());
    for start in (0..values.len()).filter(|&index| values[index].expr.is_some()) {
        let mut path = Vec::from_iter((progress[start] == Progress::Unseen).then(|| (start, inputs(start))));
        while let Some((index, unvisited)) = path.last_mut() {
            progress[*index] = Progress::Open;
            match unvisited.pop() {
                None => {
                    progress[*index] = Progress::Done;
                    order.push(*index);
                    path.pop();
                }
                Some(input) if progress[input] == Progress::Unseen => path.push((input, inputs(input))),
                Some(input) if progress[input] == Progress::Open && !reader.has_had_enough() => {
                    let members = path.iter().map(|&(index, _)| index).skip_while(|&index| index != input);
                    let names: Vec<&str> = members
                        .take(MOST_NAMED_IN_A_CYCLE)
                        .chain([input])
                        .map(|index| &*values[index].name)
                        .collect();
                    let cause = format!("cycle of values: {}", names.join(" reads "));
                    places[input].iter().for_each(|place| reader.note(Mistake::new(place.clone(), &cause)));
                }
                Some(_) => {}
            }
        }
    }
    order
}
