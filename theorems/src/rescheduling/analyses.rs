//! Our analysis functions (§6.2): that they agree with the predicates, and which can be distributed (§6.3).
//!
//! They follow the corrected rules, so these obligations do too, under every reading.

use railcheck_generators::rescheduling::{
    Adjusted, Aim, Detail, Rescheduled, Scenario, adjusted, dispatched_scenarios, near_miss_scenarios, rescheduled,
    scenarios,
};
use railcheck_harness::{Generator, Obligation};
use railcheck_model::Reading;
use railcheck_model::notation::{Partial, Set, for_all, implies, plus, shown};
use railcheck_model::rescheduling::analysis::{Analyser, Analysis, Message};
use railcheck_model::rescheduling::dist_map::dunion;
use railcheck_model::rescheduling::{Adjustment, Relation, Rescheduling, Step, TT, Train, Visit, Visits};

use super::adjustments::history;
use super::stated;
use super::words::messages::{blames_the_later_train, is_accurate};
use crate::comparison::judged;
use crate::source::Source::ReschedulingPaper;

/// The others look at a visit in another station.
const DISTRIBUTABLE: [Analysis; 6] = {
    use Analysis::*;
    [VisitTimes, Separation, Tracks, Relations, Places, RelationVisits]
};

/// So many runs in 100 have no line time, where a generator asks for that.
const INSTANT_RUNS: u32 = 40;

pub fn aim_and_detail(analysis: Analysis) -> (Aim, Detail) {
    match analysis {
        Analysis::VisitTimes | Analysis::RunningTimes => (Aim::Times, Detail::Lines),
        Analysis::Separation | Analysis::Tracks => (Aim::Stations, Detail::Lines),
        Analysis::Following | Analysis::Opposing => (Aim::Lines, Detail::Lines),
        Analysis::Relations | Analysis::RelationVisits => (Aim::Relations, Detail::Lines),
        Analysis::Places => (Aim::Places, Detail::Places),
        Analysis::Journeys => (Aim::Journeys, Detail::Places),
        Analysis::NextVisits => (Aim::Journeys, Detail::Lines),
    }
}

fn messages(c: &Scenario, analyses: &[Analysis], tt: &TT) -> Set<Message> {
    Analyser { constants: &c.constants, net: &c.net }.analyse(analyses, tt)
}

fn predicate(analysis: Analysis, c: &Scenario) -> Partial<bool> {
    let (s, vs) = (Rescheduling::new(Reading::CORRECTED, &c.constants), &c.tt.visits);
    let each_two = |rule: &dyn Fn(&Visit, &Visit) -> bool| {
        for_all(vs, |(a, v)| for_all(vs, |(b, w)| a.0 != b.0 || a.1 == b.1 || rule(v, w)))
    };
    match analysis {
        Analysis::VisitTimes => Ok(for_all(vs.values(), |v| s.is_dyn_wf_visit(v))),
        Analysis::Separation => Ok(each_two(&|v, w| s.movements_separated(v, w))),
        Analysis::Tracks => Ok(each_two(&|v, w| s.no_track_conflicts(v, w))),
        Analysis::Following => {
            let mut one_way = c.constants.clone();
            one_way.is_dual = one_way.is_dual.keys().map(|line| (*line, false)).collect();
            Rescheduling::new(Reading::CORRECTED, &one_way).no_line_conflicts(vs)
        }
        Analysis::Opposing => for_all(vs.values().filter_map(|v| Some((v, v.dep_info?))), |(v, info)| {
            let (start, finish) = (v.dep.time.into(), plus(v.dep.time, info.line_time));
            implies(v.dep.is_pending() && s.is_dual(info.line)?, || {
                s.no_opposing_occupancy(info.line, info.station, start, finish, vs)
            })
        }),
        Analysis::RunningTimes => for_all(vs, |((_, tn), v)| s.keeps_line_time(*tn, v, vs)),
        Analysis::Relations => for_all(&c.tt.relations, |(st, at_st)| for_all(at_st, |reln| s.is_sat(*st, reln, vs))),
        Analysis::Places => for_all(vs, |((st, _), v)| s.is_stat_wf_visit(&c.net, *st, v)),
        Analysis::Journeys => s.is_stat_wf_visits(&c.net, vs),
        Analysis::RelationVisits => Ok(s.is_stat_wf_relations(vs, &c.tt.relations)),
        Analysis::NextVisits => {
            Ok(for_all(vs, |((_, tn), v)| v.dep_info.is_none() || s.is_intermediate_visit(*tn, v, vs)))
        }
    }
}

