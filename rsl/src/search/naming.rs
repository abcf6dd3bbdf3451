//! The id of each obligation, and its claim in words.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::Entry;
use super::trial::{Aim, Target};
use crate::program::{Condition, Demand};
use crate::syntax::on_one_line;

/// An expression in a sentence is cut off after so many characters.
const LONGEST_QUOTATION: usize = 100;

/// The last part of its id, and what it says of its expression.
fn words(condition: Condition) -> (&'static str, &'static str) {
    match condition {
        Condition::Argument => ("arguments", "has arguments that are in their subtypes"),
        Condition::Precondition => ("precondition", "meets the precondition of its function"),
        Condition::Postcondition => ("postcondition", "is true of the result"),
        Condition::Result => ("result", "is in the subtype of the result"),
        Condition::Subtype => ("subtype", "is in its subtype"),
        Condition::Application => ("application", "has an argument that its map or list has a value for"),
        Condition::NotEmpty => ("not-empty", "has an operand that is not empty"),
        Condition::Division => ("division", "does not divide by zero"),
        Condition::Power => ("power", "is a power that exists"),
        Condition::Cases => ("cases", "has a pattern for its value"),
        Condition::Pattern => ("pattern", "matches its value"),
        Condition::Destructor => ("destructor", "is applied to a variant that has this field"),
        Condition::Disjoint => ("disjoint", "has one value for each key"),
        Condition::Choice => ("choice", "has a value to choose"),
    }
}

/// Gives a name that has been used before a number.
#[derive(Default)]
struct Numbering(BTreeMap<String, usize>);

impl Numbering {
    fn unique(&mut self, name: String) -> String {
        let count = self.0.entry(name.clone()).or_default();
        *count += 1;
        if *count == 1 { name } else { format!("{name}.{count}") }
    }
}

pub fn entries(targets: &[Arc<Target>]) -> Vec<Entry> {
    let mut order: Vec<usize> = (0..targets.len()).collect();
    // A file of the context has a higher number than the one that names it.
    order.sort_by_key(|&place| {
        (std::cmp::Reverse(targets[place].subject().span.file), targets[place].subject().span.start)
    });
    let mut numbering = Numbering::default();
    let mut entries = Vec::new();
    for place in order {
        let target = &targets[place];
        let subject = target.subject();
        if subject.demand == Demand::Nothing && target.sites.is_empty() {
            continue;
        }
        let name = &subject.name;
        let stem = numbering.unique(format!("{}/{}{name}", subject.home.module, subject.home.qualifier));
        let whole = match subject.demand {
            Demand::Nothing => None,
            Demand::Total => Some((
                format!("{stem}/total"),
                format!(
                    "{name} is declared total, and can be evaluated on any arguments without breaking a condition."
                ),
            )),
            Demand::Satisfiable => {
                Some((format!("{stem}/satisfiable"), format!("Some value meets the implicit definition of {name}.")))
            }
            Demand::Claim => Some((stem.clone(), subject.says.clone())),
        };
        entries.extend(whole.map(|(id, says)| Entry { id, says, target: place, aim: Aim::Whole }));
        for (number, site) in target.sites.iter().enumerate() {
            let (kind, claim) = words(site.condition);
            let text = on_one_line(target.program.sources.text(site.span));
            let ellipsis = if text.chars().count() > LONGEST_QUOTATION { "…" } else { "" };
            let says = format!("Wherever {name} evaluates it, `{text:.LONGEST_QUOTATION$}{ellipsis}` {claim}.");
            entries.push(Entry {
                id: numbering.unique(format!("{stem}/{kind}")),
                says,
                target: place,
                aim: Aim::Site(number),
            });
        }
    }
    entries
}
