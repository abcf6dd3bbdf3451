//! The messages of the analyses, in plain words.

use railcheck_model::notation::Name;
use railcheck_model::rescheduling::Relation;
use railcheck_model::rescheduling::analysis::{Breach, Message};

use super::Railway;
use super::clock::{clock, spelled};
use super::passes::Stretch;

/// What the messages of a rule have in common.
pub fn heading(rule: &str) -> &str {
    match rule {
        "leaves-before-arriving" => "Departure before arrival",
        "short-stop" => "Stop too short",
        "arrival-separation" => "Arrivals too close",
        "departure-separation" => "Departures too close",
        "arrival-departure-separation" => "Arrival too close to a departure",
        "line-separation" => "Departures onto one line too close",
        "track-occupied" => "Track occupied",
        "line-full" => "Line over capacity",
        "overtaking" => "Overtaking on a line",
        "head-on" => "Meeting on a single track",
        "running-time" => "Running time does not fit",
        "relation-broken" => "Transfer or relation broken",
        "relation-train-absent" | "relation-without-visit" => "Relation without its train",
        "unknown-station" | "unknown-track" | "no-way-in" | "no-way-out" | "too-fast" => "Against the network",
        "network" => "The network",
        "next-day" => "The trains of the next day",
        "broken-link" | "no-journey" | "no-next-visit" => "Not one journey",
        "tram-net" => "The tram net",
        "tram-timetable" => "The tram timetable",
        other => other,
    }
}

impl Railway {
    pub(super) fn clock(&self, time: u32) -> String {
        match time.checked_sub(self.midnight()) {
            Some(time) => clock(u64::from(time) * u64::from(self.unit())),
            None => format!("{} the day before", clock(time.into())),
        }
    }

    pub(super) fn length(&self, length: impl Into<i64>) -> String {
        spelled(length.into().unsigned_abs() * u64::from(self.unit()))
    }

    fn line(&self, line: Name) -> String {
        Some(self.label(line))
            .filter(|name| !name.is_empty())
            .map_or_else(|| "the line".to_owned(), |name| format!("line {name}"))
    }

    /// Such as `Y1 (08:00 to B 08:10)`: the run that leaves `station`, or else the one that ends there.
    fn run(&self, train: Name, station: Name, is_leaving: bool) -> String {
        let visits = &self.tt.visits;
        let from = if is_leaving {
            Some(station)
        } else {
            visits.get(&(station, train)).and_then(|v| Some(v.arr_info?.station))
        };
        let times = from.and_then(|from| {
            if let Some(stretch) = self.stretch((from, train)).filter(|stretch| !stretch.passed().is_empty()) {
                return self.passing_run(stretch);
            }
            let (visit, info) = visits.get(&(from, train)).and_then(|visit| Some((visit, visit.dep_info?)))?;
            let arrival = visits
                .get(&(info.station, train))
                .map_or(visit.dep.time.saturating_add(info.line_time), |next| next.arr.time);
            Some(format!(
                " ({} {}, {} {})",
                self.label(from),
                self.clock(visit.dep.time),
                self.label(info.station),
                self.clock(arrival)
            ))
        });
        self.label(train) + &times.unwrap_or_default()
    }

    /// Such as ` (A 08:00, passing B, C 08:20)`.
    fn passing_run(&self, stretch: Stretch) -> Option<String> {
        let [start, end] = self.span(stretch)?.map(|time| self.clock(time));
        let station = |index: usize| self.label(self.key(stretch.trip, index).0);
        let passed: Vec<String> = stretch.passed().map(station).collect();
        Some(format!(
            " ({} {start}, passing {}, {} {end})",
            station(stretch.first),
            passed.join(" and "),
            station(stretch.last)
        ))
    }

    fn relation(&self, relation: &Relation, gap: i64, [a, b]: [&str; 2]) -> String {
        let length = self.length(gap);
        let sign = |plus, minus| if gap < 0 { minus } else { plus };
        match relation {
            Relation::Dependency { interval, .. } => {
                format!(
                    "{b} leaves {length} {} {a} arrives, and should wait for {}",
                    sign("after", "before"),
                    self.length(*interval)
                )
            }
            Relation::Connection { overlap, .. } => {
                format!(
                    "{a} and {b} {} {length}, and should stand together for {}",
                    sign("stand together for", "miss each other by"),
                    self.length(*overlap)
                )
            }
            Relation::Disconnection { separation, .. } => {
                format!(
                    "{a} and {b} {} {length}, and should be {} apart",
                    sign("are apart by", "stand together for"),
                    self.length(*separation)
                )
            }
        }
    }

