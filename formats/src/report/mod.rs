//! The results of searches, as data and in each output format.

mod changes;
mod ci;
mod exploration;
mod findings;
mod judgement;
mod merge;
mod run;
mod text;

pub use changes::{Change, ChangeKind, Changes};
pub use exploration::{EventCount, ExplorationReport};
pub use findings::{Catalogue, Explanation, Explanations};
pub(crate) use findings::{OfAFinding, by_basis, label};
pub use judgement::Judgement;
pub(crate) use judgement::Tone;
use railcheck_harness::{Engine, Outcome, Search, Verdict};
pub use run::{Campaign, Clauses, Notes, Run};
use serde::{Deserialize, Serialize, Serializer};
use serde_json::Value;
pub(crate) use text::totals;

/// What `check` found.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Report {
    /// The version of the format.
    pub format: u32,
    /// The version of railcheck that wrote it.
    #[serde(default)]
    pub version: String,
    /// The seed of the searches.
    pub seed: u64,
    /// Their engine.
    pub engine: Engine,
    /// The cases asked for, for each obligation.
    pub budget: u64,
    /// `published` or `corrected`.
    pub reading: String,
    /// The errata applied on top of it.
    pub fix: Vec<String>,
    /// Which parts of a run it covers, if the run was split.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub shards: Option<Shards>,
    /// Doubts about a Rodin project that are no verdicts.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub warnings: Vec<String>,
    /// One entry for each obligation.
    #[serde(serialize_with = "each_under_its_keys")]
    pub results: Vec<Entry>,
    /// The findings that the reading leaves open, each searched for with all others repaired.
    #[serde(serialize_with = "findings::each_with_its_basis")]
    pub findings: Vec<FindingEntry>,
}

/// Some of the parts of a run.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Shards {
    /// Their numbers, from 1.
    pub numbers: Vec<u32>,
    /// How many parts there are.
    pub of: u32,
}

/// The result of one search.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Entry {
    /// The obligation.
    pub id: String,
    /// What the search concluded.
    pub verdict: Verdict,
    /// What the findings predict.
    pub expected: Verdict,
    /// How many cases were tried.
    pub cases: u64,
    /// How many of them met the hypotheses.
    pub hits: u64,
    /// The hits by size: entry `k` counts those built from fewer than `2^k` choices, and no fewer than half that.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub sizes: Vec<u64>,
    /// The number of the case that gave the example.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub found_at: Option<u64>,
    /// What Rodin has recorded of the obligation's proof.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub rodin: Option<String>,
    /// The claim.
    pub says: String,
    /// Where it stands.
    pub source: String,
    /// The smallest case found that refutes the claim or leaves it undefined.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub counterexample: Option<Value>,
    /// The smallest case found of what is claimed possible.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub witness: Option<Value>,
    /// Either of those, for readers.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub notation: Option<String>,
    /// Why the verdict is what it is, where the example does not say.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
    /// What was enumerated whole. For a pass it is what a solver has decided whole, and is `exhausted` in a report.
    #[serde(default, alias = "exhausted", skip_serializing_if = "Option::is_none")]
    pub scope: Option<String>,
    /// The command that repeats this search.
    pub repeat: String,
}

fn each_under_its_keys<S: Serializer>(results: &[Entry], serializer: S) -> Result<S::Ok, S::Error> {
    #[derive(Serialize)]
    struct Keyed {
        #[serde(flatten)]
        entry: Entry,
        #[serde(skip_serializing_if = "Option::is_none")]
        exhausted: Option<String>,
    }
    serializer.collect_seq(results.iter().cloned().map(|mut entry| {
        let exhausted = entry.scope.take_if(|_| entry.verdict == Verdict::Passed);
        Keyed { entry, exhausted }
    }))
}

/// A finding, with the search that showed it alone.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct FindingEntry {
    /// The finding.
    pub id: String,
    /// `error` or `gap`.
    pub severity: String,
    /// What goes wrong.
    pub summary: String,
    /// What its erratum changes.
    #[serde(default)]
    pub repair: String,
    /// The search.
    pub alone: Entry,
}

