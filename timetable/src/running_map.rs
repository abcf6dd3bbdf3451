//! The running map: time across, stations down, and a line for each train.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use maud::{Markup, html};
use railcheck_model::notation::{Name, order};
use railcheck_model::rescheduling::time::SchedTime;
use railcheck_model::rescheduling::{Visit, Visits};
use railcheck_model::tram::TimeTable;
use railcheck_text::layout::{counted, xml_text};
use railcheck_text::svg::{CHARACTER, CONFLICT, PALETTE, canvas, round, short};

use crate::clock::clock;

const MAX_TRAINS: usize = 2000;
const MAX_STATIONS: usize = 200;
const MAX_MARKS: usize = 2000;
const TOP: f64 = 46.0;
/// The pixels between two lanes of a station, if there is room.
const LANE: f64 = 6.0;
/// In a wide map the stations are named again after so many pixels.
const NAMES_EVERY: f64 = 1000.0;

/// A conflict, at its station and in the timetable's unit of time.
#[derive(Clone, Debug)]
pub struct Mark {
    /// Where.
    pub station: Name,
    /// When.
    pub time: u32,
    /// What a reader is told on pointing at it.
    pub text: String,
}

#[derive(Clone, Copy, Debug)]
struct Point {
    station: Name,
    time: u32,
    has_occurred: bool,
    /// How far below the station's line it is drawn, in steps. See [`give_lanes`].
    lane: usize,
}

impl Point {
    fn new(station: Name, time: u32, has_occurred: bool) -> Self {
        Self { station, time, has_occurred, lane: 0 }
    }
}

/// A timetable, ready to be drawn.
#[derive(Debug)]
pub struct RunningMap {
    stations: Vec<(Name, String)>,
    trains: Vec<(String, Vec<Point>)>,
    /// The journeys that some of the trains were to make.
    former: Vec<Vec<Point>>,
    marks: Vec<Mark>,
    /// Seconds in a unit of time.
    unit: u32,
    left_out: usize,
}

/// The stations of the longest journey, with those of the others fitted in beside their neighbours.
fn station_order(trains: &[(String, Vec<Point>)]) -> Vec<Name> {
    let route = |points: &Vec<Point>| {
        points.chunk_by(|a, b| a.station == b.station).map(|stay| stay[0].station).collect::<Vec<_>>()
    };
    let mut routes: Vec<_> = trains.iter().map(|(_, points)| route(points)).collect();
    order::sort_by_key(&mut routes, |route| std::cmp::Reverse(route.len()));
    let mut order: Vec<Name> = Vec::new();
    for mut route in routes {
        let place = |order: &[Name], station: &Name| order.iter().position(|known| known == station);
        let known: Vec<usize> = route.iter().filter_map(|station| place(&order, station)).collect();
        if known.first() > known.last() || known.len() == 1 && route.first() == order.first() {
            route.reverse();
        }
        let mut next = route.iter().find_map(|station| place(&order, station)).unwrap_or(order.len());
        for station in route {
            match place(&order, &station) {
                Some(index) => next = index + 1,
                None if order.len() < MAX_STATIONS => {
                    order.insert(next, station);
                    next += 1;
                }
                None => {}
            }
        }
    }
    order
}

/// Gives trains that are at one station together different lanes there, so that none is drawn over another. Two that
/// run side by side have left together, so their lines between the stations are apart too.
fn give_lanes(trains: &mut [(String, Vec<Point>)]) {
    let begins = |stay: &[Point]| stay.iter().map(|point| point.time).min();
    let ends = |stay: &[Point]| stay.iter().map(|point| point.time).max();
    let mut stays: Vec<&mut [Point]> =
        trains.iter_mut().flat_map(|(_, points)| points.chunk_by_mut(|a, b| a.station == b.station)).collect();
    order::sort_by_key(&mut stays, |stay| begins(stay));
    // For each station, the time until which each of its lanes is taken.
    let mut taken_until: HashMap<Name, Vec<Option<u32>>> = HashMap::new();
    for stay in stays {
        let lanes = taken_until.entry(stay[0].station).or_default();
        let lane = lanes.iter().position(|&until| until < begins(stay)).unwrap_or(lanes.len());
        lanes.resize(lanes.len().max(lane + 1), None);
        lanes[lane] = ends(stay);
        stay.iter_mut().for_each(|point| point.lane = lane);
    }
}

/// Centres for names that keep clear of each other. Each has a row, the centre that it wants, and its length.
fn spread(wishes: &[((Name, bool), f64, usize)]) -> Vec<f64> {
    let mut order: Vec<usize> = (0..wishes.len()).collect();
    order.sort_by(|&a, &b| wishes[a].1.total_cmp(&wishes[b].1));
    let mut centres = vec![0.0; wishes.len()];
    let mut taken = HashMap::new();
    for index in order {
        let (row, wanted, length) = wishes[index];
        let half = CHARACTER * length as f64 / 2.0 + 2.0;
        let edge = taken.entry(row).or_insert(0.0);
        centres[index] = wanted.max(*edge + half);
        *edge = centres[index] + half;
    }
    centres
}

