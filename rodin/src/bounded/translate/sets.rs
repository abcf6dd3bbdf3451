//! Making sets. An operation on lists gives a list. Any other stays as it is, but for some simplifications.

use super::terms::{Entry, Mapping, Node, Term};
use super::{Done, Halt, LISTED, LISTED_IF_NEED_BE, Translator};
use crate::bounded::logic::{Bit, FALSE, TRUE};
use crate::syntax::{Atom, Type};

impl Translator {
    /// Equal terms become one entry.
    fn tidy(&mut self, mut entries: Vec<Entry>) -> Vec<Entry> {
        entries.retain(|entry| entry.is_present != FALSE);
        entries.sort_unstable();
        let runs = entries.chunk_by(|a, b| a.term == b.term);
        let presences = |run: &[Entry]| run.iter().map(|entry| entry.is_present).collect();
        runs.map(|run| Entry { term: run[0].term, is_present: self.circuit.any(presences(run)) }).collect()
    }

    pub(super) fn list(&mut self, entries: Vec<Entry>) -> Done<Term> {
        self.effort.spend(1 + entries.len() as u64)?;
        let entries = self.tidy(entries);
        let hull = self.hull_of_entries(&entries);
        let is_longer_than_a_row = entries.len() as u64 > hull.size();
        let list = self.term(Node::List(entries.into()));
        if is_longer_than_a_row { self.row(list, &hull) } else { Ok(list) }
    }

    pub(super) fn empty(&mut self) -> Term {
        self.term(Node::List([].into()))
    }

    pub(super) fn singleton(&mut self, element: Term) -> Term {
        self.term(Node::List([Entry::always(element)].into()))
    }

    /// All the values of a type.
    pub(super) fn whole(&mut self, of: &Type) -> Done<Term> {
        let node = match of {
            Type::Bool => Node::Carrier(self.number(1)),
            Type::Int => Node::Range(None, None),
            Type::Carrier(slot) => return self.identifier(*slot),
            Type::Pow(base) => Node::Pow(self.whole(base)?),
            Type::Product(left, right) => Node::Product(self.whole(left)?, self.whole(right)?),
        };
        Ok(self.term(node))
    }

    /// Whether the set is all the values of its type, by its form alone.
    pub(super) fn is_whole(&self, set: Term) -> bool {
        match *self.node(set) {
            Node::Range(None, None) | Node::Carrier(_) | Node::Anything => true,
            Node::Pow(base) => self.is_whole(base),
            Node::Product(left, right) => self.is_whole(left) && self.is_whole(right),
            _ => false,
        }
    }

    pub(super) fn union(&mut self, parts: &[Entry]) -> Done<Term> {
        let mut listed = Vec::new();
        let mut others = Vec::new();
        for part in parts.iter().filter(|part| part.is_present != FALSE) {
            let (entries, destination) = match self.node(part.term).clone() {
                Node::List(elements) => (elements, &mut listed),
                Node::Union(sets) => (sets, &mut others),
                _ => ([Entry::always(part.term)].into(), &mut others),
            };
            for entry in entries.iter() {
                destination.push(Entry { is_present: self.circuit.and(part.is_present, entry.is_present), ..*entry });
            }
        }
        let has_list = !listed.is_empty();
        let known_terms = self.nodes.len();
        let list = self.list(listed)?;
        // Only a new term gets an origin, so that no origin leads back to it.
        if others.is_empty() && list.is_newer_than(known_terms) {
            self.origins.entry(list).or_insert_with(|| parts.into());
        }
        others.extend(has_list.then_some(Entry::always(list)));
        let others = self.tidy(others);
        Ok(match others[..] {
            [] => list,
            [Entry { term, is_present: TRUE }] => term,
            _ => self.term(Node::Union(others.into())),
        })
    }

    /// The set where the condition is true, and else the empty set.
    pub(super) fn when(&mut self, condition: Bit, set: Term) -> Done<Term> {
        self.union(&[Entry { term: set, is_present: condition }])
    }

    /// The set that the node stands for. If the set that its elements come from is a list, so is the result.
    pub(super) fn made_from(&mut self, source: Term, node: Node) -> Done<Term> {
        if self.as_list(source).is_none() {
            return Ok(self.term(node));
        }
        if let Some(&known) = self.results.get(&node) {
            return Ok(known);
        }
        let result = match self.list_by_form(&node)? {
            Some(entries) => self.list(entries)?,
            None => self.term(node.clone()),
        };
        self.results.insert(node, result);
        Ok(result)
    }

    pub(super) fn inter(&mut self, a: Term, b: Term) -> Done<Term> {
        match (self.node(a), self.node(b)) {
            _ if a == b => Ok(a),
            (_, Node::Anything | Node::Range(None, None)) => Ok(a),
            (Node::Anything | Node::Range(None, None), _) => Ok(b),
            (&Node::Product(a_left, a_right), &Node::Product(b_left, b_right)) => {
                let product = Node::Product(self.inter(a_left, b_left)?, self.inter(a_right, b_right)?);
                Ok(self.term(product))
            }
            (Node::List(of_a), Node::List(of_b)) if of_a.len() <= of_b.len() => self.made_from(a, Node::Inter(a, b)),
            (_, Node::List(_)) => self.made_from(b, Node::Inter(b, a)),
            _ => self.made_from(a, Node::Inter(a, b)),
        }
    }

    pub(super) fn minus(&mut self, kept: Term, removed: Term) -> Done<Term> {
        let empty = self.empty();
        match self.node(removed) {
            _ if removed == empty => Ok(kept),
            Node::Anything => Ok(empty),
            _ => self.made_from(kept, Node::Minus(kept, removed)),
        }
    }

