//! The sweep that the analyses share.

use std::collections::BTreeSet;

use super::{Message, Outlet};
use crate::notation::{Int, order};

/// Reports what `found(query, item)` gives for each pair with `item.start ≤ query.end` and `query.start ≤ item.end`, in
/// O(n log n) plus the number of pairs. A span may end before it starts.
pub(super) fn overlapping<Q, I>(
    queries: impl IntoIterator<Item = ((Int, Int), Q)>,
    items: impl IntoIterator<Item = ((Int, Int), I)>,
    out: &mut Outlet,
    found: impl Fn(&Q, &I) -> Option<Message>,
) {
    overlaps_of_each(queries, items, out, |query, items, out| {
        items.filter_map(|item| found(query, item)).for_each(|message| out.push(message));
    });
}

/// The same sweep, with all the items of one query at a time.
pub(super) fn overlaps_of_each<Q, I>(
    queries: impl IntoIterator<Item = ((Int, Int), Q)>,
    items: impl IntoIterator<Item = ((Int, Int), I)>,
    out: &mut Outlet,
    found: impl Fn(&Q, &mut dyn Iterator<Item = &I>, &mut Outlet),
) {
    let mut queries: Vec<_> = queries.into_iter().collect();
    if queries.is_empty() {
        return;
    }
    let mut items: Vec<_> = items.into_iter().collect();
    order::sort_by_key(&mut queries, |((_, end), _)| *end);
    order::sort_by_key(&mut items, |((start, _), _)| *start);
    let mut begun = BTreeSet::new();
    let mut next = 0;
    for ((start, end), query) in &queries {
        if out.flow().is_break() {
            return;
        }
        while let Some(((_, item_end), _)) = items.get(next).filter(|((item_start, _), _)| item_start <= end) {
            begun.insert((*item_end, next));
            next += 1;
        }
        found(query, &mut begun.range((*start, 0)..).map(|&(_, index)| &items[index].1), out);
    }
}

/// The items with equal keys, group by group.
pub(super) fn for_each_group<T, K: Ord>(mut items: Vec<T>, key: impl Fn(&T) -> K, visit: impl FnMut(&[T])) {
    order::sort_by_key(&mut items, &key);
    items.chunk_by(|a, b| key(a) == key(b)).for_each(visit);
}