/// The messages of each dispatch unit on its own timetable.
fn local_messages(analysis: Analysis, c: &Scenario) -> Partial<Vec<Set<Message>>> {
    let parts = Rescheduling::new(Reading::CORRECTED, &c.constants).distribute(&c.tt)?;
    Ok(parts.values().map(|part| messages(c, &[analysis], part)).collect())
}

pub fn distributes(analysis: Analysis, c: &Scenario) -> Partial<bool> {
    Ok(dunion(local_messages(analysis, c)?) == messages(c, &[analysis], &c.tt))
}

pub fn global_and_local_messages(analysis: Analysis, c: &Scenario) -> String {
    let local = local_messages(analysis, c).unwrap_or_default();
    format!("globally = {}\nlocally = {}", shown(messages(c, &[analysis], &c.tt)), shown(local))
}

/// The paper's example in §4. A unit cannot know the visits at another's station, so here it reports none as missing.
fn silence_loses_a_message(c: &Scenario) -> Partial<bool> {
    let s = Rescheduling::new(Reading::CORRECTED, &c.constants);
    let mut reported = Set::new();
    for message in dunion(local_messages(Analysis::NextVisits, c)?) {
        let next = c.tt.visits.at(&(message.station, message.trains[0]))?.departure()?.station;
        if s.du_of(next)? == s.du_of(message.station)? {
            reported.insert(message);
        }
    }
    Ok(!messages(c, &[Analysis::NextVisits], &c.tt).is_subset(&reported))
}

fn are_disjoint<M: Ord + Clone>(sets: &[Set<M>]) -> bool {
    dunion(sets.iter().cloned()).len() == sets.iter().map(|set| set.len()).sum::<usize>()
}

fn classify(analysis: Analysis) -> [Obligation; 3] {
    let (name, (aim, detail)) = (analysis.name(), aim_and_detail(analysis));
    let heading = |suffix: &str, place: &str, says: String| {
        let heading = stated(&format!("analysis/{name}/{suffix}"), place).says(says);
        let in_paper = suffix.contains("distributable")
            && matches!(analysis, Analysis::Places | Analysis::Relations | Analysis::NextVisits);
        if in_paper { heading.source(ReschedulingPaper, "§4").prose() } else { heading.sanity() }
    };

    let cases = dispatched_scenarios(aim, detail);
    [
        heading(
            "agrees",
            "§6.2",
            format!("The analysis {name} reports nothing exactly when its corrected predicate holds."),
        )
        .given(scenarios(aim, detail), move |c| {
            analysis != Analysis::Journeys || predicate(Analysis::Places, c) == Ok(true)
        })
        .then(move |c| judged(predicate(analysis, c).map(|holds| holds == messages(c, &[analysis], &c.tt).is_empty()))),
        if DISTRIBUTABLE.contains(&analysis) {
            heading("distributable", "§6.3", format!("The analysis {name} is distributable."))
                .for_all(cases.clone(), move |c| judged(distributes(analysis, c)))
        } else {
            heading("not-distributable", "§6.3", format!("The analysis {name} is not distributable."))
                .given(cases.clone(), |_| true)
                .showing(move |c| global_and_local_messages(analysis, c))
                .sometimes(move |c| distributes(analysis, c) == Ok(false))
        },
        heading("disjoint", "§6.3", format!("The analysis {name} is disjoint."))
            .for_all(cases, move |c| judged(local_messages(analysis, c).map(|sets| are_disjoint(&sets)))),
    ]
}

/// The messages after a step, from those before it and the partial analysis.
fn updated(analyser: &Analyser, known: &Set<Message>, step: &Step, before: &TT, after: &TT) -> Set<Message> {
    known.difference(&analyser.analyse_partially(step, before)).union(&analyser.analyse_partially(step, after))
}

fn partial_analyses() -> Vec<Obligation> {
    let after = |c: &Adjusted| {
        Rescheduling::new(Reading::CORRECTED, &c.constants).adjust(&c.step.adjustment, c.step.key(), &c.tt)
    };
    let adequate = Adjustment::NAMES.as_slice().chunks(1).map(|of| {
        stated(&format!("analysis/partial/{}", of[0]), "§4.1, is_adequate_partial_analysis")
            .sanity()
            .says(format!("The partial analysis for {} is adequate.", of[0]))
            .given(adjusted(of, Detail::Places), move |c| after(c).is_ok())
            .then(move |c| {
                let analyser = Analyser { constants: &c.constants, net: &c.net };
                let whole = |tt: &TT| analyser.analyse(&Analysis::ALL, tt);
                after(c).map(|tt| whole(&tt) == updated(&analyser, &whole(&c.tt), &c.step, &c.tt, &tt))
            })
    });
    let tts = |c: &Rescheduled| history(&Rescheduling::new(Reading::CORRECTED, &c.constants), c);
    let in_sequence = stated("analysis/partial/sequences", "§4.1, is_adequate_partial_analysis")
        .sanity()
        .says("Messages that are only ever updated by partial analyses stay right through a sequence of adjustments.")
        .given(rescheduled(&Adjustment::NAMES, Detail::Places), move |c| tts(c).is_some())
        .then(move |c| {
            let (analyser, tts) = (Analyser { constants: &c.constants, net: &c.net }, tts(c).unwrap_or_default());
            let start = analyser.analyse(&Analysis::ALL, &c.tt);
            let known = c
                .steps
                .iter()
                .zip(tts.windows(2))
                .fold(start, |known, (step, pair)| updated(&analyser, &known, step, &pair[0], &pair[1]));
            tts.last().is_some_and(|last| known == analyser.analyse(&Analysis::ALL, last))
        });
    adequate.chain([in_sequence]).collect()
}

