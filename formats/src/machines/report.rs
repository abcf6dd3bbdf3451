//! The result of exploring or simulating a machine.

use railcheck_harness::Verdict;
use railcheck_rodin::Datum;
use railcheck_rodin::machine::{Ending, Explored, Machine, Setting, Simulated, Trace, Walks};
use railcheck_text::FORMAT;
use railcheck_text::layout::{BAD, GOOD, KNOWN, counted, grouped, printable, wrapped};
use serde_json::{Map, Value, json};

/// So many clauses are named for one reason why they were not checked. JSON has them all.
const NAMED: usize = 12;

enum Run<'a> {
    Explored(&'a Explored),
    Simulated(&'a Simulated, Walks<'a>),
}

/// What a search or some walks have shown, and how far that reaches.
pub struct Report<'a> {
    pub(super) machine: &'a Machine,
    pub(super) setting: &'a Setting,
    run: Run<'a>,
    ending: &'a Ending,
    unchecked: &'a [(String, String)],
    /// What is odd about the machine, though it is no fault.
    pub(super) warnings: Vec<String>,
    /// What the result does not cover.
    pub(super) reservations: Vec<String>,
    /// Whether nothing is wrong, or else whether the state to reach has been reached.
    pub is_success: bool,
}

fn constants(machine: &Machine) -> impl Iterator<Item = (&String, String)> {
    let listed = machine.constants().iter().map(|(name, value)| (name, value.to_string()));
    listed.chain(machine.symbolic_constants().iter().map(|(name, words)| (name, words.clone())))
}

/// The constants that a machine runs with, and the axioms that they need not meet.
pub fn setup_in_words(machine: &Machine, setting: &Setting) -> Vec<String> {
    let constants: Vec<String> = constants(machine).map(|(name, value)| format!("{name} = {value}")).collect();
    let lists = [("Constants", constants.join("; ")), ("Axioms left out", setting.skipped_axioms.join(", "))];
    lists.iter().filter(|(_, list)| !list.is_empty()).map(|(heading, list)| format!("{heading}: {list}")).collect()
}

/// One sentence for each reason.
fn unchecked_in_words(unchecked: &[(String, String)]) -> Vec<String> {
    let mut reasons: Vec<&String> = Vec::new();
    for (_, reason) in unchecked {
        if !reasons.contains(&reason) {
            reasons.push(reason);
        }
    }
    let sentence = |reason: &String| {
        let names: Vec<&str> = unchecked.iter().filter(|(_, own)| own == reason).map(|(name, _)| &**name).collect();
        let more = if names.len() > NAMED { format!(" and {} more", names.len() - NAMED) } else { String::new() };
        format!("Not fully checked, as {reason}: {}{more}.", names[..names.len().min(NAMED)].join(", "))
    };
    reasons.into_iter().map(sentence).collect()
}

fn window_in_words(machine: &Machine, explored: &Explored) -> Option<String> {
    let (low, high) = machine.integers();
    let cut = explored.cut.join(", ");
    (!cut.is_empty()).then(|| format!("Only integers in {low}..{high} were tried for {cut}, so states may be missing."))
}

fn trace_json(trace: &Trace) -> Value {
    let field = |name: &String, value: &Datum| (name.clone(), json!(value.to_string()));
    let steps = trace.steps.iter().map(|step| {
        let parameters: Map<_, _> = step.parameters.iter().map(|(name, value)| field(name, value)).collect();
        let state: Map<_, _> =
            trace.variables.iter().zip(&step.state).map(|(name, value)| field(name, value)).collect();
        json!({"event": step.event, "parameters": parameters, "state": state})
    });
    json!({"steps": steps.collect::<Vec<_>>()})
}

impl<'a> Report<'a> {
    /// Of a search, which looked for the setting's target if that has one.
    pub fn of_exploration(machine: &'a Machine, setting: &'a Setting, explored: &'a Explored) -> Self {
        let is_complete = matches!(explored.ending, Ending::Complete);
        let mut warnings = Vec::new();
        // A search that ended early has not given every event its chance.
        if is_complete {
            for count in explored.events.iter().filter(|count| count.firings.fired == 0) {
                let guard = count.blocked_by.as_ref().map(|guard| format!(" It is blocked by its guard {guard}"));
                warnings.push(format!("{} never fires.{}", count.event, guard.unwrap_or_default()));
            }
            warnings.extend(explored.unchanged.iter().map(|variable| format!("{variable} never changes.")));
        }
        let has_target = setting.target.is_some();
        let unchecked = if has_target { &[] } else { &explored.unchecked[..] };
        let mut reservations = unchecked_in_words(unchecked);
        reservations.extend(window_in_words(machine, explored));
        let is_success = if has_target { matches!(explored.ending, Ending::Found(_)) } else { is_complete };
        let run = Run::Explored(explored);
        Self { machine, setting, run, ending: &explored.ending, unchecked, warnings, reservations, is_success }
    }

