//! Membership in a space of relations or functions.

use super::terms::{Entry, Mapping, Node, Term};
use super::{Done, LISTED, Question, Translator};
use crate::bounded::logic::{Bit, TRUE};
use crate::eval::Arrow;

impl Translator {
    pub(super) fn is_in_arrow(&mut self, relation: Term, arrow: Arrow, from: Term, to: Term) -> Done<Bit> {
        let product = self.term(Node::Product(from, to));
        let mut demands = vec![self.is_subset(relation, product)?];
        if arrow.functional {
            demands.push(self.is_functional(relation)?);
        }
        if arrow.injective {
            let converse = self.mapped(Mapping::Swap, relation)?;
            demands.push(self.is_functional(converse)?);
        }
        if arrow.total {
            let domain = self.mapped(Mapping::Left, relation)?;
            demands.push(self.is_covered(from, domain)?);
        }
        if arrow.surjective {
            let range = self.mapped(Mapping::Right, relation)?;
            demands.push(self.is_covered(to, range)?);
        }
        Ok(self.circuit.all(demands))
    }

    /// As `is_subset`. It also knows that `(A ∖ B) ∪ B` covers `A`, which is what an override leaves of a domain.
    fn is_covered(&mut self, part: Term, cover: Term) -> Done<Bit> {
        let mut removed = Vec::new();
        let mut rest = cover;
        if let Node::Union(parts) = self.node(cover).clone()
            && let Some(large) = parts.iter().find(|part| matches!(self.node(part.term), Node::Minus(..)))
            && large.is_present == TRUE
        {
            rest = large.term;
            while let Node::Minus(kept, gone) = *self.node(rest)
                && rest != part
            {
                removed.push(Entry::always(gone));
                rest = kept;
            }
        }
        if rest != part {
            return self.is_subset(part, cover);
        }
        // Only what was removed can be missing.
        let removed = self.union(&removed)?;
        let at_risk = self.inter(removed, part)?;
        self.is_subset(at_risk, cover)
    }

    fn is_functional(&mut self, relation: Term) -> Done<Bit> {
        self.remembered(Question::IsFunctional(relation), |this| {
            if this.is_functional_by_form(relation) {
                return Ok(TRUE);
            }
            // A maplet of a part that is a function can only clash with one of another part, and is found from there.
            let mut suspects = relation;
            if let Node::Union(parts) = this.node(relation).clone()
                && let Some(innocent) = parts.iter().find(|part| this.size(part.term).is_ok_and(|size| size > LISTED))
                && this.is_functional_by_form(innocent.term)
            {
                suspects = this.union(&parts.iter().filter(|part| *part != innocent).copied().collect::<Vec<_>>())?;
            }
            let keys = this.mapped(Mapping::Left, suspects)?;
            this.for_all(keys, move |this, key| {
                let images = this.images(relation, key)?;
                match this.members(images, LISTED)? {
                    Some(listed) => this.has_at_most_one(&listed),
                    None => this.for_all(images, move |this, image| {
                        let only = this.singleton(image);
                        this.is_subset(images, only)
                    }),
                }
            })
        })
    }

    fn is_functional_by_form(&self, relation: Term) -> bool {
        match self.node(relation) {
            Node::List(_) => self.has_different_constant_keys(relation),
            Node::Mapped(Mapping::Graph(_), _) => true,
            Node::Described(set, _) => set.0.is_lambda(),
            Node::Product(_, images) => self.as_list(*images).is_some_and(|images| images.len() <= 1),
            Node::Minus(kept, _) => self.is_functional_by_form(*kept),
            Node::Inter(a, b) => self.is_functional_by_form(*a) || self.is_functional_by_form(*b),
            _ => false,
        }
    }
}
