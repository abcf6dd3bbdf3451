//! The targets that look for a counterexample which no finding explains.

use std::path::Path;

use railcheck_formats::{case_file, suggest};
use railcheck_text::files::{make_folder, write_atomically};
use railcheck_theorems::errata_of;
use railcheck_theorems::fuzzing::Campaign;

/// Prints the shrunk case, and saves it beside libFuzzer's own artifact.
fn report(target: &str, campaign: &Campaign, input: &[u8]) -> Result<(), Box<dyn std::error::Error>> {
    let (obligation, reading, bytes) = campaign.decode(input);
    let id = obligation.id();
    let found = obligation.replay_bytes(bytes)?;
    eprintln!(
        "\n{id} is {}: {}\n{}\n{}",
        found.verdict,
        obligation.sentence(),
        found.example.text,
        found.reason.unwrap_or_default()
    );
    let fix: Vec<_> = errata_of(id.split('/').next().unwrap_or(id)).into_iter().filter(|&e| reading.fixes(e)).collect();
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("artifacts").join(target);
    let path = folder.join(case_file::file_stem(id) + ".json");
    make_folder(&folder)?;
    write_atomically(&path, &case_file::write(id, &fix, found.verdict, &found.example.json, &found.example.text))?;
    eprintln!("saved as {}", path.display());
    Ok(())
}

pub fn harness(target: &'static str) -> Option<crate::Harness> {
    let planted =
        std::env::var("RAILCHECK_PLANT").ok().map(|name| suggest::erratum(&name).unwrap_or_else(|why| panic!("{why}")));
    let campaign = Campaign::new(target, planted)?;
    Some(Box::new(move |input| {
        if campaign.refutes(input) {
            let saved = report(target, &campaign, input);
            panic!(
                "a counterexample that no finding explains{}",
                saved.map_or_else(|why| format!(": {why}"), |()| String::new())
            );
        }
    }))
}