    /// Of these random walks.
    pub fn of_simulation(
        machine: &'a Machine,
        setting: &'a Setting,
        simulated: &'a Simulated,
        walks: Walks<'a>,
    ) -> Self {
        let is_success = matches!(simulated.ending, Ending::Complete);
        let unfired = simulated.unfired.iter().filter(|_| is_success);
        Self {
            machine,
            setting,
            run: Run::Simulated(simulated, walks),
            ending: &simulated.ending,
            unchecked: &simulated.unchecked,
            warnings: unfired.map(|event| format!("{event} fired in no walk, and so was not checked.")).collect(),
            reservations: unchecked_in_words(&simulated.unchecked),
            is_success,
        }
    }

    pub(super) fn explored(&self) -> Option<&Explored> {
        if let Run::Explored(explored) = self.run { Some(explored) } else { None }
    }

    pub(super) fn trace(&self) -> Option<&Trace> {
        match self.ending {
            Ending::Violation(_, trace) | Ending::Deadlock(trace) | Ending::Found(trace) => Some(trace),
            Ending::Complete | Ending::Incomplete(_) => None,
        }
    }

    /// The word for the ending, and its reason.
    fn result(&self) -> (&'static str, Option<&str>) {
        match self.ending {
            Ending::Complete => ("complete", None),
            Ending::Incomplete(why) => ("incomplete", Some(why)),
            Ending::Violation(why, _) => ("violation", Some(why)),
            Ending::Deadlock(_) => ("deadlock", Some("no event is enabled")),
            Ending::Found(_) => ("reached", None),
        }
    }

    pub(super) fn conclusion(&self) -> String {
        let (result, reason) = self.result();
        let reason = reason.unwrap_or_default();
        let target = self.setting.target.as_deref().unwrap_or_default();
        let faults = if self.setting.allows_deadlock { "no violation" } else { "no violation and no deadlock" };
        let (extent, whole) = match self.run {
            Run::Explored(explored) => {
                let states = counted(explored.states, "state");
                let all = if explored.cut.is_empty() { "all" } else { "the" };
                let within = if explored.cut.is_empty() { "" } else { " that those integers lead to" };
                let whole = format!("{all} {states}{within}, to depth {}", explored.depth);
                (states, whole)
            }
            Run::Simulated(simulated, walks) => {
                let count = counted(simulated.walks, "walk");
                let whole = format!("{count} of up to {}", counted(walks.steps as u64, "step"));
                (count, whole)
            }
        };
        match self.ending {
            Ending::Complete if self.setting.target.is_some() => format!("not reached: {target} is false in {whole}."),
            Ending::Complete => format!("{faults} in {whole}."),
            Ending::Incomplete(_) => format!("incomplete after {extent}: {reason}. This is not a pass."),
            Ending::Found(_) => format!("reached: {target}"),
            Ending::Violation(..) | Ending::Deadlock(_) => format!("{result}: {reason}"),
        }
    }

    /// For the terminal.
    pub fn text(&self) -> String {
        let mut out = wrapped(&setup_in_words(self.machine, self.setting).join("\n"), 0, 4);
        if let Some(explored) = self.explored() {
            out += &format!("{:>15} {:>15}  event\n", "fired", "changed state");
            for count in &explored.events {
                let [fired, changed] = [count.firings.fired, count.firings.changed].map(grouped);
                out += &format!("{fired:>15} {changed:>15}  {}\n", printable(&count.event));
            }
        }
        out += if out.is_empty() { "" } else { "\n" };
        out.extend(self.warnings.iter().map(|warning| format!("{KNOWN}warning:{KNOWN:#} {}\n", printable(warning))));
        out += &wrapped(&self.reservations.join("\n"), 0, 4);
        let style = if self.is_success { GOOD } else { BAD };
        out += &format!("{}: {style}{}{style:#}\n", printable(self.machine.name()), printable(&self.conclusion()));
        if let Some(trace) = self.trace().filter(|trace| !trace.steps.is_empty()) {
            out += if self.explored().is_some() { "A shortest trace:\n" } else { "The walk, shrunk:\n" };
            out += &wrapped(&trace.to_string(), 2, 9);
        }
        out
    }

