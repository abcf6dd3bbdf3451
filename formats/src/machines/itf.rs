//! Traces of any machine in the Informal Trace Format of Apalache and Quint.

use std::collections::BTreeSet;
use std::path::Path;

use railcheck_rodin::Datum;
use railcheck_rodin::machine::{Machine, Record, Setting, Step, Trace};
use railcheck_text::files::FileError;
use railcheck_text::json::{outline, parse_object};
use serde::Deserialize;
use serde_json::{Map, Value, json};

use crate::itf::{ACTION, MAX_STATES, PICKS, unqualified};

/// The most elements of one set.
const MAX_ELEMENTS: usize = 100_000;

fn as_function(elements: &[Datum]) -> Option<Vec<&(Datum, Datum)>> {
    let pairs = elements.iter().map(|element| if let Datum::Pair(pair) = element { Some(&**pair) } else { None });
    let pairs = pairs.collect::<Option<Vec<_>>>()?;
    let keys: BTreeSet<&Datum> = pairs.iter().map(|(key, _)| key).collect();
    (!pairs.is_empty() && keys.len() == pairs.len()).then_some(pairs)
}

fn encode(datum: &Datum) -> Value {
    match datum {
        Datum::Int(n) => json!({"#bigint": n.to_string()}),
        Datum::Bool(truth) => json!(truth),
        Datum::Element(name) => json!(name),
        Datum::Pair(pair) => json!({"#tup": [encode(&pair.0), encode(&pair.1)]}),
        Datum::Set(elements) => match as_function(elements) {
            Some(pairs) => json!({"#map": pairs.iter().map(|(a, b)| [encode(a), encode(b)]).collect::<Vec<_>>()}),
            None => json!({"#set": elements.iter().map(encode).collect::<Vec<_>>()}),
        },
    }
}

/// `a ↦ b ↦ c` is `(a ↦ b) ↦ c`.
fn tuple(parts: &[Value]) -> Result<Datum, String> {
    let parts = parts.iter().map(decode).collect::<Result<Vec<_>, _>>()?;
    let is_tuple = parts.len() > 1;
    let nested = parts.into_iter().reduce(|left, right| Datum::Pair(Box::new((left, right))));
    nested.filter(|_| is_tuple).ok_or_else(|| "a #tup has two parts or more".to_owned())
}

fn set(elements: impl Iterator<Item = Result<Datum, String>>) -> Result<Datum, String> {
    Ok(Datum::Set(elements.collect::<Result<BTreeSet<_>, _>>()?.into_iter().collect()))
}

fn decode(json: &Value) -> Result<Datum, String> {
    /// Each further part nests the value one level deeper.
    const MOST_PARTS: usize = 32;
    let integer = |text: &str| text.parse().map(Datum::Int).map_err(|_| format!("{text:.40} is no 64-bit integer"));
    let entry = |entry: &Value| match entry.as_array() {
        Some(parts) if parts.len() == 2 => tuple(parts),
        _ => Err("an entry of a #map is a pair".to_owned()),
    };
    let only_field = json.as_object().filter(|fields| fields.len() == 1).and_then(|fields| fields.iter().next());
    match (json, only_field.map(|(tag, value)| (&**tag, value))) {
        (Value::Bool(truth), _) => Ok(Datum::Bool(*truth)),
        (Value::String(name), _) => Ok(Datum::Element(name.clone())),
        (Value::Number(n), _) => integer(&n.to_string()),
        (_, Some(("#bigint", Value::String(digits)))) => integer(digits),
        (_, Some(("#set", Value::Array(elements)))) => set(elements.iter().map(decode)),
        (_, Some(("#map", Value::Array(entries)))) => set(entries.iter().map(entry)),
        (_, Some(("#tup", Value::Array(parts)))) if parts.len() <= MOST_PARTS => tuple(parts),
        // Quint writes an element of an enumeration as a variant without a value.
        _ => match &json["tag"] {
            Value::String(name) if json["value"] == json!({"#tup": []}) => Ok(Datum::Element(name.clone())),
            _ => {
                Err(format!("expected a Boolean, a string, #bigint, #set, #map, or a #tup of up to {MOST_PARTS} parts"))
            }
        },
    }
}

