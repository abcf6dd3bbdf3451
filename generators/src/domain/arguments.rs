//! Arguments for the functions of the lectures, taken from one net or yard so that they fit.

use railcheck_harness::{Choices, Generator};
use railcheck_model::calls::{Call, Constants, Function, Value};
use railcheck_model::domain::{Domain, Moment, Net, Route, Sorts, Traffic, Unit, Yard};
use railcheck_model::notation::{Name, Set};

use super::near_miss::{break_axiom, misdirect};
use super::net::Site;
use super::schedules::{any_journey, any_visit, description};
use super::traffic::LAST_TIME;
use super::yards::{break_yard_axiom, plan, shunting, tampered, yard};
use crate::layout::train_name;

/// The axioms whose near misses matter to a function that is none itself.
const RELATED: &[(&str, &[&str])] = &[
    ("parts_are_disjoint", &["lines_disjoint", "stations_disjoint"]),
    ("net_parts_are_disjoint", &["lines_disjoint", "stations_disjoint"]),
    ("line_ends_meet_stations", &["lines_connect_stations"]),
    ("LS_connection", &["lines_connect_stations", "lines_routable"]),
    ("SL_connection", &["lines_connect_stations", "lines_routable"]),
    ("SLSConnection", &["lines_routable"]),
    ("N_L_Us", &["lines_disjoint", "lines_routable"]),
    ("N_S_Us", &["stations_disjoint", "lines_connect_stations"]),
];

struct Scene {
    name: &'static str,
    site: Site,
    yard: Option<Yard>,
    /// What several arguments are drawn from, made when the first of them needs it.
    parts: Option<[Route; 3]>,
    change: Option<[Net; 2]>,
    traffics: Set<Traffic>,
    station: Name,
    visit: Option<(Name, railcheck_model::domain::StationVisit)>,
}

impl Scene {
    fn new(c: &mut Choices, function: &Function) -> Self {
        let name = function.name.trim_start_matches("DOMAIN.");
        let (mut site, mut yard) = if function.parameters.iter().any(|parameter| parameter.sort == "Yard") {
            let (site, yard) = yard(c);
            (site, Some(yard))
        } else {
            (Site::new(c), None)
        };
        let station = c.pick_any(&site.net.stations).copied().unwrap_or_default();
        if ["SL_connection", "SLSConnection", "lines_connect_stations"].contains(&name) && c.chance(25) {
            let units = site.sorts.stations.values().flat_map(|station| station.units.clone()).collect::<Set<_>>();
            misdirect(c, &mut site.sorts, &units);
        }
        if c.chance(55) {
            let related = RELATED.iter().find(|(function, _)| *function == name).map(|(_, axioms)| c.pick(axioms));
            let axiom = related.unwrap_or(name);
            match &mut yard {
                Some(yard) if Domain::YARD_AXIOMS.iter().any(|known| known.0 == axiom) => {
                    break_yard_axiom(c, &mut site.sorts, yard, axiom);
                }
                None if Domain::AXIOMS.iter().any(|known| known.0 == axiom) => break_axiom(c, &mut site, axiom),
                _ => {}
            }
        }
        Self { name, site, yard, parts: None, change: None, traffics: Set::new(), station, visit: None }
    }

    fn traffic(&mut self, c: &mut Choices) -> &Traffic {
        if self.traffics.is_empty() {
            let faults = if self.name == "TF_wf_MR" { 100 } else { c.pick(&[0, 70]) };
            self.traffics.insert(self.site.traffic(c, faults));
        }
        &self.traffics[0]
    }

    fn traffics(&mut self, c: &mut Choices) -> Set<Traffic> {
        if self.traffics.is_empty() {
            self.traffics = c.list(1, 2, |c, _| self.site.traffic(c, 0)).into_iter().collect();
        }
        self.traffics.clone()
    }

    fn moment(c: &mut Choices) -> Moment {
        let t = Moment::at(c.between(0, LAST_TIME));
        if c.chance(30) { t.just_after() } else { t }
    }

    /// The net, now and then without one of its parts.
    fn net(&mut self, c: &mut Choices) -> Net {
        let net = self.site.net.clone();
        if self.name == "net_parts_are_disjoint" && c.chance(40) {
            // The sorts then have one unit in two states, and now and then the net has both.
            let after = self.site.with_other_state(c, &net);
            return if c.chance(25) { Net { units: net.units.union(&after.units), ..net } } else { after };
        }
        let may_shrink = ["TP_onrails", "TP_on_S_or_L", "TrkLs", "LTrks"].contains(&self.name);
        if may_shrink && c.chance(if self.name.starts_with("TP") { 60 } else { 25 }) {
            self.site.changed(c, &net)
        } else {
            net
        }
    }

    fn units(&mut self, c: &mut Choices) -> Set<Unit> {
        let on_route: Set<Unit> = self.site.any_route(c, 4).iter().map(|step| step.0).collect();
        match c.weighted(&[4, 4, 1]) {
            0 if self.name == "closed_Us" => {
                self.site.close(&on_route);
                on_route
            }
            0 if c.chance(30) => {
                misdirect(c, &mut self.site.sorts, &on_route);
                on_route
            }
            0 => on_route,
            1 => on_route.with(c.pick(&self.site.net.units)),
            _ => c.pick(self.site.sorts.stations.pairs()).1.units,
        }
    }