    pub(super) fn map_element(&mut self, mapping: Mapping, element: Term) -> Done<Term> {
        let Mapping::Graph(function) = mapping else {
            let (left, right) = self.parts(element)?;
            return Ok(match mapping {
                Mapping::Left => left,
                Mapping::Right => right,
                _ => self.pair(right, left),
            });
        };
        let image = match function {
            Atom::KPrj1Gen => self.parts(element)?.0,
            Atom::KPrj2Gen => self.parts(element)?.1,
            Atom::KSucc => self.plus(element, 1)?,
            Atom::KPred => self.plus(element, -1)?,
            _ => element,
        };
        Ok(self.pair(element, image))
    }

    pub(super) fn mapped(&mut self, mapping: Mapping, source: Term) -> Done<Term> {
        match (mapping, self.node(source).clone()) {
            (Mapping::Swap, Node::Product(left, right)) => Ok(self.term(Node::Product(right, left))),
            (Mapping::Swap, Node::Mapped(Mapping::Swap, original)) => Ok(original),
            (Mapping::Left, Node::Mapped(Mapping::Graph(_), arguments)) => Ok(arguments),
            (Mapping::Left, Node::Product(kept, other)) | (Mapping::Right, Node::Product(other, kept)) => {
                let has_partner = !self.is_empty(other)?;
                self.when(has_partner, kept)
            }
            (Mapping::Left | Mapping::Right | Mapping::Swap, Node::Union(parts)) => {
                let each = parts.iter().map(|part| Ok(Entry { term: self.mapped(mapping, part.term)?, ..*part }));
                let each = each.collect::<Done<Vec<_>>>()?;
                self.union(&each)
            }
            // Removing whole keys from a relation, as an override does, removes them from its domain.
            (Mapping::Left, Node::Minus(relation, removed)) => match self.keys_of_cylinder(removed) {
                Some(keys) => self.mapped(Mapping::Left, relation).and_then(|domain| self.minus(domain, keys)),
                None => Ok(self.term(Node::Mapped(mapping, source))),
            },
            _ => self.made_from(source, Node::Mapped(mapping, source)),
        }
    }

    /// `s`, if the set is all maplets whose left is in `s`.
    pub(super) fn keys_of_cylinder(&self, set: Term) -> Option<Term> {
        let Node::Product(keys, images) = *self.node(set) else { return None };
        matches!(self.node(images), Node::Anything).then_some(keys)
    }

    /// The union of a set of sets.
    pub(super) fn flattened(&mut self, sets: Term) -> Done<Term> {
        match self.members(sets, LISTED)? {
            Some(parts) => self.union(&parts),
            None => Ok(self.term(Node::Flattened(sets))),
        }
    }

    fn members_or_unsupported(&mut self, set: Term) -> Done<super::Entries> {
        self.members(set, LISTED_IF_NEED_BE)?.ok_or(Halt::Unsupported("a set is too large to list"))
    }

    /// The intersection of a set of sets, if that is not empty.
    pub(super) fn common_part(&mut self, sets: Term) -> Done<Term> {
        let parts = self.members_or_unsupported(sets)?;
        let anything = self.term(Node::Anything);
        let mut common = self.union(&parts)?;
        for part in parts.iter() {
            let outside = self.minus(anything, part.term)?;
            let excluded = self.when(part.is_present, outside)?;
            common = self.minus(common, excluded)?;
        }
        Ok(common)
    }

    pub(super) fn card(&mut self, set: Term) -> Done<Term> {
        match self.node(set).clone() {
            Node::Carrier(last) => return self.plus(last, 1),
            Node::Range(Some(low), Some(high)) => {
                let span = self.difference(high, low)?;
                let count = self.plus(span, 1)?;
                return self.clamp(count, 0);
            }
            Node::Product(left, right) if self.size(set)? > 0 && self.size(set)? < u64::MAX => {
                let lefts = self.card(left)?;
                let rights = self.card(right)?;
                return self.multiply(lefts, rights);
            }
            _ => {}
        }
        let mut entries = self.members_or_unsupported(set)?.to_vec();
        // An element counts unless an earlier one equals it. With the constants first, each of them simply counts.
        entries.sort_by_key(|entry| !self.is_constant(entry.term));
        let mut ones = Vec::new();
        for (place, entry) in entries.iter().enumerate() {
            let earlier = if self.is_constant(entry.term) { &[] } else { &entries[..place] };
            let is_repeat = self.is_among(earlier, entry.term)?;
            let counts = self.circuit.and(entry.is_present, !is_repeat);
            ones.push((1, self.of_bit(counts)?));
        }
        self.sum(&ones)
    }

    /// The least or else the greatest integer of a set, if that is not empty.
    pub(super) fn extreme(&mut self, set: Term, is_least: bool) -> Done<Term> {
        if let Node::Range(low, high) = *self.node(set) {
            return (if is_least { low } else { high }).ok_or(Halt::Undefined);
        }
        let mut entries = self.members_or_unsupported(set)?.to_vec();
        if entries.iter().all(|entry| self.is_constant(entry.term)) {
            entries.sort_by_key(|entry| self.as_number(entry.term).map(|n| if is_least { n } else { -n }));
            let cases = self.first_present(&entries);
            return self.merge(&cases);
        }
        let mut best = entries[0];
        for entry in &entries[1..] {
            let [lower, higher] = if is_least { [entry.term, best.term] } else { [best.term, entry.term] };
            let is_better = self.provided(best.is_present, |this| this.is_at_most(lower, higher))?;
            let takes_over = self.circuit.and(entry.is_present, is_better);
            best.term = self.either(takes_over, entry.term, best.term)?;
            best.is_present = self.circuit.or(best.is_present, entry.is_present);
        }
        Ok(best.term)
    }
}
