//! Timetables in which a train will leave late.

use railcheck_harness::{Choices, Generator};
use railcheck_model::notation::{Map, Set};
use railcheck_model::rescheduling::disruption::Weights;
use railcheck_model::rescheduling::time::Time;
use railcheck_model::rescheduling::{Constants, Station, TT, Track, Train};

use super::Aim;
use super::network::Detail;
use super::timetable::{Scenario, Stage};
use crate::case;
use crate::layout::{station_name, track_name};

case! {
    /// A timetable, the departures that cannot be before some time, and the tracks that can take each other's trains.
    Disturbed {
        tt: TT,
        not_before: Map<(Station, Train), Time>,
        offered: Map<Station, Set<Track>>,
        weights: Weights,
        constants: Constants,
    } from disturbed()
}

impl Stage {
    fn with_delays(self, c: &mut Choices, most_delays: usize, longest: Time) -> Disturbed {
        let Scenario { tt, constants, .. } = self.scenario;
        let pending = || tt.visits.iter().filter(|(_, v)| v.dep.is_pending());
        let late = c.list(1, most_delays, |c, _| {
            // The earlier a train is late, the more trains come after it.
            let candidates = [c.pick_any(pending())?, c.pick_any(pending())?];
            let (key, v) = candidates.into_iter().min_by_key(|(_, v)| v.dep.time)?;
            Some((*key, v.dep.time + c.between(1, longest)))
        });
        let all_tracks =
            |(station, &count)| (station_name(station), (0..count).map(|track| track_name(station, track)).collect());
        let offered = c.subset(self.sketch.tracks.iter().enumerate(), 30).into_iter().map(all_tracks).collect();
        let trains: Set<Train> = tt.visits.keys().map(|(_, train)| *train).collect();
        let mut weights = Weights::default();
        weights.trains = c.subset(trains, 30).into_iter().map(|train| (train, c.between(2, 4))).collect();
        weights.broken_relation = c.pick(&[1, 3, 10]);
        Disturbed { not_before: late.into_iter().flatten().collect(), tt, offered, weights, constants }
    }
}

/// Feasible timetables of up to five trains, with one or two delays.
pub fn disturbed() -> Generator<Disturbed> {
    Generator::new(|c| Stage::feasible_with(c, Detail::Lines, 2..=5, usize::MAX).with_delays(c, 2, 8))
}

/// Feasible timetables of two or three trains and up to six visits, with one short delay.
pub fn small_disturbed() -> Generator<Disturbed> {
    Generator::new(|c| {
        let (trains, visits) = [(2, 2), (2, 3), (3, 2)][c.weighted(&[4, 3, 1])];
        Stage::feasible_with(c, Detail::Lines, trains..=trains, visits).with_delays(c, 1, 3)
    })
}

/// Timetables that have a conflict already, or nearly, with one or two delays.
pub fn disturbed_near_misses() -> Generator<Disturbed> {
    Generator::new(|c| Stage::near_miss(c, Aim::Any, Detail::Lines).with_delays(c, 2, 8))
}
