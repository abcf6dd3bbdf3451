//! The elements of a set as a list, where they are few enough.

use super::hull::Hull;
use super::terms::{Entries, Entry, Node, Term};
use super::{Done, LISTED_IF_NEED_BE, Translator};
use crate::bounded::logic::TRUE;
use crate::eval::Arrow;

fn power(base: u64, exponent: u64) -> u64 {
    base.saturating_pow(exponent.min(u64::BITS.into()) as u32)
}

impl Translator {
    /// No fewer than the entries of its list, and `u64::MAX` if there is no telling.
    pub(super) fn size(&mut self, set: Term) -> Done<u64> {
        if let Node::List(entries) = self.node(set) {
            return Ok(entries.len() as u64);
        }
        if let Some(&known) = self.sizes.get(&set) {
            return Ok(known);
        }
        let size = self.size_by_form(set)?.min(self.hull(set)?.size());
        self.sizes.insert(set, size);
        Ok(size)
    }

    fn size_by_form(&mut self, set: Term) -> Done<u64> {
        Ok(match self.node(set).clone() {
            Node::Range(Some(low), Some(high)) => {
                let span = self.difference(high, low)?;
                u64::try_from((self.bounds(span)?.1 + 1).max(0)).unwrap_or(u64::MAX)
            }
            Node::Pow(base) => power(2, self.size(base)?),
            Node::Product(a, b) | Node::Joined(_, a, b) => self.size(a)?.saturating_mul(self.size(b)?),
            Node::Arrow(arrow, from, to) if arrow.functional => {
                power(self.size(to)?.saturating_add(1), self.size(from)?)
            }
            Node::Arrow(_, from, to) => power(2, self.size(from)?.saturating_mul(self.size(to)?)),
            Node::Union(parts) => {
                parts.iter().try_fold(0, |sum: u64, part| Done::Ok(sum.saturating_add(self.size(part.term)?)))?
            }
            Node::Inter(a, b) => self.size(a)?.min(self.size(b)?),
            Node::Minus(source, _) | Node::Mapped(_, source) => self.size(source)?,
            Node::Described(..) => self.members(set, u64::MAX)?.map_or(u64::MAX, |entries| entries.len() as u64),
            _ => u64::MAX,
        })
    }

    /// `None` if that would be more than `limit` entries.
    pub(super) fn members(&mut self, set: Term, limit: u64) -> Done<Option<Entries>> {
        if let Some(entries) = self.as_list(set) {
            return Ok(Some(entries));
        }
        // Only listing a comprehension tells its size.
        let is_described = matches!(self.node(set), Node::Described(..));
        if !is_described && self.size(set)? > limit {
            return Ok(None);
        }
        if !self.lists.contains_key(&set) {
            let list = if is_described { self.list_as_it_is(set)? } else { self.list_in_the_shorter_way(set)? };
            self.lists.insert(set, list.and_then(|list| self.as_list(list)));
        }
        Ok(self.lists[&set].clone().filter(|entries| entries.len() as u64 <= limit))
    }

    fn list_as_it_is(&mut self, set: Term) -> Done<Option<Term>> {
        let entries = self.list_by_form(&self.node(set).clone())?;
        entries.map(|entries| self.list(entries)).transpose()
    }

    fn list_in_the_shorter_way(&mut self, set: Term) -> Done<Option<Term>> {
        let hull = self.hull(set)?;
        // Constants are easier for the solver, so a row is worth some more entries.
        let is_row_better = hull.size() < u64::MAX && hull.size() <= self.size_by_form(set)?.saturating_mul(2);
        if is_row_better { self.row(set, &hull).map(Some) } else { self.list_as_it_is(set) }
    }

    /// The set as a bit for each constant within its hull.
    pub(super) fn row(&mut self, set: Term, hull: &Hull) -> Done<Term> {
        let mut entries = Vec::new();
        for term in self.constants_within(hull) {
            entries.push(Entry { term, is_present: self.contains(set, term)? });
        }
        self.list(entries)
    }

    /// Makes an entry of each of the source's. `change` gives its term, and a further condition for it.
    fn list_each(
        &mut self,
        source: Term,
        mut change: impl FnMut(&mut Self, Term) -> Done<Entry>,
    ) -> Done<Option<Vec<Entry>>> {
        let Some(entries) = self.members(source, LISTED_IF_NEED_BE)? else { return Ok(None) };
        let mut changed = Vec::new();
        for entry in entries.iter() {
            let Entry { term, is_present } = change(self, entry.term)?;
            changed.push(Entry { term, is_present: self.circuit.and(entry.is_present, is_present) });
        }
        Ok(Some(changed))
    }

