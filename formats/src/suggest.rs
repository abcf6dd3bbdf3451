//! Help with mistyped names.

use railcheck_model::Erratum;
pub use railcheck_text::suggest::did_you_mean;

/// The erratum of this name, or a message that suggests one.
pub fn erratum(name: &str) -> Result<Erratum, String> {
    // The id of a finding is as good as the name of its erratum.
    Erratum::named(name.rsplit('/').next().unwrap_or(name)).ok_or_else(|| {
        format!("no erratum is named {name:?}{}", did_you_mean(name, Erratum::ALL.iter().map(|e| e.name())))
    })
}
