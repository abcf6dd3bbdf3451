//! Exploring, walking and replaying the machines of the corpus.

use std::sync::atomic::AtomicBool;

use railcheck_harness::Workers;
use railcheck_harness::explore::Limits;

use super::{file, on_one_line, search};
use crate::machine::{Ending, Explored, Machine, Question, Record, Setting, Trace, Walks};
use crate::meter::measured;
use crate::{Datum, Project};

/// These go wrong after three steps, for a reason with these words in it.
const FAULTY: [(&str, &str); 7] = [
    ("counter", "deadlock"),
    ("broken", "broken/small is false"),
    ("bad_guard", "bad_guard/up/g is not well defined, for k = 2"),
    ("bad_action", "bad_action/up/a is not well defined"),
    ("bad_choice", "bad_choice/up/a has no outcome"),
    ("bad_theorem", "bad_theorem/up/t is false, for p = FALSE"),
    ("bad_invariant", "bad_invariant/ratio is not well defined"),
];

static NEVER: AtomicBool = AtomicBool::new(false);
pub(super) const LIMITS: Limits = Limits { states: 100_000, bytes: 1 << 30, interrupt: &NEVER };

struct InTurn;

impl Workers for InTurn {
    fn run(&self, count: usize, work: &(dyn Fn(usize) + Sync)) {
        (0..count).for_each(work);
    }
}

/// On one thread, whose steps are then all that were taken.
pub(super) fn alone<T: Send>(work: impl FnOnce() -> T + Send) -> (T, u64) {
    rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap().install(|| measured(work))
}

fn project() -> Project {
    Project::from_text("machines.eventb", &file("machines.eventb")).unwrap()
}

fn wagons(count: u32) -> Setting {
    Setting { sets: vec![("WAGON".into(), count)], ..Setting::default() }
}

fn within(low: i64, high: i64) -> Setting {
    Setting { integers: Some((low, high)), ..Setting::default() }
}

fn explore(machine: &Machine, question: &Question, limits: Limits) -> (Explored, u64) {
    alone(|| machine.explore(question, limits, &|_| {}))
}

pub(super) fn ending_in_words(ending: &Ending) -> String {
    on_one_line(&match ending {
        Ending::Complete => "complete".to_owned(),
        Ending::Violation(why, trace) => format!("{why}\n{trace}"),
        Ending::Deadlock(trace) => format!("deadlock\n{trace}"),
        Ending::Found(trace) => format!("found\n{trace}"),
        Ending::Incomplete(why) => format!("incomplete: {why}"),
    })
}

fn trace_of(ending: &Ending) -> &Trace {
    let (Ending::Violation(_, trace) | Ending::Deadlock(trace) | Ending::Found(trace)) = ending else {
        panic!("{ending:?}")
    };
    trace
}

fn in_words(machine: &Machine, explored: &Explored, steps: u64) -> String {
    let Explored { states, depth, unchanged, cut, unchecked, .. } = explored;
    let mut lines = vec![format!("{}: {states} states, depth {depth}, {steps} steps", machine.name())];
    lines.extend(machine.constants().iter().map(|(name, value)| format!("  {name} = {value}")));
    lines.extend(machine.symbolic_constants().iter().map(|(name, value)| format!("  {name} is {value}")));
    lines.push(format!("  parameters {:?} in {:?}", machine.parameters(), machine.integers()));
    for count in &explored.events {
        lines.push(format!("  {}: {:?} {:?}", count.event, count.firings, count.blocked_by));
    }
    lines.push(format!("  unchanged {unchanged:?}, cut {cut:?}, unchecked {unchecked:?}"));
    lines.push(format!("  {}", ending_in_words(&explored.ending)));
    lines.join("\n")
}

#[test]
fn the_states_are_as_counted_on_paper() {
    let project = project();
    let with_theorems = Setting { checks_theorems: true, ..Setting::default() };
    let mut ledger = Vec::new();
    for (name, setting, states) in [
        ("siding", Setting::default(), 4 * 3),
        ("siding", wagons(3), 8 * 3),
        ("places", wagons(3), (1 + 3 * 2 + 3 * 2) * 4),
        ("pairs", Setting::default(), 10 * 2),
        ("unbounded", within(-2, 3), 4 * 2 * 2),
        ("guarded", within(0, 6), 1),
        ("vague", Setting { allows_deadlock: true, ..Setting::default() }, 4 * 2),
        ("dearer", Setting::default(), 1101),
        ("flags", Setting::default(), 1 << 10),
        ("counter", Setting { allows_deadlock: true, ..Setting::default() }, 4 * 3),
        ("dear", Setting::default(), 1501),
        ("dear", with_theorems, 1501),
        ("long", Setting { allows_deadlock: true, ..Setting::default() }, 70_001),
    ] {
        let (machine, setting_up) = measured(|| project.machine(name, &setting).unwrap());
        let (explored, steps) = explore(&machine, &Question::Safety, LIMITS);
        assert!(matches!(explored.ending, Ending::Complete), "{name}: {:?}", explored.ending);
        assert_eq!(explored.states, states, "{name}");
        ledger.push(in_words(&machine, &explored, setting_up + steps));
    }
    insta::assert_snapshot!("explored", ledger.join("\n"));
}

