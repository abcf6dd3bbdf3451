//! The implementation relations of §5.2. Level 1 only extends level 0, so they hold by construction. What a search can
//! test is that each function has the same outcome on a model of level 1 as on what level 0 sees of that model. A
//! defect of level 0 is the same at both levels, and is no fault of the implementation.

use railcheck_generators::rescheduling::{Adjusted, Detail, adjusted};
use railcheck_harness::Obligation;
use railcheck_model::Reading;
use railcheck_model::notation::{Map, Partial, Set, for_all};
use railcheck_model::rescheduling::{Adjustment, Constants, Rescheduling, Station, TT};

use super::delegation::{is_delegable, keys_at_the_station};
use super::stated;
use crate::comparison::judged;

type Goal = Box<dyn Fn(&Rescheduling, &Adjusted) -> Partial<bool> + Send + Sync>;

/// What level 0 sees of a model of level 1, where `line_type` stands in for `is_dual`.
fn retrieve(s: &Rescheduling, c: &Adjusted) -> Partial<Constants> {
    let k = &c.constants;
    let mut level0 = Constants::default();
    level0.min_dep_sep = k.min_dep_sep;
    level0.min_arr_sep = k.min_arr_sep;
    level0.min_arr_dep_sep = k.min_arr_dep_sep;
    level0.min_line_sep = k.min_line_sep;
    level0.min_stop_time = k.min_stop_time;
    level0.trains = k.trains.clone();
    level0.du_of = k.du_of.clone();
    for &line in &c.net.lines {
        level0.line_time.insert(line, s.line_time(line)?);
        level0.line_capacity.insert(line, s.line_capacity(line)?);
        level0.is_dual.insert(line, s.is_line_to(line, s.from_station(line)?)?);
    }
    Ok(level0)
}

/// Whether `outcome` is the same at both levels. To be undefined for the same reason is to be the same.
fn levels_agree<R: PartialEq>(
    reading: Reading,
    c: &Adjusted,
    outcome: impl Fn(&Rescheduling, &Adjusted) -> R,
) -> Partial<bool> {
    let level0 = retrieve(&Rescheduling::new(reading, &c.constants), c)?;
    // Level 1 must get `is_dual` from `line_type`, by its axiom.
    let mut level1 = c.constants.clone();
    level1.is_dual = Map::new();
    Ok(outcome(&Rescheduling::new(reading, &level0), c) == outcome(&Rescheduling::new(reading, &level1), c))
}

/// The timetable after the step, and whether it is well formed.
fn adjusted_and_judged(s: &Rescheduling, c: &Adjusted) -> Partial<(Partial<bool>, TT)> {
    let after = s.adjust(&c.step.adjustment, c.step.key(), &c.tt)?;
    Ok((s.is_dyn_wf_tt(&after), after))
}

/// The timetable of each dispatch unit, and whether it is well formed.
fn distributed_and_judged(s: &Rescheduling, c: &Adjusted) -> Partial<Vec<(Partial<bool>, TT)>> {
    Ok(s.distribute(&c.tt)?.into_iter().map(|(_, part)| (s.is_dyn_wf_tt(&part), part)).collect())
}

fn weakly_and_strongly(s: &Rescheduling, c: &Adjusted) -> [Partial<bool>; 2] {
    [false, true].map(|strongly| is_delegable(s, c, &keys_at_the_station(c), strongly))
}

pub fn obligations(reading: Reading) -> Vec<Obligation> {
    let implements = |scheme: &str, says: &str, goal: Goal| {
        stated(&format!("implements/{scheme}"), "§5.2")
            .says(says)
            .given(adjusted(&Adjustment::NAMES, Detail::Units), move |c| {
                Rescheduling::new(reading, &c.constants).is_level_1_model(&c.net)
            })
            .then(move |c| judged(goal(&Rescheduling::new(reading, &c.constants), c)))
    };
    vec![
        implements(
            "NETWORK1-and-TIMETABLE1",
            "A level 1 network gives NETWORK0 its three observers, under which is_dyn_wf_TT is the same, or as undefined.",
            Box::new(move |s, c| {
                Ok(retrieve(s, c)?.is_dual == c.constants.is_dual
                    && levels_agree(reading, c, |s, c| s.is_dyn_wf_tt(&c.tt))?)
            }),
        ),
        implements(
            "SCHEDULE1",
            "An adjustment gives the same timetable at both levels, and it is as well formed at the one as at the other.",
            Box::new(move |_, c| levels_agree(reading, c, adjusted_and_judged)),
        ),
        implements(
            "DIST_SCHEDULE1",
            "At both levels a timetable has the same parts, equally well formed, and an adjustment is equally delegable.",
            Box::new(move |_, c| {
                Ok(levels_agree(reading, c, distributed_and_judged)? && levels_agree(reading, c, weakly_and_strongly)?)
            }),
        ),
        implements(
            "PROJECT1",
            "On level 1 models, a period's projection meets its postcondition, and a dispatch unit's is its part.",
            Box::new(|s, c| {
                let mut periods = c.tt.visits.values().map(|v| (v.arr.time, v.dep.time));
                Ok(periods.all(|period| s.project_by_period_post(period, &c.tt, &s.project_by_period(period, &c.tt)))
                    && for_all(s.distribute(&c.tt)?, |(unit, part)| {
                        let stations: Set<Station> =
                            c.constants.du_of.iter().filter(|(_, du)| *du == unit).map(|(st, _)| *st).collect();
                        s.project_by_stations(&stations, &c.tt) == part
                    }))
            }),
        ),
    ]
}
