//! Each comment in TIME, TIMETABLE0 and TIMETABLE1 against its formula, and what §2.1 says of relations.

use railcheck_generators::rescheduling::calls;
use railcheck_harness::Obligation;
use railcheck_model::Reading;
use railcheck_model::calls::{Call, named};
use railcheck_model::notation::{Partial, for_all};
use railcheck_model::rescheduling::time::Interval;
use railcheck_model::rescheduling::{
    Journey, Relation, Relations, Rescheduling, Station, Train, TrainSet2, Visit, Visits,
};

use super::stated;
use super::words::{self, lines, network, stations};
use crate::comparison::Comments;
use crate::source::Source::Report42;

pub fn obligations(reading: Reading) -> Vec<Obligation> {
    let comments = Comments { source: Report42, reading, calls };
    let compared =
        [on_time(comments), on_dynamic_rules(comments), on_static_rules(comments)].into_iter().flatten().flatten();
    compared.chain(on_relations(reading)).collect()
}

fn on_time(comments: Comments) -> Vec<[Obligation; 2]> {
    vec![
        comments.compare(
            "TIME.is_wf_Interval",
            "the end is not before the beginning, and has not occurred alone",
            |c| Some(stations::runs_forward(*c.argument(0))),
        ),
        comments.compare("TIME.has_minimum_duration", "the interval has ended or lasts at least the minimum", |c| {
            let (begin, end): Interval = *c.argument(0);
            Some(stations::waits(begin, end, *c.argument(1)))
        }),
        comments.compare("TIME.has_duration", "the interval has ended or lasts just so long", |c| {
            let (begin, end): Interval = *c.argument(0);
            Some(!end.is_pending() || begin.time.checked_add(*c.argument(1)) == Some(end.time))
        }),
        comments.compare("TIME.have_minimum_separation", "both events are past or they lie the minimum apart", |c| {
            Some(stations::apart(*c.argument(0), *c.argument(1), *c.argument(2)))
        }),
        comments.compare(
            "TIME.have_minimum_overlap",
            "both intervals have ended or a stretch of the minimum lies in both",
            |c| {
                let (a, b) = (*c.argument(0), *c.argument(1));
                Some(stations::both_over(a, b) || stations::share(&[a, b], *c.argument(2)))
            },
        ),
        comments.compare(
            "TIME.have_minimum_separation/Interval",
            "two stops have ended or one ends the minimum before the other",
            |c| {
                let (a, b): (Interval, Interval) = (*c.argument(0), *c.argument(1));
                let stops = a.0.time < a.1.time && b.0.time < b.1.time;
                stops.then(|| stations::both_over(a, b) || stations::one_after_the_other(a, b, *c.argument(2)))
            },
        ),
    ]
}

/// For `is_first_visit` and `is_last_visit`: whether the visit has a predecessor and a successor. The comments do not
/// say what a neighbour outside the timetable counts as.
fn neighbours(c: &Call) -> Option<(bool, bool)> {
    let (train, v, vs): (&Train, &Visit, &Visits) = (c.argument(0), c.argument(1), c.argument(2));
    let named = [v.arr_info.map(|info| info.station), v.dep_info.map(|info| info.station)];
    named.iter().flatten().all(|st| vs.has(&(*st, *train))).then(|| (named[0].is_some(), named[1].is_some()))
}

