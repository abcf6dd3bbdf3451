//! What the data and the rules leave unchecked.

use railcheck_text::layout::{counted, grouped};

use super::Unchecked;
use super::draft::{Draft, Timing};
use super::lines::Lines;
use super::rules::{Rules, Seconds};

/// Says how few of some things have what a rule needs, unless all have it.
fn lacking(have: u64, of: u64, noun: &str, what: &str) -> Option<String> {
    match have {
        _ if have == of => None,
        0 => Some(format!("no {noun} has {what}")),
        _ => Some(format!("only {} of {} have {what}", grouped(have), counted(of, noun))),
    }
}

/// Every rule that is not applied everywhere, with the reason.
pub fn unchecked(draft: &Draft, rules: &Rules, lines: &Lines) -> Vec<Unchecked> {
    let mut calls = 0;
    let mut exact = 0;
    let mut with_track = 0;
    for call in draft.calls.iter().flatten() {
        calls += 1;
        exact += u64::from(call.timing == Timing::Exact);
        with_track += u64::from(call.track.is_some());
    }
    let runs = &lines.runs;
    let separation = &rules.separation;
    let and_times = if exact == calls { "" } else { " and exact times" };
    let not_given = |rule: Option<Seconds>, key: &str| rule.is_none().then(|| format!("the rules give no {key}"));
    let at_calls = |rule, key| not_given(rule, key).or_else(|| lacking(exact, calls, "call", "exact times"));
    let on_lines = |have| lacking(have, runs.all, "run", &format!("a known line{and_times}"));
    let head_on = if lines.known.iter().any(|line| line.is_single_track) || runs.untimed_on_single_tracks > 0 {
        let untimed = runs.untimed_on_single_tracks;
        (untimed > 0).then(|| format!("on a single track and without exact times: {}", counted(untimed, "run")))
    } else {
        Some("the rules name no single-track line".to_owned())
    };
    let has_transfers = !draft.transfers.is_empty() || !draft.unchecked.is_empty();
    let all = [
        ("short-stop", at_calls(rules.min_stop, "min_stop")),
        ("arrival-separation", at_calls(separation.arrivals, "separation.arrivals")),
        ("departure-separation", at_calls(separation.departures, "separation.departures")),
        (
            "arrival-departure-separation",
            at_calls(separation.arrival_and_departure, "separation.arrival_and_departure"),
        ),
        (
            "line-separation",
            not_given(separation.same_line, "separation.same_line")
                .or_else(|| on_lines(runs.on_known_lines - runs.passing)),
        ),
        ("track-occupied", lacking(with_track, calls, "call", &format!("a known track{and_times}"))),
        ("line-full", lacking(runs.with_capacity, runs.all, "run", &format!("a line with a capacity{and_times}"))),
        ("overtaking", on_lines(runs.on_known_lines - runs.passing)),
        ("head-on", head_on),
        ("relation-broken", (!has_transfers).then(|| "no transfer between two trains is given".to_owned())),
    ];
    let mut unchecked: Vec<_> =
        all.into_iter().filter_map(|(rule, reason)| Some(Unchecked { rule, reason: reason? })).collect();
    unchecked.extend(draft.unchecked.iter().cloned());
    let separations =
        [separation.arrivals, separation.departures, separation.arrival_and_departure, separation.same_line];
    unchecked.extend(draft.unchecked_night(separations.into_iter().flatten().map(|rule| rule.0).max().unwrap_or(0)));
    let reason = "the file has no network of tracks and lines to hold the trains against".to_owned();
    unchecked.push(Unchecked { rule: "network", reason });
    unchecked
}
