//! Stable sorting, compiled once. The standard sort is compiled again for each caller, and is large.

use std::cmp::Ordering;

/// The positions 0, …, length − 1 in the order of their items.
fn order(length: usize, compare: &mut dyn FnMut(usize, usize) -> Ordering) -> Vec<usize> {
    let mut positions: Vec<usize> = (0..length).collect();
    positions.sort_by(|&a, &b| compare(a, b));
    positions
}

/// Brings the item at `order[n]` to position n, one cycle at a time.
fn permute<T>(items: &mut [T], mut order: Vec<usize>) {
    for start in 0..items.len() {
        let mut here = start;
        while order[here] != start {
            let from = std::mem::replace(&mut order[here], here);
            items.swap(here, from);
            here = from;
        }
        order[here] = here;
    }
}

pub trait Arrange<T> {
    fn arrange_with(&mut self, compare: impl FnMut(&T, &T) -> Ordering);

    /// Each key is computed once.
    fn arrange_by<K: Ord>(&mut self, key: impl FnMut(&T) -> K);
}

impl<T> Arrange<T> for [T] {
    fn arrange_with(&mut self, mut compare: impl FnMut(&T, &T) -> Ordering) {
        let order = order(self.len(), &mut |a, b| compare(&self[a], &self[b]));
        permute(self, order);
    }

    fn arrange_by<K: Ord>(&mut self, key: impl FnMut(&T) -> K) {
        let keys: Vec<K> = self.iter().map(key).collect();
        permute(self, order(keys.len(), &mut |a, b| keys[a].cmp(&keys[b])));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn agrees_with_the_standard_sort() {
        for length in 0..40 {
            let mut items: Vec<(usize, usize)> = (0..length).map(|n| (n * n * 7 % 11, length - n)).collect();
            let mut expected = items.clone();
            expected.sort_by_key(|item| item.0);
            items.arrange_by(|item| item.0);
            assert_eq!(items, expected);
        }
    }
}
