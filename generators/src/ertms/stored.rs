//! Instances and values as JSON, and in notation.
//!
//! An interval is `{"from": p, "to": q}`, any other set an array, and a relation an array of pairs.

use railcheck_model::ertms::{Datum, Instance, Param, Parameters};
use railcheck_model::notation::{joined, shown};
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value, json};

/// A value as JSON.
pub fn datum_to_json(datum: &Datum) -> Value {
    match (datum, datum.as_interval()) {
        (_, Some((from, to))) => json!({"from": from, "to": to}),
        (Datum::Int(n), _) => json!(n),
        (Datum::Bool(value), _) => json!(value),
        (Datum::Element(name), _) => json!(name),
        (Datum::Set(items), _) => items.iter().map(datum_to_json).collect(),
        (Datum::Pairs(pairs), _) => pairs.iter().map(|(a, b)| json!([datum_to_json(a), datum_to_json(b)])).collect(),
    }
}

/// The inverse of [`datum_to_json`].
pub fn datum_from_json(json: &Value) -> Result<Datum, String> {
    let pair = |item: &Value| item.as_array().and_then(|pair| <[Value; 2]>::try_from(pair.clone()).ok());
    match json {
        Value::Bool(value) => Ok(Datum::Bool(*value)),
        Value::String(name) => Ok(Datum::Element(name.clone())),
        Value::Array(items) => match items.iter().map(pair).collect::<Option<Vec<_>>>() {
            Some(pairs) => pairs
                .iter()
                .map(|[a, b]| Ok((datum_from_json(a)?, datum_from_json(b)?)))
                .collect::<Result<_, _>>()
                .map(Datum::Pairs),
            None => items.iter().map(datum_from_json).collect::<Result<_, _>>().map(Datum::Set),
        },
        Value::Object(_) => {
            let Span { from, to } = Span::deserialize(json).map_err(|error| error.to_string())?;
            Ok(Datum::Set((from..=to).map(|n| Datum::Int(n.into())).collect()))
        }
        _ => i32::deserialize(json).map(Datum::Int).map_err(|error| error.to_string()),
    }
}

#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Span {
    from: i8,
    to: i8,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct StoredInstance {
    machine: String,
    trains: usize,
    #[serde(rename = "WAY")]
    way: Span,
    #[serde(rename = "TTD", default, skip_serializing_if = "Vec::is_empty")]
    ttd: Vec<Span>,
    #[serde(rename = "VSS", default, skip_serializing_if = "Vec::is_empty")]
    vss: Vec<Span>,
}

impl StoredInstance {
    pub fn new(level: usize, instance: &Instance) -> Self {
        let span = |(from, to): (i32, i32)| Span { from: from as i8, to: to as i8 };
        let [ttd, vss] = [instance.ttd(), instance.vss()]
            .map(|list| list.iter().map(|cells| span(cells.bounds().unwrap_or((1, 0)))).collect());
        Self { machine: format!("M{level}"), trains: instance.trains(), way: span(instance.ends()), ttd, vss }
    }

    pub fn read(&self) -> Result<(usize, Instance), String> {
        let level =
            (0..=6).find(|level| self.machine == format!("M{level}")).ok_or("the machine must be one of M0 to M6")?;
        let ends = |span: &Span| (span.from.into(), span.to.into());
        let [ttd, vss] = [&self.ttd, &self.vss].map(|spans| spans.iter().map(ends).collect::<Vec<_>>());
        Ok((level, Instance::new(self.trains, ends(&self.way), &ttd, &vss)?))
    }
}

pub(super) fn instance_text(level: usize, instance: &Instance) -> String {
    let (a, b) = instance.ends();
    let trains = joined((0..instance.trains()).map(Datum::train), ", ");
    let [ttd, vss] =
        [instance.ttd(), instance.vss()].map(|list| Datum::Set(list.iter().copied().map(Datum::cells).collect()));
    let sections = if level < 2 { String::new() } else { format!(", TTD = {}, VSS = {}", shown(ttd), shown(vss)) };
    format!("M{level} with TRAIN = {{{trains}}}, WAY = {a}‥{b}{sections}")
}

pub(super) fn store_parameters(instance: &Instance, names: &[Param], x: &Parameters) -> Map<String, Value> {
    names.iter().map(|param| (param.name(), datum_to_json(&param.get(instance, x)))).collect()
}

pub(super) fn read_parameters(
    instance: &Instance,
    stored: &Map<String, Value>,
) -> Result<(Vec<Param>, Parameters), String> {
    let mut x = Parameters::default();
    let read = |(name, json): (&String, &Value)| {
        let param = Param::named(name).ok_or_else(|| format!("no parameter is named {name:?}"))?;
        datum_from_json(json)
            .and_then(|value| param.set(instance, &mut x, &value))
            .map_err(|cause| format!("{name}: {cause}"))?;
        Ok(param)
    };
    Ok((stored.iter().map(read).collect::<Result<_, String>>()?, x))
}

pub(super) fn parameters_text(instance: &Instance, names: &[Param], x: &Parameters) -> String {
    joined(names.iter().map(|param| format!("{} = {}", param.name(), shown(param.get(instance, x)))), ", ")
}
