//! The messages of the analyses, without those that only the model's form gives rise to.

use std::collections::BTreeSet;

use railcheck_model::notation::{Name, Set};
use railcheck_model::rescheduling::analysis::{Analyser, Analysis, Breach, Message};
use railcheck_model::rescheduling::time::SchedTime;
use railcheck_model::rescheduling::{Network, Relation, TT, Visit};

use super::Railway;
use super::draft::Transfer;
use super::wording::heading;

impl Railway {
    /// A transfer is between trains that stop, even where the file gives a stop no length, as feeds often do. The model
    /// would call that passing through, so each transfer is judged on its own two visits, made long enough.
    fn broken_transfer(&self, analyser: Analyser, &Transfer { station, from, to, seconds }: &Transfer) -> Set<Message> {
        let station = Self::station_of(station);
        let visits_of = |trip| {
            let real = self
                .trains_of(trip)
                .filter(move |&train| self.call(station, train).is_some_and(|(_, is_repeat)| !is_repeat));
            real.filter_map(move |train| Some((train, *self.tt.visits.get(&(station, train))?)))
        };
        // Of several visits to the station, the first arrival and the last departure serve the passengers best.
        let first =
            visits_of(from).find(|(train, _)| !self.is_no_event(station, *train, true)).or(visits_of(from).next());
        let last = visits_of(to)
            .filter(|(train, _)| !self.is_no_event(station, *train, false))
            .last()
            .or(visits_of(to).last());
        let Some(((arriver, arriving), (departer, leaving))) = first.zip(last) else {
            return Set::new();
        };
        let stay =
            |begin: u32| Visit { arr: SchedTime::pending(begin), dep: SchedTime::pending(begin + 1), ..arriving };
        let visits = [((station, arriver), stay(arriving.arr.time + 1)), ((station, departer), stay(leaving.dep.time))];
        let relation = Relation::Dependency { arriver, departer, interval: seconds };
        let found = analyser.analyse(
            &[Analysis::Relations],
            &TT { visits: visits.into(), relations: [(station, [relation].into())].into() },
        );
        let at_departure = |mut message: Message| {
            message.time = Some(leaving.dep.time);
            message
        };
        found.into_iter().filter(|_| from != to).map(at_departure).collect()
    }

    /// Whether this is an arrival where a trip begins, or a departure where it ends, to which the file gives no time of
    /// its own. The model has both for every visit.
    fn is_no_event(&self, station: Name, train: Name, is_arrival: bool) -> bool {
        let Some(((call, _), (part, draft))) = self.call(station, train).zip(self.part(train).zip(self.draft.as_ref()))
        else {
            return false;
        };
        let calls = &draft.calls[part.trip as usize];
        call.arrival == call.departure && std::ptr::eq(call, &calls[if is_arrival { 0 } else { calls.len() - 1 }])
    }

    fn is_of_no_event(&self, Message { station, trains, breach, .. }: &Message) -> bool {
        let sides = match breach {
            Breach::ArrivalSeparation { .. } => [true, true],
            Breach::DepartureSeparation { .. } => [false, false],
            Breach::ArrivalDepartureSeparation { .. } => [true, false],
            // A delay makes a short stop of a pass.
            Breach::ShortStop { .. } => {
                return self.call(*station, trains[0]).is_some_and(|(call, _)| call.arrival == call.departure);
            }
            _ => return false,
        };
        trains.iter().zip(sides).any(|(&train, is_arrival)| self.is_no_event(*station, train, is_arrival))
    }

    /// Whether the message is only due to the splitting of a trip.
    fn is_artefact(&self, message: &Message) -> bool {
        let trips: Set<u32> = message.trains.iter().filter_map(|&train| Some(self.part(train)?.trip)).collect();
        let is_on_line = matches!(
            message.breach,
            Breach::LineSeparation { .. }
                | Breach::LineFull { .. }
                | Breach::Overtaking { .. }
                | Breach::HeadOn { .. }
                | Breach::RunningTime { .. }
        );
        let is_repeat = |&train: &Name| self.call(message.station, train).is_some_and(|(_, is_repeat)| is_repeat);
        trips.len() == 1 && message.trains.len() > 1 || !is_on_line && message.trains.iter().any(is_repeat)
    }

    pub(super) fn messages(&self) -> Vec<Message> {
        let no_network = Network::default();
        let mut analyses = Analysis::DYNAMIC.to_vec();
        let analyser = Analyser { constants: &self.constants, net: self.net.as_ref().unwrap_or(&no_network) };
        if self.draft.is_none() {
            analyses.extend([Analysis::Journeys].into_iter().chain(self.net.as_ref().map(|_| Analysis::Places)));
        }
        let transfers = self
            .draft
            .iter()
            .flat_map(|draft| &draft.transfers)
            .flat_map(|transfer| self.broken_transfer(analyser, transfer));
        let all: Set<Message> = analyser.analyse(&analyses, &self.tt).into_iter().chain(transfers).collect();
        let mut messages: Vec<_> =
            all.into_iter().filter(|message| !self.is_artefact(message) && !self.is_of_no_event(message)).collect();
        // Trains with equal times are each at fault with the other, which is one conflict.
        let mut seen = BTreeSet::new();
        messages.retain(|Message { station, trains, breach, .. }| {
            !matches!(
                breach,
                Breach::Overtaking { .. } | Breach::LineFull { .. } | Breach::ArrivalDepartureSeparation { .. }
            ) || seen.insert((*station, breach.clone(), trains.iter().copied().collect::<Set<Name>>()))
        });
        messages.sort_by_cached_key(|message| (heading(message.breach.rule()), message.time));
        messages
    }
}
