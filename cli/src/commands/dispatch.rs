//! What `explore dispatch` and `simulate dispatch` print.

use railcheck_dispatch::railways::sample_run;
use railcheck_dispatch::search::{Conclusion, EVENTS, Faults, Searched};
use railcheck_dispatch::simulation::{Plan, Simulated};
use railcheck_dispatch::{Chart, Promise, Setting};
use railcheck_formats::report::{EventCount, ExplorationReport};
use railcheck_model::notation::shown;
use railcheck_model::rescheduling::Step;
use railcheck_text::FORMAT;
use railcheck_text::layout::{BAD, GOOD, counted, grouped, wrapped};
use serde_json::{Value, json};

use crate::dispatch_options::{DISPATCH, DesignOptions, OURS};
use crate::terminal::Failure;

/// A search of the small railway.
pub struct Exploration<'a> {
    pub design: &'a DesignOptions,
    pub setting: Setting<'a>,
    pub requests: &'a [Step],
    pub faults: Faults,
    pub seen: Searched<'a>,
}

impl Exploration<'_> {
    /// How far the search reaches.
    fn scope(&self) -> String {
        let Faults { losses, duplicates } = self.faults;
        let requests: Vec<String> = self.requests.iter().map(|step| shown(step).to_string()).collect();
        format!(
            "The centre and three units that have their parts. Of the letters of a run, up to {losses} may be lost and \
             {duplicates} duplicated. The requests are {}.",
            requests.join(" and ")
        )
    }

    fn trace(&self) -> Option<Chart> {
        match &self.seen.conclusion {
            Conclusion::Broken(_, _, world) => Some(Chart::of(world)),
            Conclusion::Complete | Conclusion::Incomplete(_) => None,
        }
    }

    fn report(&self) -> Result<ExplorationReport, Failure> {
        let (result, reason) = match &self.seen.conclusion {
            Conclusion::Complete => ("complete", None),
            Conclusion::Incomplete(reason) => ("incomplete", Some((*reason).to_owned())),
            Conclusion::Broken(Promise::Answered, reason, _) => ("deadlock", Some(reason.clone())),
            Conclusion::Broken(_, reason, _) => ("violation", Some(reason.clone())),
        };
        let events = EVENTS.into_iter().zip(&self.seen.firings);
        let events = events.map(|(event, count)| EventCount { event, fired: count.fired, changed: count.changed });
        let trace = self.trace();
        Ok(ExplorationReport {
            format: FORMAT,
            machine: self.design.title(),
            result,
            states: self.seen.states as u64,
            depth: self.seen.depth as u64,
            events: events.collect(),
            reason,
            notation: trace.as_ref().map(Chart::to_string),
            trace: trace.map(serde_json::to_value).transpose()?,
        })
    }

    pub fn text(&self) -> Result<String, Failure> {
        Ok(format!("{OURS}\n{}\n{}", wrapped(&self.scope(), 0, 0), self.report()?.text()))
    }

    pub fn json(&self) -> Result<Value, Failure> {
        let mut document = serde_json::to_value(self.report()?)?;
        document["design"] = OURS.into();
        document["scope"] = self.scope().into();
        Ok(document)
    }

    /// The trace, or if there is none a run that shows the protocol.
    pub fn chart(&self) -> Result<Chart, Failure> {
        match self.trace() {
            Some(trace) => Ok(trace),
            None => Ok(Chart::of(&sample_run(self.setting, self.requests).map_err(|why| why.to_string())?)),
        }
    }

    /// What a page says above that chart.
    pub fn paragraphs(&self) -> Vec<String> {
        let states = counted(self.seen.states as u64, "state");
        let result = match &self.seen.conclusion {
            Conclusion::Complete => format!("No violation and no deadlock in all {states}. This is one run."),
            Conclusion::Incomplete(why) => {
                format!("Incomplete after {states}: {why}. This is one run, and not a pass.")
            }
            Conclusion::Broken(_, reason, _) => format!("After this shortest trace, {reason}."),
        };
        vec![OURS.to_owned(), self.scope(), result]
    }
}

/// Runs with several numbers of units.
pub struct Simulations<'a> {
    pub design: &'a DesignOptions,
    /// What the runs have in common.
    pub plan: Plan,
    pub runs: Vec<Simulated>,
    pub is_interrupted: bool,
}

impl Simulations<'_> {
    fn broken(&self) -> Option<(&Simulated, &String)> {
        self.runs.iter().find_map(|run| Some((run, run.reason.as_ref()?)))
    }

    pub fn is_success(&self) -> bool {
        self.broken().is_none() && !self.is_interrupted
    }

    fn scope(&self) -> String {
        let Plan { requests, loss, duplication, seed, .. } = self.plan;
        let requests = counted(requests as u64, "request");
        format!("Each run has {requests}. Of the letters, {loss}% are lost and {duplication}% duplicated. Seed {seed}.")
    }

    fn conclusion(&self) -> String {
        let runs = counted(self.runs.len() as u64, "run");
        match self.broken() {
            Some((run, reason)) => format!("violation with {} units: {reason}", run.units),
            None if self.is_interrupted => format!("interrupted after {runs}"),
            None => format!("no violation found in {runs}"),
        }
    }

    pub fn text(&self) -> String {
        let mut out = format!("{OURS}\n{}\n\n", self.scope());
        out += "                            letters for each request\n";
        out += "units  accepted  alone    protocol  boundary     all\n";
        for run in &self.runs {
            let each = |count: usize| count as f64 / run.requests as f64;
            out += &format!(
                "{:>5}  {:>8}  {:>4.0}%  {:>10.2}  {:>8.2}  {:>6.2}\n",
                run.units,
                grouped(run.accepted as u64),
                100.0 * each(run.alone),
                each(run.protocol_letters),
                each(run.boundary_letters),
                each(run.protocol_letters + run.boundary_letters),
            );
        }
        let style = if self.is_success() { GOOD } else { BAD };
        out += &format!("\n{}: {style}{}{style:#}.\n", self.design.title(), self.conclusion());
        let trace = self.broken().and_then(|(run, _)| run.chart.as_ref());
        out + &trace.map(|chart| wrapped(&chart.to_string(), 2, 4)).unwrap_or_default()
    }

    pub fn json(&self) -> Value {
        let verdict = match self.broken() {
            Some(_) => "refuted",
            None if self.is_interrupted => "unknown",
            None => "passed",
        };
        json!({
            "format": FORMAT, "machine": self.design.title(), "design": OURS, "seed": self.plan.seed, "verdict": verdict,
            "loss": self.plan.loss, "duplication": self.plan.duplication, "runs": self.runs,
            "trace": self.broken().and_then(|(run, _)| run.chart.as_ref()),
        })
    }

    pub fn chart(&self) -> Result<&Chart, Failure> {
        let too_long = || format!("only a short run is drawn; try simulate {DISPATCH} --units 3 --requests 10").into();
        let run = self.broken().map(|(run, _)| run).or(self.runs.first());
        run.and_then(|run| run.chart.as_ref()).ok_or_else(too_long)
    }

    pub fn paragraphs(&self) -> Vec<String> {
        vec![OURS.to_owned(), self.scope(), format!("Result: {}.", self.conclusion())]
    }
}
