//! Checking, delaying and rescheduling a railway, and what comes of it.

use std::collections::{BTreeSet, HashSet};

use railcheck_model::notation::{Name, Set, Undefined};
use railcheck_model::rescheduling::analysis::{Breach, Message};
use railcheck_model::rescheduling::disruption::Scheduled;
use railcheck_model::rescheduling::{TT, Train};
use railcheck_text::layout::counted;
use serde::Serialize;

use super::delay::Located;
use super::messages::Found;
use super::printer::Printer;
use super::proposal::{Late, Proposal};
use super::reschedule::Answer;
use super::wording::heading;
use super::{Assessment, Conflict, Delay, Railway, RunningMap, Unchecked};

/// What is asked of a railway.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Request {
    /// With delays, only the conflicts that they add and remove are reported.
    pub delays: Vec<Delay>,
    /// Whether to propose a timetable: one that mends what the delays cause, or without delays every conflict.
    pub reschedule: bool,
    /// Whether to draw it.
    pub with_map: bool,
    /// Whether to write the proposal as CSV.
    pub with_csv: bool,
}

/// The conflicts of one rule that were counted and not kept.
#[derive(Debug, Serialize)]
pub(super) struct Omitted {
    pub rule: &'static str,
    pub count: u64,
    /// Otherwise counting was stopped, and there may be more.
    pub is_exact: bool,
}

/// An [`Assessment`], with the conflicts that were only counted and with any proposal.
#[derive(Debug, Default, Serialize)]
pub struct Report {
    #[serde(flatten)]
    assessment: Assessment,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    omitted: Vec<Omitted>,
    #[serde(skip_serializing_if = "Option::is_none")]
    proposal: Option<Proposal>,
    #[serde(skip)]
    map_before: Option<RunningMap>,
    #[serde(skip)]
    csv: Option<String>,
}

impl From<Assessment> for Report {
    fn from(assessment: Assessment) -> Self {
        Self { assessment, ..Self::default() }
    }
}

impl Report {
    fn printer(&self) -> Printer<'_> {
        Printer {
            assessment: &self.assessment,
            omitted: &self.omitted,
            proposal: self.proposal.as_ref(),
            map_before: self.map_before.as_ref(),
        }
    }

    /// The conflicts. After rescheduling they are those of the proposal, if there is one.
    pub fn assessment(&self) -> &Assessment {
        &self.assessment
    }

    /// Whether there is no conflict, and a proposal if one was asked for.
    pub fn is_clean(&self) -> bool {
        self.assessment.messages.is_empty()
            && self.proposal.as_ref().is_none_or(|found| found.outcome != Scheduled::NotFound)
    }

    /// The proposed timetable, if that was asked for and there is one.
    pub fn csv(&self) -> Option<&str> {
        self.csv.as_deref()
    }

    /// As [`Assessment::text`].
    pub fn text(&self, in_full: bool) -> String {
        self.printer().text(in_full)
    }

    /// As [`Assessment::html`].
    pub fn html(&self, title: &str, command: &str) -> String {
        self.printer().html(title, command)
    }
}

/// A conflict stays the same one when its times move.
fn identity(message: &Message) -> (String, Set<Name>, Name) {
    let place = match message.breach {
        Breach::HeadOn { line } => line,
        _ => message.station,
    };
    let is_of_first = matches!(message.breach, Breach::LineFull { .. });
    let is_ordered =
        matches!(message.breach, Breach::ArrivalDepartureSeparation { .. } | Breach::RelationBroken { .. });
    let rule = format!("{} {}", message.breach.rule(), is_ordered && message.trains.is_sorted());
    (rule, message.trains.iter().take(if is_of_first { 1 } else { usize::MAX }).copied().collect(), place)
}

/// What the analyses find on the railway as it is, and how that differs from what they found before a change.
#[derive(Default)]
struct Findings {
    /// After a change, only the conflicts that it adds.
    found: Found,
    removed: Option<Vec<Conflict>>,
    /// The conflicts that stay, where they now read differently.
    moved: Vec<String>,
}

enum Rescheduled {
    Found(Box<Report>),
    NotFound { is_proven: bool },
}

fn undefined(cause: Undefined) -> String {
    format!("--reschedule: {cause}")
}

