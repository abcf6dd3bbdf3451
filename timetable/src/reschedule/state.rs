//! The timetable at one point of the search, and the way back to an earlier point.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use railcheck_model::rescheduling::Track;
use railcheck_model::rescheduling::time::Time;

use super::plan::{EventId, Gap, Plan, VisitId, arrival, departure, visit_of};

/// One way to end a conflict.
#[derive(Clone, Copy, Debug)]
pub enum Remedy {
    Keep(Gap),
    /// The visit does not use the track that it has now.
    LeaveTrack(VisitId),
    /// The demand at this place is given up.
    GiveUp(usize),
}

/// What is to be least, in this order.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Cost {
    pub disruption: u64,
    pub tracks_changed: usize,
}

/// A change, with what is needed to take it back.
enum Change {
    Delay { event: EventId, was: i64 },
    Follower { of: EventId },
    Track { visit: VisitId, was: Option<Vec<Track>> },
    GivenUp(usize),
    Suspected((i64, VisitId)),
    Cleared((i64, VisitId)),
}

/// A point to go back to.
#[derive(Clone, Copy)]
pub struct Mark {
    changes: usize,
    cost: Cost,
    longest_delay: i64,
}

pub struct State<'a> {
    pub plan: &'a Plan<'a>,
    /// How much later than required each event is.
    pub delays: Vec<i64>,
    pub longest_delay: i64,
    /// For each event, those that it pushes: each with the least by which its delay exceeds this one's.
    followers: Vec<Vec<(EventId, i64)>>,
    /// For each visit that has left its track, those that it may still use. It is on the first.
    pub tracks: BTreeMap<VisitId, Vec<Track>>,
    pub given_up: BTreeSet<usize>,
    /// The visits that may be in a conflict, by their time. No conflict is between others alone.
    suspects: BTreeSet<(i64, VisitId)>,
    pub cost: Cost,
    /// How much work has been done: events moved, and pairs of visits compared.
    pub effort: u64,
    changes: Vec<Change>,
}

impl<'a> State<'a> {
    /// The earliest times that the journeys and the late events allow, if there are any.
    pub fn initial(plan: &'a Plan<'a>) -> Option<Self> {
        let events = plan.required.len();
        let mut state = Self {
            plan,
            delays: vec![0; events],
            longest_delay: 0,
            followers: vec![Vec::new(); events],
            tracks: BTreeMap::new(),
            given_up: BTreeSet::new(),
            suspects: BTreeSet::new(),
            cost: Cost::default(),
            effort: 0,
            changes: Vec::new(),
        };
        for gap in plan.fixed_gaps() {
            state.keep(gap)?;
            // No search goes back past the beginning.
            state.changes.clear();
        }
        let late_arrivals = plan.task.late_arrivals.iter().map(|&(key, time)| (plan.find(key).map(arrival), time));
        let late_departures =
            plan.task.late_departures.iter().map(|&(key, time)| (plan.find(key).map(departure), time));
        for (event, time) in late_arrivals.chain(late_departures) {
            let event = event?;
            state.put_off(event, state.in_steps(i64::from(time) - plan.required[event]), None)?;
        }
        if !plan.task.keeps_old_conflicts {
            (0..plan.visits.len()).for_each(|visit| state.suspect(visit));
        }
        state.changes.clear();
        Some(state)
    }

    pub fn time(&self, event: EventId) -> i64 {
        self.plan.required[event] + self.delays[event]
    }

    pub fn holds(&self, gap: Gap) -> bool {
        self.time(gap.later) >= self.time(gap.earlier) + gap.least
    }

    pub fn track(&self, visit: VisitId) -> Track {
        self.tracks.get(&visit).map_or(self.plan.visit(visit).track, |tracks| tracks[0])
    }

    pub fn first_suspect(&self) -> Option<VisitId> {
        self.suspects.first().map(|(_, visit)| *visit)
    }

    pub fn clear_first_suspect(&mut self) {
        self.changes.extend(self.suspects.pop_first().map(Change::Cleared));
    }