#[test]
fn a_search_and_a_walk_find_each_fault_after_three_steps() {
    let project = project();
    let search = search(100);
    let mut ledger = Vec::new();
    for (name, reason) in FAULTY {
        let machine = project.machine(name, &Setting::default()).unwrap();
        let (explored, steps) = explore(&machine, &Question::Safety, LIMITS);
        let (walked, steps_of_walks) = measured(|| machine.simulate(Walks { search: &search, steps: 40 }, &InTurn));
        for ending in [&explored.ending, &walked.ending] {
            assert!(ending_in_words(ending).contains(reason), "{name}: {}", ending_in_words(ending));
            assert_eq!(trace_of(ending).steps.len(), 4, "{name}");
        }
        let is_of_a_state = ["broken", "bad_invariant"].contains(&name);
        assert_eq!(machine.breach(trace_of(&explored.ending)).is_some(), is_of_a_state, "{name}");
        ledger.push(in_words(&machine, &explored, steps));
        ledger.push(format!("  walk {}, {steps_of_walks} steps: {}", walked.walks, ending_in_words(&walked.ending)));
    }
    insta::assert_snapshot!("faults", ledger.join("\n"));
}

#[test]
fn a_long_walk_loses_the_steps_that_do_not_matter() {
    let machine = project().machine("far", &Setting::default()).unwrap();
    let (walked, steps) = measured(|| machine.simulate(Walks { search: &search(9), steps: 60 }, &InTurn));
    let trace = trace_of(&walked.ending);
    assert_eq!(trace.steps.len(), 1 + 12);
    let replayed = project().replay("far", &Setting::default(), &records(&machine, trace)).unwrap();
    assert!(replayed.fault.unwrap().starts_with("step 12, up: far/n is false"));
    insta::assert_snapshot!("long_walk", format!("{steps} steps"));
}

#[test]
fn what_cannot_be_worked_out_is_no_deadlock_of_a_walk() {
    let machine = project().machine("hard_guard", &Setting::default()).unwrap();
    let walked = machine.simulate(Walks { search: &search(2), steps: 5 }, &InTurn);
    assert!(matches!(walked.ending, Ending::Complete) && walked.unfired == ["up"], "{walked:?}");
}

#[test]
fn a_limit_on_states_or_memory_ends_a_search() {
    let project = project();
    let mut ledger = Vec::new();
    for (name, states, bytes) in [
        ("flags", 100, 1 << 30),
        ("flags", 5000, 20_000),
        ("long", 5000, 100_000),
        ("places", 5000, 6000),
        ("dear", 50, 1 << 30),
        ("dear", 1200, 1 << 30),
        ("unbounded", 5000, 1 << 30),
        ("hard_guard", 5000, 1 << 30),
        ("hard_choice", 5000, 1 << 30),
    ] {
        let machine = project.machine(name, &Setting::default()).unwrap();
        let (explored, steps) = explore(&machine, &Question::Safety, Limits { states, bytes, ..LIMITS });
        assert!(matches!(explored.ending, Ending::Incomplete(_)) && explored.states <= states as u64, "{name}");
        ledger.push(in_words(&machine, &explored, steps));
    }
    insta::assert_snapshot!("limits", ledger.join("\n"));
}