/// Timetables that are wrong on the lines, and in which some trains are planned to take no time there.
fn with_instant_runs() -> Generator<Scenario> {
    near_miss_scenarios(Aim::Lines, Detail::Lines).and_then(|c, mut scenario| {
        for key in scenario.tt.visits.dom() {
            let departure = scenario.tt.visits.get_mut(&key).and_then(|v| v.dep_info.as_mut());
            if let Some(info) = departure.filter(|_| c.chance(INSTANT_RUNS)) {
                info.line_time = 0;
            }
        }
        scenario
    })
}

fn of_messages() -> [Obligation; 4] {
    let each = |name: &str, says: &str, cases, words: fn(&Message, &Visits) -> Option<bool>| {
        let judgements = move |c: &Scenario| -> Vec<bool> {
            messages(c, Analysis::DYNAMIC, &c.tt).iter().filter_map(|message| words(message, &c.tt.visits)).collect()
        };
        stated(&format!("analysis/messages/{name}"), "§6.2")
            .sanity()
            .says(says)
            .given(cases, move |c| !judgements(c).is_empty())
            .then(move |c| !judgements(c).contains(&false))
    };
    let accurate = "A message has the timetable's times and figures, and names its trains in the stated order.";
    let wrong = |aim| near_miss_scenarios(aim, Detail::Lines);
    [
        each("stations", accurate, wrong(Aim::Stations), is_accurate),
        each("lines", accurate, with_instant_runs(), is_accurate),
        each("any", accurate, wrong(Aim::Any), is_accurate),
        each(
            "head-on",
            "Of two trains that will meet, the one that leaves later is reported.",
            wrong(Aim::Lines),
            blames_the_later_train,
        ),
    ]
}

/// DIST_SCHEDULE0's two tests, on analyses that are simple enough to know the answer.
fn of_the_tests() -> [Obligation; 2] {
    type Agrees = fn(&Rescheduling, &[TT], &[TT], fn(&TT) -> Set<Train>) -> Partial<bool>;
    fn visiting(tt: &TT) -> Set<Train> {
        tt.visits.keys().map(|key| key.1).collect()
    }
    fn related(tt: &TT) -> Set<Train> {
        tt.relations.values().flatten().flat_map(Relation::trains).collect()
    }
    let decides = |name: &str, says: &str, agrees: Agrees| {
        stated(&format!("analysis/tests/{name}"), "§4.2").sanity().says(says).for_all(
            dispatched_scenarios(Aim::Relations, Detail::Lines),
            move |c| {
                let s = Rescheduling::new(Reading::CORRECTED, &c.constants);
                judged(s.distribute(&c.tt).and_then(|parts| {
                    let parts: Vec<TT> = parts.values().cloned().collect();
                    for_all([visiting, related], |trains| agrees(&s, std::slice::from_ref(&c.tt), &parts, trains))
                }))
            },
        )
    };
    [
        decides(
            "disjoint",
            "To name the trains is disjoint just when none is named by two dispatch units, or by both maps.",
            |s, tts, parts, trains| {
                let is_named_twice = !visiting(&tts[0]).is_disjoint(&related(&tts[0]));
                Ok(s.analyse_disjoint(&trains, tts)? == are_disjoint(&parts.iter().map(trains).collect::<Vec<_>>())
                    && !(is_named_twice && s.analyse_disjoint(&|tt| visiting(tt).union(&related(tt)), tts)?))
            },
        ),
        decides(
            "distributable",
            "To report two trains or more is distributable just when one dispatch unit sees them, or nobody could.",
            |s, tts, parts, trains| {
                let several = |tt: &TT| trains(tt).len() > 1;
                let analyse = |tt: &TT| several(tt).then_some("several").into_iter().collect();
                Ok(s.analyse_distributable(&analyse, tts)? == (parts.iter().any(several) || !several(&tts[0])))
            },
        ),
    ]
}

