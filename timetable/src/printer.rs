//! A report as text, and the sentences that its page shares.

use std::collections::{BTreeSet, HashMap};

use railcheck_model::rescheduling::disruption::Scheduled;
use railcheck_text::layout::{BAD, GOOD, KNOWN, STRONG, counted, grouped, printable, wrapped};

use super::clock::spelled;
use super::proposal::Proposal;
use super::report::Omitted;
use super::{Assessment, Conflict, RunningMap, wording};

/// How many messages of one rule, and how many adjustments, the text shows unless it is asked for all.
const SHOWN: usize = 20;
const SHOWN_ADJUSTMENTS: usize = 60;
/// So many conflicts of one rule at one station are told as one.
const REPEATS: usize = 3;
/// Of the ten rules between trains, and the network. With this many open, finding nothing says little.
const MOST_RULES: usize = 7;

pub(super) struct Printer<'a> {
    pub assessment: &'a Assessment,
    pub omitted: &'a [Omitted],
    pub proposal: Option<&'a Proposal>,
    pub map_before: Option<&'a RunningMap>,
}

/// The conflicts of one rule: singly, or together where a station has many. They stay in the order of their first.
pub(super) fn in_groups(conflicts: &[Conflict]) -> Vec<Vec<&Conflict>> {
    let mut groups: Vec<Vec<&Conflict>> = Vec::new();
    let mut counts = HashMap::<_, usize>::new();
    conflicts.iter().for_each(|conflict| *counts.entry((&conflict.rule, &conflict.station)).or_default() += 1);
    let mut places = HashMap::new();
    for conflict in conflicts {
        let key = (&conflict.rule, &conflict.station);
        let is_repeated = conflict.station.is_some() && counts[&key] >= REPEATS;
        let place = if is_repeated { *places.entry(key).or_insert(groups.len()) } else { groups.len() };
        groups.resize_with(groups.len().max(place + 1), Vec::new);
        groups[place].push(conflict);
    }
    groups
}

/// Such as `And 57 more there, until 23:10.`
pub(super) fn repeats(group: &[&Conflict]) -> Option<String> {
    let (last, earlier) = group.split_last().filter(|(_, earlier)| !earlier.is_empty())?;
    let until = last.time.as_ref().map_or_else(String::new, |time| format!(", until {time}"));
    Some(format!("And {} more there{until}.", grouped(earlier.len() as u64)))
}

fn line(group: &[&Conflict]) -> String {
    let conflict = group[0];
    let place: Vec<&str> = conflict.time.iter().chain(&conflict.station).map(String::as_str).collect();
    let mut line = if place.is_empty() { String::new() } else { format!("{}: ", place.join(" ")) };
    line += &conflict.text;
    line.extend((!conflict.rows.is_empty()).then(|| format!(" ({})", conflict.place_in_file())));
    line.extend(repeats(group).map(|more| format!(" {more}")));
    wrapped(&line.replace('\n', " "), 2, 6)
}

fn conflicts(count: u64) -> String {
    if count == 0 { "no conflict".to_owned() } else { counted(count, "conflict") }
}

impl Proposal {
    /// Its disruption beside that of keeping the order, and how far the search has got.
    pub(super) fn verdict(&self) -> String {
        let Some(disruption) = self.disruption_seconds else {
            return if self.is_proven {
                "No holds, changes of order or offered tracks give a timetable without these conflicts.".to_owned()
            } else {
                "No timetable without these conflicts was found. There may be one.".to_owned()
            };
        };
        let relations = match self.broken_relations {
            0 => String::new(),
            count => format!(", with {} given up", counted(count, "relation")),
        };
        let in_order = match self.disruption_in_order_seconds {
            Some(seconds) => format!("Keeping the order of trains gives {}.", spelled(seconds)),
            None => "No timetable that keeps the order of trains was found.".to_owned(),
        };
        let claim = if self.is_proven {
            "It is minimal: no other holds, order or offered tracks give less."
        } else {
            "It is the least found, and not known to be minimal."
        };
        format!("The disruption is {}{relations}. {claim} {in_order}", spelled(disruption))
    }
}