fn on_dynamic_rules(comments: Comments) -> Vec<[Obligation; 2]> {
    vec![
        comments.compare(
            "TIMETABLE0.is_dyn_wf_TT",
            "visits, line times, stations, lines and relations are all in order",
            |c| words::feasible(&c.constants, c.argument(0)),
        ),
        comments.compare(
            "TIMETABLE0.is_dyn_wf_Visit",
            "the train arrives before it leaves, and passes or stops long enough",
            |c| Some(stations::visit_is_sound(&c.constants, c.argument(1))),
        ),
        comments.compare("TIMETABLE0.is_first_visit", "the visit has a successor and no predecessor", |c| {
            Some(neighbours(c)? == (false, true))
        }),
        comments.compare("TIMETABLE0.is_last_visit", "the visit has a predecessor and no successor", |c| {
            Some(neighbours(c)? == (true, false))
        }),
        comments.compare(
            "TIMETABLE0.no_station_conflicts",
            "the trains at each station keep apart in time and on their tracks",
            |c| stations::trains_keep_apart(&c.constants, c.argument(0)),
        ),
        comments.compare(
            "TIMETABLE0.movements_separated",
            "the arrivals and departures of two visits keep their separations",
            |c| Some(stations::movements_are_apart(&c.constants, c.argument(0), c.argument(1))),
        ),
        comments.compare(
            "TIMETABLE0.no_track_conflicts",
            "a train that is due never shares its track with another",
            |c| stations::track_is_free(c.argument(0), c.argument(1)),
        ),
        comments.compare(
            "TIMETABLE0.no_line_conflicts",
            "a simulation shows no departing train that enters a full line, catches up with another or meets one",
            |c| lines::simulation_is_quiet(&c.constants, c.argument(0)),
        ),
        comments.compare(
            "TIMETABLE0.no_opposing_occupancy",
            "no train from the station is on the line from start to finish",
            |c| {
                let (line, st, start, finish): (_, _, u32, u32) =
                    (*c.argument(0), *c.argument(1), *c.argument(2), *c.argument(3));
                let on_the_line =
                    |run: &lines::Run| (run.leaves..=run.arrives).any(|minute| (start..=finish).contains(&minute));
                let runs = lines::runs(c.argument(4))?;
                (start <= finish)
                    .then(|| !runs.iter().any(|run| (run.line, run.from) == (line, st) && on_the_line(run)))
            },
        ),
        comments.compare("TIMETABLE0.is_sat_Connection", "the trains all stop, and long enough together", |c| {
            let relation = Relation::Connection { trains: c.argument::<TrainSet2>(1).clone(), overlap: *c.argument(2) };
            Some(stations::relation_holds(*c.argument(0), &relation, c.argument(3)))
        }),
        comments.compare("TIMETABLE0.is_sat_Disconnection", "the trains all visit, and stop far enough apart", |c| {
            let relation =
                Relation::Disconnection { trains: c.argument::<TrainSet2>(1).clone(), separation: *c.argument(2) };
            Some(stations::relation_holds(*c.argument(0), &relation, c.argument(3)))
        }),
        comments.compare(
            "TIMETABLE0.is_sat_Dependency",
            "both trains stop, and the arriver comes long enough before the departer leaves",
            |c| {
                let relation = Relation::Dependency {
                    arriver: *c.argument(1),
                    departer: *c.argument(2),
                    interval: *c.argument(3),
                };
                Some(stations::relation_holds(*c.argument(0), &relation, c.argument(4)))
            },
        ),
    ]
}