pub fn obligations() -> Vec<Obligation> {
    fn corrected(c: &Scenario) -> Rescheduling<'_> {
        Rescheduling::new(Reading::CORRECTED, &c.constants)
    }
    let in_paper = |name: &str, says: &str| {
        stated(&format!("analysis/{name}"), "").source(ReschedulingPaper, "§4").prose().says(says)
    };
    let mut all: Vec<Obligation> = Analysis::ALL.into_iter().flat_map(classify).collect();
    all.extend([
        stated("analysis/dynamic-agrees", "§6.2")
            .sanity()
            .says("The dynamic analyses report nothing exactly when the corrected is_dyn_wf_TT holds.")
            .for_all(scenarios(Aim::Any, Detail::Lines), |c| {
                judged(
                    corrected(c)
                        .is_dyn_wf_tt(&c.tt)
                        .map(|holds| holds == messages(c, Analysis::DYNAMIC, &c.tt).is_empty()),
                )
            }),
        stated("analysis/static-agrees", "§6.2")
            .sanity()
            .says("The static analyses report nothing exactly when the corrected is_stat_wf_TT holds.")
            .for_all(scenarios(Aim::Any, Detail::Places), |c| {
                judged(
                    corrected(c)
                        .is_stat_wf_tt(&c.net, &c.tt)
                        .map(|holds| holds == messages(c, Analysis::STATIC, &c.tt).is_empty()),
                )
            }),
        stated("analysis/names-the-trains-at-fault", "§6.2")
            .sanity()
            .says("Each dynamic message is still reported when only the trains that it names are left.")
            .given(scenarios(Aim::Any, Detail::Lines), |c| !messages(c, Analysis::DYNAMIC, &c.tt).is_empty())
            .then(|c| {
                for_all(messages(c, Analysis::DYNAMIC, &c.tt), |message| {
                    let visits = c.tt.visits.restricted(|(_, train)| message.trains.contains(train));
                    messages(c, Analysis::DYNAMIC, &TT { visits, relations: c.tt.relations.clone() }).has(&message)
                })
            }),
        in_paper(
            "places/splits",
            "The analysis of visits against the network meets DIST_SCHEDULE0's tests for distributable and disjoint.",
        )
        .for_all(dispatched_scenarios(Aim::Places, Detail::Places), |c| {
            let (analyse, tts) = (|tt: &TT| messages(c, &[Analysis::Places], tt), std::slice::from_ref(&c.tt));
            judged(
                corrected(c)
                    .analyse_distributable(&analyse, tts)
                    .and_then(|so_far| Ok(so_far && corrected(c).analyse_disjoint(&analyse, tts)?)),
            )
        }),
        in_paper(
            "places/not-disjoint-without-stations",
            "That analysis is not disjoint if its messages leave out the station.",
        )
        .sanity()
        .given(dispatched_scenarios(Aim::Any, Detail::Places), |_| true)
        .sometimes(|c| {
            let vague = |set: Set<Message>| set.into_iter().map(|message| message.breach.rule()).collect::<Set<_>>();
            local_messages(Analysis::Places, c)
                .map(|sets| !are_disjoint(&sets.into_iter().map(vague).collect::<Vec<_>>()))
        }),
        stated("analysis/next-visits/loses-nothing", "§6.3")
            .sanity()
            .says("Our next-visits, which reports every missing visit, loses no message when it is distributed.")
            .for_all(dispatched_scenarios(Aim::Journeys, Detail::Lines), |c| {
                let global = messages(c, &[Analysis::NextVisits], &c.tt);
                judged(local_messages(Analysis::NextVisits, c).map(|local| global.is_subset(&dunion(local))))
            }),
        in_paper(
            "next-visits/silence-loses-messages",
            "If each dispatch unit is silent about the stations of the others, a missing next visit can go unreported.",
        )
        .given(dispatched_scenarios(Aim::Journeys, Detail::Lines), |_| true)
        .sometimes(|c| judged(silence_loses_a_message(c))),
        in_paper(
            "relations/does-not-split",
            "The analysis of relations is not one of the visits beside one of the relations.",
        )
        .given(dispatched_scenarios(Aim::Relations, Detail::Lines), |_| true)
        .sometimes(|c| {
            corrected(c)
                .analyse_distributable(&|tt| messages(c, &[Analysis::Relations], tt), std::slice::from_ref(&c.tt))
                == Ok(false)
        }),
    ]);
    all.extend(of_messages());
    all.extend(of_the_tests());
    all.extend(partial_analyses());
    all
}
