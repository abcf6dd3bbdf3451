//! What the functions of SCHEDULE0 do, and what they keep.

use railcheck_generators::rescheduling::{Adjusted, Detail, Rescheduled, adjusted, rescheduled};
use railcheck_harness::Obligation;
use railcheck_model::Reading;
use railcheck_model::notation::{Partial, Set, shown};
use railcheck_model::rescheduling::time::SchedTime;
use railcheck_model::rescheduling::{
    Adjustment, ArrInfo, DepInfo, Relation, Rescheduling, Station, Step, TT, Visit, Visits,
};

use super::stated;
use super::words::{feasible, lines, network};
use crate::comparison::judged;

/// A claim about the functions in `of`, wherever their precondition and `given` hold.
struct Law {
    name: String,
    says: String,
    of: &'static [&'static str],
    detail: Detail,
    given: fn(&Rescheduling, &Adjusted) -> bool,
    /// It gets the timetable after the step.
    goal: fn(&Rescheduling, &Adjusted, &TT) -> Partial<bool>,
}

impl Law {
    fn new(
        name: &str,
        of: &'static [&'static str],
        says: &str,
        goal: fn(&Rescheduling, &Adjusted, &TT) -> Partial<bool>,
    ) -> Self {
        Self { name: name.to_owned(), says: says.to_owned(), of, detail: Detail::Lines, given: |_, _| true, goal }
    }

    fn given(self, given: fn(&Rescheduling, &Adjusted) -> bool) -> Self {
        Self { given, ..self }
    }

    fn on_the_network(self) -> Self {
        Self { detail: Detail::Places, ..self }
    }

    fn applies(&self, s: &Rescheduling, c: &Adjusted) -> bool {
        self.of.contains(&c.step.adjustment.name())
            && s.can_adjust(&c.step.adjustment, c.step.key(), &c.tt.visits)
            && (self.given)(s, c)
    }

    fn holds(
        goal: fn(&Rescheduling, &Adjusted, &TT) -> Partial<bool>,
        s: &Rescheduling,
        c: &Adjusted,
    ) -> Partial<bool> {
        goal(s, c, &s.adjust(&c.step.adjustment, c.step.key(), &c.tt)?)
    }

    fn obligation(self, reading: Reading) -> Obligation {
        let (goal, cases) = (self.goal, adjusted(self.of, self.detail));
        let result = move |c: &Adjusted| {
            Rescheduling::new(reading, &c.constants).adjust(&c.step.adjustment, c.step.key(), &c.tt)
        };
        stated(&self.name, "§5.1, SCHEDULE0")
            .sanity()
            .says(&self.says)
            .given(cases, move |c| self.applies(&Rescheduling::new(reading, &c.constants), c))
            .showing(move |c| {
                result(c).map_or_else(|undefined| undefined.to_string(), |tt| format!("result = {}", shown(tt)))
            })
            .then(move |c| judged(Self::holds(goal, &Rescheduling::new(reading, &c.constants), c)))
    }
}

const DELETIONS: &[&str] = &["delete_train", "delete_first_visit", "delete_last_visit", "delete_relation"];
const VISIT_DELETIONS: &[&str] = DELETIONS.split_at(3).0;
const REPORTS: &[&str] = &["report_arrival", "report_departure", "report_passage"];
const TIME_CHANGES: &[&str] = &["amend_visit", "report_arrival", "report_departure", "report_passage"];

fn is_one_journey(_: &Rescheduling, c: &Adjusted) -> bool {
    let visits: Vec<_> =
        c.tt.visits.iter().filter(|(key, _)| key.1 == c.step.train).map(|(key, v)| (key.0, *v)).collect();
    // A first visit may name any station as the one before, even its own.
    let loops = visits.iter().any(|(st, v)| v.arr_info.is_some_and(|info| info.station == *st));
    visits.len() <= 8 && !loops && network::is_one_journey(&visits)
}

/// The visits as the function's name and the paper's §4 lead one to expect them.
fn expected_visits(c: &Adjusted) -> Option<Visits> {
    let (Step { adjustment, station, train }, mut vs) = (&c.step, c.tt.visits.clone());
    let (key, old) = (c.step.key(), c.tt.visits.get(&c.step.key()));
    match adjustment {
        Adjustment::DeleteFirstVisit => vs.get_mut(&(old?.dep_info?.station, *train))?.arr_info = None,
        Adjustment::DeleteLastVisit => vs.get_mut(&(old?.arr_info?.station, *train))?.dep_info = None,
        Adjustment::PrependVisit(v) => {
            vs.get_mut(&(v.dep_info?.station, *train))?.arr_info =
                Some(ArrInfo { station: *station, line: v.dep_info?.line });
        }
        Adjustment::AppendVisit(v, time) => {
            vs.get_mut(&(v.arr_info?.station, *train))?.dep_info =
                Some(DepInfo { station: *station, line: v.arr_info?.line, line_time: *time });
        }
        _ => return None,
    }
    Some(if let Adjustment::PrependVisit(v) | Adjustment::AppendVisit(v, _) = adjustment {
        vs.with(key, *v)
    } else {
        vs.without(&key)
    })
}

