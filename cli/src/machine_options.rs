//! Options that name an ERTMS machine and its constants.

use std::path::Path;

use clap::Args;
use railcheck_model::ertms::{Development, Instance};
use railcheck_text::layout::shell_word;
use railcheck_text::suggest::did_you_mean;
use railcheck_theorems::ertms::{PROPERTIES, Property};

use crate::terminal::{Failure, note};

type Span = (i32, i32);

pub fn machine(name: &str) -> Result<usize, String> {
    let short = name.strip_prefix("ertms/").unwrap_or(name);
    (0..=6)
        .find(|level| short.eq_ignore_ascii_case(&format!("M{level}")))
        .ok_or_else(|| "the machines are M0 to M6".to_owned())
}

fn span(text: &str) -> Result<Span, String> {
    let ends = text.split_once("..").and_then(|(p, q)| Some((p.trim().parse().ok()?, q.trim().parse().ok()?)));
    ends.ok_or_else(|| "expected two whole numbers, as in 0..20".to_owned())
}

fn property(name: &str) -> Result<&'static Property, String> {
    let names = || PROPERTIES.iter().map(|property| property.name);
    let unknown =
        || format!("the properties are {}{}", names().collect::<Vec<_>>().join(", "), did_you_mean(name, names()));
    PROPERTIES.iter().find(|property| property.name == name).ok_or_else(unknown)
}

#[derive(Args)]
pub struct MachineOptions {
    /// M0 to M6, or with --project one of its machines. `explore` and `simulate` also take `dispatch`
    #[arg(value_name = "MACHINE")]
    pub name: String,

    /// How many trains there are, up to 4
    #[arg(long, value_name = "N", requires = "way", conflicts_with = "project")]
    trains: Option<usize>,

    /// The track, with both ends included, within 0..55
    #[arg(long, value_name = "A..B", value_parser = span, requires = "trains", conflicts_with = "project", allow_hyphen_values = true)]
    way: Option<Span>,

    /// The detection sections, from M2 on
    #[arg(long, value_name = "P..Q,...", value_delimiter = ',', value_parser = span, requires = "way", conflicts_with = "project")]
    ttd: Vec<Span>,

    /// The virtual sections, from M2 on
    #[arg(long, value_name = "P..Q,...", value_delimiter = ',', value_parser = span, requires = "way", conflicts_with = "project")]
    vss: Vec<Span>,
}

impl MachineOptions {
    /// The number of the built-in machine.
    pub fn level(&self) -> Result<usize, Failure> {
        let name = &self.name;
        if machine(name).is_err() && Path::new(name).exists() {
            return Err(format!(
                "{name} is no machine; name one of its machines, as in MACHINE --project {}",
                shell_word(name)
            )
            .into());
        }
        Ok(machine(name).map_err(|cause| format!("there is no machine {name}: {cause}, unless --project is given"))?)
    }

    pub fn has_instance(&self) -> bool {
        self.way.is_some()
    }

    /// The instance, if one is given. It must meet every axiom but the one on the length of the track.
    pub fn instance(&self, development: &Development) -> Result<Option<Instance>, Failure> {
        let Some((trains, way)) = self.trains.zip(self.way) else { return Ok(None) };
        let level = self.level()?;
        if level >= 2 && (self.ttd.is_empty() || self.vss.is_empty()) {
            return Err(format!("M{level} needs --ttd and --vss").into());
        }
        if level < 2 && !(self.ttd.is_empty() && self.vss.is_empty()) {
            note(format!("note: M{level} has no sections, so --ttd and --vss play no part"));
        }
        let instance = if level < 2 {
            Instance::new(trains, way, &[], &[])
        } else {
            Instance::new(trains, way, &self.ttd, &self.vss)
        }?;
        let broken: Vec<_> = development.broken_axioms(level, &instance).collect();
        if let Some((context, label)) = broken.iter().find(|&&axiom| axiom != ("C0", "axiom4")) {
            return Err(format!("the layout breaks {label} of {context}: {}", meaning(context, label)).into());
        }
        if !broken.is_empty() {
            note("note: the track is shorter than axiom4 of C0 allows (b − a ≥ 20)");
        }
        Ok(Some(instance))
    }
}

fn meaning(context: &str, label: &str) -> &'static str {
    match (context, label) {
        ("C0", "axiom1") => "the ends of the track are natural numbers",
        ("C0", _) => "the track begins before it ends",
        (_, "axiom1") => "each TTD is a part of the track, and not empty",
        (_, "axiom2") => "the TTD cover the track",
        (_, "axiom3") => "no position is in all TTD or, under overlapping-sections, in two",
        (_, "axiom4") => "each TTD has two positions or more",
        (_, "axiom5") => "each VSS is a part of the track, and not empty",
        (_, "axiom6") => "the VSS cover the track",
        (_, "axiom7") => "no position is in all VSS or, under overlapping-sections, in two",
        _ => "each VSS has two positions or more, and lies in one TTD",
    }
}

#[derive(Args)]
pub struct PropertyOptions {
    /// Also check this at every step: no-passing, authority-over-free-sections, authority-clear-of-trains,
    /// no-connecting-in-authority or timers-stop-with-their-train; may be repeated
    #[arg(long = "property", value_name = "NAME", value_delimiter = ',', value_parser = property, conflicts_with = "project")]
    properties: Vec<&'static Property>,
}

impl PropertyOptions {
    pub fn is_empty(&self) -> bool {
        self.properties.is_empty()
    }

    pub fn of(&self, level: usize) -> Result<Vec<&'static Property>, Failure> {
        match self.properties.iter().find(|property| level < property.from_level) {
            Some(early) => Err(format!("{} speaks of M{} and later machines", early.name, early.from_level).into()),
            None => Ok(self.properties.clone()),
        }
    }
}
