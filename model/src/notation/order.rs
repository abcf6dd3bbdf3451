//! A stable sort that is compiled once.
//!
//! The standard library's sort is large, and is compiled again for each type and each closure. The model has some eighty
//! types of sets and maps, nearly all of which hold a few elements. So a short list is sorted by insertion, and a long one
//! by having the standard library sort its positions, through a comparison whose type is erased.

use std::cmp::Ordering;

/// The longest list that is sorted by insertion.
const SHORT: usize = 20;

/// As [`slice::sort_by`].
#[inline(never)]
pub(crate) fn sort_by<T>(items: &mut [T], compare: impl Fn(&T, &T) -> Ordering) {
    if items.len() > SHORT {
        let swaps = swaps_that_sort(items.len(), &|a, b| compare(&items[a], &items[b]));
        swaps.into_iter().enumerate().for_each(|(place, other)| items.swap(place, other));
        return;
    }
    for next in 1..items.len() {
        let mut place = next;
        while place > 0 && compare(&items[place], &items[place - 1]).is_lt() {
            items.swap(place, place - 1);
            place -= 1;
        }
    }
}

/// As [`slice::sort_by_key`].
pub fn sort_by_key<T, K: Ord>(items: &mut [T], key: impl Fn(&T) -> K) {
    sort_by(items, |a, b| key(a).cmp(&key(b)));
}

/// As [`slice::sort`].
pub fn sort<T: Ord>(items: &mut [T]) {
    sort_by(items, T::cmp);
}

/// For each place in turn, the place to swap it with.
#[inline(never)]
fn swaps_that_sort(length: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    let mut wanted: Vec<usize> = (0..length).collect();
    wanted.sort_by(|&a, &b| compare(a, b));

    // Items go by the place that they had at first.
    let mut item_at: Vec<usize> = (0..length).collect();
    let mut place_of = item_at.clone();
    let mut swaps = Vec::with_capacity(length);
    for (place, item) in wanted.into_iter().enumerate() {
        let other = place_of[item];
        let displaced = item_at[place];
        item_at[other] = displaced;
        place_of[displaced] = other;
        swaps.push(other);
    }
    swaps
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn short_and_long_lists_are_sorted_as_the_standard_library_does_with_ties_in_their_order() {
        for length in 0..3 * SHORT {
            for stride in 1..13 {
                let mut ours: Vec<(usize, usize)> = (0..length).map(|place| (place * stride % 13, place)).collect();
                let mut theirs = ours.clone();
                sort_by_key(&mut ours, |item| item.0);
                theirs.sort_by_key(|item| item.0);
                assert_eq!(ours, theirs);
            }
        }
    }
}
