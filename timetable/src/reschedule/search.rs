//! Branch and bound over the ways to end each conflict.
//!
//! A plain depth-first search would spend all its effort on the last conflicts of the day. So it runs in rounds. The
//! first takes the cheapest remedy everywhere, and each later one may take another at more conflicts.

use railcheck_model::rescheduling::time::{SchedTime, Time};
use railcheck_model::rescheduling::{Adjustment, DepInfo, Step, Visit};

use super::conflicts::Inspector;
use super::plan::{Plan, VisitId, arrival, departure};
use super::state::{Cost, Mark, Remedy, State};

/// The effort after which a search stops, if it has a timetable. It takes some tenths of a second.
const ENOUGH_EFFORT: u64 = 4_000_000;
/// The effort after which it stops without one.
const MOST_EFFORT: u64 = 60_000_000;

#[derive(Clone, Copy, PartialEq)]
pub enum Order {
    /// Every two trains that a rule keeps apart stay in their required order, and on their tracks.
    Kept,
    Free,
}

/// A timetable without a conflict.
pub struct Solution {
    pub cost: Cost,
    /// The visits that differ from the required ones.
    visits: Vec<(VisitId, Visit)>,
    /// The demands that it does not meet, by their place.
    given_up: Vec<usize>,
}

/// The visit as it is in a state.
fn rescheduled(state: &State, id: VisitId) -> Visit {
    let plan = state.plan;
    let required = plan.visit(id);
    let at = |event, was: SchedTime| SchedTime { time: state.time(event) as Time, ..was };
    let mut dep_info = required.dep_info;
    // A train that is under way takes as long as it takes.
    if let Some(next) = plan.next[id].filter(|&next| !required.dep.is_pending() && plan.is_pending(arrival(next))) {
        let line_time = (state.time(arrival(next)) - state.time(departure(id))).max(0) as Time;
        let is_left_alone = plan.task.keeps_old_conflicts && state.delays[arrival(next)] == 0;
        dep_info = dep_info.map(|info| if is_left_alone { info } else { DepInfo { line_time, ..info } });
    }
    Visit {
        track: state.track(id),
        arr: at(arrival(id), required.arr),
        dep: at(departure(id), required.dep),
        dep_info,
        ..*required
    }
}

impl Solution {
    fn of(state: &State) -> Self {
        let plan = state.plan;
        let visits = (0..plan.visits.len()).map(|id| (id, rescheduled(state, id)));
        // Later remedies may have put right a relation that was given up.
        let is_met =
            |&demand: &usize| plan.demands[demand].clauses.iter().all(|gaps| gaps.iter().any(|&gap| state.holds(gap)));
        let given_up: Vec<usize> = state.given_up.iter().copied().filter(|demand| !is_met(demand)).collect();
        let regained = (state.given_up.len() - given_up.len()) as u64 * u64::from(plan.task.weights.broken_relation);
        Self {
            cost: Cost { disruption: state.cost.disruption - regained, ..state.cost },
            visits: visits.filter(|(id, visit)| visit != plan.visit(*id)).collect(),
            given_up,
        }
    }

    /// The adjustments that lead to it from the required timetable.
    pub fn steps(&self, plan: &Plan) -> Vec<Step> {
        let amended = self.visits.iter().map(|&(id, visit)| {
            let (station, train) = plan.key(id);
            Step { adjustment: Adjustment::AmendVisit(visit), station, train }
        });
        let deleted = self.given_up.iter().map(|&demand| &plan.demands[demand]).map(|demand| Step {
            adjustment: Adjustment::DeleteRelation(demand.relation.clone()),
            station: demand.station,
            train: demand.relation.trains()[0],
        });
        amended.chain(deleted).collect()
    }
}

/// A conflict on the way from the first state to the present one.
struct Choice {
    mark: Mark,
    /// Those not yet tried, each with what it costs at once, the cheapest last.
    remedies: Vec<(Cost, Remedy)>,
    is_begun: bool,
    /// At how many earlier conflicts another remedy than the cheapest was taken.
    detours: usize,
}

