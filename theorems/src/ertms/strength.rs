//! What notices when one guard or action is left out.

use std::ops::ControlFlow;
use std::sync::Arc;

use railcheck_generators::ertms::Situation;
use railcheck_harness::{Obligation, Search, Verdict};
use railcheck_model::Reading;
use railcheck_model::ertms::{Development, Event, Omission, Scope, Solver};

use super::proof::Derivation;
use super::validation;

/// How many steps of the whole event are compared with one of the mutant's.
const ALTERNATIVES: usize = 400;

/// The development less one clause, and what came of it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Mutant {
    /// The clause.
    pub omission: Omission,
    /// The obligations that held with it and fail without, each with its verdict.
    pub noticed_by: Vec<(String, Verdict)>,
    /// If there are none: whether the clause is redundant, and why nothing notices.
    pub survival: Option<(bool, String)>,
}

/// Searches the obligations that the omission can affect: those of its event in its own machine, then in each later
/// machine, and then the properties of runs. Unless `thorough`, it stops after the first group that notices.
pub fn assess(reading: Reading, omission: Omission, search: &Search, thorough: bool) -> Mutant {
    let mutated = Arc::new(Development::new(reading, Some(omission)));
    let descends = |level, event| {
        mutated.lineage(level, event).any(|(level, event)| (level, event.name) == (omission.level, omission.event))
    };
    let proofs = mutated.machines[omission.level..].iter().map(|machine| {
        let events = machine.events.iter().filter(|event| descends(machine.level, event));
        events.flat_map(|event| Derivation { development: &mutated, machine }.of_event(event)).collect::<Vec<_>>()
    });
    let on_own_machine = |obligation: &Obligation| obligation.id().starts_with(&format!("ertms/M{}/", omission.level));
    let properties = validation::obligations(&mutated).into_iter().filter(on_own_machine).collect();
    let notices = |(id, verdict): &(String, Verdict)| match verdict {
        Verdict::Refuted | Verdict::Undefined => true,
        // A small budget may find no witness with the clause in place either.
        Verdict::Unwitnessed => is_witnessed_with_every_clause(reading, id, search),
        _ => false,
    };
    let mut noticed_by = Vec::new();
    for group in proofs.chain([properties]) {
        let sound = group.iter().filter(|obligation| crate::expected(obligation, reading, search.engine).holds());
        let verdicts = sound.map(|obligation| (obligation.id().to_owned(), obligation.search(search).verdict));
        noticed_by.extend(verdicts.filter(notices));
        if !thorough && !noticed_by.is_empty() {
            break;
        }
    }
    let survival = noticed_by.is_empty().then(|| explain_survival(&mutated, omission, search));
    Mutant { omission, noticed_by, survival }
}

fn is_witnessed_with_every_clause(reading: Reading, id: &str, search: &Search) -> bool {
    let whole = validation::obligations(&Arc::new(Development::new(reading, None)));
    whole.iter().any(|obligation| obligation.id() == id && obligation.search(search).verdict == Verdict::Witnessed)
}

fn explain_survival(
    mutated: &Arc<Development>,
    Omission { level, event: name, label }: Omission,
    search: &Search,
) -> (bool, String) {
    let event = |development: &Development| {
        development.machines[level].event(name).expect("an omission names an event").clone()
    };
    let (whole, mutant) = (event(&Development::new(mutated.reading, None)), event(mutated));
    let always = |goal: Box<dyn Fn(&Situation) -> bool + Send + Sync>| {
        let derivation = Derivation { development: mutated, machine: &mutated.machines[level] };
        derivation.on_step(&mutant, label, String::new()).then(goal).search(search).verdict.holds()
    };
    let Some(guard) = whole.guards.iter().find(|guard| guard.label == label).cloned() else {
        let variable =
            whole.actions.iter().find(|action| action.label == label).map_or("", |action| action.variable.name());
        let less = mutant.clone();
        return match always(Box::new(move |c| whole.apply(&c.scope()) == less.apply(&c.scope()))) {
            true => (true, format!("it never changes {variable}")),
            false => (false, format!("it changes {variable}, and no invariant or property needs that")),
        };
    };
    if always(Box::new(move |c| guard.holds(&c.scope()) == Ok(true))) {
        return (true, "the types, the invariants and the other guards imply it".into());
    }
    let (solver, witnessed) = (Solver::new(&whole, whole.guards.len()), Solver::new(&whole, whole.guards.len()));
    if always(Box::new(move |c| witnessed.has_witnesses(c.scope()))) {
        return (
            true,
            "it restricts only parameters that no action reads, and other values of them allow the same step".into(),
        );
    }
    if always(Box::new(move |c| adds_nothing(&whole, &solver, c))) {
        return (true, "each step that it forbids changes nothing, or is allowed with other parameters".into());
    }
    (false, "it forbids real steps, and they break no invariant or property".into())
}

/// The step changes nothing, or the whole event has one with the same result.
fn adds_nothing(whole: &Event, solver: &Solver, c: &Situation) -> bool {
    let (after, mut tried) = (whole.apply(&c.scope()), 0);
    let mut same = after == Ok(c.state) || solver.has_witnesses(c.scope());
    _ = solver.each(&mut Scope::new(&c.instance, &c.state), &mut |e| {
        (same, tried) = (same || whole.apply(e) == after, tried + 1);
        if same || tried == ALTERNATIVES { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    });
    same
}