impl Railway {
    fn conflict(&self, message: &Message) -> Conflict {
        let row = |&train: &Train| Some(self.source((message.station, train))?.call().row);
        Conflict {
            rule: message.breach.rule().to_owned(),
            station: Some(self.label(message.station)),
            time: message.time.map(|time| self.clock(time)),
            trains: message.trains.iter().map(|&train| self.label(train)).collect(),
            rows: message.trains.iter().filter_map(row).collect(),
            text: self.sentence(message),
        }
    }

    fn conflicts(&self, messages: &[Message]) -> Vec<Conflict> {
        messages.iter().map(|message| self.conflict(message)).collect()
    }

    /// Makes a change to the `concerned` trains, and compares their conflicts.
    fn compare(
        &mut self,
        concerned: &HashSet<Train>,
        change: impl FnOnce(&mut Self) -> Result<(), String>,
    ) -> Result<Findings, String> {
        let old = self.messages(Some(concerned));
        let before: Vec<_> = old.kept.iter().map(|message| (identity(message), self.conflict(message))).collect();
        change(self)?;
        let mut found = self.messages(Some(concerned));
        if let Some(rule) = old.omitted.keys().chain(&old.unfinished).chain(found.omitted.keys()).next() {
            return Err(format!("the trains that are late have too many conflicts to compare: {}", heading(rule)));
        }
        let old: BTreeSet<_> = before.iter().map(|(key, _)| key).collect();
        let new: BTreeSet<_> = found.kept.iter().map(identity).collect();
        let (staying, added): (Vec<_>, Vec<_>) =
            found.kept.into_iter().partition(|message| old.contains(&identity(message)));
        found.kept = added;
        let texts: BTreeSet<_> = before.iter().map(|(_, conflict)| &conflict.text).collect();
        let moved = staying.iter().map(|message| self.sentence(message)).filter(|text| !texts.contains(text)).collect();
        let removed = before.into_iter().filter(|(key, _)| !new.contains(key)).map(|(_, conflict)| conflict).collect();
        Ok(Findings { found, removed: Some(removed), moved })
    }

    /// The conflicts of the timetable, or those that the delays add.
    fn check(&mut self, delays: &[Located]) -> Result<Findings, String> {
        if delays.is_empty() {
            return Ok(Findings { found: self.messages(None), ..Findings::default() });
        }
        let concerned = delays.iter().flat_map(|delay| delay.trains.iter().copied()).collect();
        self.compare(&concerned, |railway| delays.iter().try_for_each(|delay| railway.delay(delay)))
    }

    /// The report of findings on the timetable as it is now, without a map.
    fn report_of(&self, findings: &mut Findings) -> Report {
        /// So many of the conflicts that only move are told one by one.
        const MOVED: usize = 5;
        let Findings { found, removed, moved } = findings;
        let mut notes = self.notes.clone();
        notes
            .extend(moved.iter().take(MOVED).map(|text| format!("A conflict that was there before now reads: {text}")));
        notes.extend(
            (moved.len() > MOVED)
                .then(|| format!("Other conflicts that were there before and have moved: {}.", moved.len() - MOVED)),
        );
        let touching = found.crossings.touching;
        notes.extend((touching > 0).then(|| {
            let crossings = counted(touching, "crossing");
            format!(
                "Taken to be at a loop, though one train enters the single track as the other leaves it: {crossings}."
            )
        }));

        let mut not_checked = self.unchecked.clone();
        if let Some([a, b]) = found.crossings.first_open.map(|trains| trains.map(|train| self.label(train))) {
            let pairs = counted(found.crossings.open, "pair");
            let reason = format!(
                "it depends on when a station is passed, which the file does not say: {pairs} of trains, such as {a} and {b}"
            );
            not_checked.push(Unchecked { rule: "head-on", reason });
        }
        let stopped = |&rule: &&'static str| Unchecked {
            rule,
            reason: "the search was stopped, as too many trains are close together".to_owned(),
        };
        not_checked.extend(found.unfinished.iter().map(stopped));
        let omitted = |(&rule, &count): (&&'static str, &u64)| Omitted {
            rule,
            count,
            is_exact: !found.unfinished.contains(&rule),
        };