    /// It has the keys that the same command prints for a built-in machine, and some more.
    pub fn json(&self) -> Value {
        let (result, reason) = self.result();
        let mut document = json!({"format": FORMAT, "machine": self.machine.name()});
        match self.run {
            Run::Explored(explored) => {
                let events = explored.events.iter().map(|count| {
                    let mut entry =
                        json!({"event": count.event, "fired": count.firings.fired, "changed": count.firings.changed});
                    count.blocked_by.iter().for_each(|guard| entry["blocked_by"] = json!(guard));
                    entry
                });
                document["result"] = json!(result);
                document["states"] = json!(explored.states);
                document["depth"] = json!(explored.depth);
                document["events"] = events.collect();
                if !explored.cut.is_empty() {
                    let (low, high) = self.machine.integers();
                    document["window"] = json!({"from": low, "to": high, "parameters": explored.cut});
                }
            }
            Run::Simulated(simulated, walks) => {
                document["seed"] = json!(walks.search.seed);
                document["verdict"] = json!(match self.ending {
                    Ending::Complete => Verdict::Passed,
                    Ending::Incomplete(_) => Verdict::Unknown,
                    _ => Verdict::Refuted,
                });
                document["walks"] = json!(simulated.walks);
                document["unfired"] = json!(self.is_success.then_some(&simulated.unfired));
            }
        }
        reason.into_iter().for_each(|reason| document["reason"] = json!(reason));
        if let Some(trace) = self.trace() {
            document["trace"] = trace_json(trace);
            document["notation"] = json!(trace.to_string());
        }
        document["constants"] = constants(self.machine).map(|(name, value)| (name.clone(), value)).collect();
        document["skipped_axioms"] = json!(self.setting.skipped_axioms);
        document["warnings"] = json!(self.warnings);
        let unchecked = self.unchecked.iter().map(|(clause, reason)| json!({"clause": clause, "reason": reason}));
        document["not_checked"] = unchecked.collect();
        document
    }
}

fn one_search(machine: &Machine, explored: &Explored) -> String {
    let constants: Vec<String> = constants(machine).map(|(name, value)| format!("{name} = {value}")).collect();
    let with = if constants.is_empty() { String::new() } else { format!(" with {}", constants.join("; ")) };
    let states = counted(explored.states, "state");
    let words = match &explored.ending {
        Ending::Found(trace) => return format!("Reachable, so the machine is wrong. A shortest run{with}:\n{trace}"),
        Ending::Incomplete(why) => format!("No run was found in the first {states}{with}, and then {why}."),
        _ if explored.cut.is_empty() => format!("No run breaks it in this way, in all {states}{with}."),
        _ => format!("No run was found in {states}{with}."),
    };
    [words].into_iter().chain(window_in_words(machine, explored)).collect::<Vec<_>>().join(" ")
}

/// What the searches for a run to a refuted obligation have shown, in words and as JSON.
pub fn reachability(searches: &Result<Vec<(&Machine, Explored)>, String>) -> (String, Value) {
    let searches = match searches {
        Ok(searches) => searches,
        Err(why) => {
            return (format!("No run was looked for: {why}."), json!({"result": "not searched", "reason": why}));
        }
    };
    let states: u64 = searches.iter().map(|(_, explored)| explored.states).sum();
    if let Some((machine, explored)) = searches.last()
        && let Ending::Found(trace) = &explored.ending
    {
        let constants: Value = constants(machine).map(|(name, value)| (name.clone(), value)).collect();
        let document =
            json!({"result": "reached", "states": states, "constants": constants, "trace": trace_json(trace)});
        return (one_search(machine, explored).trim_end().to_owned(), document);
    }
    let is_whole = |explored: &Explored| matches!(explored.ending, Ending::Complete) && explored.cut.is_empty();
    let mut lines: Vec<String> = searches.iter().map(|(machine, explored)| one_search(machine, explored)).collect();
    let are_whole = searches.iter().all(|(_, explored)| is_whole(explored));
    if are_whole {
        lines.push("So the invariants may only be too weak to rule the counterexample out.".to_owned());
    }
    (lines.join("\n"), json!({"result": if are_whole { "complete" } else { "incomplete" }, "states": states}))
}
