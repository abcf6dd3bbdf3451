//! ERTMS traces in the Informal Trace Format of Apalache and Quint.

use std::collections::BTreeSet;
use std::path::Path;

use railcheck_generators::ertms::{Blocked, Step, Trace};
use railcheck_model::Reading;
use railcheck_model::ertms::{Datum, Development, Instance, Param, Parameters, State, Variable};
use railcheck_model::notation::shown;
use railcheck_text::files::FileError;
use railcheck_text::json::{Fault, outline, parse_object};
use serde::Deserialize;
use serde_json::{Map, Value, json};

use crate::suggest::did_you_mean;

/// The largest trace that is read.
pub const LIMIT_MIB: u64 = 64;
pub(crate) const MAX_STATES: usize = 10_001;
/// The constants that `WAY` runs between, which a trace need not have.
const ENDS: [&str; 2] = ["a", "b"];
pub(crate) const ACTION: &str = "mbt::actionTaken";
pub(crate) const PICKS: &str = "mbt::nondetPicks";

fn encode(datum: &Datum) -> Value {
    match datum {
        Datum::Int(n) => json!({"#bigint": n.to_string()}),
        Datum::Bool(value) => json!(value),
        Datum::Element(name) => json!(name),
        Datum::Set(items) => json!({"#set": items.iter().map(encode).collect::<Vec<_>>()}),
        Datum::Pairs(pairs) => json!({"#map": pairs.iter().map(|(a, b)| [encode(a), encode(b)]).collect::<Vec<_>>()}),
    }
}

fn decode(json: &Value) -> Result<Datum, String> {
    let pair = |pair: &Value| match pair.as_array().map(Vec::as_slice) {
        Some([key, value]) => Ok((decode(key)?, decode(value)?)),
        _ => Err("an entry of a #map is a pair".to_owned()),
    };
    let integer = |text: &str| text.parse().map(Datum::Int).map_err(|_| format!("{text:.40} is no 32-bit integer"));
    match (json, json.as_object().filter(|fields| fields.len() == 1).and_then(|fields| fields.iter().next())) {
        (Value::Bool(value), _) => Ok(Datum::Bool(*value)),
        // The elements of the carrier set TRAIN have these names in a trace of the Rodin project.
        (Value::String(name), _) if ["TRAIN1", "TRAIN2", "TRAIN3", "TRAIN4"].contains(&&**name) => {
            Ok(Datum::Element(name.replace("TRAIN", "T")))
        }
        (Value::String(name), _) => Ok(Datum::Element(name.clone())),
        (Value::Number(n), _) => integer(&n.to_string()),
        (_, Some((tag, Value::String(digits)))) if tag == "#bigint" => integer(digits),
        (_, Some((tag, Value::Array(items)))) if tag == "#set" => {
            Ok(Datum::Set(items.iter().map(decode).collect::<Result<BTreeSet<_>, _>>()?.into_iter().collect()))
        }
        (_, Some((tag, Value::Array(items)))) if tag == "#map" => {
            items.iter().map(pair).collect::<Result<_, _>>().map(Datum::Pairs)
        }
        _ => Err("expected a Boolean, a string, #bigint, #set or #map".to_owned()),
    }
}

fn constants(level: usize, c: &Instance) -> Vec<(&'static str, Datum)> {
    let (a, b) = c.ends();
    let sections = |list: &[_]| Datum::Set(list.iter().copied().map(Datum::cells).collect());
    let all = [
        ("TRAIN", Datum::Set((0..c.trains()).map(Datum::train).collect())),
        ("WAY", Datum::Set((a..=b).map(Datum::Int).collect())),
        ("TTD", sections(c.ttd())),
        ("VSS", sections(c.vss())),
    ];
    all.into_iter().take(constant_names(level).len()).collect()
}

