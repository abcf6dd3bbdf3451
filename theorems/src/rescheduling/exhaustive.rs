//! Tries every way to reschedule a small timetable. It knows only the model's predicates, and nothing of the search
//! that it is held against.

use railcheck_generators::rescheduling::Disturbed;
use railcheck_model::Reading;
use railcheck_model::notation::{Partial, exists, for_all};
use railcheck_model::rescheduling::disruption::{disruption, late_arrivals};
use railcheck_model::rescheduling::time::{SchedTime, Time};
use railcheck_model::rescheduling::{DepInfo, Rescheduling, Station, TT, Track, Train, Visit};

/// No event is tried later than this after its required time.
pub const HORIZON: Time = 4;

type Key = (Station, Train);

/// The tracks that a visit may use.
pub fn allowed_tracks(c: &Disturbed, station: Station, v: &Visit) -> Vec<Track> {
    let offered = c.offered.get(&station).filter(|tracks| tracks.has(&v.track) && v.arr.is_pending());
    offered.map_or_else(|| vec![v.track], |tracks| tracks.to_vec())
}

/// A stop stays a stop, and is cut only if the constants say how short one may be.
pub fn is_allowed_stay(c: &Disturbed, required: &Visit, v: &Visit) -> bool {
    let length = |v: &Visit| v.dep.time.saturating_sub(v.arr.time);
    let least = if c.constants.min_stop_time == 0 { length(required) } else { length(required).min(1) };
    v.dep.time >= v.arr.time && length(v) >= least
}

/// Trains that have left onto one line, the same way, reach its end in the required order. The model's rules bind only
/// a train that has yet to leave.
pub fn keep_their_order_under_way(c: &Disturbed, tt: &TT) -> bool {
    let left = c.tt.visits.iter().filter(|(_, v)| !v.dep.is_pending());
    let run = |&((from, train), v): &(Key, Visit)| {
        let end = (v.dep_info?.station, train);
        let required = c.tt.visits.get(&end).map(|next| next.arr).filter(|arr| arr.is_pending())?;
        Some(((from, v.dep_info?.line), required.time, tt.visits.get(&end)?.arr.time))
    };
    let runs: Vec<_> = left.filter_map(run).collect();
    for_all(&runs, |(line, required, now)| {
        for_all(&runs, |(other_line, other_required, other_now)| {
            line != other_line || required >= other_required || now < other_now
        })
    })
}

/// The times that an event may have.
fn later(at: SchedTime) -> impl Iterator<Item = SchedTime> {
    let last = if at.is_pending() { at.time + HORIZON } else { at.time };
    (at.time..=last).map(move |time| SchedTime { time, ..at })
}

struct Trial<'a> {
    c: &'a Disturbed,
    scheme: Rescheduling<'a>,
    /// What a timetable must stay below.
    bound: u64,
}

impl Trial<'_> {
    /// With all the visits placed, it keeps the relations that hold and gives up the others.
    fn is_better(&self, placed: &TT) -> Partial<bool> {
        let mut tt = TT { visits: placed.visits.clone(), relations: self.c.tt.relations.clone() };
        for (st, relations) in &self.c.tt.relations {
            for relation in relations {
                if !self.scheme.is_sat(*st, relation, &tt.visits)? {
                    tt = self.scheme.delete_relation(*st, relation, &tt);
                }
            }
        }
        Ok(disruption(&self.c.weights, &self.c.tt, &tt) < self.bound
            && keep_their_order_under_way(self.c, &tt)
            && self.scheme.is_dyn_wf_tt(&tt)?)
    }

    /// The placed visits with the train's run to this arrival, unless it cannot take that long.
    fn arriving(&self, placed: &TT, (key, v): &(Key, Visit), arr: SchedTime) -> Option<TT> {
        let leads_here = |((_, train), before): &&(Key, Visit)| {
            *train == key.1 && before.dep_info.is_some_and(|info| info.station == key.0)
        };
        let mut tt = placed.clone();
        if let Some(&(from, before)) = placed.visits.iter().find(leads_here).filter(|_| v.arr.is_pending()) {
            let info = before.dep_info?;
            let line_time = arr.time.checked_sub(before.dep.time)?;
            if line_time < info.line_time || line_time > info.line_time && before.dep.is_pending() {
                return None;
            }
            tt.visits.insert(from, Visit { dep_info: Some(DepInfo { line_time, ..info }), ..before });
        }
        tt.visits.insert(*key, Visit { arr, ..*v });
        Some(tt)
    }

    /// Whether the visits that are left can be placed so that the timetable is feasible and better.
    fn can_place(&self, placed: &TT, left: &[(Key, Visit)]) -> Partial<bool> {
        let Some((entry @ (key, v), rest)) = left.split_first() else { return self.is_better(placed) };
        let earliest = self.c.not_before.get(key).copied().unwrap_or(0);
        // How long a train that has left is on its line is known only with its next visit.
        let is_open = !v.dep.is_pending() && self.scheme.is_intermediate_visit(key.1, v, &self.c.tt.visits);
        exists(later(v.arr), |arr| {
            let Some(mut tt) = self.arriving(placed, entry, arr) else { return Ok(false) };
            if late_arrivals(&self.c.weights, &self.c.tt, &tt) >= self.bound {
                return Ok(false);
            }
            for dep in later(v.dep).filter(|dep| dep.time >= earliest) {
                for track in allowed_tracks(self.c, key.0, v) {
                    let visit = Visit { track, arr, dep, ..*v };
                    tt.visits.insert(*key, visit);
                    // More visits can only add conflicts.
                    if is_allowed_stay(self.c, v, &visit)
                        && (is_open || self.scheme.is_dyn_wf_tt(&tt)?)
                        && self.can_place(&tt, rest)?
                    {
                        return Ok(true);
                    }
                }
            }
            Ok(false)
        })
    }
}

/// Whether some feasible timetable within the horizon has less disruption than `bound`.
pub fn has_one_below(c: &Disturbed, bound: u64) -> Partial<bool> {
    let mut visits = c.tt.visits.pairs().to_vec();
    // Each journey in its order, and a late train first, since that uses up the bound soonest.
    let is_on_time = |train: Train| c.not_before.keys().all(|(_, late)| *late != train);
    visits.sort_by_key(|((_, train), v)| (is_on_time(*train), *train, v.arr.time));
    Trial { c, scheme: Rescheduling::new(Reading::CORRECTED, &c.constants), bound }.can_place(&TT::default(), &visits)
}
