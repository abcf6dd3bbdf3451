//! What an implementation is held against: a built-in specification, or an RSL file.

use railcheck_formats::rsl::line_of;
use railcheck_formats::vectors::{CallWriter, are_same};
use railcheck_generators::vectors::expected;
use railcheck_harness::Case;
use railcheck_model::Reading;
use railcheck_model::calls::Call;
use railcheck_rsl::{Answer, Caller};
use serde_json::Value;

pub trait Oracle {
    type Call: Case + Clone;

    fn function<'c>(&self, call: &'c Self::Call) -> &'c str;

    /// The `let` that the call needs after what `writer` has written, if any, and the call itself.
    fn lines(&self, writer: &mut CallWriter, call: &Self::Call) -> (Option<Value>, Value);

    fn notation(&self, call: &Self::Call) -> String;

    /// `None` if it is no proper call, and else its result if it has one.
    fn expected(&self, call: &Self::Call) -> Option<Option<Value>>;

    fn are_same(&self, call: &Self::Call, a: &Value, b: &Value) -> bool;
}

pub struct BuiltIn {
    pub reading: Reading,
    /// The errata that each call names.
    pub fix: Reading,
}

impl Oracle for BuiltIn {
    type Call = Call;

    fn function<'c>(&self, call: &'c Call) -> &'c str {
        call.function.name
    }

    fn lines(&self, writer: &mut CallWriter, call: &Call) -> (Option<Value>, Value) {
        let (constants, mut question) = writer.lines(call);
        if self.fix != Reading::PUBLISHED {
            question["fix"] = self.fix.errata().map(|erratum| erratum.name()).collect();
        }
        (constants, question)
    }

    fn notation(&self, call: &Call) -> String {
        call.to_string()
    }

    fn expected(&self, call: &Call) -> Option<Option<Value>> {
        expected(call, self.fix.errata().fold(self.reading, Reading::with)).map(Result::ok)
    }

    fn are_same(&self, call: &Call, a: &Value, b: &Value) -> bool {
        are_same(call, a, b)
    }
}

impl Oracle for Caller {
    type Call = railcheck_rsl::Call;

    fn function<'c>(&self, call: &'c Self::Call) -> &'c str {
        call.name()
    }

    fn lines(&self, _: &mut CallWriter, call: &Self::Call) -> (Option<Value>, Value) {
        (None, line_of(call))
    }

    fn notation(&self, call: &Self::Call) -> String {
        Self::notation(self, call)
    }

    fn expected(&self, call: &Self::Call) -> Option<Option<Value>> {
        match Self::expected(self, call).ok()? {
            Answer::Value(value) => Some(Some(value)),
            Answer::Undefined(_) => Some(None),
            Answer::Unknown(_) => None,
        }
    }

    fn are_same(&self, call: &Self::Call, a: &Value, b: &Value) -> bool {
        Self::are_same(self, call, a, b)
    }
}
