//! Where an RSL text and the transliteration of the same specification differ.
//!
//! Each function of the transliteration is called on its own generator's cases, and so is the one of that name in the text.
//! Two answers do not count as a difference if they depend on what `hd` picks from a set, since either side may pick anything.

use railcheck_generators::calls;
use railcheck_generators::vectors::{boundaries, expected};
use railcheck_harness::shrink::shrink_case;
use railcheck_harness::{Search, Workers};
use railcheck_model::Reading;
use railcheck_model::calls::{Call, Function, functions};
use railcheck_rsl::{Answer, Caller};
use railcheck_text::layout::{BAD, GOOD, KNOWN, counted, grouped, printable, wrapped};
use serde::Serialize;

#[derive(Serialize)]
struct Difference {
    id: String,
    /// `differs`, `removed` from the text, or `added` to it.
    change: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    place: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    notation: Option<String>,
}

/// The result of a comparison. As JSON it is what `rsl --against` prints.
#[derive(Default, Serialize)]
pub struct Drift {
    format: u32,
    /// Functions of which some call was compared.
    compared: u64,
    calls: u64,
    /// Calls that were not compared.
    undecided_cases: u64,
    not_compared: Vec<&'static str>,
    differences: Vec<Difference>,
}

enum Comparison {
    Same,
    Undecided,
    /// What each side gives.
    Different(String),
}

fn of_text(call: &Call) -> railcheck_rsl::Call {
    railcheck_rsl::Call::new(call.function.name, call.arguments.iter().map(|argument| argument.to_json()))
}

fn compare(caller: &Caller, call: &Call, reading: Reading) -> Comparison {
    let own = of_text(call);
    let Some(built_in) = expected(call, reading) else { return Comparison::Undecided };
    // Trying the other choices takes long, and is needed only if the first gives another answer.
    let of_text = match (caller.one_answer(&own), &built_in) {
        (Ok(Answer::Unknown(_)), _) => return Comparison::Undecided,
        (Ok(Answer::Undefined(_)), Err(_)) => return Comparison::Same,
        (Ok(Answer::Value(value)), Ok(other)) if caller.are_same(&own, &value, other) => return Comparison::Same,
        _ if matches!(caller.expected(&own), Ok(Answer::Unknown(_))) => return Comparison::Undecided,
        (Ok(Answer::Value(value)), _) => value.to_string(),
        (Ok(Answer::Undefined(why)), _) => format!("undefined: {why}"),
        (Err(bad), _) => format!("no such call: {}", bad.cause),
    };
    let built_in = built_in.map_or_else(|why| format!("undefined: {why}"), |value| value.to_string());
    Comparison::Different(format!("the text:            {of_text}\nthe transliteration: {built_in}"))
}

fn of_function(caller: &Caller, function: &'static Function, reading: Reading, search: &Search) -> Drift {
    let mut drift = Drift::default();
    let id = function.name.to_owned();
    let own =
        caller.functions().iter().find(|own| own.name() == function.name && own.arity() == function.parameters.len());
    let Some(own) = own else {
        drift.differences.push(Difference { id, change: "removed", place: None, reason: None, notation: None });
        return drift;
    };
    let random = calls(function).samples(search.seed, function.name).take(search.cases as usize);
    for call in
        boundaries(function, reading, search.seed).into_iter().chain(random).take_while(|_| !search.is_interrupted())
    {
        match compare(caller, &call, reading) {
            Comparison::Same => drift.calls += 1,
            Comparison::Undecided => drift.undecided_cases += 1,
            Comparison::Different(mut reason) => {
                let smallest =
                    shrink_case(&call, |call| matches!(compare(caller, call, reading), Comparison::Different(_)));
                if let Comparison::Different(of_smallest) = compare(caller, &smallest, reading) {
                    reason = of_smallest;
                }
                let place = Some(caller.place(own).to_string());
                let notation = Some(caller.notation(&of_text(&smallest)));
                drift.differences.push(Difference { id, change: "differs", place, reason: Some(reason), notation });
                drift.calls += 1;
                break;
            }
        }
    }
    drift.compared = u64::from(drift.calls > 0);
    drift.not_compared.extend((drift.calls == 0).then_some(function.name));
    drift
}

impl Drift {
    /// Compares the text with the functions of a built-in specification, such as `tram`, as far as it has their schemes.
    pub fn of(caller: &Caller, specification: &str, reading: Reading, search: &Search, workers: &dyn Workers) -> Self {
        let scheme = |name: &'_ str| name.split('.').next().map(str::to_owned);
        let has_scheme =
            |function: &&Function| caller.functions().iter().any(|own| scheme(own.name()) == scheme(function.name));
        let built_in: Vec<&'static Function> =
            functions().iter().filter(|function| function.specification == specification).filter(has_scheme).collect();
        let mut drift = Self { format: railcheck_text::FORMAT, ..Self::default() };
        for part in workers.map(&built_in, |function| of_function(caller, function, reading, search)) {
            drift.compared += part.compared;
            drift.calls += part.calls;
            drift.undecided_cases += part.undecided_cases;
            drift.not_compared.extend(part.not_compared);
            drift.differences.extend(part.differences);
        }
        for own in caller.functions().iter().filter(|own| own.arity() > 0) {
            let is_of_its_schemes = built_in.iter().any(|function| scheme(function.name) == scheme(own.name()));
            if is_of_its_schemes
                && !built_in
                    .iter()
                    .any(|function| function.name == own.name() && function.parameters.len() == own.arity())
            {
                let place = Some(caller.place(own).to_string());
                drift.differences.push(Difference {
                    id: own.name().to_owned(),
                    change: "added",
                    place,
                    reason: None,
                    notation: None,
                });
            }
        }
        drift
    }

    /// Whether something was compared, and nothing differs. If it `is_strict`, every function must have been compared.
    pub fn is_none(&self, is_strict: bool) -> bool {
        self.compared > 0 && self.differences.is_empty() && (!is_strict || self.not_compared.is_empty())
    }

    /// For the terminal.
    pub fn text(&self) -> String {
        let mut out = String::new();
        for Difference { id, change, place, reason, notation } in &self.differences {
            let place = place.as_ref().map_or_else(String::new, |place| format!(" ({place})"));
            out += &format!("{BAD}{change:8}{BAD:#}{}\n", printable(&format!("{id}{place}")));
            out.extend([notation, reason].into_iter().flatten().map(|lines| wrapped(lines, 4, 4)));
        }
        out.extend(
            self.not_compared.iter().map(|name| format!("{KNOWN}No call of {name} could be compared.{KNOWN:#}\n")),
        );
        let (style, found) = match self.differences.len() as u64 {
            0 if self.compared == 0 => (BAD, "Nothing was compared".to_owned()),
            0 => (GOOD, "No drift".to_owned()),
            count => (BAD, counted(count, "difference")),
        };
        out + &format!(
            "{style}{found}{style:#} in {} of {}. Left out: {} whose answer is open or unknown.\n",
            counted(self.calls, "call"),
            counted(self.compared, "function"),
            grouped(self.undecided_cases)
        )
    }
}
