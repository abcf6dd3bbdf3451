//! One verdict from the two engines.
//!
//! A brief random search comes first, since it finds most counterexamples at once and tries larger cases than the solver.
//! The solver follows. Unless it gets through all its scopes, the random search goes on with all its patience.

use railcheck_harness::{Outcome, Verdict, guarded};

use crate::bounded::{self, Decision, Wanted};
use crate::clock::Clock;
use crate::counterexample::assumed_in_words;
use crate::search::{self, Searched};
use crate::sequent::Sequent;
use crate::setup::Setup;

/// `id` names the random stream.
pub fn reach(setup: &Setup, id: &str, sequent: &Sequent) -> Searched {
    let clock = setup.clock();
    let has_solver = setup.solver.is_some();
    let mut searched = search::run(setup, id, sequent, &clock, !has_solver);
    if has_solver && searched.outcome.verdict != Verdict::Refuted && !clock.must_stop() {
        match guarded(|| bounded::decide(setup, sequent, &clock, Wanted::Counterexample)) {
            Ok(decision) => searched = weigh(setup, id, sequent, &clock, searched, decision),
            Err(panic) => restate(&mut searched.outcome, Verdict::Unknown, Some(panic)),
        }
    }
    // A model does not count as one of an axiom that was only assumed.
    searched.has_met_a_model &= sequent.deferred.iter().all(|deferred| deferred.is_theorem);
    searched
}

fn restate(outcome: &mut Outcome, verdict: Verdict, reason: Option<String>) {
    outcome.verdict = verdict;
    outcome.reason = reason;
    outcome.undecided = 0;
}

/// Whether the solver's scopes without a counterexample are enough for a pass.
fn is_enough(decision: &Decision, random: &Searched) -> bool {
    let has_passed = random.outcome.verdict == Verdict::Passed;
    // A goal that is never well defined has no counterexample, and has not been tested either.
    let may_never_be_defined =
        random.is_goal_undefined || (decision.has_met_undefined_goal && random.outcome.hits == 0);
    !decision.exhausted.is_empty() && (has_passed || !(decision.has_suspect || may_never_be_defined))
}

fn weigh(
    setup: &Setup,
    id: &str,
    sequent: &Sequent,
    clock: &Clock,
    mut random: Searched,
    mut decision: Decision,
) -> Searched {
    let has_model = decision.model.as_ref().is_some_and(|model| model.doubt.is_none());
    let has_done_all = has_model && !decision.has_given_up && is_enough(&decision, &random);
    if decision.refutation.is_none() && !has_done_all && !clock.must_stop() {
        random = search::run(setup, id, sequent, clock, true);
        if random.outcome.verdict == Verdict::Refuted {
            return random;
        }
    }
    if let Some(confirmed) = decision.refutation.take() {
        random.counterexample = Some(confirmed.clone());
        restate(&mut random.outcome, Verdict::Refuted, Some(confirmed.reason));
        random.outcome.example = Some(confirmed.example);
        count_the_model(&mut random.outcome);
    } else if setup.search.is_interrupted() {
        restate(&mut random.outcome, Verdict::Unknown, Some(Outcome::INTERRUPTED.to_owned()));
    } else if let Some(why) = decision.unconfirmed.filter(|_| !clock.is_late()) {
        let reason = format!("the solver has a counterexample that could not be confirmed: {why}");
        restate(&mut random.outcome, Verdict::Unknown, Some(reason));
    } else if is_enough(&decision, &random) {
        pass(&mut random.outcome, &decision, setup, clock);
    } else if clock.is_late() {
        restate(&mut random.outcome, Verdict::Unknown, Some(search::too_late(setup)));
    } else if !random.has_met_a_model
        && let Some(conflict) = decision.conflict(setup, sequent, clock)
    {
        restate(&mut random.outcome, Verdict::Vacuous, Some(conflict));
    } else if has_model && random.outcome.verdict == Verdict::Vacuous && !random.is_goal_undefined {
        let reason =
            "the hypotheses have models, but too rare for random search, and the solver did not decide the goal";
        restate(&mut random.outcome, Verdict::Unknown, Some(reason.to_owned()));
    }
    random.has_met_a_model |= has_model;
    random
}

/// The solver's model is a case and a hit, if the random search has had none.
fn count_the_model(outcome: &mut Outcome) {
    outcome.cases += u64::from(outcome.hits == 0);
    outcome.hits = outcome.hits.max(1);
}

fn pass(outcome: &mut Outcome, decision: &Decision, setup: &Setup, clock: &Clock) {
    let Some(model) = &decision.model else { return };
    let scope = decision.scope_in_words();
    if let Some(why) = model.doubt {
        // What the random search has passed needs no help from a model that may be none.
        if outcome.verdict != Verdict::Passed {
            let reason =
                format!("there is no counterexample with {scope}, but the hypotheses may have no model: {why}");
            restate(outcome, Verdict::Unknown, Some(reason));
        }
        return;
    }
    outcome.scope = Some(scope);
    let mut caveats = Vec::new();
    if clock.is_late() {
        caveats.push(format!("{} after that scope", search::too_late(setup)));
    }
    caveats.extend(assumed_in_words(&model.assumed));
    restate(outcome, Verdict::Passed, (!caveats.is_empty()).then(|| caveats.join("; ")));
    count_the_model(outcome);
}
