//! The scopes that are tried for one sequent, the smallest first.

use super::numbers::Numbers;
use super::problem::Problem;
use super::scope::Scope;
use crate::options::Limits;

/// The sizes that sets go through. Those after `USUAL` are tried only where there is a reason.
const SIZES: [u32; 8] = [2, 3, 4, 6, 8, 12, 16, 24];
const USUAL: u32 = 3;
const IF_TRIVIAL: [u32; 2] = [6, 8];
/// The least reach of the integers. Where the sequent's own is beyond `MODEST`, some `RUNGS` lead up from it, each `LADDER`
/// times as far as the last.
const NARROW: i128 = 7;
const MODEST: i128 = 31;
const RUNGS: usize = 2;
const LADDER: i128 = 8;
/// Counted sets also get this multiple of their count, as several of them may need room side by side.
const SIDE_BY_SIDE: u32 = 3;
/// Counterexamples are confirmed in 64 bits.
const WIDEST: i128 = (1 << 62) - 1;
/// A last step widens the integers by this factor, or squares them if the sequent multiplies.
const WIDENING: i128 = 16;

/// When a scope is tried.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Occasion {
    /// Unless a smaller one was too hard.
    Usual,
    /// Even then, since it is the model's own numbers, or the user, that ask for it.
    Always,
    /// While the hypotheses have no model.
    ForAModel,
    /// Also where they have one, if the smaller ones took little effort.
    IfEasy,
    /// Only where they have one, and the smaller ones took next to no effort.
    IfTrivial,
}

pub struct Step {
    pub scope: Scope,
    pub occasion: Occasion,
}

/// Integers of a whole number of bits, which reach well past this one.
fn reach_past(largest: i128) -> i128 {
    let wanted = largest.min(WIDEST) * 3 / 2 + 2;
    ((wanted as u128).next_power_of_two() as i128 - 1).clamp(NARROW, WIDEST)
}

fn up_to(limits: Limits, reach: i128) -> Vec<Step> {
    let reach = limits.integers.map_or(reach, i128::from);
    let smaller = SIZES.into_iter().filter(|&size| size < limits.elements);
    let mut steps: Vec<Step> =
        smaller.map(|size| Step { scope: Scope::new(size, reach), occasion: Occasion::Usual }).collect();
    steps.push(Step { scope: Scope::new(limits.elements, reach), occasion: Occasion::Always });
    steps
}

pub fn steps(problem: &Problem, limits: Option<Limits>) -> Vec<Step> {
    let numbers = Numbers::of(problem);
    let reach = reach_past(numbers.largest);
    if let Some(limits) = limits {
        return up_to(limits, reach);
    }
    let step = |elements, integers, occasion| Step { scope: Scope::new(elements, integers), occasion };
    let mut steps = Vec::new();
    if reach > MODEST {
        let narrower = std::iter::successors(Some(NARROW), |less| Some((less + 1) * LADDER - 1));
        steps.extend(
            narrower.take(RUNGS).filter(|&less| less < reach).map(|less| step(SIZES[0], less, Occasion::Usual)),
        );
    }
    steps.extend([step(SIZES[0], reach, Occasion::Usual), step(USUAL, reach, Occasion::Usual)]);

    let mut counted = numbers.counted;
    counted.retain(|_, count| *count > USUAL);
    let with_counts =
        |elements, integers, occasion| Step { scope: Scope { elements, counted: counted.clone(), integers }, occasion };
    if !counted.is_empty() {
        steps.push(with_counts(USUAL, reach, Occasion::Always));
    }
    steps.push(with_counts(USUAL + 1, reach, Occasion::IfEasy));

    let mut unknowns = problem.parts().into_iter().flat_map(|part| &part.unknowns);
    let wider = if numbers.has_products {
        (reach + 1).saturating_mul(reach + 1)
    } else if unknowns.any(|unknown| unknown.of.has_infinite_sets()) {
        // The row of bits of a set of integers grows with their reach.
        (reach + 1).max(MODEST + 1)
    } else {
        (reach + 1) * WIDENING
    };
    let wider = (wider - 1).min(WIDEST);
    if wider > reach {
        steps.push(with_counts(USUAL + 1, wider, Occasion::IfEasy));
    }
    steps.extend(IF_TRIVIAL.map(|size| with_counts(size, wider, Occasion::IfTrivial)));
    if !counted.is_empty() {
        let counted = counted.iter().map(|(name, count)| (name.clone(), SIDE_BY_SIDE * count)).collect();
        steps.push(Step { scope: Scope { elements: USUAL + 1, counted, integers: reach }, occasion: Occasion::IfEasy });
    }
    let larger = SIZES.into_iter().filter(|&size| size > USUAL + 1);
    steps.extend(larger.map(|size| with_counts(size, reach, Occasion::ForAModel)));
    steps
}
