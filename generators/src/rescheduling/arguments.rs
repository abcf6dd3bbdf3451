//! Arguments for the functions of the rescheduling schemes, taken mostly from one scene so that they fit.

use railcheck_harness::{Choices, Generator};
use railcheck_model::Reading;
use railcheck_model::calls::{Call, Function, Parameter, Value};
use railcheck_model::notation::{Map, Name, Set, order};
use railcheck_model::rescheduling::analysis::Analysis;
use railcheck_model::rescheduling::time::SchedTime;
use railcheck_model::rescheduling::{Adjustment, Constants, Path, Rescheduling, Station, Step, TT, Visit};

use super::near_miss::{any_time, any_trains};
use super::network::{describe_units, route};
use super::timetable::{Scenario, Stage, shifted};
use super::{Aim, Detail, projection, tables};
use crate::layout::{Layout, Sketch, connector_name, line_name, reversed, train_name, unit_name};

type Arguments = (Vec<Value>, Constants);

fn each(function: &Function, argument: impl FnMut(&Parameter) -> Value) -> Vec<Value> {
    function.parameters.iter().map(argument).collect()
}

fn interval(c: &mut Choices) -> (SchedTime, SchedTime) {
    let begin = any_time(c);
    (begin, SchedTime { time: (begin.time + c.pick(&[1, 2, 3, 4, 5, 6, 0])).saturating_sub(1), ..any_time(c) })
}

fn of_times(c: &mut Choices, function: &Function) -> Arguments {
    let arguments = each(function, |parameter| match parameter.sort {
        "Interval" => Value::argument(interval(c)),
        "SchedTime" => Value::argument(any_time(c)),
        "Set<Time>" => Value::argument(c.list(0, 4, |c, _| c.between(0, 9)).into_iter().collect::<Set<_>>()),
        _ => Value::argument(c.between(0, 3)),
    });
    (arguments, Constants::default())
}

/// Routes are cut from one walk, so that they join, and are then sometimes reversed or damaged.
fn of_units(c: &mut Choices, function: &Function) -> Arguments {
    let sketch = Sketch::new(c, 2);
    let layout = Layout::new(c, &sketch);
    let mut constants = Constants::default();
    describe_units(&mut constants, &layout);
    let mut routes =
        function.parameters.iter().filter(|parameter| matches!(parameter.sort, "Route" | "Vec<Path>")).count();
    let mut walk = layout.walk(c, 4 + 2 * routes, 15);
    let passes = layout.passes();
    let arguments = each(function, |parameter| match parameter.sort {
        "Unit" => Value::argument(unit_name(c.below(layout.pieces.len()))),
        "Path" if c.chance(20) => Value::argument(Path(connector_name(0), Name::new("x"))),
        "Path" => Value::argument(route(&[c.pick(&passes)])[0]),
        _ => {
            routes -= 1;
            let mut piece: Vec<_> = walk.drain(..(walk.len() / (routes + 1)).max(1).min(walk.len())).collect();
            piece.extend(piece.is_empty().then(|| c.pick(&passes)));
            let at = c.below(piece.len());
            match c.weighted(&[10, 4, 1, 1]) {
                1 => piece = reversed(&piece),
                2 => piece[at] = c.pick(&passes),
                3 => piece[at].to = 98,
                _ => {}
            }
            Value::argument(route(&piece))
        }
    });
    if !function.name.starts_with("ROUTE") && function.parameters.is_empty() && c.chance(50) {
        let axiom = c.below(6);
        constants = super::near_miss_networks(axiom).draw(c).constants;
    }
    (arguments, constants)
}

fn of_networks(c: &mut Choices, function: &Function) -> Arguments {
    let axiom = Rescheduling::AXIOMS.iter().position(|(label, _)| function.name.ends_with(label));
    let case = axiom.map_or_else(super::networks, super::networks_around).draw(c);
    let arguments = each(function, |parameter| match parameter.sort {
        "Network" => Value::argument(case.net.clone()),
        "Station" => Value::argument(c.pick(&case.net.stations)),
        "Line" => Value::argument(c.pick(&case.net.lines)),
        _ => Value::argument(c.pick(case.constants.track_route.pairs()).0),
    });
    (arguments, case.constants)
}

