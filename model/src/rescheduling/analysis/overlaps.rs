//! The sweep that the analyses share.

use std::collections::BTreeSet;

use crate::notation::{Int, order};

/// Calls `found(query, item)` for each pair with `item.start ≤ query.end` and `query.start ≤ item.end`, in
/// O(n log n) plus the number of pairs. A span may end before it starts.
pub(super) fn overlapping<Q, I>(
    queries: impl IntoIterator<Item = ((Int, Int), Q)>,
    items: impl IntoIterator<Item = ((Int, Int), I)>,
    mut found: impl FnMut(&Q, &I),
) {
    let mut queries: Vec<_> = queries.into_iter().collect();
    if queries.is_empty() {
        return;
    }
    let mut items: Vec<_> = items.into_iter().collect();
    order::sort_by_key(&mut queries, |((_, end), _)| *end);
    order::sort_by_key(&mut items, |((start, _), _)| *start);
    let (mut begun, mut next) = (BTreeSet::new(), 0);
    for ((start, end), query) in &queries {
        while let Some(((_, item_end), _)) = items.get(next).filter(|((item_start, _), _)| item_start <= end) {
            begun.insert((*item_end, next));
            next += 1;
        }
        begun.range((*start, 0)..).for_each(|&(_, index)| found(query, &items[index].1));
    }
}

/// The items with equal keys, group by group.
pub(super) fn for_each_group<T, K: Ord>(mut items: Vec<T>, key: impl Fn(&T) -> K, visit: impl FnMut(&[T])) {
    order::sort_by_key(&mut items, &key);
    items.chunk_by(|a, b| key(a) == key(b)).for_each(visit);
}