pub struct Searched {
    pub best: Option<Solution>,
    pub is_complete: bool,
}

/// How a round has ended.
#[derive(PartialEq)]
enum Round {
    Complete,
    /// It has left out remedies for being too many detours.
    Partial,
    OutOfEffort,
}

struct Search<'a> {
    state: State<'a>,
    order: Order,
    best: Option<Solution>,
}

impl Search<'_> {
    fn is_out_of_effort(&self) -> bool {
        // Mending a whole timetable looks at every visit at least once.
        let once_through = 20 * self.state.plan.visits.len() as u64;
        self.state.effort > if self.best.is_some() { ENOUGH_EFFORT } else { MOST_EFFORT + once_through }
    }

    fn is_promising(&self, cost: Cost) -> bool {
        self.best.as_ref().is_none_or(|best| cost < best.cost)
    }

    /// The remedies of the earliest conflict. `None` if there is none, or the effort is spent.
    fn next_conflict(&mut self) -> Option<Vec<Remedy>> {
        while let Some(visit) = self.state.first_suspect().filter(|_| !self.is_out_of_effort()) {
            let mut inspector = Inspector { state: &self.state, order: self.order, effort: 1 };
            let remedies = inspector.conflict(visit);
            self.state.effort += inspector.effort;
            if remedies.is_some() {
                return remedies;
            }
            self.state.clear_first_suspect();
        }
        None
    }

    /// Tries each remedy for what it costs at once.
    fn choice(&mut self, remedies: Vec<Remedy>, detours: usize) -> Choice {
        let mark = self.state.mark();
        let mut ranked = Vec::new();
        for remedy in remedies {
            ranked.extend(self.state.apply(remedy).map(|()| (self.state.cost, remedy)));
            self.state.go_back_to(mark);
        }
        ranked.sort_by_key(|(cost, _)| *cost);
        ranked.reverse();
        Choice { mark, remedies: ranked, is_begun: false, detours }
    }

    /// Goes on to the next remedy that is worth a try, and gives the detours up to there. `None` if there is none left.
    fn advance(&mut self, path: &mut Vec<Choice>, most_detours: usize, round: &mut Round) -> Option<usize> {
        loop {
            let choice = path.last_mut()?;
            self.state.go_back_to(choice.mark);
            let detours = choice.detours + usize::from(choice.is_begun);
            choice.is_begun = true;
            match choice.remedies.pop().filter(|(cost, _)| self.is_promising(*cost)) {
                // Until there is some timetable, any way to one will do.
                Some(_) if detours > most_detours && self.best.is_some() => *round = Round::Partial,
                Some((_, remedy)) => return self.state.apply(remedy).map(|()| detours),
                None => {}
            }
            path.pop();
        }
    }

    fn round(&mut self, most_detours: usize) -> Round {
        let mut round = Round::Complete;
        let mut path = Vec::new();
        let mut detours = 0;
        loop {
            match self.next_conflict() {
                Some(remedies) => path.push(self.choice(remedies, detours)),
                None if self.state.first_suspect().is_some() => return Round::OutOfEffort,
                None if self.is_promising(self.state.cost) => {
                    self.state.effort += self.state.plan.visits.len() as u64;
                    self.best = Some(Solution::of(&self.state));
                }
                None => {}
            }
            match self.advance(&mut path, most_detours, &mut round) {
                Some(now) => detours = now,
                None => return round,
            }
        }
    }
}

/// The cheapest timetable that is found, or `known` if none is cheaper.
pub fn search(plan: &Plan, order: Order, known: Option<Solution>) -> Searched {
    let Some(state) = State::initial(plan) else { return Searched { best: known, is_complete: true } };
    let start = state.mark();
    let mut search = Search { state, order, best: known };
    let mut most_detours = 0;
    loop {
        let round = search.round(most_detours);
        if round != Round::Partial {
            return Searched { best: search.best, is_complete: round == Round::Complete };
        }
        search.state.go_back_to(start);
        most_detours += 1 + most_detours / 2;
    }
}
