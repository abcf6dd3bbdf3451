//! What the report and the paper say of well-formedness in their running text, away from any formula.

use railcheck_generators::rescheduling::{Adjusted, Aim, Detail, Scenario, adjusted, scenarios};
use railcheck_harness::Obligation;
use railcheck_model::notation::{Map, Partial, shown};
use railcheck_model::rescheduling::{Constants, Rescheduling};
use railcheck_model::{Erratum, Reading};

use super::stated;
use crate::comparison::judged;
use crate::source::Source::ReschedulingPaper;

/// A way to get another network under the same regulations.
struct Rebuilding {
    /// It completes "On a network where".
    description: &'static str,
    /// Whether it changes what a line can carry: how many trains, or in which directions.
    changes_what_lines_carry: bool,
    apply: fn(&mut Constants),
}

const REBUILDINGS: [Rebuilding; 4] = [
    Rebuilding {
        description: "each line takes a minute longer",
        changes_what_lines_carry: false,
        apply: |k| k.line_time = k.line_time.iter().map(|&(line, time)| (line, time.saturating_add(1))).collect(),
    },
    Rebuilding {
        description: "no track can be reached or left, and each line has its ends swapped",
        changes_what_lines_carry: false,
        apply: |k| {
            k.lines_in = Map::new();
            k.lines_out = Map::new();
            std::mem::swap(&mut k.from_station, &mut k.to_station);
        },
    },
    Rebuilding {
        description: "each line holds one train more",
        changes_what_lines_carry: true,
        apply: |k| {
            k.line_capacity = k.line_capacity.iter().map(|&(line, room)| (line, room.saturating_add(1))).collect();
        },
    },
    Rebuilding {
        description: "no line is dual",
        changes_what_lines_carry: true,
        apply: |k| k.is_dual = k.is_dual.keys().map(|&line| (line, false)).collect(),
    },
];

/// The first rebuilding of the network under which `is_dyn_wf_TT` has another value, with that value.
fn rebuilding_that_matters(reading: Reading, c: &Scenario) -> Partial<Option<(&'static str, bool)>> {
    let before = Rescheduling::new(reading, &c.constants).is_dyn_wf_tt(&c.tt)?;
    for rebuilding in &REBUILDINGS {
        if rebuilding.changes_what_lines_carry && reading.fixes(Erratum::DynamicRulesReadLines) {
            continue;
        }
        let mut rebuilt = c.constants.clone();
        (rebuilding.apply)(&mut rebuilt);
        let after = Rescheduling::new(reading, &rebuilt).is_dyn_wf_tt(&c.tt)?;
        if after != before {
            return Ok(Some((rebuilding.description, after)));
        }
    }
    Ok(None)
}

fn dynamic_rules_ignore_the_network(reading: Reading) -> Obligation {
    let exception = if reading.fixes(Erratum::DynamicRulesReadLines) {
        ", but for the capacity and direction of lines"
    } else {
        ""
    };
    stated("dynamic-rules-ignore-the-network", "§2.3")
        .prose()
        .says(format!("The dynamic conditions are independent of the physical network{exception}."))
        .given(scenarios(Aim::Lines, Detail::Places), |_| true)
        .showing(move |c| match rebuilding_that_matters(reading, c) {
            Ok(Some((description, after))) => {
                format!("is_dyn_wf_TT is {}. On a network where {description} it is {after}.", !after)
            }
            _ => String::new(),
        })
        .then(move |c| judged(rebuilding_that_matters(reading, c).map(|found| found.is_none())))
}

/// The paper calls such a departure impossible, and the report lets a timetable record anything. So what can be asked
/// is that a visit which records one is not well formed.
fn no_departure_without_arrival(reading: Reading) -> Obligation {
    let is_premature = |c: &Adjusted| {
        let has_not_arrived = c.tt.visits.get(&c.step.key()).is_some_and(|v| v.arr.is_pending());
        c.step.adjustment.name() == "report_departure" && has_not_arrived
    };
    let reported = move |c: &Adjusted| {
        let after = Rescheduling::new(reading, &c.constants).adjust(&c.step.adjustment, c.step.key(), &c.tt)?;
        after.visits.at(&c.step.key()).copied()
    };
    stated("no-departure-without-arrival", "")
        .source(ReschedulingPaper, "§2.3")
        .prose()
        .says("No train leaves before it has arrived: a visit for which that is reported is not well formed.")
        .given(adjusted(&["report_departure"], Detail::Lines), is_premature)
        .showing(move |c| {
            reported(c).map_or_else(|undefined| undefined.to_string(), |v| format!("result = {}", shown(v)))
        })
        .then(move |c| judged(reported(c).map(|v| !Rescheduling::new(reading, &c.constants).is_dyn_wf_visit(&v))))
}

pub fn obligations(reading: Reading) -> Vec<Obligation> {
    vec![dynamic_rules_ignore_the_network(reading), no_departure_without_arrival(reading)]
}