/// How a verdict stands to the one expected.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Standing {
    /// They agree.
    AsExpected,
    /// An enumeration met no example or no hit, which says nothing about larger cases.
    BeyondScope,
    /// The search of a user's own obligation met too few cases or could not decide. That is no objection to it.
    Undecided,
    /// They disagree.
    Unexpected,
}

impl Entry {
    /// The entry for a search of `obligation`.
    pub fn new(
        obligation: &railcheck_harness::Obligation,
        outcome: Outcome,
        expected: Verdict,
        repeat: String,
    ) -> Self {
        Self {
            id: obligation.id().to_owned(),
            says: obligation.sentence().to_owned(),
            source: obligation.source().to_string(),
            ..Self::unnamed(outcome, expected, repeat)
        }
    }

    /// The entry for a search of a claim in any language. Its `id`, `says` and `source` are still to be filled in.
    pub fn unnamed(outcome: Outcome, expected: Verdict, repeat: String) -> Self {
        let Outcome { verdict, cases, hits, sizes, found_at, example, reason, scope, .. } = outcome;
        let (json, notation) = example.map(|example| (example.json, example.text)).unzip();
        let (counterexample, witness) = if verdict == Verdict::Witnessed { (None, json) } else { (json, None) };
        Self {
            id: String::new(),
            verdict,
            expected,
            cases,
            hits,
            sizes,
            found_at,
            rodin: None,
            says: String::new(),
            source: String::new(),
            counterexample,
            witness,
            notation,
            reason,
            scope,
            repeat,
        }
    }

    /// The counterexample or the witness.
    pub fn example(&self) -> Option<&Value> {
        self.counterexample.as_ref().or(self.witness.as_ref())
    }

    /// The scope that a solver has decided whole, if it is such a pass.
    pub(crate) fn exhausted(&self) -> Option<&str> {
        self.scope.as_deref().filter(|_| self.verdict == Verdict::Passed)
    }

    /// Whether it is of a Rodin project or an RSL file. A stored entry shows the latter only by its command.
    fn is_a_users(&self) -> bool {
        self.rodin.is_some() || self.repeat.starts_with("railcheck rsl ")
    }

    /// How the verdict stands to the one expected.
    pub fn standing(&self) -> Standing {
        use Verdict::{Exhausted, Refuted, Undefined, Unwitnessed, Vacuous};
        match (self.verdict, self.expected) {
            (actual, expected) if actual == expected => Standing::AsExpected,
            (Exhausted | Unwitnessed | Vacuous, _) if self.scope.is_some() => Standing::BeyondScope,
            (Undefined, Refuted) if self.scope.is_some() => Standing::BeyondScope,
            (Vacuous | Verdict::Unknown, _) if self.is_a_users() && !self.was_interrupted() => Standing::Undecided,
            _ => Standing::Unexpected,
        }
    }
}

fn specification(id: &str) -> &str {
    id.split('/').next().unwrap_or(id)
}

impl Report {
    /// A report of the published reading, without findings.
    pub fn new(search: &Search, results: Vec<Entry>) -> Self {
        Self {
            format: railcheck_text::FORMAT,
            version: env!("CARGO_PKG_VERSION").to_owned(),
            seed: search.seed,
            engine: search.engine,
            budget: search.cases,
            reading: "published".to_owned(),
            fix: Vec::new(),
            shards: None,
            warnings: Vec::new(),
            results,
            findings: Vec::new(),
        }
    }

    /// The results of each specification or component, under its name.
    pub(crate) fn groups(&self) -> impl Iterator<Item = (&str, &[Entry])> {
        let groups = self.results.chunk_by(|a, b| specification(&a.id) == specification(&b.id));
        groups.map(|group| (specification(&group[0].id), group))
    }

    fn findings_of(&self, name: &str) -> impl Iterator<Item = &FindingEntry> {
        self.findings.iter().filter(move |finding| specification(&finding.id) == name)
    }

    /// Every search, those for the findings included.
    pub fn entries(&self) -> impl Iterator<Item = &Entry> {
        self.results.iter().chain(self.findings.iter().map(|finding| &finding.alone))
    }

    /// Whether no verdict contradicts the one expected.
    pub fn is_as_expected(&self) -> bool {
        self.entries().all(|entry| entry.standing() != Standing::Unexpected)
    }
}
