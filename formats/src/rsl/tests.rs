//! The results of `test_case`s.

use railcheck_rsl::TestResult;
use railcheck_text::layout::{BAD, KNOWN, printable, wrapped};
use serde::{Deserialize, Serialize};

/// A test as a report has it.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Test {
    label: String,
    file: String,
    line: usize,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    value: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) undefined: Option<String>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) outcomes: Vec<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    doubt: Option<String>,
}

impl From<TestResult> for Test {
    fn from(result: TestResult) -> Self {
        let TestResult { label, place, value, undefined, outcomes, doubt, .. } = result;
        Self { label, file: place.file, line: place.line, value, undefined, outcomes, doubt: doubt.map(str::to_owned) }
    }
}

impl Test {
    pub(crate) fn is_false(&self) -> bool {
        self.value.as_deref() == Some("false")
    }

    /// Its label, and where it stands.
    pub(crate) fn name(&self) -> String {
        format!("[{}] at {}:{}", self.label, self.file, self.line)
    }
}

/// A line for each test, and under it what there is to add.
pub fn listing(tests: &[Test]) -> String {
    let mut out = String::new();
    for test in tests {
        let label = printable(&test.label);
        match (&test.value, &test.undefined) {
            _ if !test.outcomes.is_empty() => {
                out += &format!(
                    "[{label}] {KNOWN}depends on an open choice{KNOWN:#}, such as `hd` of a set. Two outcomes:\n"
                );
                out += &wrapped(&test.outcomes[..2].join("\n"), 4, 4);
            }
            (Some(value), _) => out += &format!("[{label}] {}\n", printable(value)),
            (None, why) => {
                out +=
                    &format!("[{label}] {BAD}undefined{BAD:#}\n{}", wrapped(why.as_deref().unwrap_or_default(), 4, 4))
            }
        }
        out.extend(test.doubt.as_ref().map(|doubt| wrapped(&format!("note: {doubt}"), 4, 4)));
    }
    out
}
