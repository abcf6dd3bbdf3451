//! The timetable in a case file of either model.

use std::path::Path;

use railcheck_model::notation::Set;
use railcheck_model::rescheduling::{Constants, Network, TT, Visits};
use railcheck_model::tram::{Net, TimeTable};
use railcheck_text::files::FileError;
use railcheck_text::json::{Fault, MAX_ELEMENTS, parse_document, parse_object, require_named_fields};
use serde::Deserialize;
use serde_json::value::RawValue;

use super::{Railway, Read, Unchecked};

/// What a case file holds.
pub enum StoredTimetable {
    /// A timetable of the rescheduling report.
    Trains(Box<Railway>),
    /// A timetable of the tram report, with its net.
    Trams(TimeTable, Net),
}

/// Every place where a case keeps a timetable or what goes with one.
#[derive(Default, Deserialize)]
#[serde(default)]
struct Fields<'a> {
    #[serde(borrow)]
    case: Option<&'a RawValue>,
    args: Option<&'a RawValue>,
    #[serde(alias = "t")]
    timetable: Option<&'a RawValue>,
    tt: Option<&'a RawValue>,
    vs: Option<&'a RawValue>,
    #[serde(alias = "n")]
    net: Option<&'a RawValue>,
    #[serde(alias = "let")]
    constants: Option<&'a RawValue>,
}

fn part<T: serde::de::DeserializeOwned + serde::Serialize>(
    whole: &str,
    raw: &RawValue,
    name: &str,
) -> Result<T, Fault> {
    let value: T = railcheck_harness::Malformed::parse(raw.get())
        .map_err(|error| Fault::from(error).within(whole, raw.get(), name))?;
    require_named_fields(raw.get(), &serde_json::to_value(&value).unwrap_or_default())
        .map_err(|fault| fault.within(whole, raw.get(), name))?;
    Ok(value)
}

fn unchecked(tt: &TT, constants: &Constants, has_network: bool) -> Vec<Unchecked> {
    let lines: Set<_> = tt.visits.values().filter_map(|visit| Some(visit.dep_info?.line)).collect();
    let all = [
        ("line-full", !lines.is_subset(&constants.line_capacity.dom()), "line_capacity is not given for every line"),
        ("head-on", !lines.is_subset(&constants.is_dual.dom()), "is_dual is not given for every line"),
        ("network", !has_network, "the case has no network with tracks"),
    ];
    all.into_iter()
        .filter(|rule| rule.1)
        .map(|(rule, _, reason)| Unchecked { rule, reason: reason.to_owned() })
        .collect()
}

fn read(text: &str) -> Result<StoredTimetable, Fault> {
    let inner = |raw: &'_ RawValue, name| {
        parse_object::<serde::de::IgnoredAny>(raw.get(), MAX_ELEMENTS)
            .map_err(|fault| fault.within(text, raw.get(), name))
    };
    let mut fields: Fields = parse_object(text, MAX_ELEMENTS)?;
    if let Some(case) = fields.case {
        parse_document::<serde::de::IgnoredAny>(text, MAX_ELEMENTS).and(inner(case, "case"))?;
        fields = parse_object(case.get(), MAX_ELEMENTS).map_err(|fault| fault.within(text, case.get(), "case"))?;
    }
    if let Some(args) = fields.args {
        let arguments =
            parse_object(args.get(), MAX_ELEMENTS).map_err(|fault| fault.within(text, args.get(), "args"))?;
        fields = Fields { constants: fields.constants, ..arguments };
    }
    let tt = match (fields.timetable.zip(fields.net), fields.tt.filter(|tt| tt.get().starts_with('{')), fields.vs) {
        (Some((timetable, net)), ..) => {
            return Ok(StoredTimetable::Trams(part(text, timetable, "timetable")?, part(text, net, "net")?));
        }
        (_, Some(tt), _) => part(text, tt, "tt")?,
        (.., Some(vs)) => TT { visits: part::<Visits>(text, vs, "vs")?, ..TT::default() },
        _ => return Err(Fault::at(text, 0, "expected a case with \"tt\", or with \"timetable\" and \"net\"")),
    };
    let constants: Constants =
        fields.constants.map(|raw| part(text, raw, "constants")).transpose()?.unwrap_or_default();
    let net =
        fields.net.map(|raw| part::<Network>(text, raw, "net")).transpose()?.filter(|net| !net.stations.is_empty());
    let trains: Set<_> = tt.visits.keys().map(|(_, train)| train).collect();
    let read = Read { trips: trains.len() as u64, calls: tt.visits.len() as u64 };
    let unchecked = unchecked(&tt, &constants, net.is_some());
    Ok(StoredTimetable::Trains(Box::new(Railway::of_model(tt, net, constants, read, unchecked))))
}

/// Reads a case file, or the bare case, naming `path` in errors.
pub fn read_case(path: &Path, text: &str) -> Result<StoredTimetable, FileError> {
    read(text).map_err(|fault| FileError::at(path, &fault))
}