fn on_static_rules(comments: Comments) -> Vec<[Obligation; 2]> {
    vec![
        comments.compare(
            "TIMETABLE1.is_stat_wf_TT",
            "each journey fits the network and each relation its visits",
            |c| network::fits(&c.constants, c.argument(0), c.argument(1)),
        ),
        comments.compare(
            "TIMETABLE1.is_stat_wf_Visits",
            "the visits of each train in the timetable fit the network and form a journey",
            |c| network::visits_fit(&c.constants, c.argument(0), c.argument(1)),
        ),
        comments.compare(
            "TIMETABLE1.is_stat_wf_Visit",
            "the track is the station's, and its lines lead from the station before and to the next",
            |c| network::visit_fits(&c.constants, c.argument(0), *c.argument(1), c.argument(2)),
        ),
        comments.compare(
            "TIMETABLE1.is_stat_wf_journey",
            "the visits fit the network and one train can make them all",
            |c| network::journey_fits(&c.constants, c.argument(0), c.argument::<Journey>(1).pairs()),
        ),
        comments.compare(
            "TIMETABLE1.is_stat_wf_station_list",
            "a train can make the visits in this order, and then end or leave",
            |c| {
                let (list, journey): (&Vec<Station>, &Journey) = (c.argument(1), c.argument(2));
                let visits = list.iter().map(|st| Some((*st, *journey.get(st)?))).collect::<Option<Vec<_>>>()?;
                let mut sound = !list.is_empty();
                for (i, (st, v)) in visits.iter().enumerate() {
                    let heads_for =
                        v.dep_info.filter(|info| journey.has(&info.station)).map(|info| (info.station, *st, info.line));
                    let next =
                        visits.get(i + 1).map(|(next, w)| w.arr_info.map(|info| (*next, info.station, info.line)));
                    sound &= network::visit_fits(&c.constants, c.argument(0), *st, v)?
                        && match (heads_for, next) {
                            (None, None) => true,
                            (None, Some(Some((_, from, _)))) => v.dep_info.is_some() && !journey.has(&from),
                            (link, next) => link.is_some() && Some(link) == next,
                        };
                }
                Some(sound)
            },
        ),
        comments.compare(
            "TIMETABLE1.is_stat_wf_Relations",
            "every relation is between trains that visit its station",
            |c| {
                let mut relations = c.argument::<Relations>(1).iter();
                Some(relations.all(|(st, at_st)| {
                    at_st.iter().all(|relation| network::trains_visit(*st, relation, c.argument(0)))
                }))
            },
        ),
        comments.compare("TIMETABLE1.is_stat_wf_Relation", "its trains visit the station", |c| {
            Some(network::trains_visit(*c.argument(1), c.argument(2), c.argument(0)))
        }),
    ]
}

/// The arguments of `is_sat_Connection`.
fn connection(c: &Call) -> (Station, &TrainSet2, u32, &Visits) {
    (*c.argument(0), c.argument(1), *c.argument(2), c.argument(3))
}

fn on_relations(reading: Reading) -> Vec<Obligation> {
    let function = named("TIMETABLE0.is_sat_Connection").next().expect("TIMETABLE0 has this function");
    let connected = move |c: &Call| {
        let (st, trains, overlap, vs) = connection(c);
        Rescheduling::new(reading, &c.constants).is_sat_connection(st, trains, overlap, vs)
    };
    let depend = move |c: &Call, on_themselves: bool| {
        let ((st, trains, interval, vs), s) = (connection(c), Rescheduling::new(reading, &c.constants));
        let pairs = trains.iter().flat_map(|&a| trains.iter().map(move |&b| (a, b)));
        for_all(pairs.filter(|(a, b)| on_themselves || a != b), |(a, b)| s.is_sat_dependency(st, a, b, interval, vs))
    };
    let stays_ahead = move |c: &Call| -> Option<Vec<Interval>> {
        let (st, trains, _, vs) = std::ptr::eq(c.function, function).then(|| connection(c))?;
        trains
            .iter()
            .map(|&train| vs.get(&(st, train)).filter(|v| v.dep.is_pending() && stations::stops(v)).map(Visit::stay))
            .collect()
    };
    vec![
        stated("relations/connection-gives-dependencies", "§2.1")
            .prose()
            .says("A connection generalises a dependency: where it holds, each of its trains depends on each other one.")
            .given(calls(function), move |c| std::ptr::eq(c.function, function) && connected(c) == Ok(true))
            .then(move |c| depend(c, false)),
        stated("relations/connection-is-all-dependencies", "§2.1")
            .sanity()
            .says("Among stops that have yet to end, a connection is just the dependencies of its trains on each other and themselves.")
            .given(calls(function), move |c| stays_ahead(c).is_some())
            .then(move |c| -> Partial<bool> { Ok(connected(c)? == depend(c, true)?) }),
        stated("relations/connection-is-simultaneous", "§2.1")
            .prose()
            .says("Checking trains two at a time is enough for all of them to stand together for the interval.")
            .given(calls(function), move |c| stays_ahead(c).is_some())
            .then(move |c| -> Partial<bool> { Ok(connected(c)? == stations::share(&stays_ahead(c).unwrap_or_default(), connection(c).2)) }),
    ]
}