    /// One sentence, without the station and the time.
    pub(super) fn sentence(&self, message: &Message) -> String {
        let station = message.station;
        let trains = &message.trains;
        let [first, second] = [0, 1].map(|index| trains.get(index).copied().unwrap_or_default());
        let [a, b] = [first, second].map(|train| if train == Name::EMPTY { String::new() } else { self.label(train) });
        let time = |train, is_arrival| {
            let visit = self.tt.visits.get(&(station, train));
            visit.map_or_else(String::new, |visit| self.clock(if is_arrival { visit.arr.time } else { visit.dep.time }))
        };
        let arrival = |train| time(train, true);
        let departure = |train| time(train, false);
        let apart =
            |gap: &i64, least: &u32| format!("{} apart, where {} is needed", self.length(*gap), self.length(*least));
        let text = match &message.breach {
            Breach::LeavesBeforeArriving => {
                format!("{a} leaves at {} before it has arrived at {}", departure(first), arrival(first))
            }
            Breach::ShortStop { gap, least } => {
                format!("{a} stops for {}, where {} is needed", self.length(*gap), self.length(*least))
            }
            Breach::ArrivalSeparation { gap, least } => {
                format!("{a} arrives at {} and {b} at {}: {}", arrival(first), arrival(second), apart(gap, least))
            }
            Breach::DepartureSeparation { gap, least } => {
                format!("{a} leaves at {} and {b} at {}: {}", departure(first), departure(second), apart(gap, least))
            }
            Breach::ArrivalDepartureSeparation { gap, least } => {
                format!(
                    "{a} arrives at {} and {b} leaves at {}: {}",
                    arrival(first),
                    departure(second),
                    apart(gap, least)
                )
            }
            Breach::LineSeparation { line, gap, least } => {
                format!(
                    "{} and {} leave onto {}: {}",
                    self.run(first, station, true),
                    self.run(second, station, true),
                    self.line(*line),
                    apart(gap, least)
                )
            }
            Breach::TrackOccupied { track } => {
                format!(
                    "{b} needs track {}, which {a} holds from {} to {}",
                    self.label(*track),
                    arrival(first),
                    departure(first)
                )
            }
            Breach::LineFull { line, capacity } => {
                let others =
                    trains[1..].iter().map(|&train| self.run(train, station, true)).collect::<Vec<_>>().join(", ");
                format!(
                    "{} enters {}, which holds {capacity} and has on it {}",
                    self.run(first, station, true),
                    self.line(*line),
                    if others.is_empty() { "none" } else { &others }
                )
            }
            Breach::Overtaking { .. } if self.passing_train(message).is_some() => format!(
                "{} catches up with {}, which waits at no station on the way",
                self.run(first, station, true),
                self.run(second, station, true),
            ),
            Breach::Overtaking { line } => format!(
                "{} catches up with {} on {}",
                self.run(first, station, true),
                self.run(second, station, true),
                self.line(*line)
            ),
            Breach::HeadOn { line } => format!(
                "{} meets {} on {}",
                self.run(first, station, true),
                self.run(second, station, false),
                self.line(*line)
            ),
            Breach::RunningTime { gap, .. } if *gap < 0 => {
                format!("{} arrives {} before it has left", self.run(first, station, true), self.length(*gap))
            }
            Breach::RunningTime { gap, line_time, .. } => {
                format!(
                    "{} takes {}, and its line time is {}",
                    self.run(first, station, true),
                    self.length(*gap),
                    self.length(*line_time)
                )
            }
            Breach::RelationBroken { gap, .. } if *gap < 0 && !self.are_two_at(station, [first, second]) => {
                format!("{b} leaves {} before its vehicle has arrived as {a}", self.length(*gap))
            }
            Breach::RelationBroken { relation, gap } => self.relation(relation, *gap, [&a, &b]),
            Breach::RelationTrainAbsent { .. } => format!("a relation needs {a} to stop here, and it does not"),
            Breach::RelationWithoutVisit { .. } => format!("a relation names {a}, which does not come here"),
            Breach::UnknownStation => format!("{a} visits a station that the network lacks"),
            Breach::UnknownTrack { track } => format!("{a} uses track {}, which the station lacks", self.label(*track)),
            Breach::NoWayIn { line } => {
                format!("{} does not lead {a} from its last station to its track", self.line(*line))
            }
            Breach::NoWayOut { line } => {
                format!("{} does not lead {a} from its track to its next station", self.line(*line))
            }
            Breach::TooFast { line, gap, least } => format!(
                "{a} is given {} for {}, which takes {}",
                self.length(*gap),
                self.line(*line),
                self.length(*least)
            ),
            Breach::BrokenLink { next } => {
                format!("{a} leaves for {}, where it does not arrive from here on that line", self.label(*next))
            }
            Breach::NoJourney => format!("the visits of {a} do not form one journey"),
            other => format!("{a} breaks the rule {}", other.rule()),
        };
        text + "."
    }
}
