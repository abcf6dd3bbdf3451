//! Railways that several units share, requests that compete for them, and schedules of faults.

use railcheck_dispatch::Move;
use railcheck_dispatch::conditions::{concerned, holders, is_distributable};
use railcheck_harness::{Choices, Generator};
use railcheck_model::Reading;
use railcheck_model::notation::{Map, Name};
use railcheck_model::rescheduling::analysis::Analysis;
use railcheck_model::rescheduling::{
    Adjustment, Constants, DepInfo, DispatchUnit, Network, Rescheduling, Step, TT, Train, Visit,
};

use super::Aim;
use super::network::Detail;
use super::timetable::{Scenario, Stage};
use crate::case;
use crate::layout::{line_name, station_name, train_name};

/// The functions that can concern several units.
const FAR_REACHING: &[&str] = Adjustment::NAMES.split_at(6).0;
/// The number of the train that `add_train` mostly adds.
const NEW_TRAIN: usize = 5;
/// How often a request that would compete with no other is drawn again.
const MORE_ATTEMPTS: usize = 5;

case! {
    /// A timetable and its dispatch units, the requests that are made of them, and what the channels do.
    Dispatching {
        tt: TT,
        requests: Vec<Step>,
        schedule: Vec<Move>,
        spare_names: Map<Train, DispatchUnit>,
        net: Network,
        constants: Constants,
    } from dispatchings(Detail::Places)
}

impl Stage {
    /// Gives most stations a unit of their own, so that most trains cross a boundary.
    fn divide(&mut self, c: &mut Choices) {
        let mut unit = |station: usize| Name::numbered('D', 1 + if c.chance(15) { c.below(3) } else { station });
        self.scenario.constants.du_of = (0..self.sketch.tracks.len()).map(|st| (station_name(st), unit(st))).collect();
    }

    /// Puts every departure on one dual line, wherever it leads, so that trains meet which do not go to each other's units.
    fn misroute(&mut self, c: &mut Choices) {
        let Scenario { tt, constants, .. } = &mut self.scenario;
        let line = line_name(0);
        constants.is_dual.insert(line, true);
        let mut misrouted = |&(key, v): &(_, Visit)| {
            let dep_info = v.dep_info.map(|info| DepInfo { line, line_time: c.between(0, 9), ..info });
            (key, Visit { dep_info, ..v })
        };
        tt.visits = tt.visits.iter().map(&mut misrouted).collect();
    }

    /// A step that is meant for this train, by one of the functions that can concern several units.
    fn far_reaching_step(&mut self, c: &mut Choices, train: Train) -> Step {
        let visits = self.scenario.tt.visits.restricted(|(_, tn)| *tn == train);
        let whole = std::mem::replace(&mut self.scenario.tt, TT { visits, ..TT::default() });
        let name = if self.scenario.tt.visits.is_empty() && c.chance(70) { "add_train" } else { c.pick(FAR_REACHING) };
        let step = self.step(c, name);
        self.scenario.tt = whole;
        Step { train, ..step }
    }

    /// Such a step, which if possible needs the protocol and is asked of a unit that is not yet `busy`.
    fn competing_step(&mut self, c: &mut Choices, train: Train, busy: &[DispatchUnit]) -> Step {
        let mut step = self.far_reaching_step(c, train);
        for _ in 0..MORE_ATTEMPTS {
            let Scenario { tt, constants, .. } = &self.scenario;
            let units = concerned(constants, &step, &tt.visits, &holders(constants, train, tt));
            let home = constants.du_of.get(&step.station);
            if home.is_some_and(|home| !busy.contains(home) && !units.without(home).is_empty()) {
                break;
            }
            step = self.far_reaching_step(c, train);
        }
        step
    }

    /// Two to four requests, most of them for one train that several units have.
    fn requests(&mut self, c: &mut Choices) -> Vec<Step> {
        let first = self.scenario.tt.clone();
        let trains = first.visits.keys().map(|(_, train)| *train);
        let shared = c.pick_any(trains.filter(|&train| holders(&self.scenario.constants, train, &first).len() > 1));
        let contested = if c.chance(15) { train_name(NEW_TRAIN) } else { shared.unwrap_or(train_name(0)) };
        let mut busy = Vec::new();
        let requests = c.list(2, 4, |c, index| {
            let step = if index > 0 && c.chance(25) {
                let name = c.pick(&Adjustment::NAMES);
                self.step(c, name)
            } else {
                self.competing_step(c, contested, &busy)
            };
            busy.extend(self.scenario.constants.du_of.get(&step.station));
            // Some requests build on those before them, and some are made in ignorance of them.
            let Scenario { tt, constants, .. } = &mut self.scenario;
            if c.chance(40)
                && let Ok(next) =
                    Rescheduling::new(Reading::CORRECTED, constants).adjust(&step.adjustment, step.key(), tt)
            {
                *tt = next;
            }
            step
        });
        self.scenario.tt = first;
        requests
    }
}

fn any_move(c: &mut Choices) -> Move {
    // New letters mostly overtake old ones, so that a duplicate can arrive long after its original.
    let pick = |c: &mut Choices| c.weighted(&[6, 3, 2, 1, 1]) as u8;
    match c.weighted(&[20, 3, 1, 3, 1]) {
        0 => Move::Deliver(pick(c)),
        1 => Move::Ask,
        2 => Move::Lose(pick(c)),
        3 => Move::Duplicate(pick(c)),
        _ => Move::Timeout(c.below(5) as u8),
    }
}

/// Up to four units, on timetables of which some are faulty in any way.
pub fn dispatchings(detail: Detail) -> Generator<Dispatching> {
    Generator::new(move |c| {
        let mut stage = if c.chance(30) { Stage::mixed(c, Aim::Any, detail) } else { Stage::feasible(c, detail) };
        stage.divide(c);
        if c.chance(15) {
            stage.misroute(c);
        }
        let requests = stage.requests(c);
        let Scenario { tt, net, constants } = stage.scenario;
        let keeper = c.pick_any(constants.du_of.values()).filter(|_| c.chance(50));
        let spare_names = keeper.map(|unit| (train_name(NEW_TRAIN), *unit)).into_iter().collect();
        // Requests that are made at once are the most likely to compete.
        let mut schedule = vec![Move::Ask; c.weighted(&[1, 1, 2, 2, 6])];
        schedule.extend(c.list(0, 90, |c, _| any_move(c)));
        Dispatching { tt, requests, schedule, spare_names, net, constants }
    })
}

/// Divided timetables, less each visit with which the condition of the analysis would not hold.
pub fn distributable_scenarios(analysis: Analysis, aim: Aim, detail: Detail) -> Generator<Scenario> {
    Generator::new(move |c| {
        let mut stage = Stage::mixed(c, aim, detail);
        stage.divide(c);
        let Scenario { tt, constants, .. } = &mut stage.scenario;
        let mut visits = std::mem::take(&mut tt.visits).pairs().to_vec();
        c.shuffle(&mut visits);
        for (key, visit) in visits {
            tt.visits.insert(key, visit);
            if !is_distributable(constants, analysis, tt) {
                tt.visits = std::mem::take(&mut tt.visits).without(&key);
            }
        }
        stage.scenario
    })
}