fn of_tables(c: &mut Choices, function: &Function) -> Arguments {
    let (constants, x) = tables::sorts(c);
    let (f, pre_f) = tables::function(c, &x);
    let arguments = each(function, |parameter| match parameter.sort {
        "FunTable" => Value::argument(f.clone()),
        "PreTable" => Value::argument(pre_f.clone()),
        "AnalyseTable" => Value::argument(tables::analysis(c, &x, 'm')),
        "LookupTable" => {
            let keys = x.keys.iter().flat_map(|d| x.maps.iter().map(move |m| (*d, m.clone())));
            let other = c.chance(40).then(|| c.pick(&x.keys));
            Value::argument(
                keys.filter_map(|(d, m)| m.get(&other.unwrap_or(d)).copied().map(|r| ((d, m), r)))
                    .collect::<Map<_, _>>(),
            )
        }
        "SmallMap" => Value::argument(c.pick(&x.maps)),
        "DistSmallMap" if c.chance(40) => {
            Value::argument(c.subset(&x.parts, 70).into_iter().map(|p| (*p, c.pick(&x.maps))).collect::<Map<_, _>>())
        }
        "DistSmallMap" => Value::argument(x.distribute(&c.pick(&x.maps))),
        "Set<Set<Name>>" => Value::argument(tables::analysis(c, &x, 'm').0.values().cloned().collect::<Set<_>>()),
        _ => Value::argument(if parameter.name == "p" { c.pick(&x.parts) } else { c.pick(&x.keys) }),
    });
    (arguments, constants)
}

/// A timetable, with a step that says which station, train, visit and relation the arguments are about.
struct Scene {
    stage: Stage,
    step: Step,
    visit: Visit,
}

impl Scene {
    fn new(c: &mut Choices, name: &str) -> Self {
        let has = |parts: &[&str]| parts.iter().any(|part| name.contains(part));
        let aim = match () {
            () if has(&["line_conflicts", "pending_arrivals", "opposing"]) => Aim::Lines,
            () if has(&["station_conflicts", "separated", "track_conflicts"]) => Aim::Stations,
            () if has(&["is_sat", "Relation"]) => Aim::Relations,
            () if has(&["journey", "station_list"]) => Aim::Journeys,
            () if name.ends_with("is_stat_wf_Visit") => Aim::Places,
            () => Aim::Any,
        };
        let mut stage =
            Stage::mixed(c, aim, if has(&["TIMETABLE1", "analyse"]) { Detail::Places } else { Detail::Lines });
        if name.starts_with("DIST_SCHEDULE0") {
            stage.dispatch(c);
        }
        let named = Adjustment::NAMES.into_iter().find(|adjustment| name.contains(adjustment));
        let adjustment =
            named.unwrap_or_else(|| if has(&["delegable"]) { c.pick(&Adjustment::NAMES) } else { "delete_train" });
        let step = stage.step(c, adjustment);
        let visit = match step.adjustment {
            Adjustment::PrependVisit(v) | Adjustment::AppendVisit(v, _) | Adjustment::AmendVisit(v) => v,
            _ => stage.scenario.tt.visits.get(&step.key()).copied().unwrap_or_else(|| stage.any_visit(c)),
        };
        Self { stage, step, visit }
    }

