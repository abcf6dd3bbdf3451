//! Adjustments, most of which meet their preconditions, and sequences of them.

use railcheck_harness::{Choices, Generator};
use railcheck_model::Reading;
use railcheck_model::rescheduling::time::SchedTime;
use railcheck_model::rescheduling::{Adjustment, ArrInfo, Constants, DepInfo, Network, Rescheduling, Step, TT, Visit};

use super::Aim;
use super::network::Detail;
use super::timetable::{Scenario, Stage, shifted};
use crate::case;
use crate::layout::{line_name, station_name, train_name};

case! {
    /// A timetable, its dispatch units, and one adjustment.
    Adjusted { tt: TT, step: Step, net: Network, constants: Constants } from adjusted(&Adjustment::NAMES, Detail::Places)
}

case! {
    /// A timetable, its dispatch units, and adjustments to make one after another.
    Rescheduled { tt: TT, steps: Vec<Step>, net: Network, constants: Constants }
    from rescheduled(&Adjustment::NAMES, Detail::Places)
}

impl Stage {
    /// A new first or last visit for some train, one line beyond its present one.
    fn extension(&self, c: &mut Choices, at_end: bool) -> Option<Step> {
        let visits = &self.scenario.tt.visits;
        let ends = visits.iter().filter(|(_, v)| if at_end { v.dep_info.is_none() } else { v.arr_info.is_none() });
        let options = ends.flat_map(|&((st, train), v)| {
            let ways = self
                .sketch
                .ways()
                .map(move |(line, from, to)| if at_end { (line, from, to) } else { (line, to, from) });
            ways.filter(move |&(_, old, new)| station_name(old) == st && !visits.has(&(station_name(new), train)))
                .map(move |way| (way, train, v))
        });
        let ((line, old, new), train, neighbour) = c.pick_any(options)?;
        let info = self.departure(c, line, old);
        let adjustment = if at_end {
            let onward =
                c.pick_any(self.sketch.ways().filter(|way| way.1 == new && !visits.has(&(station_name(way.2), train))));
            let dep_info = onward.filter(|_| c.chance(70)).map(|(line, _, to)| self.departure(c, line, to));
            let arr_info = Some(ArrInfo { station: station_name(old), line: line_name(line) });
            Adjustment::AppendVisit(
                Visit { arr_info, dep_info, ..self.visit(c, new, neighbour.dep.time + info.line_time) },
                info.line_time,
            )
        } else {
            let at = SchedTime { time: neighbour.arr.time.saturating_sub(info.line_time), ..neighbour.arr };
            Adjustment::PrependVisit(Visit { arr: at, dep: at, dep_info: Some(info), ..self.visit(c, new, 0) })
        };
        Some(Step { adjustment, station: station_name(new), train })
    }

    fn amendment(&self, c: &mut Choices, v: Visit) -> Visit {
        let any = self.any_visit(c);
        match c.weighted(&[4, 2, 1, 1, 1, 1]) {
            0 => shifted(&v, c.pick(&[1, 2, -1, 10])),
            1 => Visit { arr: any.arr, dep: any.dep, ..v },
            2 => Visit { track: any.track, ..v },
            3 => Visit {
                arr_info: v.arr_info.map(|info| ArrInfo { line: line_name(c.below(self.sketch.lines.len())), ..info }),
                ..v
            },
            4 => Visit {
                dep_info: v.dep_info.map(|info| DepInfo { line_time: info.line_time.saturating_sub(2), ..info }),
                ..v
            },
            _ => any,
        }
    }

    /// A step with the function of this name.
    pub fn step(&self, c: &mut Choices, name: &str) -> Step {
        let tt = &self.scenario.tt;
        let apt = tt.visits.iter().filter(|(_, v)| match name {
            "delete_first_visit" => v.arr_info.is_none() && v.dep_info.is_some(),
            "delete_last_visit" => v.dep_info.is_none() && v.arr_info.is_some(),
            _ => true,
        });
        let chosen = c.pick_any(apt.copied()).filter(|_| !c.chance(8));
        let ((mut station, mut train), v) =
            chosen.unwrap_or_else(|| ((self.any_station(c), train_name(c.below(5))), self.any_visit(c)));
        let adjustment = match name {
            "delete_train" => Adjustment::DeleteTrain,
            "add_train" => {
                train = if c.chance(25) { train } else { train_name(5) };
                Adjustment::AddTrain(self.journey(c))
            }
            "delete_first_visit" => Adjustment::DeleteFirstVisit,
            "delete_last_visit" => Adjustment::DeleteLastVisit,
            "prepend_visit" | "append_visit" => {
                match self.extension(c, name == "append_visit").filter(|_| !c.chance(8)) {
                    Some(step) => return step,
                    None if name == "append_visit" => Adjustment::AppendVisit(self.any_visit(c), c.between(0, 3)),
                    None => Adjustment::PrependVisit(self.any_visit(c)),
                }
            }
            "amend_visit" => Adjustment::AmendVisit(self.amendment(c, v)),
            "add_relation" | "delete_relation" => {
                let present =
                    tt.relations.iter().flat_map(|(st, at_st)| at_st.iter().map(|relation| (*st, relation.clone())));
                let apt = if name == "add_relation" { self.relation(c) } else { c.pick_any(present) };
                let relation;
                (station, relation) =
                    apt.filter(|_| !c.chance(25)).unwrap_or_else(|| (station, self.any_relation(c, station)));
                if name == "add_relation" {
                    Adjustment::AddRelation(relation)
                } else {
                    Adjustment::DeleteRelation(relation)
                }
            }
            "report_arrival" => Adjustment::ReportArrival(v.arr.time + c.pick(&[0, 1, 4])),
            "report_departure" => Adjustment::ReportDeparture(v.dep.time + c.pick(&[0, 1, 4])),
            "report_passage" => Adjustment::ReportPassage(v.dep.time + c.pick(&[0, 1, 4])),
            _ => panic!("SCHEDULE0 has no function {name}"),
        };
        Step { adjustment, station, train }
    }

    fn dispatched(c: &mut Choices, detail: Detail) -> Self {
        let mut stage = if c.chance(25) { Self::mixed(c, Aim::Any, detail) } else { Self::feasible(c, detail) };
        stage.dispatch(c);
        stage
    }
}

/// Mostly feasible timetables, each with an adjustment by one of the functions in `names`.
pub fn adjusted(names: &'static [&'static str], detail: Detail) -> Generator<Adjusted> {
    Generator::new(move |c| {
        let stage = Stage::dispatched(c, detail);
        let name = c.pick(names);
        let step = stage.step(c, name);
        let Scenario { tt, net, constants } = stage.scenario;
        Adjusted { tt, step, net, constants }
    })
}

/// The same with up to five adjustments, each of which meets its precondition after those before it.
pub fn rescheduled(names: &'static [&'static str], detail: Detail) -> Generator<Rescheduled> {
    Generator::new(move |c| {
        let mut stage = Stage::dispatched(c, detail);
        let start = stage.scenario.tt.clone();
        let steps = c.list(1, 5, |c, _| {
            let name = c.pick(names);
            let step = stage.step(c, name);
            let Scenario { tt, constants, .. } = &mut stage.scenario;
            *tt = Rescheduling::new(Reading::CORRECTED, constants).adjust(&step.adjustment, step.key(), tt).ok()?;
            Some(step)
        });
        let Scenario { net, constants, .. } = stage.scenario;
        Rescheduled { tt: start, steps: steps.into_iter().flatten().collect(), net, constants }
    })
}
