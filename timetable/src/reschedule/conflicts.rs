//! The corrected rules of TIMETABLE0, each as the ways to keep it.

use railcheck_model::rescheduling::DepInfo;

use super::facts::Stay;
use super::plan::{EventId, Gap, VisitId, arrival, departure, gap};
use super::search::Order;
use super::state::{Remedy, State};

/// The ways to end a conflict. There may be none.
type Remedies = Vec<Remedy>;

/// A train on a line.
#[derive(Clone, Copy)]
struct Run {
    visit: VisitId,
    info: DepInfo,
    leaves: EventId,
    /// It is at the end this long after this event: its next arrival, or its departure if the timetable ends there.
    ends: (EventId, i64),
}

impl Run {
    /// This run is over at least `least` before an event.
    fn ends_before(self, event: EventId, least: i64) -> Gap {
        gap(self.ends.0, event, self.ends.1 + least)
    }

    fn line_time(self) -> i64 {
        self.info.line_time.into()
    }
}

/// Looks for the conflicts of one visit.
pub struct Inspector<'a> {
    pub state: &'a State<'a>,
    pub order: Order,
    /// How many pairs of visits it has compared.
    pub effort: u64,
}

impl Inspector<'_> {
    /// The remedies, unless one of the gaps holds. Where trains keep their order, only that of the required timetable
    /// counts.
    fn unless_any(&self, gaps: &[Gap]) -> Option<Remedies> {
        let plan = self.state.plan;
        let nearest = match self.order {
            Order::Free => None,
            Order::Kept => gaps.iter().map(|&gap| plan.shortfall(gap).max(0)).min(),
        };
        let allowed = gaps.iter().copied().filter(|&gap| nearest.is_none_or(|nearest| plan.shortfall(gap) <= nearest));
        allowed.clone().all(|gap| !self.state.holds(gap)).then(|| allowed.map(Remedy::Keep).collect())
    }

    /// The same, unless the required timetable has this conflict too and is to be left so.
    fn unless_any_or_old(&self, gaps: &[Gap]) -> Option<Remedies> {
        let plan = self.state.plan;
        let is_old = || plan.task.keeps_old_conflicts && gaps.iter().all(|&gap| plan.shortfall(gap) > 0);
        self.unless_any(gaps).filter(|_| !is_old())
    }

    /// `have_minimum_separation`. Events that were required to be closer than that get no closer.
    fn separation(&self, a: EventId, b: EventId, least: u32) -> Option<Remedies> {
        let plan = self.state.plan;
        let required = (plan.required[a] - plan.required[b]).abs();
        let least = if plan.task.keeps_old_conflicts { required.min(least.into()) } else { least.into() };
        if least == 0 {
            return None;
        }
        self.unless_any(&[gap(a, b, least), gap(b, a, least)]).filter(|_| plan.is_pending(a) || plan.is_pending(b))
    }

    fn are_two_at_station(&self, a: VisitId, b: VisitId) -> bool {
        let plan = self.state.plan;
        plan.facts.are_two_at(plan.key(a).0, [plan.key(a).1, plan.key(b).1])
    }

    fn are_two_on_line(&self, a: Run, b: Run) -> bool {
        let plan = self.state.plan;
        let trains = [plan.key(a.visit).1, plan.key(b.visit).1];
        [plan.key(a.visit).0, a.info.station].into_iter().any(|station| plan.facts.are_two_at(station, trains))
    }

    /// `no_track_conflicts`.
    fn track(&self, a: VisitId, b: VisitId) -> Option<Remedies> {
        let plan = self.state.plan;
        if self.state.track(a) != self.state.track(b) || !plan.is_pending(arrival(a)) && !plan.is_pending(arrival(b)) {
            return None;
        }
        let gaps = [gap(departure(a), arrival(b), 1), gap(departure(b), arrival(a), 1)];
        let shared_before = plan.visit(a).track == plan.visit(b).track;
        let mut remedies = if shared_before { self.unless_any_or_old(&gaps) } else { self.unless_any(&gaps) }?;
        if self.order == Order::Free {
            remedies.extend([a, b].map(Remedy::LeaveTrack));
        }
        self.are_two_at_station(a, b).then_some(remedies)
    }

    /// `movements_separated` and `no_track_conflicts`.
    fn at_station(&self, a: VisitId, b: VisitId) -> Option<Remedies> {
        let plan = self.state.plan;
        let c = plan.task.constants;
        let separations = [
            (arrival(a), arrival(b), c.min_arr_sep),
            (departure(a), departure(b), c.min_dep_sep),
            (arrival(a), departure(b), c.min_arr_dep_sep),
            (departure(a), arrival(b), c.min_arr_dep_sep),
        ];
        let separated = |(x, y, least)| {
            self.separation(x, y, least).filter(|_| plan.facts.separates(plan.happening(x), plan.happening(y)))
        };
        self.track(a, b).or_else(|| separations.into_iter().find_map(separated))
    }

    fn run(&self, visit: VisitId) -> Option<Run> {
        let plan = self.state.plan;
        let info = plan.visit(visit).dep_info?;
        let ends = plan.next[visit].map_or((departure(visit), info.line_time.into()), |next| (arrival(next), 0));
        Some(Run { visit, info, leaves: departure(visit), ends })
    }

    /// A train that has yet to leave does not catch up with one that is on the line.
    fn overtaking(&self, behind: Run, ahead: Run) -> Option<Remedies> {
        // It leaves first, or it arrives later. If it takes no time, it may also leave as the other arrives.
        let is_due_later = ahead.ends_before(behind.leaves, (1 - behind.line_time()).min(0));
        self.unless_any_or_old(&[gap(behind.leaves, ahead.leaves, 1), is_due_later])
    }

    /// A train that waits outside a station keeps those behind it waiting. The model has no such rule, since it binds
    /// only a train that has yet to leave.
    fn order_under_way(&self, behind: Run, ahead: Run) -> Option<Remedies> {
        let plan = self.state.plan;
        let is_under_way = |run: Run| !plan.is_pending(run.leaves) && plan.is_pending(run.ends.0);
        let arrives_later = gap(ahead.ends.0, behind.ends.0, 1);
        let go_one_way = plan.key(behind.visit).0 == plan.key(ahead.visit).0;
        let applies = go_one_way && is_under_way(behind) && is_under_way(ahead) && plan.shortfall(arrives_later) <= 0;
        self.unless_any(&[arrives_later]).filter(|_| applies)
    }

    /// `no_opposing_occupancy`, for a train that has yet to leave.
    fn meeting(&self, run: Run, other: Run) -> Option<Remedies> {
        let plan = self.state.plan;
        let mut gaps = [other.ends_before(run.leaves, 0), gap(run.leaves, other.leaves, run.line_time())];
        // Touching times conflict, but for those that are required so.
        let may_touch = plan.task.keeps_old_conflicts || plan.facts.has_rounded_times();
        gaps.iter_mut().for_each(|gap| gap.least += i64::from(!may_touch || plan.shortfall(*gap) != 0));
        self.unless_any_or_old(&gaps)
    }

    /// The rules between two trains on one line, as far as they bind `run`.
    fn on_line(&self, run: Run, other: Run) -> Option<Remedies> {
        let plan = self.state.plan;
        let c = plan.task.constants;
        if !plan.is_pending(run.leaves) {
            return self.order_under_way(run, other).filter(|_| self.are_two_on_line(run, other));
        }
        let from = plan.key(other.visit).0;
        let remedies = if from == plan.key(run.visit).0 {
            let separated = self.separation(run.leaves, other.leaves, c.min_line_sep);
            let separated =
                separated.filter(|_| plan.facts.separates_on_line(plan.key(run.visit), plan.key(other.visit)));
            separated.or_else(|| self.overtaking(run, other))
        } else if from == run.info.station && c.is_dual.get(&run.info.line) == Some(&true) {
            self.meeting(run, other)
        } else {
            None
        };
        remedies.filter(|_| self.are_two_on_line(run, other))
    }

    /// A train that has yet to leave finds room on its line. `nearby` has all that may be on it.
    fn room(&self, run: Run, nearby: &[Run], capacity: usize) -> Option<Remedies> {
        let plan = self.state.plan;
        let ways_off = |other: Run| [other.ends_before(run.leaves, 0), gap(run.leaves, other.leaves, 1)];
        let on_the_line = |holds: &dyn Fn(Gap) -> bool| {
            let mut found = vec![run];
            for &other in nearby.iter().filter(|other| plan.key(other.visit).0 == plan.key(run.visit).0) {
                let is_on = other.visit != run.visit && !ways_off(other).into_iter().any(holds);
                if is_on && found.iter().all(|&known| self.are_two_on_line(known, other)) {
                    found.push(other);
                }
                if found.len() > capacity {
                    break;
                }
            }
            found.split_off(1)
        };
        let others = on_the_line(&|gap| self.state.holds(gap));
        let was_full = || on_the_line(&|gap| plan.shortfall(gap) <= 0).len() >= capacity;
        if !plan.is_pending(run.leaves) || others.len() < capacity || plan.task.keeps_old_conflicts && was_full() {
            return None;
        }
        // Of any trains that fill the line, one must be off it.
        Some(others.into_iter().flat_map(ways_off).map(Remedy::Keep).collect())
    }

    /// A pass that is held becomes a stop, which must be long enough.
    fn short_stop(&self, visit: VisitId) -> Option<Remedies> {
        let plan = self.state.plan;
        let stops = gap(arrival(visit), departure(visit), plan.task.constants.min_stop_time);
        let passes = gap(departure(visit), arrival(visit), 0);
        let is_short = plan.shortfall(passes) <= 0 && !self.state.holds(stops) && !self.state.holds(passes);
        let is_bound = is_short && plan.is_pending(departure(visit)) && plan.facts.stay(plan.key(visit)) == Stay::Ruled;
        is_bound.then(|| vec![Remedy::Keep(passes), Remedy::Keep(stops)])
    }

    fn relations(&self, visit: VisitId) -> Option<Remedies> {
        let plan = self.state.plan;
        let mut kept = plan.demands_of.get(&visit)?.iter().filter(|demand| !self.state.given_up.contains(demand));
        kept.find_map(|&demand| {
            let mut remedies = plan.demands[demand].clauses.iter().find_map(|clause| self.unless_any(clause))?;
            remedies.push(Remedy::GiveUp(demand));
            Some(remedies)
        })
    }

    fn line_conflict(&mut self, visit: VisitId) -> Option<Remedies> {
        let state = self.state;
        let c = state.plan.task.constants;
        let run = self.run(visit)?;
        let reach = i64::from(c.min_line_sep) + 1;
        let end = (state.time(run.ends.0) + run.ends.1).max(state.time(run.leaves) + run.line_time());
        let start = state.plan.required[run.leaves].min(state.plan.required[run.ends.0]);
        let nearby = state.plan.lines[&run.info.line].during(start - state.longest_delay - reach, end + reach);
        let nearby: Vec<Run> = nearby.filter_map(|other| self.run(other)).collect();
        self.effort += nearby.len() as u64;
        let mut others = nearby.iter().filter(|other| other.visit != visit);
        if let Some(remedies) = others.find_map(|&other| self.on_line(run, other).or_else(|| self.on_line(other, run)))
        {
            return Some(remedies);
        }
        // This train may find no room, or leave none for one that follows it onto the line.
        let capacity = *c.line_capacity.get(&run.info.line)? as usize;
        let follows = |other: &&Run| (state.time(run.leaves)..=end).contains(&state.time(other.leaves));
        self.effort += (nearby.iter().filter(follows).count() * nearby.len()) as u64;
        nearby.iter().filter(follows).find_map(|&other| self.room(other, &nearby, capacity))
    }

    fn station_conflict(&mut self, visit: VisitId) -> Option<Remedies> {
        let state = self.state;
        let c = state.plan.task.constants;
        let reach = i64::from(c.min_arr_sep.max(c.min_dep_sep).max(c.min_arr_dep_sep)) + 1;
        let start = state.plan.required[arrival(visit)].min(state.plan.required[departure(visit)]);
        let end = state.time(arrival(visit)).max(state.time(departure(visit)));
        // No event is early, and none is later than by the longest delay.
        let nearby =
            state.plan.stations[&state.plan.key(visit).0].during(start - state.longest_delay - reach, end + reach);
        self.effort += nearby.len() as u64;
        nearby.filter(|&other| other != visit).find_map(|other| self.at_station(visit, other))
    }

    /// The ways to end some conflict of a visit, or of the run that follows it.
    pub fn conflict(&mut self, visit: VisitId) -> Option<Remedies> {
        self.short_stop(visit)
            .or_else(|| self.station_conflict(visit))
            .or_else(|| self.line_conflict(visit))
            .or_else(|| self.relations(visit))
    }
}
