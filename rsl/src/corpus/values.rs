//! What expressions evaluate to.

use super::{file, module};
use crate::eval::{Allowance, Interpreter};

#[test]
fn each_test_has_the_value_beside_it() {
    let text = file("VALUES.rsl");
    let lines: Vec<&str> = text.lines().collect();
    let specification = module("VALUES.rsl");
    let program = &specification.program;
    let mut interpreter = Interpreter::new(program, 0, Allowance::AMPLE);
    let mut wrong = Vec::new();
    let mut ledger = Vec::new();
    for (test, result) in program.tests.iter().zip(specification.run_tests()) {
        let (expression, expected) = lines[result.place.line - 1].trim().rsplit_once(" -- ").unwrap();
        let is_right = match expected.strip_prefix("! ") {
            Some(words) => result.undefined.as_ref().is_some_and(|why| why.contains(words)),
            None => result.value.as_deref() == Some(expected),
        };
        wrong.extend((!is_right).then(|| format!("{expression} gives {:?} {:?}", result.value, result.undefined)));

        _ = crate::with_stack(|| crate::test_cases::evaluate(&mut interpreter, test));
        ledger.push(format!("{:8} {expression:.80}", interpreter.steps));
        let remarks = result.undefined.into_iter().chain(result.doubt.map(str::to_owned)).chain(result.outcomes);
        ledger.extend(remarks.map(|remark| format!("         > {}", remark.replace('\n', "; "))));
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
    insta::assert_snapshot!("values", ledger.join("\n"));
}
