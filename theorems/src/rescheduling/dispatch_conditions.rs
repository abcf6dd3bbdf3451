//! Our answer to §6.3: the condition under which one unit can make each adjustment, or run each analysis, alone.
//!
//! Each is shown to be enough, and a witness shows that it is needed.

use railcheck_dispatch::conditions::{concerned, holders, is_distributable, of_adjustment, of_analysis};
use railcheck_generators::rescheduling::{
    Adjusted, Detail, Scenario, adjusted, dispatched_scenarios, distributable_scenarios,
};
use railcheck_harness::{Heading, Obligation};
use railcheck_model::Reading;
use railcheck_model::notation::{Partial, Set, exists, for_all, shown};
use railcheck_model::rescheduling::analysis::Analysis;
use railcheck_model::rescheduling::{Adjustment, DispatchUnit, Rescheduling};

use super::analyses::{aim_and_detail, distributes, global_and_local_messages};
use super::stated;
use crate::comparison::judged;

fn claim(name: &str, suffix: &str, says: String) -> Heading {
    stated(&format!("dispatch/condition/{name}/{suffix}"), "§6.3")
        .sanity()
        .says(format!("Our condition, under the corrected reading: {says}"))
}

/// The units for which the condition of the step is true, or those for which it is false.
fn units_where(c: &Adjusted, holds: bool) -> Set<DispatchUnit> {
    let needed = concerned(&c.constants, &c.step, &c.tt.visits, &holders(&c.constants, c.step.train, &c.tt));
    c.constants.du_of.values().copied().filter(|&unit| needed.is_subset(&Set::from([unit])) == holds).collect()
}

/// Applying the step to one unit's part gives the distribution of the global result, or neither has a value.
fn is_right_alone(c: &Adjusted, unit: DispatchUnit) -> Partial<bool> {
    let s = Rescheduling::new(Reading::CORRECTED, &c.constants);
    let parts = s.distribute(&c.tt)?;
    let locally = s.adjust(&c.step.adjustment, c.step.key(), parts.at(&unit)?);
    Ok(match (locally, s.adjust(&c.step.adjustment, c.step.key(), &c.tt)) {
        (Ok(part), Ok(whole)) => parts.with(unit, part) == s.distribute(&whole)?,
        (locally, globally) => locally.is_err() && globally.is_err(),
    })
}

/// The units that lack the condition and go wrong alone. Where the condition asks for more than the step's station, only
/// that station's unit counts, since any other would go wrong anyway.
fn units_that_fail(c: &Adjusted, is_far_reaching: bool) -> Set<DispatchUnit> {
    let home = c.constants.du_of.get(&c.step.station);
    units_where(c, false)
        .such_that(|unit| (!is_far_reaching || home == Some(unit)) && is_right_alone(c, *unit) == Ok(false))
}

fn of_function(of: &'static [&'static str], is_far_reaching: bool) -> [Obligation; 2] {
    let name = of[0];
    let condition = of_adjustment(name);
    let cases = || adjusted(of, Detail::Lines);
    let is_that_function = move |c: &Adjusted| c.step.adjustment.name() == name;
    [
        claim(name, "suffices", format!("a unit can apply {name} alone if {condition}."))
            .given(cases(), move |c| is_that_function(c) && !units_where(c, true).is_empty())
            .then(|c| judged(for_all(units_where(c, true), |unit| is_right_alone(c, unit)))),
        claim(name, "is-needed", format!("a unit that applies {name} alone can go wrong, unless {condition}."))
            .given(cases(), is_that_function)
            .showing(move |c| format!("it goes wrong in {}", shown(units_that_fail(c, is_far_reaching))))
            .sometimes(move |c| !units_that_fail(c, is_far_reaching).is_empty()),
    ]
}

fn is_divided(c: &Scenario) -> bool {
    let units = || c.tt.visits.keys().map(|(station, _)| c.constants.du_of.get(station));
    exists(units(), |unit| Some(unit) != units().next())
}

fn of_one_analysis(analysis: Analysis, condition: &str) -> [Obligation; 2] {
    let name = analysis.name();
    let (aim, detail) = aim_and_detail(analysis);
    let holds = move |c: &Scenario| is_distributable(&c.constants, analysis, &c.tt);
    [
        claim(name, "suffices", format!("the analysis {name} is distributable if {condition}."))
            .given(distributable_scenarios(analysis, aim, detail), move |c| holds(c) && is_divided(c))
            .then(move |c| judged(distributes(analysis, c))),
        claim(name, "is-needed", format!("the units' own analyses of {name} can be wrong, unless {condition}."))
            .given(dispatched_scenarios(aim, detail), move |c| !holds(c))
            .showing(move |c| global_and_local_messages(analysis, c))
            .sometimes(move |c| distributes(analysis, c) == Ok(false)),
    ]
}

pub fn obligations() -> Vec<Obligation> {
    let (far_reaching, at_one_station) = Adjustment::NAMES.split_at(6);
    let mut all: Vec<Obligation> = far_reaching.chunks(1).flat_map(|of| of_function(of, true)).collect();
    all.extend(at_one_station.chunks(1).flat_map(|of| of_function(of, false)));
    // That the other analyses need no condition is claimed under `rescheduling/analysis/`.
    all.extend(Analysis::ALL.into_iter().filter_map(|it| Some(of_one_analysis(it, of_analysis(it)?))).flatten());
    all
}