/// The line of each train.
fn journeys(visits: &Visits) -> impl Iterator<Item = (Name, Vec<Point>)> {
    let mut journeys: BTreeMap<Name, Vec<_>> = BTreeMap::new();
    visits.iter().for_each(|((station, train), visit)| journeys.entry(*train).or_default().push((*station, visit)));
    let line = move |(train, mut journey): (Name, Vec<(Name, &Visit)>)| {
        order::sort_by_key(&mut journey, |(_, visit)| (visit.arr.time, visit.dep.time, visit.arr_info.is_some()));
        let point = |station, at: SchedTime| Point::new(station, at.time, !at.is_pending());
        let mut points: Vec<_> = journey
            .iter()
            .flat_map(|(station, visit)| [point(*station, visit.arr), point(*station, visit.dep)])
            .collect();
        // A train that leaves for a station beyond the timetable is drawn to where it is due.
        let (_, last) = journey[journey.len() - 1];
        let beyond = last.dep_info.filter(|info| !visits.has(&(info.station, train)));
        points.extend(beyond.map(|info| Point::new(info.station, last.dep.time.saturating_add(info.line_time), false)));
        (train, points)
    };
    journeys.into_iter().map(line)
}

impl RunningMap {
    fn new(
        mut trains: Vec<(String, Vec<Point>)>,
        unit: u32,
        mut marks: Vec<Mark>,
        label: &dyn Fn(Name) -> String,
    ) -> Self {
        let all = trains.len();
        trains.retain(|(_, points)| !points.is_empty());
        trains.truncate(MAX_TRAINS);
        let order = station_order(&trains);
        let drawn: BTreeSet<Name> = order.iter().copied().collect();
        trains.retain(|(_, points)| points.iter().all(|point| drawn.contains(&point.station)));
        give_lanes(&mut trains);
        marks.retain(|mark| drawn.contains(&mark.station));
        marks.truncate(MAX_MARKS);
        Self {
            stations: order.into_iter().map(|station| (station, label(station))).collect(),
            left_out: all - trains.len(),
            trains,
            former: Vec::new(),
            marks,
            unit,
        }
    }

    /// A timetable of the rescheduling report. `unit` is the seconds in one step of its time.
    pub fn of_visits(visits: &Visits, unit: u32, marks: Vec<Mark>, label: &dyn Fn(Name) -> String) -> Self {
        Self::new(journeys(visits).map(|(train, points)| (label(train), points)).collect(), unit, marks, label)
    }

    /// The same map, with the journeys that some of its trains were to make.
    pub(crate) fn with_former(mut self, visits: &Visits) -> Self {
        let is_drawn = |point: &Point| self.stations.iter().any(|(station, _)| *station == point.station);
        let lines = journeys(visits).map(|(_, points)| points).filter(|points| points.iter().all(is_drawn));
        self.former = lines.take(MAX_TRAINS).collect();
        self
    }

    /// A timetable of the tram report, whose times are minutes.
    pub fn of_plans(timetable: &TimeTable) -> Self {
        let line = |plan: &railcheck_model::tram::Plan| {
            let mut stays = plan.trips.to_vec();
            order::sort_by_key(&mut stays, |stay| (stay.arrival_time, stay.departure_time));
            let ends = stays.iter().flat_map(|stay| {
                [stay.arrival_time, stay.departure_time].map(|time| Point::new(stay.station_id, time, false))
            });
            (plan.tram_id.to_string(), ends.collect())
        };
        Self::new(timetable.iter().map(line).collect(), 60, Vec::new(), &|name| name.to_string())
    }

    /// Whether there is anything to draw.
    pub fn has_trains(&self) -> bool {
        !self.trains.is_empty()
    }

    fn legend(&self, has_past: bool) -> String {
        let mut parts = Vec::from_iter(has_past.then(|| "Thick: has occurred. Dashed: pending.".to_owned()));
        parts.extend((!self.former.is_empty()).then(|| "Grey: as planned.".to_owned()));
        parts.extend((!self.marks.is_empty()).then(|| "A red ring is a conflict.".to_owned()));
        parts.extend((self.left_out > 0).then(|| format!("Not drawn: {}.", counted(self.left_out as u64, "train"))));
        parts.join(" ")
    }