/// The text of a trace. As in Quint, every state lists every parameter of the machine, as `Some` or `None`.
pub fn write(development: &Development, trace: &Trace, fix: &[&str]) -> Result<String, Blocked> {
    let level = trace.level;
    let c = &trace.instance;
    let parameters = development.machines[level].events.iter().flat_map(|event| &event.parameters);
    let parameters: std::collections::BTreeMap<String, Param> =
        parameters.map(|param| (param.name(), *param)).collect();
    let state = |(index, state): (usize, &State)| {
        let step = index.checked_sub(1).map(|before| &trace.steps[before]);
        let pick = |(name, param): (&String, &Param)| match step.filter(|step| step.names.contains(param)) {
            Some(step) => (name.clone(), json!({"tag": "Some", "value": encode(&param.get(c, &step.parameters))})),
            None => (name.clone(), json!({"tag": "None", "value": {"#tup": []}})),
        };
        let mut fields = Map::from_iter([("#meta".to_owned(), json!({"index": index}))]);
        let variables = Variable::of(level).map(|variable| (variable.name(), variable.get(c, state)));
        let given = constants(level, c).into_iter().filter(|_| index == 0);
        fields.extend(given.chain(variables).map(|(name, value)| (name.to_owned(), encode(&value))));
        fields.insert(ACTION.to_owned(), json!(step.map_or("init", |step| &step.event)));
        fields.insert(PICKS.to_owned(), Value::Object(parameters.iter().map(pick).collect()));
        fields
    };
    let document = json!({
        "#meta": {
            "format": "ITF", "source": "railcheck", "description": format!("A run of the ERTMS machine M{level}"),
            "machine": format!("M{level}"), "fix": fix.join(","),
        },
        "format": railcheck_text::FORMAT,
        "params": constants(level, c).iter().map(|constant| constant.0).collect::<Vec<_>>(),
        "vars": Variable::of(level).map(Variable::name).chain([ACTION, PICKS]).collect::<Vec<_>>(),
        "states": trace.run(development)?.iter().enumerate().map(state).collect::<Vec<_>>(),
    });
    Ok(outline(&document, 3))
}

/// A trace as it was read, with the states that the file says it leads to.
#[derive(Debug)]
pub struct ItfTrace {
    /// The events.
    pub trace: Trace,
    /// The errata that it was written under.
    pub reading: Reading,
    recorded: Vec<Vec<(Variable, State)>>,
}

#[derive(Deserialize)]
struct Meta {
    machine: String,
    #[serde(default)]
    fix: String,
}

#[derive(Deserialize)]
struct Stored {
    #[serde(rename = "#meta")]
    meta: Meta,
    #[serde(default)]
    vars: Vec<String>,
    states: Vec<Map<String, Value>>,
}

fn constant_names(level: usize) -> &'static [&'static str] {
    if level < 2 { &["TRAIN", "WAY"] } else { &["TRAIN", "WAY", "TTD", "VSS"] }
}

/// Quint puts the names of modules before a name, as in `ertms::front`.
pub(crate) fn unqualified(name: &str) -> &str {
    name.rsplit("::").next().unwrap_or(name)
}

/// Our name for a field of a state. To pass over an unknown one would be to pass a variable that was never compared.
fn known_name(level: usize, name: &str) -> Result<&'static str, String> {
    let of_machine = Variable::of(level).map(Variable::name).chain(constant_names(level).iter().copied());
    let known: Vec<&'static str> = of_machine.chain(ENDS).chain([ACTION, PICKS]).collect();
    known.iter().copied().find(|&own| own == name || own == unqualified(name)).ok_or_else(|| {
        let hint = did_you_mean(unqualified(name), known.iter().copied());
        format!("M{level} has no variable or constant named {name:?}{hint}")
    })
}

/// The state with our name for each field.
fn resolved(level: usize, state: Map<String, Value>) -> Result<Map<String, Value>, String> {
    let mut fields = Map::new();
    for (name, value) in state.into_iter().filter(|(name, _)| name != "#meta") {
        let own = known_name(level, &name).map_err(|why| format!("{name}: {why}"))?;
        if fields.insert(own.to_owned(), value).is_some() {
            return Err(format!("{name}: the state has {own} twice"));
        }
    }
    Ok(fields)
}

