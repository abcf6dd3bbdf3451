//! A small state graph in the language of Graphviz.

use railcheck_rodin::machine::{Ending, Explored};
use railcheck_text::layout::{counted, printable};

/// A graph with more states than this cannot be read, so the search stops there unless the user says otherwise.
pub const MOST_NODES: usize = 200;

/// The lines as one quoted label, each set flush left. A backslash or a quotation mark in them stays text.
fn label<'a>(lines: impl IntoIterator<Item = &'a str>) -> String {
    let escaped = |line| printable(line).replace('\\', r"\\").replace('"', "\\\"").replace('&', "&amp;") + r"\l";
    format!("\"{}\"", lines.into_iter().map(escaped).collect::<String>())
}

/// The graph that a search has kept. The state in which it found a fault is red.
pub fn dot(machine: &str, explored: &Explored) -> String {
    let states = counted(explored.graph.states.len() as u64, "state");
    let (caption, trace) = match &explored.ending {
        Ending::Complete => (format!("{machine}: all {states}"), None),
        Ending::Incomplete(why) => (format!("{machine}: only the first {states}, as {why}"), None),
        Ending::Violation(why, trace) => (format!("{machine}: the search ended, as {why}"), Some(trace)),
        Ending::Deadlock(trace) => (format!("{machine}: the search ended at a deadlock"), Some(trace)),
        Ending::Found(trace) => (format!("{machine}: the search ended at the state to reach"), Some(trace)),
    };
    let last_state = trace.and_then(|trace| {
        let values = trace.variables.iter().zip(&trace.steps.last()?.state);
        Some(values.map(|(name, value)| format!("{name} = {value}")).collect::<Vec<_>>())
    });

    let mut out = format!("digraph states {{\n  label={};\n", label([&*caption]));
    out += "  labelloc=t;\n  node [shape=box];\n  start [shape=point];\n";
    for (number, state) in explored.graph.states.iter().enumerate() {
        let mark = if last_state.as_ref() == Some(state) { ", color=red, penwidth=2" } else { "" };
        out += &format!("  s{number} [label={}{mark}];\n", label(state.iter().map(String::as_str)));
    }
    for (from, event, to) in &explored.graph.steps {
        let from = from.map_or_else(|| "start".to_owned(), |number| format!("s{number}"));
        out += &format!("  {from} -> s{to} [label={}];\n", label([&**event]));
    }
    out + "}\n"
}