    fn route(&mut self, c: &mut Choices, parameter: &str) -> Route {
        let site = &mut self.site;
        match parameter {
            "steps" => return site.steps(c, self.name),
            "r" | "r2" if self.name.starts_with("TR_at") => return site.run(c, 2),
            "r" | "r2" => return site.any_route(c, 5),
            _ => {}
        }
        let [a, b, d] = self.parts.get_or_insert_with(|| site.parts(c)).clone();
        match (parameter, c.weighted(&[5, 2, 2, 1])) {
            ("tr", 0..3) | ("tr2", 3) | ("whole", 3) | ("new", 3) => a,
            ("tr2", _) | ("tr", _) | ("old", 1) => b,
            ("whole", 0 | 1) | ("old", _) | ("new", 1) => [a, b].concat(),
            ("new", 0) => [b, d].concat(),
            ("new", _) => d,
            _ => [a, b, d].concat(),
        }
    }

    fn argument(&mut self, c: &mut Choices, parameter: &str, sort: &str) -> Value {
        let own_tracks = self.site.sorts.stations.get(&self.station).map(|station| station.tracks.clone());
        match sort {
            "Net" if parameter != "n" => {
                let site = &mut self.site;
                let nets = self.change.get_or_insert_with(|| {
                    let mut nets = [site.net.clone(), site.changed(c, &site.net.clone())];
                    c.shuffle(&mut nets);
                    nets
                });
                Value::argument(nets[usize::from(parameter == "after")].clone())
            }
            "Net" => Value::argument(self.net(c)),
            "Unit" => Value::argument(c.pick(&self.site.net.units)),
            "Set<Unit>" => Value::argument(self.units(c)),
            "Route" => Value::argument(self.route(c, parameter)),
            "Line" => Value::argument(*c.pick_any(self.site.sorts.lines.keys()).expect("a net has a line")),
            "Station" if parameter == "s2" => Value::argument(c.pick(&self.site.sorts.stations.dom())),
            "Station" => Value::argument(self.station),
            "Track" if c.chance(10) => Value::argument(c.pick(&self.site.sorts.tracks.dom())),
            "Track" => Value::argument(c.pick(&own_tracks.expect("the station is one of the net's"))),
            "ManagedNet" => Value::argument(self.site.history(c)),
            "Moment" => Value::argument(Self::moment(c)),
            "Train" => Value::argument(train_name(usize::from(self.name != "TF_sat_SV" && c.chance(30)))),
            "Traffic" => Value::argument(self.traffic(c).clone()),
            "Set<Traffic>" => Value::argument(self.traffics(c)),
            "RailState" | "Positions" => {
                let t = Self::moment(c);
                let state = self.traffic(c).at(t).clone();
                if sort == "Positions" { Value::argument(state.trns) } else { Value::argument(state) }
            }
            "StationName" => Value::argument(self.visit.insert(self.site.visit(c, &self.traffics[0], train_name(0))).0),
            "StationVisit" => Value::argument(self.visit.map_or_else(|| any_visit(c), |(_, visit)| visit)),
            "Journey" => Value::argument(any_journey(c)),
            "ScheduleDescription" | "TimetableDescription" | "Schedule" => {
                let traffics = self.traffics(c);
                match sort {
                    "Schedule" => Value::argument(self.site.schedule(c, &traffics)),
                    "ScheduleDescription" => Value::argument(description(c, &traffics[0])),
                    _ => Value::argument(self.site.timetable(c, &traffics[0])),
                }
            }
            "Yard" => Value::argument(self.yard.clone().expect("the scene is a yard")),
            "MarshallingPlan" => Value::argument(plan(c)),
            _ => panic!("the lectures have no type {sort}"),
        }
    }
}

/// The arguments of `wf_MD` and `wf_state_shift`, which need no rails.
fn shunting_arguments(c: &mut Choices, whole: bool) -> Vec<Value> {
    let mut states = shunting(c);
    let step = 1 + c.below(states.len() - 1);
    match c.weighted(&[5, 2, 2, 1]) {
        0 => {}
        1 => states[step] = tampered(c, &states[step]),
        2 => states[step].incoming = states[step - 1].incoming.clone().with(Vec::new()),
        _ => states.swap(step, step - 1),
    }
    if whole { vec![Value::argument(states)] } else { states.drain(step - 1..=step).map(Value::argument).collect() }
}

/// Calls of one function of the lectures.
pub fn calls(function: &'static Function) -> Generator<Call> {
    Generator::new(move |c| {
        let mut constants = Constants::default();
        let arguments = match function.name.trim_start_matches("DOMAIN.") {
            name @ ("wf_MD" | "wf_state_shift") => shunting_arguments(c, name == "wf_MD"),
            "feasible_MP" => vec![Value::argument(plan(c))],
            "wf_J" => vec![Value::argument(any_journey(c))],
            "wf_SV" | "disj_SV" => function.parameters.iter().map(|_| Value::argument(any_visit(c))).collect(),
            name => {
                let mut scene = Scene::new(c, function);
                let arguments = function.parameters.iter().map(|p| scene.argument(c, p.name, p.sort)).collect();
                let traffics = if ["SC_sat_TT", "new_TT"].contains(&name) { scene.traffics } else { Set::new() };
                constants.sorts = Sorts { traffics, ..scene.site.sorts };
                arguments
            }
        };
        Call { function, arguments, constants }
    })
}
