//! The operators on relations. Most come down to the set of what a relation relates one key to.

use super::terms::{Entry, Join, Mapping, Node, Term};
use super::{Done, Halt, LISTED, LISTED_IF_NEED_BE, Translator};
use crate::bounded::logic::{Bit, FALSE, TRUE};

impl Translator {
    /// All maplets whose left is in `keys`.
    pub(super) fn cylinder(&mut self, keys: Term) -> Term {
        let anything = self.term(Node::Anything);
        self.term(Node::Product(keys, anything))
    }

    /// `relation[{key}]`.
    pub(super) fn images(&mut self, relation: Term, key: Term) -> Done<Term> {
        self.step()?;
        if let Some(&known) = self.images.get(&(relation, key)) {
            return Ok(known);
        }
        let images = match self.images_by_form(relation, key)? {
            Some(images) => images,
            None => {
                let keys = self.singleton(key);
                self.image_of_restriction(relation, keys)?
            }
        };
        self.images.insert((relation, key), images);
        Ok(images)
    }

    fn image_of_restriction(&mut self, relation: Term, keys: Term) -> Done<Term> {
        let cylinder = self.cylinder(keys);
        let restricted = self.inter(relation, cylinder)?;
        self.mapped(Mapping::Right, restricted)
    }

    fn images_among(&mut self, maplets: &[Entry], key: Term) -> Done<Term> {
        self.effort.spend(maplets.len() as u64 / 8)?;
        let mut images = Vec::new();
        for maplet in maplets {
            let (left, image) = self.parts(maplet.term)?;
            let is_key = self.are_equal(left, key)?;
            if is_key != FALSE {
                images.push(Entry { term: image, is_present: self.circuit.and(maplet.is_present, is_key) });
            }
        }
        self.list(images)
    }

    fn images_by_form(&mut self, relation: Term, key: Term) -> Done<Option<Term>> {
        let images = match self.node(relation).clone() {
            Node::Anything => relation,
            Node::Product(keys, images) => {
                let is_key = self.contains(keys, key)?;
                self.when(is_key, images)?
            }
            Node::Union(parts) => {
                let each = parts.iter().map(|part| Ok(Entry { term: self.images(part.term, key)?, ..*part }));
                let each = each.collect::<Done<Vec<_>>>()?;
                self.union(&each)?
            }
            Node::Inter(a, b) => {
                let [of_a, of_b] = [self.images(a, key)?, self.images(b, key)?];
                self.inter(of_a, of_b)?
            }
            Node::Minus(kept, removed) => {
                let images = self.images(kept, key)?;
                match self.keys_of_cylinder(removed) {
                    Some(keys) => self.contains(keys, key).and_then(|is_removed| self.when(!is_removed, images))?,
                    None => self.images(removed, key).and_then(|removed| self.minus(images, removed))?,
                }
            }
            Node::Mapped(graph @ Mapping::Graph(_), arguments) => {
                let maplet = self.map_element(graph, key)?;
                let (_, term) = self.parts(maplet)?;
                let is_present = self.contains(arguments, key)?;
                self.list(vec![Entry { term, is_present }])?
            }
            Node::Joined(Join::Composition, first, second) => {
                let between = self.images(first, key)?;
                self.image(second, between)?
            }
            Node::Joined(join, first, second) => {
                let (of_first, of_second) = if join == Join::Direct { (key, key) } else { self.parts(key)? };
                let product = Node::Product(self.images(first, of_first)?, self.images(second, of_second)?);
                self.term(product)
            }
            Node::Described(set, frame) if set.0.is_of_maplets() => {
                let Some(maplets) = self.gather(&set.0, &set.0.by_key, &frame.with(set.0.key, key))? else {
                    return Ok(None);
                };
                self.images_among(&maplets, key)?
            }
            _ => match self.members(relation, LISTED_IF_NEED_BE)? {
                Some(maplets) => self.images_among(&maplets, key)?,
                None => return Ok(None),
            },
        };
        Ok(Some(images))
    }

