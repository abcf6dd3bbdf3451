//! Findings explained in full.

use railcheck_harness::Verdict;
use railcheck_text::layout::{BAD, KNOWN, STRONG, counted, fenced, markdown, wrapped};
use railcheck_theorems::{Basis, Withdrawn};
use serde::{Serialize, Serializer};

use super::{Entry, FindingEntry, Standing};

/// One finding: what is wrong, where, the smallest example and the repair.
#[derive(Clone, Debug, Serialize)]
pub struct Explanation {
    /// The finding.
    pub id: String,
    /// The name that `--fix` takes.
    pub erratum: String,
    /// `error` or `gap`.
    pub severity: String,
    /// Where the defect stands.
    pub source: String,
    /// What goes wrong.
    pub summary: String,
    /// Why it does.
    pub explanation: String,
    /// Whether it rests on one symbol that the scan may have damaged.
    pub rests_on_one_symbol: bool,
    /// What the erratum changes.
    pub repair: String,
    /// The obligations that show it.
    pub obligations: Vec<String>,
    /// The search of the first of them with every other defect repaired.
    pub alone: Entry,
    /// Where the defect makes something impossible: the same search with this defect repaired too.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub repaired: Option<Entry>,
}

/// What `findings` prints.
#[derive(Clone, Debug, Serialize)]
pub struct Explanations {
    /// The version of the format.
    pub format: u32,
    /// The seed of the searches.
    pub seed: u64,
    /// The findings.
    #[serde(serialize_with = "each_with_its_basis")]
    pub findings: Vec<Explanation>,
}

/// Those, with the findings that have been withdrawn.
#[derive(Debug, Serialize)]
#[non_exhaustive]
pub struct Catalogue {
    /// The findings that stand.
    #[serde(flatten)]
    pub standing: Explanations,
    /// The others.
    pub withdrawn: Vec<&'static Withdrawn>,
}

/// A record of a finding. The basis is not among its fields, but is looked up.
pub(crate) trait OfAFinding {
    /// The finding's id and its summary.
    fn identity(&self) -> (&str, &str);

    /// A stored report may have a finding as an earlier release worded it. Today's basis is not put to those words.
    fn basis(&self) -> Option<Basis> {
        let mut all = railcheck_theorems::findings().iter();
        all.find(|finding| (finding.id.as_str(), finding.summary) == self.identity()).map(|finding| finding.basis)
    }

    /// The basis as a word, or nothing.
    fn basis_word(&self) -> String {
        self.basis().map(|basis| basis.to_string()).unwrap_or_default()
    }
}

impl OfAFinding for Explanation {
    fn identity(&self) -> (&str, &str) {
        (&self.id, &self.summary)
    }
}

impl OfAFinding for FindingEntry {
    fn identity(&self) -> (&str, &str) {
        (&self.id, &self.summary)
    }
}

pub(super) fn each_with_its_basis<T: OfAFinding + Serialize, S: Serializer>(
    findings: &[T],
    serializer: S,
) -> Result<S::Ok, S::Error> {
    #[derive(Serialize)]
    struct WithBasis<'a, T> {
        #[serde(flatten)]
        finding: &'a T,
        #[serde(skip_serializing_if = "Option::is_none")]
        basis: Option<Basis>,
    }
    serializer.collect_seq(findings.iter().map(|finding| WithBasis { finding, basis: finding.basis() }))
}

/// The findings by basis, contradictions first, and otherwise in their order.
pub(crate) fn by_basis<T: OfAFinding>(findings: &[T]) -> Vec<&T> {
    let mut sorted: Vec<&T> = findings.iter().collect();
    sorted.sort_by_cached_key(|finding| finding.basis());
    sorted
}

/// Such as `error: contradiction`.
pub(crate) fn label(severity: &str, finding: &impl OfAFinding) -> String {
    finding.basis().map_or_else(|| severity.to_owned(), |basis| format!("{severity}: {basis}"))
}

impl Explanation {
    /// Whether the search showed it.
    pub fn is_shown(&self) -> bool {
        [&self.alone].into_iter().chain(&self.repaired).all(|entry| entry.standing() == Standing::AsExpected)
    }

    pub(crate) fn why(&self) -> String {
        let caveat =
            if self.rests_on_one_symbol { " This rests on one symbol, which the scan may have damaged." } else { "" };
        format!("{}{caveat}", self.explanation)
    }

