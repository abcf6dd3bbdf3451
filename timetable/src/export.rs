//! A timetable as a CSV file that a spreadsheet opens, and that can be checked again.

use std::collections::{BTreeMap, HashMap, HashSet};

use railcheck_model::notation::Name;
use railcheck_model::rescheduling::{Train, Visit};

use super::Railway;
use super::applicability::Event;
use super::draft::Timing;
use super::railway::Key;
use super::spreadsheet::as_text;

const HEADER: [&str; 6] = ["train", "station", "arrival", "departure", "track", "line"];

/// Gives different things different names, where a feed calls two stations or two trains alike.
#[derive(Default)]
struct DistinctNames {
    given: HashMap<Name, String>,
    taken: HashSet<String>,
}

impl DistinctNames {
    fn of(&mut self, thing: Name, label: impl FnOnce() -> String) -> String {
        let fresh = || {
            let label = label();
            let numbered = (2..).map(|number| format!("{label} ({number})"));
            let mut candidates = std::iter::once(label.clone()).chain(numbered);
            // The reader refuses names that differ only in case or spacing.
            let is_new = |name: &String| self.taken.insert(name.to_lowercase().split_whitespace().collect());
            as_text(&candidates.find(is_new).unwrap_or_default())
        };
        self.given.entry(thing).or_insert_with(fresh).clone()
    }
}

impl Railway {
    /// The visits of each train in order: those of the checked day, and those of the `changed` trains of other days.
    fn journeys(&self, changed: &HashSet<Train>) -> Vec<Vec<Key>> {
        let Some(draft) = &self.draft else {
            let mut journeys = BTreeMap::<Train, Vec<(Key, Visit)>>::new();
            self.tt.visits.iter().for_each(|&(key, visit)| journeys.entry(key.1).or_default().push((key, visit)));
            let in_order = |mut journey: Vec<(Key, Visit)>| {
                journey.sort_by_key(|(_, visit)| (visit.arr.time, visit.dep.time, visit.arr_info.is_some()));
                journey.into_iter().map(|(key, _)| key).collect()
            };
            return journeys.into_values().map(in_order).collect();
        };
        let is_written = |&trip: &u32| {
            draft.workings[trip as usize].day == 0 || self.trains_of(trip).any(|train| changed.contains(&train))
        };
        let journey = |trip: u32| {
            let mut keys: Vec<Key> = (0..self.calls(trip).len()).map(|index| self.key(trip, index)).collect();
            // A time before the day's beginning cannot be written, and a journey begins with a time.
            let begins = |key: &Key| {
                !self.timing(*key).is_estimated()
                    && self.tt.visits.get(key).is_some_and(|visit| visit.arr.time >= draft.midnight)
            };
            keys.split_off(keys.iter().position(begins).unwrap_or(keys.len()))
        };
        (0..draft.calls.len() as u32).filter(is_written).map(journey).collect()
    }

    fn time_cell(&self, key: Key, visit: &Visit, event: Event) -> String {
        let time = self.clock(event.of(visit).time);
        let is_only_time = visit.arr_info.is_none() && visit.dep_info.is_none() && event == Event::Departure;

        let is_needed = self.has_event(key, event) || is_only_time;
        match self.timing(key) {
            _ if !is_needed => String::new(),
            Timing::Exact => time,
            Timing::Approximate => format!("~{time}"),
            Timing::Unknown => "?".to_owned(),
            Timing::Passed => "pass".to_owned(),
        }
    }

    pub(super) fn csv(&self, changed: &HashSet<Train>) -> Result<String, String> {
        let mut writer = csv::Writer::from_writer(Vec::new());
        let mut trains = DistinctNames::default();
        let mut stations = DistinctNames::default();
        writer.write_record(HEADER).map_err(|error| error.to_string())?;
        for journey in self.journeys(changed) {
            for &key in &journey {
                let Some(visit) = self.tt.visits.get(&key) else { continue };
                let line = match self.draft.as_ref().zip(self.source(key)) {
                    Some((draft, source)) => source.call().line.map(|line| draft.lines.names[line as usize].clone()),
                    None => visit.dep_info.map(|info| self.label(info.line)),
                };
                let cells = [
                    trains.of(journey[0].1, || self.label(key.1)),
                    stations.of(key.0, || self.label(key.0)),
                    self.time_cell(key, visit, Event::Arrival),
                    self.time_cell(key, visit, Event::Departure),
                    as_text(&self.label(visit.track)),
                    as_text(&line.unwrap_or_default()),
                ];
                writer.write_record(cells).map_err(|error| error.to_string())?;
            }
        }
        let text = String::from_utf8_lossy(&writer.into_inner().map_err(|error| error.to_string())?).into_owned();
        // Without the mark, Excel takes UTF-8 for the code page of the system.
        Ok(if text.is_ascii() { text } else { format!("\u{feff}{text}") })
    }
}