    fn argument(&self, c: &mut Choices, parameter: &Parameter) -> Value {
        let Self { stage, step, visit } = self;
        let Scenario { tt, net, constants } = &stage.scenario;
        let s = Rescheduling::new(Reading::CORRECTED, constants);
        let here = tt.relations.get(&step.station).cloned().unwrap_or_default();
        let parts = || s.distribute(tt).unwrap_or_default();
        match (parameter.sort, parameter.name) {
            ("Visit", "v2") => {
                let neighbour =
                    c.pick_any(stage.trains_at(step.station)).and_then(|train| tt.visits.get(&(step.station, train)));
                let other = shifted(neighbour.unwrap_or(visit), c.pick(&[0, 1, -1, 2, 3]));
                let track = if c.chance(60) { visit.track } else { other.track };
                Value::argument(if c.chance(30) {
                    Visit { track, ..stage.any_visit(c) }
                } else {
                    Visit { track, ..other }
                })
            }
            ("Visit", _) => Value::argument(if c.chance(20) { stage.any_visit(c) } else { *visit }),
            ("Train", "departer") => {
                Value::argument(c.pick_any(stage.trains_at(step.station)).unwrap_or(train_name(0)))
            }
            ("Train", _) => Value::argument(step.train),
            ("Station", _) => Value::argument(step.station),
            ("Line", _) => Value::argument(visit.dep_info.map_or(line_name(0), |info| info.line)),
            ("Time", "finish") => Value::argument(visit.dep.time + c.between(0, 4)),
            ("Time", _) => Value::argument((visit.dep.time + c.between(0, 6)).saturating_sub(2)),
            ("TimeInterval", _) => Value::argument(c.pick(&[0_u32, 1, 2, 3, 0, 1, 5])),
            ("TT", _) => Value::argument(tt.clone()),
            ("Set<TT>", _) => Value::argument(Set::<TT>::from([tt.clone()])),
            ("Visits", _) => Value::argument(tt.visits.clone()),
            ("Relations", _) => Value::argument(tt.relations.clone()),
            ("Set<Relation>", _) => Value::argument(here.with(stage.any_relation(c, step.station))),
            ("Relation", _) => Value::argument(match &step.adjustment {
                Adjustment::AddRelation(relation) | Adjustment::DeleteRelation(relation) => relation.clone(),
                _ => c.pick_any(here).unwrap_or_else(|| stage.any_relation(c, step.station)),
            }),
            ("TrainSet2", _) => Value::argument(any_trains(c, &stage.trains_at(step.station))),
            ("Journey", _) => Value::argument(match &step.adjustment {
                Adjustment::AddTrain(journey) => journey.clone(),
                _ => s.journey(step.train, &tt.visits),
            }),
            ("Vec<Station>", _) => {
                let mut visits: Vec<_> = s.journey(step.train, &tt.visits).into_iter().collect();
                order::sort_by_key(&mut visits, |(_, v)| v.arr.time);
                let mut stations: Vec<Station> = visits.into_iter().map(|(st, _)| st).collect();
                match c.weighted(&[6, 3, 1]) {
                    1 => c.shuffle(&mut stations),
                    2 => stations.push(stage.any_station(c)),
                    _ => {}
                }
                Value::argument(stations)
            }
            ("Set<Station>", _) => {
                Value::argument(c.list(0, 3, |c, _| stage.any_station(c)).into_iter().collect::<Set<_>>())
            }
            ("Network", _) => Value::argument(net.clone()),
            ("Adjustment", _) => Value::argument(step.adjustment.clone()),
            ("Keys", _) => Value::argument(
                tt.visits.keys().copied().filter(|key| key.0 == step.station).collect::<Set<_>>().with(step.key()),
            ),
            ("Analysis", _) => Value::argument(c.pick(&Analysis::ALL)),
            ("Set<Analysis>", _) => Value::argument(c.subset(Analysis::ALL, 60).into_iter().collect::<Set<_>>()),
            ("DispatchUnit", _) => Value::argument(c.pick(constants.du_of.pairs()).1),
            ("Map<DispatchUnit, Visits>", _) => {
                Value::argument(parts().into_iter().map(|(du, tt)| (du, tt.visits)).collect::<Map<_, _>>())
            }
            ("Map<DispatchUnit, Relations>", _) => {
                Value::argument(parts().into_iter().map(|(du, tt)| (du, tt.relations)).collect::<Map<_, _>>())
            }
            (sort, _) => panic!("the rescheduling schemes have no type {sort}"),
        }
    }
}

/// Calls of one function of the rescheduling schemes.
pub fn calls(function: &'static Function) -> Generator<Call> {
    Generator::new(move |c| {
        let (arguments, constants) = match function.name.split('.').next().unwrap_or_default() {
            "TIME" => of_times(c, function),
            "UNIT" | "PATH" | "UNIT_STATES" | "ROUTE" => of_units(c, function),
            "NETWORK0" | "NETWORK1" => of_networks(c, function),
            "DIST_MAP" => of_tables(c, function),
            _ if function.name.contains("by_period") => {
                let case = projection::period_case(c);
                let all = [Value::argument(case.period), Value::argument(case.tt), Value::argument(case.result)];
                (all[..function.parameters.len()].to_vec(), Constants::default())
            }
            _ => {
                let scene = Scene::new(c, function.name);
                (each(function, |parameter| scene.argument(c, parameter)), scene.stage.scenario.constants)
            }
        };
        Call { function, arguments, constants }
    })
}
