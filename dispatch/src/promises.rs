//! What must hold when no letter is under way or lost. It is judged on the whole timetable, which no process has.

use std::fmt::Display;

use railcheck_model::notation::{Map, Set, shown};
use railcheck_model::rescheduling::analysis::{Analysis, Message};
use railcheck_model::rescheduling::{Adjustment, DistTT, Relation, Station, Step, TT};

use crate::letters::{Answer, Party, Reaction};
use crate::process::Process;
use crate::setting::Setting;

/// With up to so many requests, every serial order is tried. With more, only that of the answers is.
const MOST_PERMUTED: usize = 6;
/// The characters of a value that a reason shows.
const MOST_SHOWN: usize = 400;

/// One thing that the system promises.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Promise {
    /// Every request is answered exactly once, and no process is left waiting or locked.
    Answered,
    /// The parts are the distribution of what some serial order of the accepted adjustments gives.
    Serial,
    /// In some such order each refusal is right too, so that refusing everything keeps no promise.
    Justified,
    /// The units' messages together are the analysis of the whole timetable.
    Analysed,
    /// The protocol has involved no party that a request does not concern.
    Frugal,
}

impl Promise {
    /// All of them.
    pub const ALL: [Self; 5] = [Self::Answered, Self::Serial, Self::Justified, Self::Analysed, Self::Frugal];
}

/// What an onlooker has noted of a run.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Ledger {
    /// The step of each request, by its number.
    pub asked: Map<usize, Step>,
    /// In the order in which they were given.
    pub answers: Vec<Answer>,
    /// For each request, the parties that have sent or been sent a letter of its protocol.
    pub involved: Set<(usize, Party)>,
}

impl Ledger {
    pub fn record(&mut self, reaction: &Reaction) {
        self.answers.extend(&reaction.answers);
        for letter in &reaction.letters {
            if let Some(round) = letter.content.round() {
                self.involved.insert((round.request, letter.from));
                self.involved.insert((round.request, letter.to));
            }
        }
    }
}

/// An answered request.
#[derive(Clone, Copy)]
struct Settled<'a> {
    step: &'a Step,
    is_accepted: bool,
}

pub struct Snapshot<'a> {
    pub setting: &'a Setting<'a>,
    pub processes: Vec<(Party, &'a Process)>,
    pub ledger: &'a Ledger,
}

