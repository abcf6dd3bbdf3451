//! What the conjuncts suggest about a carrier set: how large it is, and which constants are its elements.
//!
//! A carrier set has no sources, as its value is just a size. Guessing that size blindly would seldom meet
//! `partition(S, {a}, {b}, {c})` or `card(S) = 12`, so such conjuncts are read beforehand.

use std::collections::BTreeSet;

use crate::syntax::{Expression, Pred, Predicate, Relation, Slot, Unary};
use crate::value::Value;

/// A bound on `card` that is greater than this is no size worth trying.
const LARGEST_SUGGESTION: u32 = 10_000;

/// Of two suggestions the greater is the better: an exact one, or else the larger.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct SuggestedSize {
    /// Whether no other size is possible.
    pub is_exact: bool,
    /// It is 0 if nothing is suggested.
    pub size: u32,
}

/// A conjunct that lists a carrier set, as `S = {a, b}` and `partition(S, {a}, {b})` do.
struct Listing {
    /// For each element, the constant that it is, if it is one.
    elements: Vec<Option<Slot>>,
    /// Whether it also says that they all differ.
    is_exact: bool,
}

fn as_name(expression: &Expression) -> Option<Slot> {
    if let Expression::Name(slot) = expression { Some(*slot) } else { None }
}

/// The elements of a set that is written as `{a, b, …}`.
fn listed_elements(set: &Expression) -> Option<Vec<Option<Slot>>> {
    let Expression::Listed(elements) = set else { return None };
    Some(elements.iter().map(|element| as_name(element)).collect())
}

fn listing(conjunct: &Predicate, carrier: Slot) -> Option<Listing> {
    let is_carrier = |set: &Expression| as_name(set) == Some(carrier);
    match conjunct {
        Predicate::Partition(whole, parts) if is_carrier(whole) => {
            let is_exact = parts.iter().all(|part| listed_elements(part).is_some_and(|elements| elements.len() == 1));
            // A part that is not listed is given room for one element.
            let elements = parts.iter().flat_map(|part| listed_elements(part).unwrap_or(vec![None])).collect();
            Some(Listing { elements, is_exact })
        }
        Predicate::Relation(Relation::Equal, left, right) if is_carrier(left) || is_carrier(right) => {
            Some(Listing { elements: listed_elements(left).or(listed_elements(right))?, is_exact: false })
        }
        _ => None,
    }
}

fn is_card_of(expression: &Expression, carrier: Slot) -> bool {
    matches!(expression, Expression::Unary(Unary::KCard, set) if as_name(set) == Some(carrier))
}

fn as_number(expression: &Expression) -> Option<i64> {
    if let Expression::Literal(Value::Int(n)) = expression { Some(*n) } else { None }
}

fn suggestion(conjunct: &Predicate, carrier: Slot) -> Option<SuggestedSize> {
    if let Predicate::Relation(relation, left, right) = conjunct
        && (is_card_of(left, carrier) || is_card_of(right, carrier))
    {
        let number = as_number(left).or(as_number(right))?;
        let size = u32::try_from(number).ok().filter(|&size| size <= LARGEST_SUGGESTION)?;
        return Some(SuggestedSize { is_exact: *relation == Relation::Equal, size });
    }
    let Listing { elements, is_exact } = listing(conjunct, carrier)?;
    Some(SuggestedSize { is_exact, size: elements.len() as u32 })
}

pub fn suggested_size(given: &[Pred], carrier: Slot) -> SuggestedSize {
    given.iter().filter_map(|conjunct| suggestion(conjunct, carrier)).max().unwrap_or_default()
}

/// If the constant is listed in the n-th place of the carrier set: the n-th element.
pub fn listed_element(given: &[Pred], carrier: Slot, constant: Slot) -> Option<Value> {
    let mut listings = given.iter().filter_map(|conjunct| listing(conjunct, carrier));
    let place = listings.find_map(|listing| listing.elements.iter().position(|element| *element == Some(constant)))?;
    Some(Value::Element(carrier, place as u32))
}

/// The constants that are the elements of the carrier set, if a conjunct says that they are all of them and all differ.
pub fn enumeration(given: &[Pred], carrier: Slot) -> Option<Vec<Slot>> {
    let exact = given.iter().filter_map(|conjunct| listing(conjunct, carrier)).filter(|listing| listing.is_exact);
    let mut of_constants = exact.filter_map(|listing| listing.elements.into_iter().collect::<Option<Vec<Slot>>>());
    of_constants
        .find(|constants| !constants.is_empty() && constants.iter().collect::<BTreeSet<_>>().len() == constants.len())
}

/// How many elements to allow a carrier set that would otherwise get `usual`, and whether it can have no more.
pub fn room_needed(given: &[Pred], carrier: Slot, usual: u32) -> (u32, bool) {
    let mut room = usual;
    for conjunct in given {
        let Some(Listing { elements, .. }) = listing(conjunct, carrier) else { continue };
        let listed = elements.len() as u32;
        let lists_all = match &**conjunct {
            Predicate::Partition(_, parts) => parts.iter().all(|part| listed_elements(part).is_some()),
            _ => true,
        };
        if lists_all {
            return (listed.max(1), true);
        }
        // The parts that are not listed have been counted as one element each, and get more as the scope grows.
        room = room.max(listed + usual.saturating_sub(2));
    }
    (room, false)
}