/// The text of a trace. As in Quint, every state lists every parameter of the machine, as `Some` or `None`.
pub fn write_trace(machine: &Machine, setting: &Setting, trace: &Trace) -> String {
    let parameters = machine.parameters();
    let state = |(index, step): (usize, &Step)| {
        let pick = |&name: &&str| match step.parameters.iter().find(|(own, _)| own == name) {
            Some((_, value)) => (name.to_owned(), json!({"tag": "Some", "value": encode(value)})),
            None => (name.to_owned(), json!({"tag": "None", "value": {"#tup": []}})),
        };
        let mut fields = Map::from_iter([("#meta".to_owned(), json!({"index": index}))]);
        let constants = machine.constants().iter().filter(|_| index == 0).map(|(name, value)| (name, value));
        let values = constants.chain(trace.variables.iter().zip(&step.state));
        fields.extend(values.map(|(name, value)| (name.clone(), encode(value))));
        fields.insert(ACTION.to_owned(), json!(if index == 0 { "init" } else { &step.event }));
        fields.insert(PICKS.to_owned(), Value::Object(parameters.iter().map(pick).collect()));
        fields
    };
    let name = machine.name();
    let document = json!({
        "#meta": {
            "format": "ITF", "source": "railcheck", "description": format!("A run of the Event-B machine {name}"),
            "machine": name, "skipped_axioms": setting.skipped_axioms.join(","),
        },
        "format": railcheck_text::FORMAT,
        "params": machine.constants().iter().map(|(name, _)| name).collect::<Vec<_>>(),
        "vars": trace.variables.iter().map(String::as_str).chain([ACTION, PICKS]).collect::<Vec<_>>(),
        "states": trace.steps.iter().enumerate().map(state).collect::<Vec<_>>(),
    });
    outline(&document, 3)
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct Meta {
    machine: Option<String>,
    skipped_axioms: String,
}

#[derive(Deserialize)]
struct Stored {
    #[serde(default, rename = "#meta")]
    meta: Meta,
    states: Vec<Map<String, Value>>,
}

/// A trace as it was read. Whether its names and values fit a machine is for that machine to say.
#[derive(Debug)]
#[non_exhaustive]
pub struct ProjectTrace {
    /// The machine that it names, if it does.
    pub machine: Option<String>,
    /// The axioms that it was written without.
    pub skipped_axioms: Vec<String>,
    /// Its states.
    pub records: Vec<Record>,
}

fn add(fields: &mut Vec<(String, Datum)>, name: &str, value: &Value) -> Result<(), String> {
    let own = unqualified(name);
    if fields.iter().any(|(other, _)| other == own) {
        return Err(format!("{name}: {own} is there twice"));
    }
    fields.push((own.to_owned(), decode(value).map_err(|why| format!("{name}: {why}"))?));
    Ok(())
}

fn record(state: &Map<String, Value>) -> Result<Record, String> {
    let mut record = Record::default();
    for (name, value) in state {
        match &**name {
            "#meta" => {}
            ACTION => {
                let event = value.as_str().ok_or(format!("{ACTION}: expected the name of an event"))?;
                record.event = Some(unqualified(event).to_owned());
            }
            PICKS => {
                let picks = value.as_object().ok_or(format!("{PICKS}: expected an object"))?;
                for (name, pick) in picks.iter().filter(|(_, pick)| pick["tag"] != "None") {
                    let value = if pick["tag"] == "Some" { &pick["value"] } else { pick };
                    add(&mut record.parameters, name, value).map_err(|why| format!("{PICKS}.{why}"))?;
                }
            }
            _ => add(&mut record.fields, name, value)?,
        }
    }
    Ok(record)
}

impl ProjectTrace {
    /// Reads `text`, naming `path` in errors.
    pub fn parse(path: &Path, text: &str) -> Result<Self, FileError> {
        let Stored { meta, states } = parse_object(text, MAX_ELEMENTS).map_err(|fault| FileError::at(path, &fault))?;
        if !(1..=MAX_STATES).contains(&states.len()) {
            return Err(FileError::new(path, format!("states: a trace has from 1 to {MAX_STATES} states")));
        }
        let read = |(index, state)| record(state).map_err(|why| FileError::new(path, format!("states[{index}].{why}")));
        Ok(Self {
            machine: meta.machine,
            skipped_axioms: meta.skipped_axioms.split(',').filter(|name| !name.is_empty()).map(str::to_owned).collect(),
            records: states.iter().enumerate().map(read).collect::<Result<_, _>>()?,
        })
    }
}