/// A later state may repeat the constants, as long as they are the same.
fn check_constants(level: usize, first: &Map<String, Value>, state: &Map<String, Value>) -> Result<(), String> {
    for &name in constant_names(level) {
        if state.get(name).is_some_and(|value| Some(decode(value)) != first.get(name).map(decode)) {
            return Err(format!("{name}: a constant keeps the value that it has in the first state"));
        }
    }
    Ok(())
}

fn check_ends(c: &Instance, state: &Map<String, Value>) -> Result<(), String> {
    for (name, end) in ENDS.into_iter().zip(<[i32; 2]>::from(c.ends())) {
        if state.get(name).is_some_and(|value| decode(value) != Ok(Datum::Int(end))) {
            return Err(format!("{name}: that end of WAY is {end}"));
        }
    }
    Ok(())
}

fn read_instance(level: usize, first: &Map<String, Value>) -> Result<Instance, String> {
    let value = |name: &str| {
        first.get(name).ok_or("it is missing".into()).and_then(decode).map_err(|why| format!("{name}: {why}"))
    };
    let items = |name: &str| match value(name)? {
        Datum::Set(items) => Ok(items),
        _ => Err(format!("{name}: expected a #set")),
    };
    let span =
        |name: &str, datum: &Datum| datum.as_interval().ok_or(format!("{name}: {} is no interval", shown(datum)));
    let sections = |name| match level {
        0 | 1 => Ok(Vec::new()),
        _ => items(name)?.iter().map(|section| span(name, section)).collect::<Result<Vec<_>, _>>(),
    };
    let trains = items("TRAIN")?;
    if !trains.iter().enumerate().all(|(index, train)| *train == Datum::train(index)) {
        return Err("TRAIN: the trains are T1, T2 and so on, up to T4".to_owned());
    }
    Instance::new(trains.len(), span("WAY", &value("WAY")?)?, &sections("TTD")?, &sections("VSS")?)
}

fn read_step(c: &Instance, state: &Map<String, Value>) -> Result<Step, String> {
    let event = state.get(ACTION).and_then(Value::as_str).ok_or(format!("{ACTION}: expected the name of an event"))?;
    let picks = state.get(PICKS).and_then(Value::as_object).ok_or(format!("{PICKS}: expected an object"))?;
    let mut step = Step { event: event.to_owned().into(), names: Vec::new(), parameters: Parameters::default() };
    for (name, pick) in picks.iter().filter(|(_, pick)| pick["tag"] != "None") {
        let param = Param::named(unqualified(name)).ok_or(format!("{PICKS}: no parameter is named {name:?}"))?;
        if step.names.contains(&param) {
            return Err(format!("{PICKS}: {} is there twice", param.name()));
        }
        let value = decode(if pick["tag"] == "Some" { &pick["value"] } else { pick });
        value
            .and_then(|value| param.set(c, &mut step.parameters, &value))
            .map_err(|why| format!("{PICKS}.{name}: {why}"))?;
        step.names.push(param);
    }
    Ok(step)
}

fn read_variables(level: usize, c: &Instance, state: &Map<String, Value>) -> Result<Vec<(Variable, State)>, String> {
    let read = |(variable, json): (Variable, &Value)| {
        let mut holder = State::default();
        decode(json)
            .and_then(|value| variable.set(c, &mut holder, &value))
            .map_err(|why| format!("{}: {why}", variable.name()))?;
        Ok((variable, holder))
    };
    Variable::of(level).filter_map(|variable| Some((variable, state.get(variable.name())?))).map(read).collect()
}

impl ItfTrace {
    /// Whether `text` is meant as a trace, and not as a case file.
    pub fn is_meant(text: &str) -> bool {
        text.contains("\"#meta\"") && text.contains("\"states\"") && !text.contains("\"obligation\"")
    }

