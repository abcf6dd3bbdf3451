//! What Rodin has recorded of the proof of an obligation, and whether that still applies.
//!
//! A row of a `.bps` file has only the obligation's name, which outlives any edit of the model. The proof in the `.bpr`
//! file lists the goal and the hypotheses that it used, so it can be held against the sequent as it is now.

use std::collections::HashMap;

use rossi_prove::{Keep, ProofBody, ProofEntry, ProverSequent, PsStatus, is_proof_reusable, read_bpr, read_bps};

use crate::reading::depth;
use crate::reading::{ReadError, SourceFile};

/// Rodin's own verdicts are numbers, and these are the greatest that mean "not proved" and "reviewed".
const PENDING: i32 = 0;
const REVIEWED: i32 = 500;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Proof {
    /// It was begun at most.
    Open,
    /// It is of another sequent.
    Stale,
    /// It applies to this sequent.
    Current(Closed),
    /// Rodin says that there is one, and it cannot be told of which sequent.
    Unchecked(Closed),
}

/// How a proof was finished.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Closed {
    ByProvers,
    /// Someone has vouched for a step.
    ByReview,
}

pub fn in_words(proof: Option<Proof>) -> &'static str {
    match proof {
        None => "no status",
        Some(Proof::Open) => "not proved",
        Some(Proof::Stale) => "stale proof",
        Some(Proof::Current(Closed::ByProvers)) => "proved",
        Some(Proof::Current(Closed::ByReview)) => "reviewed",
        Some(Proof::Unchecked(Closed::ByProvers)) => "recorded as proved",
        Some(Proof::Unchecked(Closed::ByReview)) => "recorded as reviewed",
    }
}

/// The name of an obligation, without the spaces that a label may have around it.
pub fn trimmed(name: &str) -> String {
    name.split('/').map(str::trim).collect::<Vec<_>>().join("/")
}

/// The rows and the proofs of a project, under `COMPONENT/NAME`.
#[derive(Default)]
pub struct Records {
    rows: HashMap<String, PsStatus>,
    proofs: HashMap<String, ProofEntry>,
    /// The files of proofs that could not be read. The search needs none of them, so they are no errors.
    pub warnings: Vec<String>,
}

fn read_proofs(file: &SourceFile) -> Result<Vec<ProofEntry>, ReadError> {
    if let Some(cause) = &file.unread {
        return Err(ReadError::new(&file.place, cause));
    }
    depth::check_xml(&file.place, &file.text)?;
    read_bpr(file.text.as_bytes(), |_| Keep::Deps).map_err(|error| ReadError::new(&file.place, error))
}

/// Whether the proof is one of this sequent. `None` if that cannot be told.
fn applies(proof: &ProofEntry, sequent: &ProverSequent) -> Option<bool> {
    let ProofBody::Loaded(stored) = &proof.body else { return None };
    let mut needs = stored.deps.clone();
    needs.used_reasoners.clear();
    if !is_proof_reusable(&needs, sequent) {
        return Some(false);
    }
    // A step by an unknown or outdated prover cannot be vouched for, but is no sign that the model has changed.
    (needs.has_deps() && is_proof_reusable(&stored.deps, sequent)).then_some(true)
}

impl Records {
    pub fn read(files: &[SourceFile]) -> Result<Self, ReadError> {
        let mut records = Self::default();
        for file in files {
            let component = file.name.rsplit_once('.').map_or("", |(stem, _)| stem);
            let id = |name: &str| format!("{component}/{}", trimmed(name));
            match file.extension() {
                "bps" => {
                    let rows = read_bps(file.text.as_bytes()).map_err(|error| ReadError::new(&file.place, error))?;
                    records.rows.extend(rows.into_iter().map(|row| (id(&row.name), row)));
                }
                "bpr" => match read_proofs(file) {
                    Ok(proofs) => records.proofs.extend(proofs.into_iter().map(|proof| (id(&proof.name), proof))),
                    Err(error) => records.warnings.push(format!("{error}; its proofs are not checked")),
                },
                _ => {}
            }
        }
        Ok(records)
    }

    /// `None` if Rodin has recorded nothing of the obligation.
    pub fn proof(&self, id: &str, sequent: Option<&ProverSequent>) -> Option<Proof> {
        let row = self.rows.get(id);
        let proof = self.proofs.get(id);
        // The row has a copy of the proof's confidence. If they differ, the lower counts.
        let confidences = row.map(|row| row.confidence).into_iter().chain(proof.map(|proof| proof.confidence));
        let closed = match confidences.min()?.unwrap_or(PENDING) {
            ..=PENDING => return Some(Proof::Open),
            confidence if confidence <= REVIEWED => Closed::ByReview,
            _ => Closed::ByProvers,
        };
        Some(match proof.zip(sequent).and_then(|(proof, sequent)| applies(proof, sequent)) {
            _ if row.is_some_and(|row| row.broken) => Proof::Stale,
            Some(false) => Proof::Stale,
            Some(true) => Proof::Current(closed),
            None => Proof::Unchecked(closed),
        })
    }
}