fn on_visits() -> Vec<Law> {
    let ends = [
        (&["delete_first_visit"], "The first visit goes, and the second one no longer comes from anywhere."),
        (
            &["delete_last_visit"],
            "The last visit goes, and the one before it stays as it was but no longer leads anywhere.",
        ),
        (
            &["prepend_visit"],
            "The visit is added, and the former first one comes from it by the line on which it leaves.",
        ),
        (&["append_visit"], "The visit is added, and the former last one leads to it by the line on which it arrives."),
    ];
    let effect = |(of, says): (&'static [&str; 1], &str)| {
        Law::new(&format!("{}/effect", of[0]), of, says, |_, c, after| {
            Ok(Some(&after.visits) == expected_visits(c).as_ref())
        })
        .given(is_one_journey)
    };
    let others = [
        Law::new("delete_train/effect", &["delete_train"], "The train's visits go, and no others.", |_, c, after| {
            Ok(after.visits.iter().eq(c.tt.visits.iter().filter(|(key, _)| key.1 != c.step.train)))
        }),
        Law::new(
            "add_train/effect",
            &["add_train"],
            "A new train has just the given journey, and deleting it gives the visits back.",
            |s, c, after| {
                let journey = Adjustment::AddTrain(s.journey(c.step.train, &after.visits));
                Ok(journey == c.step.adjustment
                    && after.relations == c.tt.relations
                    && s.delete_train(c.step.train, after)?.visits == c.tt.visits)
            },
        )
        .given(|_, c| c.tt.visits.keys().all(|key| key.1 != c.step.train)),
        Law::new(
            "amend_visit/effect",
            &["amend_visit"],
            "The visit is replaced by one with the same neighbours, and all else stays.",
            |_, c, after| {
                let neighbours = |v: &Visit| (v.arr_info.map(|info| info.station), v.dep_info.map(|info| info.station));
                let (old, new) = (c.tt.visits.at(&c.step.key())?, after.visits.at(&c.step.key())?);
                Ok(Adjustment::AmendVisit(*new) == c.step.adjustment
                    && neighbours(old) == neighbours(new)
                    && is_otherwise_unchanged(c, after))
            },
        ),
        Law::new(
            "reports/effect",
            REPORTS,
            "A report marks its events as occurred at its time, and all else stays.",
            |_, c, after| {
                let mut v = *c.tt.visits.at(&c.step.key())?;
                if let Adjustment::ReportArrival(time) | Adjustment::ReportPassage(time) = c.step.adjustment {
                    v.arr = SchedTime::occurred(time);
                }
                if let Adjustment::ReportDeparture(time) | Adjustment::ReportPassage(time) = c.step.adjustment {
                    v.dep = SchedTime::occurred(time);
                }
                Ok(after.visits.get(&c.step.key()) == Some(&v) && is_otherwise_unchanged(c, after))
            },
        ),
    ];
    ends.into_iter().map(effect).chain(others).collect()
}

fn is_otherwise_unchanged(c: &Adjusted, after: &TT) -> bool {
    after.relations == c.tt.relations
        && after.visits.clone().without(&c.step.key()) == c.tt.visits.clone().without(&c.step.key())
}

fn on_relations() -> Vec<Law> {
    fn all(tt: &TT) -> Set<(Station, Relation)> {
        tt.relations.iter().flat_map(|(st, at_st)| at_st.iter().map(|relation| (*st, relation.clone()))).collect()
    }
    vec![
        Law::new(
            "deletions/keep-other-relations",
            VISIT_DELETIONS,
            "A deletion keeps every relation that does not name the train.",
            |_, c, after| {
                Ok(all(&c.tt)
                    .such_that(|(_, relation)| !network::named_trains(relation).contains(&c.step.train))
                    .is_subset(&all(after)))
            },
        ),
        Law::new(
            "deletions/keep-the-rest-of-a-relation",
            VISIT_DELETIONS,
            "Two other trains of a relation stay related, and the deleted visit does not.",
            |_, c, after| {
                let gone = |st, train| {
                    train == c.step.train && (st == c.step.station || c.step.adjustment == Adjustment::DeleteTrain)
                };
                let related = |tt: &TT| -> Set<_> {
                    let pairs = |(st, relation)| {
                        let trains = network::named_trains(&relation);
                        trains
                            .iter()
                            .flat_map(|&a| trains.iter().map(move |&b| (st, a, b)))
                            .filter(|(_, a, b)| a != b)
                            .collect::<Vec<_>>()
                    };
                    all(tt).into_iter().flat_map(pairs).collect()
                };
                Ok(related(after) == related(&c.tt).such_that(|&(st, a, b)| !gone(st, a) && !gone(st, b)))
            },
        ),
        Law::new(
            "relations/effect",
            &["add_relation", "delete_relation"],
            "Just that relation is added or removed, and the visits stay.",
            |_, c, after| {
                let expected = match c.step.adjustment.clone() {
                    Adjustment::AddRelation(relation) => all(&c.tt).with((c.step.station, relation)),
                    Adjustment::DeleteRelation(relation) => all(&c.tt).without(&(c.step.station, relation)),
                    _ => all(&c.tt),
                };
                Ok(all(after) == expected && after.visits == c.tt.visits)
            },
        ),
    ]
}