    /// The claim with its verdict, and the example.
    pub(crate) fn demonstration(&self) -> (String, String) {
        let Entry { says, verdict, expected, .. } = &self.alone;
        let verdict = match verdict {
            _ if verdict != expected => format!("{verdict}, and not {expected} as expected"),
            // What RSL makes of the formula may differ, and the explanation says so.
            Verdict::Undefined => "undefined in our evaluation, which stops at a broken precondition".to_owned(),
            _ => verdict.to_string(),
        };
        match &self.repaired {
            Some(repaired) => {
                (format!("\"{says}\" is {verdict}. With the repairs it is {}:", repaired.verdict), repaired.evidence())
            }
            None if self.alone.notation.is_none() => (format!("\"{says}\" is {verdict}."), self.alone.evidence()),
            None => (format!("\"{says}\" is {verdict}:"), self.alone.evidence()),
        }
    }

    fn text(&self) -> String {
        let style = if self.is_shown() { KNOWN } else { BAD };
        let (claim, example) = self.demonstration();
        let heading = format!("{STRONG}{}{STRONG:#} {style}({}){style:#}\n", self.id, label(&self.severity, self));
        let basis = self.basis().map_or_else(String::new, |basis| format!("Basis: {}\n", basis.meaning()));
        let story = format!("{}\n{}\nWhere: {}\n{basis}{claim}", self.summary, self.why(), self.source);
        let story = wrapped(&story, 2, 0);
        let repair = wrapped(
            &format!("Repair (--fix {}): {}\nShown by: {}", self.erratum, self.repair, self.obligations.join(", ")),
            2,
            2,
        );
        format!("{heading}{story}{}{repair}", wrapped(&example, 6, 4))
    }

    fn markdown(&self) -> String {
        let (claim, example) = self.demonstration();
        let [summary, why, source, claim, repair] =
            [&self.summary, &self.why(), &self.source, &claim, &self.repair].map(|t| markdown(t));
        let heading = format!("## {}\n\n**{summary}** ({}; {source})", self.id, label(&self.severity, self));
        format!("{heading}\n\n{why}\n\n{claim}\n\n{}\nRepair: {repair}\n", fenced(&example))
    }
}

const INTRODUCTION: &str = "# Findings

This is the output of `railcheck findings --format markdown`. The *basis* of a finding says what it rests on. Only a
contradiction is an `error` of its source, and those come first. Every other finding is a `gap`.

";

const ON_EXAMPLES: &str = "
Each example comes from a search in which every other defect is repaired. It is a legal input that shows the headline.
It fails on the text as printed too, with only the repairs that it names, and its own repair mends it there. Where a
defect makes something impossible, the example is a run that the repairs allow. `--fix NAME` applies a repair, where
`NAME` is the last part of the heading.
";

impl Explanations {
    /// How many findings have this basis.
    pub(crate) fn count(&self, basis: Basis) -> usize {
        self.findings.iter().filter(|finding| finding.basis() == Some(basis)).count()
    }

    /// For the terminal.
    pub fn text(&self) -> String {
        self.findings.iter().map(Explanation::text).collect::<Vec<_>>().join("\n")
    }

    /// As a Markdown page.
    pub fn markdown(&self) -> String {
        let mut page = INTRODUCTION.to_owned() + "| Basis | Findings | Meaning |\n|---|--:|---|\n";
        for &basis in Basis::ALL {
            page += &format!("| `{basis}` | {} | {} |\n", self.count(basis), basis.meaning());
        }
        page += ON_EXAMPLES;
        page.extend(self.findings.iter().map(|finding| format!("\n{}", finding.markdown())));
        page
    }
}

impl Catalogue {
    /// The findings that stand are put in the order of their bases.
    pub fn new(mut standing: Explanations, withdrawn: Vec<&'static Withdrawn>) -> Self {
        standing.findings.sort_by_cached_key(Explanation::basis);
        Self { standing, withdrawn }
    }

    /// For the terminal.
    pub fn text(&self) -> String {
        let withdrawn = self
            .withdrawn
            .iter()
            .map(|finding| format!("{STRONG}{}{STRONG:#} (withdrawn)\n{}", finding.id, wrapped(finding.reason, 2, 0)));
        let standing = self.standing.findings.iter().map(Explanation::text);
        standing.chain(withdrawn).collect::<Vec<_>>().join("\n")
    }

    /// As a Markdown page.
    pub fn markdown(&self) -> String {
        let mut page = self.standing.markdown();
        if !self.withdrawn.is_empty() {
            page += &format!("\n## Withdrawn\n\n{}\n\n", self.note_on_withdrawn());
        }
        page.extend(self.withdrawn.iter().map(|finding| format!("- `{}`: {}\n", finding.id, markdown(finding.reason))));
        page
    }

    pub(crate) fn note_on_withdrawn(&self) -> String {
        let count = counted(self.withdrawn.len() as u64, "finding");
        format!("Stored reports may name {count} that the sources do not bear out. The errata are still accepted.")
    }
}