impl Snapshot<'_> {
    /// Why the promise is broken, if it is.
    pub fn breach(&self, promise: Promise) -> Option<String> {
        match promise {
            Promise::Answered => self.unanswered().or_else(|| self.stuck()),
            Promise::Serial => {
                let accepted = self.settled().filter(|request| request.is_accepted).collect();
                (!self.has_serial_order(accepted)).then(|| {
                    format!("no serial order of the accepted adjustments gives {}", brief(shown(self.parts())))
                })
            }
            Promise::Justified => (!self.has_serial_order(self.settled().collect()))
                .then(|| "no serial order gives these parts and these refusals".to_owned()),
            Promise::Analysed => self.wrong_analysis(),
            Promise::Frugal => self.needless_involvement(),
        }
    }

    fn unanswered(&self) -> Option<String> {
        let mut counts: Map<usize, usize> = self.ledger.asked.keys().map(|&request| (request, 0)).collect();
        for answer in &self.ledger.answers {
            let Some(count) = counts.get_mut(&answer.request) else {
                return Some(format!("request #{} is answered, and was never made", answer.request));
            };
            *count += 1;
        }
        let (request, count) = counts.into_iter().find(|&(_, count)| count != 1)?;
        Some(format!("request #{request} has {count} answers"))
    }

    fn stuck(&self) -> Option<String> {
        let (party, _) = self.processes.iter().find(|(_, process)| !process.is_idle())?;
        Some(format!("{party} stays locked or waiting for ever"))
    }

    fn settled(&self) -> impl Iterator<Item = Settled<'_>> {
        self.ledger.answers.iter().filter_map(|answer| {
            Some(Settled { step: self.ledger.asked.get(&answer.request)?, is_accepted: answer.is_accepted })
        })
    }

    fn parts(&self) -> DistTT {
        let part = |(party, process): &(Party, &Process)| match party {
            Party::Unit(unit) => Some((*unit, process.office()?.part.clone())),
            Party::Centre => None,
        };
        self.processes.iter().filter_map(part).collect()
    }

    /// The timetable after a request, if its answer is the right one at this point.
    fn after(&self, request: Settled, tt: &TT) -> Option<TT> {
        let Step { adjustment, station, .. } = request.step;
        let adjusted = self.setting.scheme().adjust(adjustment, request.step.key(), tt).ok();
        if request.is_accepted {
            return adjusted;
        }
        let relates_a_stranger = matches!(adjustment, Adjustment::AddRelation(relation)
            if relation.trains().iter().any(|&train| !tt.visits.has(&(*station, train))));
        (adjusted.is_none() || relates_a_stranger).then(|| tt.clone())
    }

    fn has_serial_order(&self, requests: Vec<Settled>) -> bool {
        let parts = self.parts();
        if requests.len() <= MOST_PERMUTED {
            return self.leads_to(&parts, &requests, self.setting.tt);
        }
        let last = requests.into_iter().try_fold(self.setting.tt.clone(), |tt, request| self.after(request, &tt));
        last.is_some_and(|tt| self.leads_to(&parts, &[], &tt))
    }

    /// Whether the requests, in some order, turn `tt` into these parts.
    fn leads_to(&self, parts: &DistTT, requests: &[Settled], tt: &TT) -> bool {
        if requests.is_empty() {
            return self.setting.scheme().distribute(tt).is_ok_and(|distributed| distributed == *parts);
        }
        (0..requests.len()).any(|first| {
            let mut others = requests.to_vec();
            let request = others.remove(first);
            self.after(request, tt).is_some_and(|next| self.leads_to(parts, &others, &next))
        })
    }

    fn wrong_analysis(&self) -> Option<String> {
        let Ok(whole) = self.setting.scheme().merge(&self.parts()) else {
            return Some("the parts cannot be merged".to_owned());
        };
        let due = self.setting.analyser().analyse(&Analysis::ALL, &whole);
        let offices = self.processes.iter().filter_map(|(_, process)| process.office());
        let held: Set<Message> = offices.flat_map(|office| office.messages.iter().cloned()).collect();
        (held != due).then(|| {
            let missing = brief(shown(due.difference(&held)));
            format!("the units lack the messages {missing}, and wrongly hold {}", brief(shown(held.difference(&due))))
        })
    }

    fn needless_involvement(&self) -> Option<String> {
        self.ledger.involved.chunk_by(|a, b| a.0 == b.0).find_map(|involved| {
            let request = involved[0].0;
            let step = self.ledger.asked.get(&request)?;
            let stations = self.stations_of(request, step);
            let (_, party) = involved.iter().find(|(_, party)| !self.is_concerned(*party, step, &stations))?;
            Some(format!("request #{request} involves {party}, which it does not concern"))
        })
    }

    fn is_concerned(&self, party: Party, step: &Step, stations: &Set<Station>) -> bool {
        let setting = self.setting;
        let is_whole_train = matches!(step.adjustment, Adjustment::DeleteTrain | Adjustment::AddTrain(_));
        let keeper = setting.spare_names.get(&step.train).copied().filter(|_| is_whole_train);
        let home = setting.unit_of(step.station);
        match party {
            Party::Unit(unit) => keeper == Some(unit) || stations.iter().any(|&st| setting.unit_of(st) == Some(unit)),
            Party::Centre => {
                let is_at_home = |&(st, train): &(Station, _)| train == step.train && setting.unit_of(st) == home;
                is_whole_train && keeper != home && !setting.tt.visits.keys().any(is_at_home)
            }
        }
    }

    /// The stations that a request has had to do with, in any of the timetables up to its answer.
    fn stations_of(&self, request: usize, step: &Step) -> Set<Station> {
        let first = self.setting.tt;
        let mut stations = Set::from([step.station]);
        // A train's visits change only by its own steps.
        let mut tt =
            TT { visits: first.visits.restricted(|(_, tn)| *tn == step.train), relations: first.relations.clone() };
        let earlier = self.ledger.answers.iter().take_while(|answer| answer.request != request);
        let accepted = earlier.filter(|answer| answer.is_accepted).filter_map(|a| self.ledger.asked.get(&a.request));
        for other in accepted.filter(|other| other.train == step.train) {
            stations = stations.union(&named_stations(step, &tt));
            tt = self.setting.scheme().adjust(&other.adjustment, other.key(), &tt).unwrap_or(tt);
        }
        stations.union(&named_stations(step, &tt))
    }
}

/// A value of a large railway is cut short.
fn brief(value: impl Display) -> String {
    let text = value.to_string();
    text.char_indices().nth(MOST_SHOWN).map_or_else(|| text.clone(), |(end, _)| format!("{}…", &text[..end]))
}

/// The further stations that a step speaks of, in a timetable that has only its train's visits.
fn named_stations(step: &Step, tt: &TT) -> Set<Station> {
    let names_train = |(_, at_station): &&(Station, Set<Relation>)| {
        at_station.iter().any(|relation| relation.trains().has(&step.train))
    };
    let related = tt.relations.iter().filter(names_train).map(|(station, _)| *station);
    let all_of_the_train = tt.visits.keys().map(|(station, _)| *station).chain(related);
    let here = tt.visits.get(&step.key()).into_iter();
    match &step.adjustment {
        Adjustment::DeleteTrain => all_of_the_train.collect(),
        Adjustment::AddTrain(journey) => all_of_the_train.chain(journey.keys().copied()).collect(),
        Adjustment::DeleteFirstVisit => here.flat_map(|v| v.departure()).map(|next| next.station).collect(),
        Adjustment::DeleteLastVisit => here.flat_map(|v| v.arrival()).map(|last| last.station).collect(),
        Adjustment::PrependVisit(v) => v.departure().into_iter().map(|next| next.station).collect(),
        Adjustment::AppendVisit(v, _) => v.arrival().into_iter().map(|last| last.station).collect(),
        _ => Set::new(),
    }
}
