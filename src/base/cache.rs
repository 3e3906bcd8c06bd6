//! A cache with a limit in bytes.

use std::hash::Hash;
use std::mem;

use rustc_hash::FxHashMap;

/// Keeps what was used lately, in two generations of half the limit each. When the young one is full the
/// old one is dropped, so a hit needs no bookkeeping.
pub(crate) struct Cache<K, V> {
    young: FxHashMap<K, (V, usize)>,
    old: FxHashMap<K, (V, usize)>,
    young_bytes: usize,
    generation_limit: usize,
}

impl<K: Hash + Eq, V: Clone> Cache<K, V> {
    pub fn new(limit_bytes: usize) -> Self {
        Self {
            young: FxHashMap::default(),
            old: FxHashMap::default(),
            young_bytes: 0,
            generation_limit: limit_bytes / 2,
        }
    }

    pub fn get(&mut self, key: &K) -> Option<V> {
        if let Some((value, _)) = self.young.get(key) {
            return Some(value.clone());
        }
        let (key, (value, bytes)) = self.old.remove_entry(key)?;
        self.keep(key, value.clone(), bytes);
        Some(value)
    }

    /// Keeps `value`, which owns `heap_bytes`, unless that is more than half the limit.
    pub fn insert(&mut self, key: K, value: V, heap_bytes: usize) {
        // A hash table may be half empty.
        self.keep(key, value, heap_bytes + 2 * size_of::<(K, V, usize)>());
    }

    pub fn clear(&mut self) {
        self.young.clear();
        self.old.clear();
        self.young_bytes = 0;
    }

    fn keep(&mut self, key: K, value: V, bytes: usize) {
        if bytes > self.generation_limit {
            return;
        }
        if self.young_bytes + bytes > self.generation_limit {
            mem::swap(&mut self.young, &mut self.old);
            self.young.clear();
            self.young_bytes = 0;
        }
        self.young_bytes += bytes;
        self.young.insert(key, (value, bytes));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_is_in_use_survives_a_flood_and_the_rest_stays_within_the_limit() {
        let mut cache = Cache::new(10_000);
        cache.insert(0, 'a', 1000);
        for key in 1..100 {
            cache.insert(key, 'b', 1000);
            assert_eq!(cache.get(&0), Some('a'));
            assert!(cache.young.len() + cache.old.len() <= 10);
        }
    }

    #[test]
    fn a_value_too_large_to_keep_evicts_nothing() {
        let mut cache = Cache::new(10_000);
        cache.insert(0, 'a', 1000);
        cache.insert(1, 'b', 6000);
        assert_eq!((cache.get(&0), cache.get(&1)), (Some('a'), None));
    }
}