#[test]
fn each_question_has_a_shortest_answer() {
    let project = project();
    let reach = |target: &str| Setting { target: Some(target.into()), ..Setting::default() };
    let breaks = |event: &str| Question::Breaks { event: event.into(), invariant: "broken/small".into() };
    let fires = |event: &str| Question::Fires(vec![event.into()]);
    for (name, setting, question, length) in [
        ("siding", reach("parked = WAGON ∧ aspect = green"), Question::Reach, Some(4)),
        ("siding", reach("idle = FALSE"), Question::Reach, None),
        ("bad_action", reach("6 ÷ n = 2"), Question::Reach, Some(4)),
        ("bad_action", reach("n = 4"), Question::Reach, None),
        ("broken", Setting::default(), breaks("up"), Some(4)),
        ("broken", Setting::default(), breaks("down"), None),
        ("siding", Setting::default(), fires("leave"), Some(4)),
        ("siding", Setting::default(), fires("never"), None),
    ] {
        let (explored, _) = explore(&project.machine(name, &setting).unwrap(), &question, LIMITS);
        let found = (!matches!(explored.ending, Ending::Complete)).then(|| trace_of(&explored.ending).steps.len());
        assert_eq!(found, length, "{name} {question:?}");
    }
}

#[test]
fn a_graph_has_each_step_once() {
    let machine = project().machine("siding", &wagons(1)).unwrap();
    let graph = explore(&machine, &Question::Graph, LIMITS).0.graph;
    let count = |event: &str| graph.steps.iter().filter(|(_, own, _)| own == event).count();
    assert_eq!(graph.states.len(), 6);
    assert_eq!(["INITIALISATION", "park", "leave", "show", "wait"].map(count), [1, 3, 2, 12, 2]);
    let cut_short = explore(&machine, &Question::Graph, Limits { states: 3, ..LIMITS }).0.graph;
    insta::assert_snapshot!("graph", format!("{:?}\n{:?}\n{:?}", graph.states, graph.steps, cut_short.steps));
}

fn records(machine: &Machine, trace: &Trace) -> Vec<Record> {
    let record = |step: &crate::machine::Step| Record {
        event: Some(step.event.clone()),
        parameters: step.parameters.clone(),
        fields: trace.variables.iter().cloned().zip(step.state.iter().cloned()).collect(),
    };
    let mut records: Vec<Record> = trace.steps.iter().map(record).collect();
    records[0].fields.extend_from_slice(machine.constants());
    records
}

#[test]
fn the_traces_that_cover_a_machine_replay_whatever_is_left_out() {
    let project = project();
    let search = search(4);
    let walks = Walks { search: &search, steps: 8 };
    let mut ledger = Vec::new();
    for (name, setting, states, unfired) in [
        ("siding", Setting::default(), 1000, vec!["never"]),
        ("siding", Setting::default(), 2, vec!["never"]),
        ("places", Setting::default(), 1000, vec![]),
        ("places", Setting::default(), 2, vec![]),
        ("pairs", Setting::default(), 1000, vec![]),
        ("broken", Setting::default(), 1000, vec![]),
    ] {
        let machine = project.machine(name, &setting).unwrap();
        let (cover, steps) = alone(|| machine.cover(Limits { states, ..LIMITS }, walks));
        assert_eq!(cover.unfired, unfired, "{name}");
        assert_eq!(cover.doubt.is_some(), states == 2, "{name}");
        ledger.push(format!("{name}: {steps} steps, {:?}", cover.doubt));
        for trace in &cover.traces {
            let whole = records(&machine, trace);
            let mut without_events = whole.clone();
            without_events.iter_mut().for_each(|record| (record.event, record.parameters) = (None, Vec::new()));
            let mut without_values = whole.clone();
            without_values[1..].iter_mut().for_each(|record| (record.fields, record.parameters) = Default::default());
            let mut costs = Vec::new();
            for records in [whole, without_events, without_values] {
                let (replayed, steps) = measured(|| project.replay(name, &setting, &records).unwrap());
                assert_eq!((replayed.fault, replayed.doubt), (None, None), "{name}: {trace}");
                assert_eq!(replayed.trace.steps.len(), trace.steps.len());
                costs.push(steps);
            }
            ledger
                .push(format!("  {costs:?} {}", trace.steps.iter().map(|step| step.call() + " ").collect::<String>()));
        }
    }
    insta::assert_snapshot!("covers", ledger.join("\n"));
}

#[test]
fn walks_say_what_they_never_met() {
    let project = project();
    let search = search(70);
    let mut ledger = Vec::new();
    for (name, unfired) in [("siding", vec!["never"]), ("places", vec![]), ("unbounded", vec![]), ("dear", vec![])] {
        let machine = project.machine(name, &Setting::default()).unwrap();
        let (walked, steps) = measured(|| machine.simulate(Walks { search: &search, steps: 6 }, &InTurn));
        assert!(matches!(walked.ending, Ending::Complete), "{name}: {:?}", walked.ending);
        assert_eq!((walked.walks, walked.unfired), (70, unfired.into_iter().map(str::to_owned).collect()), "{name}");
        ledger.push(format!("{name}: {steps} steps, {:?}", walked.unchecked));
    }
    insta::assert_snapshot!("walks", ledger.join("\n"));
}

