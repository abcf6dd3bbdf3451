//! Defects of the specifications, and the words to state them in.

use railcheck_harness::{Case, Citation, Generator, Obligation, Verdict};
use railcheck_model::{Erratum, Reading};
use serde::Serialize;

use crate::exhibit::Exhibit;
use crate::source::Source;

/// What a finding rests on. They are in the order of how much they hold against the authors.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Basis {
    /// The printed text goes against the source's own words, or breaks a precondition, on a legal input.
    Contradiction,
    /// It would be a contradiction, but one symbol, if the scan has damaged it, would explain it.
    Scan,
    /// The source allows something unwanted, or leaves out something wanted, and promises nothing else.
    Omission,
    /// It comes of a choice that the authors explain.
    Method,
    /// It shows only under an assumption, a reconstruction or a repair of ours, which the finding names.
    Ours,
}

impl Basis {
    /// Every basis, in order.
    pub const ALL: &[Self] = &[Self::Contradiction, Self::Scan, Self::Omission, Self::Method, Self::Ours];

    /// Only a contradiction is an error of the source.
    pub fn severity(self) -> Severity {
        if self == Self::Contradiction { Severity::Error } else { Severity::Gap }
    }

    /// What it means, in one sentence.
    pub fn meaning(self) -> &'static str {
        match self {
            Self::Contradiction => {
                "The printed text goes against the source's own words, or breaks a precondition, on a legal input."
            }
            Self::Scan => "It would be a contradiction, but one symbol, if the scan has damaged it, would explain it.",
            Self::Omission => {
                "The source allows something unwanted, or leaves out something wanted, and promises nothing else."
            }
            Self::Method => "It comes of a choice that the authors explain.",
            Self::Ours => "It shows only under an assumption, a reconstruction or a repair of ours, which it names.",
        }
    }
}

impl std::fmt::Display for Basis {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.pad(&format!("{self:?}").to_lowercase())
    }
}

/// Whether a finding is held against the authors. It follows from the [`Basis`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Severity {
    /// A contradiction.
    Error,
    /// Any other finding.
    Gap,
}

impl std::fmt::Display for Severity {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.pad(if *self == Self::Error { "error" } else { "gap" })
    }
}

/// What a finding does to the verdict of one obligation.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Effect {
    /// The obligation's id.
    pub obligation: String,
    /// The verdict to expect.
    pub verdict: Verdict,
    /// Other defects without which it does not show there.
    pub needs_open: Vec<Erratum>,
    /// Other defects that keep it from showing there.
    pub needs_repaired: Vec<Erratum>,
    /// Whether so few cases show it there that a search may or may not meet one.
    pub is_rare: bool,
}

impl Effect {
    /// Whether it is sure to show under `reading`, given that its own finding is open.
    pub fn applies(&self, reading: Reading) -> bool {
        !self.is_rare
            && self.needs_open.iter().all(|&other| !reading.fixes(other))
            && self.needs_repaired.iter().all(|&other| reading.fixes(other))
    }
}

/// A defect of a specification.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Finding {
    /// The specification and the erratum's name, such as `tram/empty-net`.
    pub id: String,
    /// The repair.
    pub erratum: Erratum,
    /// What it rests on.
    pub basis: Basis,
    /// Error or gap, as the basis has it.
    pub severity: Severity,
    /// Where the defect stands.
    pub source: Citation,
    /// What goes wrong, in one line.
    pub summary: &'static str,
    /// Why it does.
    pub explanation: &'static str,
    /// What the erratum changes.
    pub repair: &'static str,
    /// Whether it rests on one symbol that the scan may have damaged.
    pub rests_on_one_symbol: bool,
    /// The obligations that show it. The first is the plainest, and gives its example.
    pub effects: Vec<Effect>,
    /// What is asked of its example.
    pub(crate) exhibit: Option<Exhibit>,
}

/// A finding of an earlier release that is not true of its source. Its id and its erratum are still accepted.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Withdrawn {
    /// The id that the finding had.
    pub id: String,
    /// The name that `--fix` takes.
    pub erratum: Erratum,
    /// Why it is not true.
    pub reason: &'static str,
    /// The obligations that it was about.
    pub obligations: Vec<String>,
}

/// The ids of the obligations leave out the specification.
pub(crate) fn withdrawn(erratum: Erratum, source: Source, reason: &'static str, obligations: &[&str]) -> Withdrawn {
    let specification = source.specification();
    Withdrawn {
        id: format!("{specification}/{erratum}"),
        erratum,
        reason,
        obligations: obligations.iter().map(|id| format!("{specification}/{id}")).collect(),
    }
}