    /// The picture.
    pub fn svg(&self) -> Markup {
        let points = || self.trains.iter().flat_map(|(_, points)| points);
        let seconds = |time: u32| u64::from(time) * u64::from(self.unit);
        let times = || points().chain(self.former.iter().flatten()).map(|point| seconds(point.time));
        let first = times().min().unwrap_or(0);
        let last = times().max().unwrap_or(0);
        let span = (last - first).max(300) as f64;
        // Pixels a second: enough to fill a column, and to keep a minute visible until the picture gets huge.
        let scale = (if span < 1800.0 { 480.0 } else { 760.0 } / span)
            .max((if self.trains.len() > 300 { 0.15_f64 } else { 0.07 }).min(30_000.0 / span));
        let step = [60, 120, 300, 600, 900, 1800, 3600]
            .into_iter()
            .chain((1..30).map(|n| 3600 << n))
            .find(|&step| step as f64 * scale >= 56.0)
            .unwrap_or(u64::MAX / 2);
        let start = first / step * step;
        let end = last.max(first + 1).div_ceil(step) * step;
        let left = 24.0
            + CHARACTER * self.stations.iter().map(|(_, name)| short(name).chars().count()).max().unwrap_or(0) as f64;
        let row_height = (420.0 / self.stations.len() as f64).clamp(22.0, 56.0);
        let rows: HashMap<Name, f64> = self
            .stations
            .iter()
            .enumerate()
            .map(|(row, (name, _))| (*name, round(TOP + row_height * row as f64)))
            .collect();
        let x = |time: u64| round(left + time.saturating_sub(start) as f64 * scale);
        let y = |station: &Name| rows.get(station).copied().unwrap_or(TOP);
        let right = x(end);
        let bottom = TOP + row_height * self.stations.len().saturating_sub(1) as f64;
        // The lanes of a station take at most half the way to the next.
        let last_lane = points().map(|point| point.lane).max().unwrap_or(0);
        let lane_height = LANE.min(row_height / 2.0 / last_lane.max(1) as f64);
        let level = |point: &Point| round(y(&point.station) + lane_height * point.lane as f64);
        let has_past = points().any(|point| point.has_occurred);
        let path = |points: &[Point]| {
            points
                .iter()
                .map(|point| format!("{},{}", x(seconds(point.time)), level(point)))
                .collect::<Vec<_>>()
                .join(" ")
        };
        let is_upward = |points: &[Point]| y(&points[0].station) > y(&points[points.len() - 1].station);
        let wish = |(name, points): &(String, Vec<Point>)| {
            ((points[0].station, is_upward(points)), x(seconds(points[0].time)), short(name).chars().count())
        };
        let names_at = spread(&self.trains.iter().map(wish).collect::<Vec<_>>());
        let repeats = (1..).map(|n| left + NAMES_EVERY * f64::from(n)).take_while(|at| at + 200.0 < right);
        let content = html! {
            @for time in (start..=end).step_by(step as usize) {
                line x1=(x(time)) x2=(x(time)) y1=(TOP - 22.0) y2=(bottom + 16.0) stroke=(if time % 3600 == 0 { "#bbb" } else { "#e8e8e8" }) {}
                @for height in [14.0, bottom + 34.0] { text x=(x(time)) y=(height) text-anchor="middle" { (clock(time)) } }
            }
            @for (station, name) in &self.stations {
                line x1=(left - 6.0) x2=(right) y1=(y(station)) y2=(y(station)) stroke="#ddd" {}
                text x=(left - 12.0) y=(y(station) + 4.0) text-anchor="end" { (short(name)) }
                @for at in repeats.clone() { text x=(at) y=(y(station) - 3.0) fill="#777" font-size="10" { (short(name)) } }
            }
            @for points in &self.former {
                polyline points=(path(points)) fill="none" stroke="#c4c4c4" stroke-width="3" stroke-linejoin="round" {}
            }
            @for (index, (name, points)) in self.trains.iter().enumerate() {
                @let goes_up = is_upward(points);
                @let colour = PALETTE[if self.trains.len() > 12 { usize::from(goes_up) } else { index % PALETTE.len() }];
                @let past = points.iter().take_while(|point| point.has_occurred).count();
                g stroke=(colour) fill="none" stroke-linejoin="round" stroke-linecap="round" {
                    title { (xml_text(name)) }
                    @if past > 0 { polyline points=(path(&points[..past])) stroke-width="3.5" {} }
                    polyline points=(path(&points[past.saturating_sub(1)..])) stroke-width="1.5" stroke-dasharray=[has_past.then_some("5 4")] {}
                    @for point in points.iter().filter(|_| self.trains.len() <= 12) {
                        circle cx=(x(seconds(point.time))) cy=(level(point)) r="2.5" fill=(if point.has_occurred { colour } else { "#fff" }) {}
                    }
                    @if self.trains.len() <= 300 {
                        text x=(names_at[index]) y=(y(&points[0].station) + if goes_up { 15.0 } else { -7.0 })
                            text-anchor="middle" fill=(colour) stroke="none" font-size="11" { (short(name)) }
                    }
                }
            }
            @for mark in &self.marks {
                circle cx=(x(seconds(mark.time))) cy=(y(&mark.station)) r="7" fill=(CONFLICT) fill-opacity="0.15" stroke=(CONFLICT) stroke-width="2" {
                    title { (xml_text(&mark.text)) }
                }
            }
            text x=(left) y=(bottom + 56.0) fill="#555" { (self.legend(has_past)) }
        };
        canvas("A running map", (right + 40.0).max(left + 440.0), bottom + 66.0, content)
    }
}