impl Printer<'_> {
    fn omitted_of(&self, is_meant: impl Fn(&str) -> bool) -> u64 {
        self.omitted.iter().filter(|omitted| is_meant(omitted.rule)).map(|omitted| omitted.count).sum()
    }

    fn open_rules(&self) -> usize {
        self.assessment.not_checked.iter().map(|rule| rule.rule).collect::<BTreeSet<_>>().len()
    }

    pub fn has_checked_little(&self) -> bool {
        self.open_rules() >= MOST_RULES || self.assessment.read.calls == 0
    }

    pub fn totals(&self) -> String {
        let Assessment { read, messages, removed, .. } = self.assessment;
        let found = conflicts(messages.len() as u64 + self.omitted_of(|_| true));
        let found =
            if self.omitted.iter().all(|omitted| omitted.is_exact) { found } else { format!("at least {found}") };
        let size = format!("{} with {}", counted(read.trips, "train"), counted(read.calls, "call"));
        let result = match (self.proposal.map(|proposal| (proposal.outcome, proposal.mends.len() as u64)), removed) {
            (Some((Scheduled::AsRequired, _)), _) => format!("Nothing needs rescheduling in {size}"),
            (Some((Scheduled::Modified, mended)), _) => {
                format!("The proposal mends {} and adds {found}, in {size}", conflicts(mended))
            }
            (Some((Scheduled::NotFound, _)), _) => format!("There is no proposal for {found}, in {size}"),
            (None, Some(removed)) => {
                format!("The delay adds {found} and removes {}, in {size}", conflicts(removed.len() as u64))
            }
            (None, None) => format!("Found {found} in {size}"),
        };
        let open = counted(self.open_rules() as u64, "rule");
        if messages.is_empty() && self.has_checked_little() {
            format!("Little could be checked: {open} not, or not everywhere. {result}")
        } else if self.open_rules() > 0 {
            format!("{result}; {open} not fully checked")
        } else {
            result
        }
    }

    /// The lists of conflicts, each with what stands before its headings and whether it is bad news.
    pub fn lists(&self) -> [(&'static str, bool, &[Conflict]); 3] {
        let assessment = self.assessment;
        let mended = self.proposal.filter(|proposal| proposal.outcome != Scheduled::NotFound);
        [
            ("Mended: ", false, mended.map_or(&[], |proposal| &proposal.mends)),
            (if assessment.removed.is_some() { "Added: " } else { "" }, true, &assessment.messages),
            ("Removed: ", false, assessment.removed.as_deref().unwrap_or_default()),
        ]
    }

    fn conflicts_text(&self, in_full: bool) -> String {
        let mut out = String::new();
        for (prefix, is_bad, conflicts) in self.lists() {
            let style = if is_bad { BAD } else { GOOD };
            for of_rule in conflicts.chunk_by(|a, b| a.heading() == b.heading()) {
                let heading = of_rule[0].heading();
                let omitted = self.omitted_of(|rule| is_bad && wording::heading(rule) == heading);
                out +=
                    &format!("\n{style}{prefix}{}{style:#} ({})\n", printable(heading), of_rule.len() as u64 + omitted);
                let mut groups =
                    if in_full { of_rule.iter().map(|conflict| vec![conflict]).collect() } else { in_groups(of_rule) };
                let hidden = groups.split_off(if in_full { groups.len() } else { groups.len().min(SHOWN) });
                out.extend(groups.iter().map(|group| line(group)));
                let hidden = hidden.iter().map(Vec::len).sum::<usize>();
                out.extend((hidden > 0).then(|| format!("  and {hidden} more; --verbose lists all\n")));
                out.extend(
                    (omitted > 0).then(|| format!("  and {} more, which were only counted\n", grouped(omitted))),
                );
            }
        }
        out
    }

    fn proposal_text(proposal: &Proposal, in_full: bool) -> String {
        let mut out = format!("\n{STRONG}Proposal{STRONG:#}\n");
        let shown = if in_full { usize::MAX } else { SHOWN_ADJUSTMENTS };
        for action in proposal.adjustments.iter().take(shown) {
            out += &wrapped(&format!("{} {}", action.time, action.text).replace('\n', " "), 2, 8);
        }
        let hidden = proposal.adjustments.len().saturating_sub(shown);
        out.extend((hidden > 0).then(|| format!("  and {hidden} more; --verbose lists all\n")));
        out + &wrapped(&proposal.verdict(), 2, 2)
    }

    pub fn text(&self, in_full: bool) -> String {
        let Assessment { notes, not_checked, .. } = self.assessment;
        let mut out: String = notes.iter().map(|note| wrapped(&format!("note: {note}"), 0, 6)).collect();
        out += &self.conflicts_text(in_full);
        out.extend(self.proposal.map(|proposal| Self::proposal_text(proposal, in_full)));
        if !not_checked.is_empty() {
            out += &format!("\n{KNOWN}Not checked, or not everywhere{KNOWN:#}\n");
            out.extend(not_checked.iter().map(|rule| wrapped(&format!("{}: {}", rule.heading(), rule.reason), 2, 4)));
        }
        format!("{}\n{STRONG}{}.{STRONG:#}\n", out.trim_start_matches('\n'), self.totals())
    }
}