pub(crate) fn contradiction(erratum: Erratum, source: Source, place: &str) -> Finding {
    Finding::new(Basis::Contradiction, erratum, source, place)
}

pub(crate) fn scan(erratum: Erratum, source: Source, place: &str) -> Finding {
    Finding::new(Basis::Scan, erratum, source, place).on_one_symbol()
}

pub(crate) fn omission(erratum: Erratum, source: Source, place: &str) -> Finding {
    Finding::new(Basis::Omission, erratum, source, place)
}

pub(crate) fn method(erratum: Erratum, source: Source, place: &str) -> Finding {
    Finding::new(Basis::Method, erratum, source, place)
}

pub(crate) fn ours(erratum: Erratum, source: Source, place: &str) -> Finding {
    Finding::new(Basis::Ours, erratum, source, place)
}

impl Finding {
    fn new(basis: Basis, erratum: Erratum, source: Source, place: &str) -> Self {
        Self {
            id: format!("{}/{erratum}", source.specification()),
            erratum,
            basis,
            severity: basis.severity(),
            source: Citation { work: source.to_string(), place: place.to_owned() },
            summary: "",
            explanation: "",
            repair: "",
            rests_on_one_symbol: false,
            effects: Vec::new(),
            exhibit: None,
        }
    }

    /// The reading in which this is the only defect, so that no other can hide it or pass for it.
    pub fn alone(&self) -> Reading {
        Reading::CORRECTED.without(self.erratum)
    }

    /// The obligation that gives its example.
    pub fn obligation_under(&self, reading: Reading) -> Obligation {
        let id = &self.effects[0].obligation;
        let own = crate::obligations_of(self.specification(), reading);
        let found = own.into_iter().find(|obligation| obligation.id() == id);
        found.unwrap_or_else(|| panic!("{} names {id}, which is no obligation", self.id))
    }

    fn specification(&self) -> &str {
        self.id.split('/').next().unwrap_or_default()
    }

    /// What its example must be: a `legal` input, on which the `headline` can be seen. `T` is the type of the cases of
    /// its first obligation.
    pub(crate) fn example<T: Case>(self, legal: fn(&T) -> bool, headline: fn(&T) -> bool) -> Self {
        Self { exhibit: Some(Exhibit::new(None, legal, headline)), ..self }
    }

    /// The same where the obligation's own cases are seldom like that, so that the example is sought among `cases`.
    pub(crate) fn example_among<T: Case>(
        self,
        cases: fn() -> Generator<T>,
        legal: fn(&T) -> bool,
        headline: fn(&T) -> bool,
    ) -> Self {
        Self { exhibit: Some(Exhibit::new(Some(cases), legal, headline)), ..self }
    }

    pub(crate) fn says(self, summary: &'static str) -> Self {
        Self { summary, ..self }
    }

    pub(crate) fn because(self, explanation: &'static str) -> Self {
        Self { explanation, ..self }
    }

    pub(crate) fn repaired(self, repair: &'static str) -> Self {
        Self { repair, ..self }
    }

    pub(crate) fn on_one_symbol(self) -> Self {
        Self { rests_on_one_symbol: true, ..self }
    }

    /// Ids here and below leave out the specification.
    pub(crate) fn refutes(self, ids: &[&str]) -> Self {
        self.causes(Verdict::Refuted, ids, |_| {})
    }

    pub(crate) fn leaves_undefined(self, ids: &[&str]) -> Self {
        self.causes(Verdict::Undefined, ids, |_| {})
    }

    pub(crate) fn rules_out(self, ids: &[&str]) -> Self {
        self.causes(Verdict::Unwitnessed, ids, |_| {})
    }

    pub(crate) fn together_with(self, others: &[Erratum], verdict: Verdict, ids: &[&str]) -> Self {
        self.causes(verdict, ids, |effect| effect.needs_open = others.to_vec())
    }

    pub(crate) fn once_repaired(self, others: &[Erratum], verdict: Verdict, ids: &[&str]) -> Self {
        self.causes(verdict, ids, |effect| effect.needs_repaired = others.to_vec())
    }

    pub(crate) fn rarely(self, verdict: Verdict, ids: &[&str]) -> Self {
        self.causes(verdict, ids, |effect| effect.is_rare = true)
    }

    fn causes(mut self, verdict: Verdict, ids: &[&str], qualify: impl Fn(&mut Effect)) -> Self {
        let specification = self.specification().to_owned();
        for id in ids {
            let obligation = format!("{specification}/{id}");
            let mut effect =
                Effect { obligation, verdict, needs_open: Vec::new(), needs_repaired: Vec::new(), is_rare: false };
            qualify(&mut effect);
            self.effects.push(effect);
        }
        self
    }
}