    /// Reads `text`, naming `path` in errors. A name may be qualified, as in `ertms::front`, and an unknown one is
    /// refused. A variable that a state leaves out is not compared.
    pub fn parse(path: &Path, text: &str) -> Result<Self, FileError> {
        let Stored { meta, vars, states } =
            parse_object(text, MAX_STATES).map_err(|fault| FileError::at(path, &fault))?;
        let in_meta = |cause: String| FileError::at(path, &Fault::at(text, text.find("\"#meta\"").unwrap_or(0), cause));
        let in_state = |index: usize| move |cause: String| FileError::new(path, format!("states[{index}].{cause}"));
        let level = (0..=6).find(|level| meta.machine == format!("M{level}"));
        let level = level.ok_or_else(|| in_meta("#meta.machine: the machines are M0 to M6".to_owned()))?;
        let errata = meta.fix.split(',').filter(|name| !name.is_empty()).map(crate::suggest::erratum);
        let reading = errata.collect::<Result<_, _>>().map_err(|cause| in_meta(format!("#meta.fix: {cause}")))?;
        let states = states.into_iter().enumerate().map(|(i, state)| resolved(level, state).map_err(in_state(i)));
        let states = states.collect::<Result<Vec<_>, _>>()?;
        for (index, name) in vars.iter().enumerate() {
            known_name(level, name).map_err(|why| FileError::new(path, format!("vars[{index}]: {why}")))?;
        }
        let first = states.first().ok_or_else(|| FileError::new(path, "states: a trace has a first state"))?;
        let instance = read_instance(level, first).map_err(in_state(0))?;
        let numbered = || states.iter().enumerate();
        numbered().try_for_each(|(i, state)| check_constants(level, first, state).map_err(in_state(i)))?;
        numbered().try_for_each(|(i, state)| check_ends(&instance, state).map_err(in_state(i)))?;
        let steps = numbered().skip(1).map(|(i, state)| read_step(&instance, state).map_err(in_state(i)));
        let recorded = numbered().map(|(i, state)| read_variables(level, &instance, state).map_err(in_state(i)));
        let steps = steps.collect::<Result<_, _>>()?;
        let recorded = recorded.collect::<Result<_, _>>()?;
        Ok(Self { trace: Trace { level, instance, steps }, reading, recorded })
    }

    /// For each variable of the machine, how many of the states have a value for it.
    pub fn coverage(&self) -> Vec<(&'static str, usize)> {
        let values = |variable: Variable| self.recorded.iter().flatten().filter(|(own, _)| *own == variable).count();
        Variable::of(self.trace.level).map(|variable| (variable.name(), values(variable))).collect()
    }

    /// Why this is no run of its machine: a broken axiom, or else the first guard that fails or state that differs.
    pub fn fault(&self, development: &Development) -> Option<String> {
        let trace = &self.trace;
        let c = &self.trace.instance;
        if let Some((context, label)) =
            development.broken_axioms(trace.level, c).find(|&axiom| axiom != ("C0", "axiom4"))
        {
            return Some(format!("the constants break {label} of {context}"));
        }
        let place = |number: usize| match number.checked_sub(1) {
            Some(index) => format!("step {number}, {}", trace.steps[index].event),
            None => "the initialisation".to_owned(),
        };
        let blocked = trace.run(development).err();
        let possible = blocked.as_ref().map_or(trace.steps.len(), |blocked| blocked.step.saturating_sub(1));
        let states =
            Trace { steps: trace.steps[..possible].to_vec(), ..trace.clone() }.run(development).unwrap_or_default();
        let differs = states.iter().zip(&self.recorded).enumerate().find_map(|(number, (state, recorded))| {
            let (variable, held) = recorded.iter().find(|(variable, held)| !variable.agrees(held, state))?;
            let [ours, theirs] = [state, held].map(|state| shown(variable.get(c, state)));
            Some(format!("{}: {} becomes {ours}, and the trace has {theirs}", place(number), variable.name()))
        });
        differs.or_else(|| blocked.map(|Blocked { step, cause }| format!("{}: {cause}", place(step))))
    }
}