    /// The entries of the set that the node stands for, from those of its operands.
    pub(super) fn list_by_form(&mut self, node: &Node) -> Done<Option<Vec<Entry>>> {
        match *node {
            Node::Range(Some(low), Some(high)) => {
                let span = self.difference(high, low)?;
                let mut entries = Vec::new();
                for offset in 0..=self.bounds(span)?.1 {
                    entries.push(Entry { term: self.plus(low, offset)?, is_present: self.is_at_least(span, offset)? });
                }
                Ok(Some(entries))
            }
            Node::Inter(a, b) => {
                let [source, test] =
                    if self.as_list(a).is_some() || self.size(a)? <= self.size(b)? { [a, b] } else { [b, a] };
                self.list_each(source, |this, term| Ok(Entry { term, is_present: this.contains(test, term)? }))
            }
            Node::Minus(kept, removed) => {
                self.list_each(kept, |this, term| Ok(Entry { term, is_present: !this.contains(removed, term)? }))
            }
            Node::Mapped(mapping, source) => {
                self.list_each(source, |this, term| this.map_element(mapping, term).map(Entry::always))
            }
            Node::Product(left, right) => self.list_unions(left, |this, key| this.list_maplets(key, right)),
            Node::Joined(join, first, second) => self.list_join(join, first, second),
            Node::Union(ref parts) => {
                self.list_parts(parts, |this, part| this.list_each(part, |_, term| Ok(Entry::always(term))))
            }
            Node::Pow(base) => {
                let Some(elements) = self.members(base, LISTED_IF_NEED_BE)? else { return Ok(None) };
                self.selections(elements.iter().map(|&element| vec![element]).collect()).map(Some)
            }
            Node::Arrow(arrow, from, to) => self.list_arrow(arrow, from, to),
            Node::Described(ref set, ref frame) => self.gather(&set.0, &set.0.plan, frame),
            _ => Ok(None),
        }
    }

    /// `{key} × images`.
    pub(super) fn list_maplets(&mut self, key: Term, images: Term) -> Done<Option<Vec<Entry>>> {
        self.list_each(images, |this, image| Ok(Entry::always(this.pair(key, image))))
    }

    /// All the entries that `expand` gives for the elements of the source.
    pub(super) fn list_unions(
        &mut self,
        source: Term,
        expand: impl FnMut(&mut Self, Term) -> Done<Option<Vec<Entry>>>,
    ) -> Done<Option<Vec<Entry>>> {
        let Some(parts) = self.members(source, LISTED_IF_NEED_BE)? else { return Ok(None) };
        self.list_parts(&parts, expand)
    }

    fn list_parts(
        &mut self,
        parts: &[Entry],
        mut expand: impl FnMut(&mut Self, Term) -> Done<Option<Vec<Entry>>>,
    ) -> Done<Option<Vec<Entry>>> {
        let mut all = Vec::new();
        for part in parts {
            let Some(entries) = expand(self, part.term)? else { return Ok(None) };
            self.effort.spend(entries.len() as u64)?;
            for entry in entries {
                all.push(Entry { is_present: self.circuit.and(part.is_present, entry.is_present), ..entry });
            }
        }
        Ok(Some(all))
    }

    /// Every set with one element or none from each choice. It is present if those elements are.
    fn selections(&mut self, choices: Vec<Vec<Entry>>) -> Done<Vec<Entry>> {
        let mut selections: Vec<Vec<Entry>> = vec![Vec::new()];
        for choice in choices {
            let grown = selections.iter().flat_map(|old| choice.iter().map(move |&new| [&old[..], &[new]].concat()));
            selections.extend(grown.collect::<Vec<_>>());
        }
        let mut sets = Vec::new();
        for selection in selections {
            let is_present = self.circuit.all(selection.iter().map(|entry| entry.is_present).collect());
            let elements = selection.into_iter().map(|entry| Entry { is_present: TRUE, ..entry }).collect();
            sets.push(Entry { term: self.list(elements)?, is_present });
        }
        Ok(sets)
    }

    fn list_arrow(&mut self, arrow: Arrow, from: Term, to: Term) -> Done<Option<Vec<Entry>>> {
        let mut choices = Vec::new();
        // With nothing to relate to, the other side may be of any size.
        if self.size(to)? > 0 {
            let Some(keys) = self.members(from, LISTED_IF_NEED_BE)? else { return Ok(None) };
            for key in keys.iter() {
                let Some(maplets) = self.list_maplets(key.term, to)? else { return Ok(None) };
                if arrow.functional {
                    choices.push(maplets);
                } else {
                    choices.extend(maplets.into_iter().map(|maplet| vec![maplet]));
                }
            }
        }
        let mut relations = self.selections(choices)?;
        for relation in &mut relations {
            relation.is_present = self.is_in_arrow(relation.term, arrow, from, to)?;
        }
        Ok(Some(relations))
    }
}