    /// `relation[keys]`.
    pub(super) fn image(&mut self, relation: Term, keys: Term) -> Done<Term> {
        let by_keys = if self.as_list(relation).is_some() { None } else { self.members(keys, LISTED)? };
        let Some(keys) = by_keys else { return self.image_of_restriction(relation, keys) };
        let each = keys.iter().map(|key| Ok(Entry { term: self.images(relation, key.term)?, ..*key }));
        let each = each.collect::<Done<Vec<_>>>()?;
        self.union(&each)
    }

    /// `function(argument)`, and whether there is exactly one image.
    pub(super) fn apply(&mut self, function: Term, argument: Term) -> Done<(Term, Bit)> {
        self.note_landmark(argument);
        let images = self.images(function, argument)?;
        let listed = self.members(images, LISTED)?;
        let listed = listed.ok_or(Halt::Unsupported("a relation is applied that cannot be listed"))?;
        let has_image = !self.is_empty(images)?;
        if self.has_different_constant_keys(function) {
            return Ok((self.merge(&listed)?, has_image));
        }
        let cases = self.first_present(&listed);
        let is_unique = self.has_at_most_one(&listed)?;
        Ok((self.merge(&cases)?, self.circuit.and(has_image, is_unique)))
    }

    /// Whether the relation is a list in which no key can occur twice.
    pub(super) fn has_different_constant_keys(&self, relation: Term) -> bool {
        let Node::List(maplets) = self.node(relation) else { return false };
        let constant_key =
            |maplet: &Entry| self.parts(maplet.term).ok().map(|(key, _)| key).filter(|&key| self.is_constant(key));
        let Some(mut keys) = maplets.iter().map(constant_key).collect::<Option<Vec<Term>>>() else { return false };
        keys.sort_unstable();
        keys.windows(2).all(|pair| pair[0] != pair[1])
    }

    /// Whether the entries that are present all have one value.
    pub(super) fn has_at_most_one(&mut self, entries: &[Entry]) -> Done<Bit> {
        if entries.len() <= 1 {
            return Ok(TRUE);
        }
        if entries.iter().all(|entry| self.is_constant(entry.term)) {
            let presences: Vec<Bit> = entries.iter().map(|entry| entry.is_present).collect();
            return Ok(!self.circuit.more_than(1, &presences));
        }
        self.every(0..entries.len(), |this, place| {
            let Entry { term, is_present } = entries[place];
            this.every(&entries[..place], |this, earlier| {
                let are_both_present = this.circuit.and(is_present, earlier.is_present);
                this.provided(are_both_present, |this| this.are_equal(term, earlier.term))
            })
        })
    }

    pub(super) fn overridden(&mut self, older: Term, newer: Term) -> Done<Term> {
        let keys = self.mapped(Mapping::Left, newer)?;
        let replaced = self.cylinder(keys);
        let kept = self.minus(older, replaced)?;
        self.union(&[Entry::always(kept), Entry::always(newer)])
    }

    pub(super) fn joined(&mut self, join: Join, first: Term, second: Term) -> Done<Term> {
        self.made_from(first, Node::Joined(join, first, second))
    }

    /// The maplet that a join makes of one from each relation, where those fit together.
    pub(super) fn join_maplets(&mut self, join: Join, first: Term, second: Term) -> Done<Term> {
        let (first_key, first_image) = self.parts(first)?;
        let (second_key, second_image) = self.parts(second)?;
        let key = if join == Join::Parallel { self.pair(first_key, second_key) } else { first_key };
        let image = if join == Join::Composition { second_image } else { self.pair(first_image, second_image) };
        Ok(self.pair(key, image))
    }

    pub(super) fn list_join(&mut self, join: Join, first: Term, second: Term) -> Done<Option<Vec<Entry>>> {
        self.list_unions(first, |this, maplet| {
            let (key, image) = this.parts(maplet)?;
            let partners = match join {
                Join::Parallel => this.members(second, LISTED)?.map(|maplets| maplets.to_vec()),
                Join::Composition | Join::Direct => {
                    let link = if join == Join::Direct { key } else { image };
                    let images = this.images(second, link)?;
                    this.list_maplets(link, images)?
                }
            };
            let join_with =
                |partner: Entry| Ok(Entry { term: this.join_maplets(join, maplet, partner.term)?, ..partner });
            partners.map(|partners| partners.into_iter().map(join_with).collect()).transpose()
        })
    }
}
