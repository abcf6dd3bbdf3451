//! The railways on which `explore dispatch` and `simulate dispatch` run.

use railcheck_model::notation::{Map, Name, Partial, Set};
use railcheck_model::rescheduling::time::{SchedTime, Time};
use railcheck_model::rescheduling::{
    Adjustment, ArrInfo, Constants, DepInfo, DispatchUnit, Journey, Network, Route, Station, Step, TT, Train, Visit,
};

use crate::letters::Content;
use crate::setting::{Safeguard, Setting};
use crate::world::{Event, World, requests};

pub(crate) const LINE_TIME: Time = 5;
pub(crate) const STOP_TIME: Time = 2;

/// Stations in a ring, each with two tracks. A dual line joins each station to the next.
#[derive(Clone, Debug)]
pub struct Railway {
    /// Its timetable.
    pub tt: TT,
    pub(crate) stations: Vec<Station>,
    net: Network,
    constants: Constants,
    pub(crate) spare_names: Map<Train, DispatchUnit>,
}

/// One way round the ring.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Direction {
    Up,
    Down,
}

impl Railway {
    /// Without trains. Each station comes with its unit, and there are three or more.
    pub(crate) fn ring(stations: &[(Station, DispatchUnit)]) -> Self {
        let mut railway = Self {
            tt: TT::default(),
            stations: stations.iter().map(|(station, _)| *station).collect(),
            net: Network::default(),
            constants: Constants::default(),
            spare_names: Map::new(),
        };
        railway.constants.du_of = stations.iter().copied().collect();
        railway.constants.min_dep_sep = 1;
        (0..stations.len()).for_each(|place| railway.build(place));
        railway
    }

    /// Adds a station, and the line up from it.
    fn build(&mut self, place: usize) {
        let station = self.stations[place];
        let (next, line) = self.way(place, Direction::Up);
        let (_, line_down) = self.way(place, Direction::Down);
        let tracks = [Direction::Up, Direction::Down].map(|direction| self.track(place, direction));
        self.net.stations.insert(station);
        self.net.lines.insert(line);
        let constants = &mut self.constants;
        constants.from_station.insert(line, station);
        constants.to_station.insert(line, self.stations[next]);
        constants.is_dual.insert(line, true);
        constants.line_time.insert(line, LINE_TIME);
        constants.tracks.insert(station, Set::from(tracks));
        // No analysis reads the units of a route.
        let ways = Set::from([(Route::default(), line), (Route::default(), line_down)]);
        for track in tracks {
            constants.lines_in.insert(track, ways.clone());
            constants.lines_out.insert(track, ways.clone());
        }
    }

    /// The place of the next station, and the line to it.
    pub(crate) fn way(&self, place: usize, direction: Direction) -> (usize, Name) {
        let count = self.stations.len();
        match direction {
            Direction::Up => ((place + 1) % count, Name::numbered('L', place + 1)),
            Direction::Down => {
                let next = (place + count - 1) % count;
                (next, Name::numbered('L', next + 1))
            }
        }
    }

    fn track(&self, place: usize, direction: Direction) -> Name {
        Name::new(&format!("{}{}", self.stations[place], ["a", "b"][direction as usize]))
    }

    /// A stop that is linked with no other.
    pub(crate) fn stop(&self, place: usize, direction: Direction, arrival: Time) -> Visit {
        let dep = SchedTime::pending(arrival + STOP_TIME);
        Visit {
            track: self.track(place, direction),
            arr: SchedTime::pending(arrival),
            dep,
            arr_info: None,
            dep_info: None,
        }
    }

    /// A journey that stops at so many stations in a row.
    pub(crate) fn journey(&self, first: usize, direction: Direction, stops: usize, start: Time) -> Journey {
        let mut journey = Journey::new();
        let mut place = first;
        let mut visit = self.stop(place, direction, start);
        for _ in 1..stops {
            let (next, line) = self.way(place, direction);
            visit.dep_info = Some(DepInfo { station: self.stations[next], line, line_time: LINE_TIME });
            journey.insert(self.stations[place], visit);
            let arr_info = Some(ArrInfo { station: self.stations[place], line });
            visit = Visit { arr_info, ..self.stop(next, direction, visit.dep.time + LINE_TIME) };
            place = next;
        }
        journey.with(self.stations[place], visit)
    }

    pub(crate) fn add(&mut self, train: Train, journey: &Journey) {
        journey.iter().for_each(|&(station, visit)| self.tt.visits.insert((station, train), visit));
    }

    /// The railway, with a dispatch system that may lack one safeguard.
    pub fn setting(&self, without: Option<Safeguard>) -> Setting<'_> {
        Setting { tt: &self.tt, net: &self.net, constants: &self.constants, spare_names: &self.spare_names, without }
    }
}

/// Three units, with two requests that compete for the train T1, which runs from B to C within D2. D1 is asked to let it
/// start at A, so that it meets T2 head on. D3, which has never had it, is asked to delete it.
pub fn small_railway() -> (Railway, Vec<Step>) {
    let [a, b, c, d] = ["A", "B", "C", "D"].map(Name::new);
    let [d1, d2, d3] = ["D1", "D2", "D3"].map(Name::new);
    let [t1, t2] = ["T1", "T2"].map(Name::new);
    let mut railway = Railway::ring(&[(a, d1), (b, d2), (c, d2), (d, d3)]);
    railway.add(t1, &railway.journey(1, Direction::Up, 2, STOP_TIME + LINE_TIME));
    railway.add(t2, &railway.journey(1, Direction::Down, 2, 1));

    let longer = railway.journey(0, Direction::Up, 3, 0);
    let prepending =
        longer.get(&a).map(|&visit| Step { adjustment: Adjustment::PrependVisit(visit), station: a, train: t1 });
    let deleting = Step { adjustment: Adjustment::DeleteTrain, station: d, train: t1 };
    (railway, prepending.into_iter().chain([deleting]).collect())
}

/// A run that shows the protocol. The requests are made at once, and the first commit is lost.
pub fn sample_run<'a>(setting: Setting<'a>, steps: &[Step]) -> Partial<World<'a>> {
    let mut world = World::distributed(setting)?;
    requests(&setting, steps)?.into_iter().for_each(|request| world.apply(Event::Ask(request)));
    while let Some(&oldest) = world.under_way.first() {
        if matches!(world.letters[oldest].content, Content::Decision(_, Some(_))) {
            world.apply(Event::Lose(oldest));
            world.deliver_all();
            world.apply(Event::Timeout(world.letters[oldest].from));
            break;
        }
        world.apply(Event::Deliver(oldest));
    }
    world.settle();
    Ok(world)
}