    fn suspect(&mut self, visit: VisitId) {
        let entry = (self.time(arrival(visit)), visit);
        if self.suspects.insert(entry) {
            self.changes.push(Change::Suspected(entry));
        }
    }

    /// Rounds up to a whole number of steps.
    fn in_steps(&self, length: i64) -> i64 {
        length + (-length).rem_euclid(self.plan.step)
    }

    /// Gives an event at least this delay, and pushes those that follow it. `None` if that would move what has occurred,
    /// or come round to `cause`, which would then push without end.
    fn put_off(&mut self, event: EventId, delay: i64, cause: Option<EventId>) -> Option<()> {
        let mut pushed = VecDeque::from([(event, delay)]);
        while let Some((event, delay)) = pushed.pop_front() {
            let was = self.delays[event];
            if delay <= was {
                continue;
            }
            if Some(event) == cause
                || !self.plan.is_pending(event)
                || self.plan.required[event] + delay > Time::MAX.into()
            {
                return None;
            }
            self.effort += 1;
            self.delays[event] = delay;
            self.changes.push(Change::Delay { event, was });
            self.longest_delay = self.longest_delay.max(delay);
            self.cost.disruption =
                self.cost.disruption.saturating_add(self.plan.weight(event).saturating_mul((delay - was) as u64));
            let visit = visit_of(event);
            self.suspect(visit);
            // The run that ends here belongs to the visit before.
            if let Some(previous) = self.plan.previous[visit].filter(|_| event == arrival(visit)) {
                self.suspect(previous);
            }
            pushed.extend(self.followers[event].iter().map(|&(follower, more)| (follower, delay + more)));
        }
        Some(())
    }

    fn keep(&mut self, gap: Gap) -> Option<()> {
        let more = self.in_steps(self.plan.shortfall(gap));
        self.followers[gap.earlier].push((gap.later, more));
        self.changes.push(Change::Follower { of: gap.earlier });
        let delay = self.delays[gap.earlier] + more;
        if delay > self.delays[gap.later] { self.put_off(gap.later, delay, Some(gap.earlier)) } else { Some(()) }
    }

    fn leave_track(&mut self, visit: VisitId) -> Option<()> {
        let was = self.tracks.get(&visit).cloned();
        let others = was.clone().unwrap_or_else(|| self.plan.tracks(visit)).split_off(1);
        if others.is_empty() {
            return None;
        }
        self.tracks.insert(visit, others);
        self.cost.tracks_changed = self.tracks.len();
        self.changes.push(Change::Track { visit, was });
        self.suspect(visit);
        Some(())
    }

    /// `None` if it cannot be done. The state must then be taken back to a mark.
    pub fn apply(&mut self, remedy: Remedy) -> Option<()> {
        self.effort += 1;
        match remedy {
            Remedy::Keep(gap) => self.keep(gap),
            Remedy::LeaveTrack(visit) => self.leave_track(visit),
            Remedy::GiveUp(demand) => {
                self.given_up.insert(demand);
                self.changes.push(Change::GivenUp(demand));
                self.cost.disruption =
                    self.cost.disruption.saturating_add(self.plan.task.weights.broken_relation.into());
                Some(())
            }
        }
    }

    pub fn mark(&self) -> Mark {
        Mark { changes: self.changes.len(), cost: self.cost, longest_delay: self.longest_delay }
    }

    pub fn go_back_to(&mut self, mark: Mark) {
        self.cost = mark.cost;
        self.longest_delay = mark.longest_delay;
        for change in self.changes.drain(mark.changes..).rev() {
            match change {
                Change::Delay { event, was } => self.delays[event] = was,
                Change::Follower { of } => _ = self.followers[of].pop(),
                Change::Track { visit, was: Some(tracks) } => _ = self.tracks.insert(visit, tracks),
                Change::Track { visit, was: None } => _ = self.tracks.remove(&visit),
                Change::GivenUp(demand) => _ = self.given_up.remove(&demand),
                Change::Suspected(entry) => _ = self.suspects.remove(&entry),
                Change::Cleared(entry) => _ = self.suspects.insert(entry),
            }
        }
    }
}