#[test]
fn a_trace_that_is_no_run_is_told_why() {
    let project = project();
    let numbers = |given: &[(&str, i64)]| given.iter().map(|&(name, n)| (name.to_owned(), Datum::Int(n))).collect();
    for (name, event, parameters, fields, told) in [
        ("counter", Some("up"), &[][..], &[("n", 2)][..], "step 1, up: n becomes 1, and the trace has 2"),
        ("counter", Some("down"), &[], &[], "step 1, down: a guard is false, g: n ∈ 1 ‥ 2"),
        ("counter", Some("hum"), &[("k", 3)], &[], "step 1, hum: a guard is false, k:"),
        ("counter", Some("hum"), &[], &[("n", 1), ("noise", 2)], "which has n = 1; the nearest has 0"),
        ("counter", Some("hum"), &[], &[("noise", 5)], "which has noise = 5; the nearest has 0"),
        ("pairs", Some("hop"), &[], &[("x", 3), ("y", 2)], "which has x = 3; the nearest has 0"),
        ("counter", Some("hum"), &[], &[("noise", 1), ("n", 2)], "which has n = 2; the nearest has 0"),
        ("far", Some("up"), &[], &[("n", 3)], "n becomes 1, and the trace has 3"),
        ("flags", Some("flip"), &[], &[("a", 1), ("b", 1)], "b becomes 0, and the trace has 1"),
        ("ordered", Some("set"), &[], &[("first", 2), ("second", 7)], "which has second = 7; the nearest has 2"),
        ("counter", None, &[], &[("n", 2)], "step 1: no event leads to the state"),
        ("counter", None, &[("k", 1)], &[("n", 1)], "step 1: no event leads to the state"),
        ("counter", Some("ump"), &[], &[], "states[1]: counter has no event ump"),
        ("counter", Some("up"), &[("k", 1)], &[], "states[1]: the event has no parameter k"),
        ("counter", Some("up"), &[], &[("noisy", 1)], "no variable or constant named \"noisy\"; did you mean noise?"),
        ("siding", Some("park"), &[("w", 1)], &[], "states[1]: w: 1 is not of its type"),
        ("siding", Some("park"), &[], &[("idle", 1)], "states[1]: idle: 1 is not of its type"),
        ("unbounded", Some("raise"), &[], &[("level", 5)], "a parameter that the trace leaves out was tried only in"),
    ] {
        let second =
            Record { event: event.map(str::to_owned), parameters: numbers(parameters), fields: numbers(fields) };
        let replayed = project.replay(name, &Setting::default(), &[Record::default(), second]);
        let said =
            replayed.map_or_else(|error| error, |replayed| replayed.fault.or(replayed.doubt).unwrap_or_default());
        assert!(said.contains(told), "{told}: {said}");
    }
}

#[test]
fn a_setting_that_does_not_fit_is_refused() {
    let project = project();
    let constant = |name: &str, value: &str| Setting { constants: vec![(name.into(), value.into())], ..wagons(2) };
    let value = |name: &str, value| Setting { values: vec![(name.into(), value)], ..Setting::default() };
    let invariant = |formula: &str| Setting { invariants: vec![formula.into()], ..Setting::default() };
    let skipping = |label: &str| Setting { skipped_axioms: vec![label.into()], ..constant("gauge", "5") };
    for (setting, told) in [
        (constant("gauge", "5"), "no values of the constants were found"),
        (constant("gauge", "TRUE"), "is not well typed"),
        (constant("WAGON", "∅"), "siding sees no constant WAGON"),
        (Setting { sets: vec![("room".into(), 2)], ..Setting::default() }, "siding sees no carrier set room"),
        (value("gauge", Datum::Bool(true)), "gauge: TRUE is not of its type"),
        (value("width", Datum::Int(1)), "there is no constant width"),
        (invariant("parkd = ∅ ∨ parkd = WAGON"), "did you mean parked?"),
        (invariant("parked = 1"), "is not well typed"),
        (skipping("parts/gaug"), "did you mean parts/gauge?"),
    ] {
        let refusal = project.machine("siding", &setting).err().unwrap_or_default();
        assert!(refusal.contains(told), "{told}: {refusal}");
    }
    let machine = project.machine("siding", &skipping("parts/gauge")).unwrap();
    assert!(machine.constants().contains(&("gauge".to_owned(), Datum::Int(5))));
}