fn on_well_formedness() -> Vec<Law> {
    let fits = |_: &Rescheduling, c: &Adjusted| network::fits(&c.constants, &c.net, &c.tt) == Some(true);
    let still_fits =
        |_: &Rescheduling, c: &Adjusted, after: &TT| Ok(network::fits(&c.constants, &c.net, after) == Some(true));
    vec![
        Law::new("deletions/keep-feasibility", DELETIONS, "A deletion from a feasible timetable leaves it feasible, if its trains have run to time.", |_, c, after| {
            Ok(feasible(&c.constants, after) == Some(true))
        })
        .given(|s, c| feasible(&c.constants, &c.tt) == Some(true) && is_one_journey(s, c) && lines::trains_ran_to_time(&c.tt.visits)),
        Law::new("deletions/keep-fit", DELETIONS, "After a deletion, a timetable still fits its network.", still_fits).given(fits).on_the_network(),
        Law::new("delete_train/keeps-is_stat_wf_TT", &["delete_train"], "Deleting a train keeps is_stat_wf_TT.", |s, c, after| s.is_stat_wf_tt(&c.net, after))
            .given(|s, c| s.is_stat_wf_tt(&c.net, &c.tt) == Ok(true))
            .on_the_network(),
        Law::new("extensions/keep-fit", &["prepend_visit", "append_visit"], "A timetable still fits after a visit is added at an end, if each visit fits.", still_fits)
            .given(|_, c| {
                let each_fits = |vs: Visits| vs.iter().all(|(key, v)| network::visit_fits(&c.constants, &c.net, key.0, v) == Some(true));
                // An appended visit that leads back into the journey would close a circle.
                let leads_out = !matches!(c.step.adjustment, Adjustment::AppendVisit(Visit { dep_info: Some(info), .. }, _) if c.tt.visits.has(&(info.station, c.step.train)));
                let mentioned = c.tt.visits.iter().any(|(key, v)| key.1 == c.step.train && (v.dep_info.is_some_and(|i| i.station == c.step.station) || v.arr_info.is_some_and(|i| i.station == c.step.station)));
                network::fits(&c.constants, &c.net, &c.tt) == Some(true) && leads_out && !mentioned && expected_visits(c).is_some_and(each_fits)
            })
            .on_the_network(),
    ]
}

fn laws() -> Vec<Law> {
    let defined = Adjustment::NAMES.as_slice().chunks(1).map(|of| {
        Law::new(
            &format!("{}/defined", of[0]),
            of,
            &format!("{} has a value wherever its precondition holds.", of[0]),
            |_, _, _| Ok(true),
        )
    });
    defined.chain(on_visits()).chain(on_relations()).chain(on_well_formedness()).collect()
}

/// The timetables before, between and after the steps, if each meets its precondition.
pub fn history(s: &Rescheduling, c: &Rescheduled) -> Option<Vec<TT>> {
    let mut tts = vec![c.tt.clone()];
    for step in &c.steps {
        tts.push(s.adjust(&step.adjustment, step.key(), tts.last()?).ok()?);
    }
    Some(tts)
}

pub fn obligations(reading: Reading) -> Vec<Obligation> {
    let last = move |c: &Rescheduled| history(&Rescheduling::new(reading, &c.constants), c)?.pop();
    let places = |tt: &TT| tt.visits.values().map(|v| (v.track, v.arr_info, v.dep_info)).collect::<Vec<_>>();
    let only_times = stated("changing-times-keeps-static", "§2.3")
        .prose()
        .says(
            "Changes to arrival and departure times alone cannot change whether a timetable is statically well formed.",
        )
        .given(rescheduled(TIME_CHANGES, Detail::Places), move |c| {
            c.steps.iter().all(|step| TIME_CHANGES.contains(&step.adjustment.name()))
                && last(c).is_some_and(|after| places(&after) == places(&c.tt))
        })
        .then(move |c| {
            let s = Rescheduling::new(reading, &c.constants);
            judged(
                s.is_stat_wf_tt(&c.net, &c.tt)
                    .and_then(|before| Ok(s.is_stat_wf_tt(&c.net, &last(c).unwrap_or_default())? == before)),
            )
        });
    laws().into_iter().map(|law| law.obligation(reading)).chain([only_times]).collect()
}
