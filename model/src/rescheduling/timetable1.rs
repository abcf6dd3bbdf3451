//! The scheme TIMETABLE1 (§5.2).

use super::{Journey, Network, Relation, Relations, Rescheduling, Station, TT, Train, Visit, Visits};
use crate::Erratum;
use crate::notation::{Partial, Set, Undefined, exists, for_all, implies, require};

/// How many lists of stations are tried for one journey. Only a journey with many gaps needs many.
const MAX_ORDERS: u32 = 100_000;

impl Rescheduling<'_> {
    /// The timetable fits the network (TIMETABLE1, §5.2).
    pub fn is_stat_wf_tt(&self, net: &Network, tt: &TT) -> Partial<bool> {
        Ok(self.is_stat_wf_visits(net, &tt.visits)? && self.is_stat_wf_relations(&tt.visits, &tt.relations))
    }

    /// Every train's visits fit the network and form a journey (TIMETABLE1, §5.2).
    pub fn is_stat_wf_visits(&self, net: &Network, vs: &Visits) -> Partial<bool> {
        let mut trains: Set<Train> =
            vs.keys().map(|(_, tn)| *tn).chain(self.constants.trains.iter().copied()).collect();
        if trains.is_empty() {
            // A railway has a train, even if this case names none.
            trains.insert(Train::EMPTY);
        }
        for_all(trains, |tn| {
            let journey = self.journey(tn, vs);
            Ok(for_all(&journey, |(st, v)| self.is_stat_wf_visit(net, *st, v))?
                && (self.fixes(Erratum::TrainWithoutVisits) && journey.is_empty()
                    || self.is_stat_wf_journey(net, &journey)?))
        })
    }

    /// `[st ↦ vs(st, tn) | (st, tn) ∈ dom vs]`
    pub fn journey(&self, tn: Train, vs: &Visits) -> Journey {
        vs.iter().filter(|((_, train), _)| *train == tn).map(|((st, _), v)| (*st, *v)).collect()
    }

    /// The track is in the station, its lines lead there and away, and the line time is enough (TIMETABLE1, §5.2).
    pub fn is_stat_wf_visit(&self, net: &Network, st: Station, v: &Visit) -> Partial<bool> {
        let elsewhere = |other: Station| implies(self.fixes(Erratum::DualLineLoop), || other != st);
        Ok(net.stations.has(&st)
            && self.tracks(st)?.has(&v.track)
            && match v.arr_info {
                None => true,
                Some(info) => {
                    self.is_line_from(info.line, info.station)?
                        && self.is_line_to_track(info.line, v.track)?
                        && elsewhere(info.station)
                }
            }
            && match v.dep_info {
                None => true,
                Some(info) => {
                    self.is_line_to(info.line, info.station)?
                        && self.is_line_from_track(info.line, v.track)?
                        && info.line_time >= self.line_time(info.line)?
                        && elsewhere(info.station)
                }
            })
    }

    /// The stations are the network's, and some order of them is a well-formed list (TIMETABLE1, §5.2).
    pub fn is_stat_wf_journey(&self, net: &Network, j: &Journey) -> Partial<bool> {
        Ok(j.dom().is_subset(&net.stations) && self.some_order(net, &mut Vec::new(), j, &mut { MAX_ORDERS })?)
    }

    /// `∃ stl`, over the orders that begin with `stl`. An order with two stations that do not fit is not completed.
    fn some_order(&self, net: &Network, stl: &mut Vec<Station>, j: &Journey, budget: &mut u32) -> Partial<bool> {
        *budget =
            budget.checked_sub(1).ok_or(Undefined::past_bound("more than 100,000 orders of a journey's stations"))?;
        if stl.len() == j.len() {
            return self.is_stat_wf_station_list(net, stl, j);
        }
        exists(j.keys(), |&next| {
            Ok(!stl.contains(&next) && stl.last().map_or(Ok(true), |&last| self.follows(net, last, next, j))? && {
                stl.push(next);
                let found = self.some_order(net, stl, j, budget);
                stl.pop();
                found?
            })
        })
    }

    /// Each visit leads to the next, or out of the journey and back in (TIMETABLE1, §5.2).
    pub fn is_stat_wf_station_list(&self, net: &Network, stl: &[Station], j: &Journey) -> Partial<bool> {
        require(
            stl.iter().all(|st| j.has(st)),
            "precondition of is_stat_wf_station_list: a station is not in the journey",
        )?;
        Ok(match *stl {
            [] => false,
            [st] => {
                let v = j.at(&st)?;
                self.is_stat_wf_visit(net, st, v)? && (v.dep_info.is_none() || !j.has(&v.departure()?.station))
            }
            [st1, st2, ..] => self.follows(net, st1, st2, j)? && self.is_stat_wf_station_list(net, &stl[1..], j)?,
        })
    }

    /// The condition of `is_stat_wf_station_list` on two neighbours.
    fn follows(&self, net: &Network, st1: Station, st2: Station, j: &Journey) -> Partial<bool> {
        let (v1, v2) = (j.at(&st1)?, j.at(&st2)?);
        Ok(self.is_stat_wf_visit(net, st1, v1)? && v1.dep_info.is_some() && v2.arr_info.is_some() && {
            let (dep, arr) = (v1.departure()?, v2.arrival()?);
            if j.has(&dep.station) {
                dep.line == arr.line && dep.station == st2 && arr.station == st1
            } else {
                !j.has(&arr.station)
            }
        })
    }

    /// Every relation is between trains that visit its station (TIMETABLE1, §5.2).
    pub fn is_stat_wf_relations(&self, vs: &Visits, relns: &Relations) -> bool {
        for_all(relns, |(st, at_st)| for_all(at_st, |reln| self.is_stat_wf_relation(vs, *st, reln)))
    }

    /// The same for one relation (TIMETABLE1, §5.2).
    pub fn is_stat_wf_relation(&self, vs: &Visits, st: Station, reln: &Relation) -> bool {
        for_all(reln.trains(), |tn| vs.has(&(st, tn)))
    }
}