        let messages = self.conflicts(&found.kept);
        let assessment =
            Assessment { read: self.read, notes, messages, removed: removed.take(), not_checked, map: None };
        Report { omitted: found.omitted.iter().map(omitted).collect(), ..assessment.into() }
    }

    /// Puts a proposal in the place of this timetable, and reports on that.
    fn reschedule(&mut self, late: &[Late], mends: &[Conflict], request: &Request) -> Result<Rescheduled, String> {
        self.report_the_past(late).map_err(undefined)?;
        let required = self.tt.clone();
        let answer = if late.is_empty() && mends.is_empty() {
            Answer { steps: Some(Vec::new()), disruption_in_order: Some(0), is_complete: true }
        } else {
            self.solve(late)
        };
        let Some(steps) = &answer.steps else { return Ok(Rescheduled::NotFound { is_proven: answer.is_complete }) };
        let changed: HashSet<Train> = steps.iter().map(|step| step.train).collect();
        let apply = |railway: &mut Self| steps.iter().try_for_each(|step| railway.adjust(step)).map_err(undefined);
        // The analyses have the last word, and not the search.
        let mut findings =
            if late.is_empty() { apply(self).and_then(|()| self.check(&[])) } else { self.compare(&changed, apply) }?;
        if !findings.found.kept.is_empty() {
            return Ok(Rescheduled::NotFound { is_proven: false });
        }
        let mut report = self.report_of(&mut findings);
        report.assessment.notes.extend(self.note_on_estimates(&changed));
        let proposal = self.proposal(&required, late, &answer, mends.to_vec());
        report.assessment.notes.extend(self.note_on_passing(&proposal));
        report.proposal = Some(proposal);
        report.csv = request.with_csv.then(|| self.csv(&changed)).transpose()?;
        report.assessment.map = request.with_map.then(|| {
            let focus = self.focus(&required);
            let former = self.former_visits(&required, &changed, focus.as_ref());
            self.map(&self.tt, Vec::new(), focus.as_ref()).with_former(&former)
        });
        Ok(Rescheduled::Found(Box::new(report)))
    }

    /// Does what is asked. The error is a delay that does not fit.
    pub fn report(mut self, request: &Request) -> Result<Report, String> {
        let delays: Vec<Located> = request.delays.iter().map(|delay| self.locate(delay)).collect::<Result<_, _>>()?;
        let planned: Option<TT> = request.reschedule.then(|| self.tt.clone());
        let mut findings = self.check(&delays)?;
        let mut report = self.report_of(&mut findings);
        let marks = if request.with_map { self.marks(&findings.found.kept) } else { Vec::new() };
        let Some(planned) = planned else {
            report.assessment.map = request.with_map.then(|| self.map(&self.tt, marks, None));
            return Ok(report);
        };

        let focus = self.focus(&planned);
        let disturbed = std::mem::replace(&mut self.tt, planned);
        report.assessment.map = request.with_map.then(|| self.map(&disturbed, marks, focus.as_ref()));
        let time =
            |delay: &Located| Some((delay.key, delay.event, delay.event.of(disturbed.visits.get(&delay.key)?).time));
        let late: Vec<Late> = delays.iter().filter_map(time).collect();
        Ok(match self.reschedule(&late, &report.assessment.messages, request)? {
            Rescheduled::Found(proposed) => Report { map_before: report.assessment.map, ..*proposed },
            Rescheduled::NotFound { is_proven } => {
                Report { proposal: Some(Proposal::none(report.assessment.messages.clone(), is_proven)), ..report }
            }
        })
    }

    /// Runs the analyses. With delays, only what they add and remove is reported. The error is a delay that does not fit.
    pub fn assess(self, delays: &[Delay], with_map: bool) -> Result<Assessment, String> {
        let Report { mut assessment, omitted, .. } =
            self.report(&Request { delays: delays.to_vec(), with_map, ..Request::default() })?;
        let note = |more: &Omitted| {
            format!("Counted, and not listed: {} under {:?}.", counted(more.count, "more conflict"), heading(more.rule))
        };
        assessment.notes.extend(omitted.iter().map(note));
        Ok(assessment)
    }
}
