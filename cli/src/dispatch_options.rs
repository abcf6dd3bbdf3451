//! Options of `explore dispatch` and `simulate dispatch`.

use clap::Args;
use railcheck_dispatch::Safeguard;
use railcheck_model::Reading;

use crate::machine_options::{MachineOptions, PropertyOptions};
use crate::options::ReadingOptions;
use crate::terminal::Failure;

/// The name that stands in the place of a machine's.
pub const DISPATCH: &str = "dispatch";
/// What every result says of itself.
pub const OURS: &str = "The design is ours, on the functions of the rescheduling report under the corrected reading.";
const HEADING: &str = "The dispatch units";

fn safeguard(name: &str) -> Result<Safeguard, String> {
    let unknown = || format!("expected one of {}", Safeguard::ALL.map(Safeguard::name).join(", "));
    Safeguard::ALL.into_iter().find(|safeguard| safeguard.name() == name).ok_or_else(unknown)
}

#[derive(Args, Default, PartialEq)]
#[command(next_help_heading = HEADING)]
pub struct DesignOptions {
    /// Use a simpler design, without protocol, locks, duplicate-detection or exchange
    #[arg(long, value_name = "PART", value_parser = safeguard, conflicts_with = "project")]
    pub without: Option<Safeguard>,
}

impl DesignOptions {
    /// The name of what is run.
    pub fn title(&self) -> String {
        self.without.map_or(DISPATCH.to_owned(), |lacking| format!("{DISPATCH} without {}", lacking.name()))
    }
}

#[derive(Args, Default, PartialEq)]
#[command(next_help_heading = HEADING)]
pub struct SearchOptions {
    #[command(flatten)]
    pub design: DesignOptions,

    /// How many letters may be lost in one run [default: 1]
    #[arg(long, value_name = "N", conflicts_with = "project")]
    pub losses: Option<u8>,

    /// How many letters may be duplicated in one run [default: 1]
    #[arg(long, value_name = "N", conflicts_with = "project")]
    pub duplicates: Option<u8>,
}

#[derive(Args, Default, PartialEq)]
#[command(next_help_heading = HEADING)]
pub struct RunOptions {
    #[command(flatten)]
    pub design: DesignOptions,

    /// One run for each of these numbers of units [default: 2,5,10,20,50,100,200]
    #[arg(long, value_name = "N,...", value_delimiter = ',', value_parser = clap::value_parser!(u16).range(2..=500), conflicts_with = "project")]
    pub units: Vec<u16>,

    /// How many requests a run has [default: 2000]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=100_000), conflicts_with = "project")]
    pub requests: Option<u32>,

    /// The chance that a letter is lost [default: 5]
    #[arg(long, value_name = "PERCENT", value_parser = clap::value_parser!(u32).range(0..=50), conflicts_with = "project")]
    pub loss: Option<u32>,

    /// The chance that a letter is duplicated [default: 5]
    #[arg(long, value_name = "PERCENT", value_parser = clap::value_parser!(u32).range(0..=50), conflicts_with = "project")]
    pub duplication: Option<u32>,
}

/// Refuses the options of the ERTMS machines, so that none is passed over in silence.
pub fn refuse_others(
    machine: &MachineOptions,
    reading: &ReadingOptions,
    properties: &PropertyOptions,
) -> Result<(), Failure> {
    if machine.has_instance() || !properties.is_empty() {
        return Err("--trains, --way and --property are for the ERTMS machines, and not for dispatch".into());
    }
    if reading.on_top_of(Reading::CORRECTED) != Reading::CORRECTED {
        return Err("the dispatch units have only the corrected reading".into());
    }
    Ok(())
}
