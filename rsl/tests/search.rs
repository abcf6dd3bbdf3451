//! What the search finds, and what it must not.

use railcheck_harness::Verdict::{self, Passed, Refuted, Undefined, Unknown, Vacuous};
use railcheck_harness::{Outcome, Search};
use railcheck_rsl::Specification;

fn outcomes(texts: &[(&str, &str)]) -> Vec<(String, Outcome)> {
    let specification = Specification::of_texts(texts).unwrap_or_else(|errors| panic!("{}", errors[0]));
    let mut search = Search::default();
    search.cases = 300;
    let searcher = specification.searcher(&search);
    searcher.obligations().map(|obligation| (obligation.id().to_owned(), obligation.check().outcome)).collect()
}

/// These obligations have these verdicts, and all others pass. Each counterexample fails again as a test of the class.
#[track_caller]
fn searched(declarations: &str, expected: &[(&str, Verdict)]) -> Vec<String> {
    let all = outcomes(&[("S.rsl", &format!("scheme S = class {declarations} end"))]);
    let others: Vec<_> = all
        .iter()
        .filter(|(_, outcome)| outcome.verdict != Passed)
        .map(|(id, outcome)| (&id["S/".len()..], outcome.verdict))
        .collect();
    assert_eq!(others, expected, "{all:#?}");
    let examples: Vec<String> = all.into_iter().filter_map(|(_, outcome)| Some(outcome.example?.text)).collect();
    for example in &examples {
        let pasted = format!("scheme S = class {declarations} {example} end");
        let specification =
            Specification::of_texts(&[("S.rsl", &pasted)]).unwrap_or_else(|errors| panic!("{}", errors[0]));
        let result = specification.run_tests().pop().unwrap();
        assert!(result.value.is_none_or(|value| value == "false") || !result.outcomes.is_empty(), "{example}");
    }
    examples
}

#[test]
fn each_kind_of_condition_is_refuted_only_without_its_guard() {
    let types = "type Small = {| n : Nat :- n < 9 |}, T == none | some(it : Int)
                 value small : Small -> Int  small(n) is n, positive : Int -~-> Int  positive(n) is n pre n > 0,";
    for (kind, of, body, guard) in [
        ("arguments", "Nat -~-> Int", "small(x)", "x < 9"),
        ("precondition", "Int -~-> Int", "positive(x)", "x > 3"),
        ("result", "Int -~-> Small", "x + 1", r"x >= 0 /\ x < 8"),
        ("application", "(Text -m-> Int) -~-> Int", "x(\"k\")", "\"k\" isin dom x"),
        ("application", "Int-list -~-> Int", "x(3)", "len x > 2"),
        ("not-empty", "Int-set -~-> Int", "hd x", "x ~= {}"),
        ("division", "Int -~-> Int", "1 / (x - 4711)", "x < 4711"),
        ("power", "Int -~-> Int", "2 ** x", "x isin {0 .. 9}"),
        ("cases", "T -~-> Int", "case x of some(n) -> n end", "x ~= none"),
        ("pattern", "T -~-> Int", "let some(n) = x in n end", "x ~= none"),
        ("destructor", "T -~-> Int", "it(x)", "x ~= none"),
        ("disjoint", "Int -~-> (Int -m-> Int)", "[x +> 1] union [2 +> 2]", "x ~= 2"),
        ("choice", "Nat -~-> Nat", "let n : Nat :- n < x in n end", "x > 0"),
    ] {
        let function = format!("{types} f : {of}  f(x) is {body}");
        searched(&function, &[(&format!("f/{kind}"), Refuted)]);
        searched(&format!("{function} pre {guard}"), &[]);
    }
}

#[test]
fn a_total_function_answers_for_those_that_it_calls() {
    let functions = "value first : Int-list -~-> Int  first(l) is hd l,
                           twice : Int-list -> Int  twice(l) is 2 * first(l),
                           spin : Nat -> Nat  spin(n) is if n = 3 then spin(n) else n end";
    searched(functions, &[("first/not-empty", Refuted), ("twice/total", Undefined), ("spin/total", Undefined)]);
}

#[test]
fn counterexamples_are_small_and_can_be_pasted() {
    let class = "type Id, Tree == leaf | node(Tree, Nat, Tree)
        value height : Tree -> Nat  height(t) is case t of leaf -> 0, node(l, _, _) -> 1 + height(l) end
        axiom [few] all s : Id-set :- card s < 2,
              [flat] all t : Tree :- height(t) < 2,
              [far] all n : Nat :- 7 * n + 3 ~= 70010 + 3 * 2,
              [far_too] all n : Nat :- 7 * n + 3 ~= 70010,
              [even] all f : Bool -> Nat :- f(true) = f(false)";
    let examples = searched(class, &[("few", Refuted), ("flat", Refuted), ("far_too", Refuted), ("even", Refuted)]);
    assert_eq!(
        examples[0],
        "test_case [few] let Id_1 : Id, Id_2 : Id :- Id_2 ~isin {Id_1}, s = {Id_1, Id_2} in card s < 2 end"
    );
    assert!(
        examples[1].contains("t = node(node(leaf, 0, leaf), 0, leaf) in") && examples[2].contains("n = 10001"),
        "{examples:?}"
    );
}

#[test]
fn what_cannot_be_decided_is_no_alarm() {
    let class = "type Id
        value limit : Nat, pick : Int-set -~-> Int  pick(s) as x post x isin s pre s ~= {}
        axiom [undefined] limit > 3,
              [unbounded] all n : Nat :- exists m : Nat :- m * m > 1000 ** 5 * (n + 1),
              [endless_sort] exists a, b, c, d, e, f : Id :- card {a, b, c, d, e, f} = 6,
              [refines] pick({1, 2, 3}) = 2,
              [irrational] 2.0 ** 0.5 * 2.0 ** 0.5 = 2.0,
              [never] all n : Nat :- n + 1 = 0 => false";
    let unknown = ["undefined", "unbounded", "endless_sort", "refines", "irrational"].map(|id| (id, Unknown));
    searched(class, &[&unknown[..], &[("never", Vacuous)]].concat());
}

#[test]
fn a_postcondition_may_be_impossible() {
    searched("value below : Nat -> Nat  below(n) as m post m < n", &[("below/satisfiable", Refuted)]);
    searched("value above : Nat -> Nat  above(n) as m post m > n", &[]);
}

#[test]
fn a_claim_is_about_every_state_and_either_choice() {
    let class = "variable stack : Int-list := <..>
        value push : Int -> write stack Unit  push(x) is stack := <.x.> ^ stack,
              pop : Unit -~-> write stack Unit  pop() is stack := tl stack pre stack ~= <..>
        axiom [undo] all x : Int :- push(x) ; pop() is skip,
              [redo] pop() ; push(0) is skip pre stack ~= <..>,
              [least] all s : Int-set :- s ~= {} => (all x : Int :- x isin s => hd s <= x)";
    let examples = searched(class, &[("redo", Refuted), ("least", Refuted)]);
    assert!(examples[0].contains("stack := <.1.> ;"), "{examples:?}");
}

#[test]
fn a_test_leads_the_search_past_a_rare_precondition() {
    let class = r#"type Stop :: name : Text  room : Nat
        value is_legal : Stop-list -> Bool
              is_legal(l) is len l = 4 /\ name(l(1)) ^ name(l(4)) = "NorthSouth" /\ name(l(2)) ^ name(l(3)) = "EastWest",
              share : Stop-list -~-> Nat  share(l) is 100 / room(l(2)) pre is_legal(l)"#;
    let test =
        r#"test_case share(<.mk_Stop("Nor", 1), mk_Stop("E", 2), mk_Stop("astWest", 3), mk_Stop("thSouth", 4).>)"#;
    let all = outcomes(&[("S.rsl", &format!("scheme S = class {class} {test} end"))]);
    assert_eq!(all.iter().find(|(id, _)| id == "S/share/division").unwrap().1.verdict, Refuted);
}

#[test]
fn an_implementation_is_held_to_the_axioms_and_definitions() {
    let old = "scheme OLD = class type Count value zero : Count, next : Count -> Count, size : Count -> Nat,
                 twice : Nat -> Nat  twice(n) is 2 * n, limit : Nat :- limit > 5
               axiom [grows] all c : Count :- size(next(c)) > size(c) end";
    let verdicts = |values: &str| {
        let new = format!(
            "scheme NEW = class type Count = Nat value zero : Count = 0, size : Count -> Nat  size(c) is c, {values} end"
        );
        let all =
            outcomes(&[("OLD.rsl", old), ("NEW.rsl", &new), ("R.rsl", "devt_relation R(NEW for OLD) : |- NEW {= OLD")]);
        all.into_iter()
            .filter(|(_, outcome)| outcome.verdict != Passed)
            .map(|(id, outcome)| format!("{id} {}", outcome.verdict))
            .collect::<Vec<_>>()
    };
    assert!(
        verdicts("next : Count -> Count  next(c) is c + 1, twice : Nat -> Nat  twice(n) is n + n, limit : Nat = 6")
            .is_empty()
    );
    let wrong = verdicts(
        r"next : Count -> Count  next(c) is (c + 1) \ 9, twice : Nat -> Nat  twice(n) is n * n, limit : Nat = 5",
    );
    assert_eq!(wrong, ["R/twice refuted", "R/limit refuted", "R/grows refuted"]);
    assert_eq!(verdicts("next : Count -> Bool"), ["R/static refuted"]);
}

#[test]
fn what_is_hidden_need_not_be_implemented() {
    let old = "scheme OLD = hide step, count in class variable count : Nat
               value step : Int -> Int  step(x) is x + 1, f : Int -> Int  f(x) is step(step(x)),
                     tick : Unit -> write count Unit  tick() is count := count + 1 end";
    for (body, of_f) in [("x + 2", Passed), ("x + 1", Refuted)] {
        let new =
            format!("scheme NEW = class value f : Int -> Int  f(x) is {body}, tick : Unit -> Unit  tick() is skip end");
        let all =
            outcomes(&[("OLD.rsl", old), ("NEW.rsl", &new), ("R.rsl", "devt_relation R(NEW for OLD) : |- NEW {= OLD")]);
        let verdicts: Vec<_> = all.iter().map(|(id, outcome)| (&**id, outcome.verdict)).collect();
        assert_eq!(verdicts, [("R/static", Passed), ("R/f", of_f), ("R/tick", Unknown)]);
    }
}

#[test]
fn an_empty_collection_alone_earns_no_pass() {
    let class = r#"type Account = {| t : Text :- len t = 6 /\ elems t <<= elems "0123456789" |}, Never = {| n : Nat :- n * n = 2 |}
        axiom [none] all s : Account-set :- s = {}, [hard] all s : Never-set :- s = {},
              [third] all x : Real :- x * 3.0 ~= 1.0, [even] all n : Nat :- exists m : Nat :- 2 * m = n"#;
    searched(class, &[("none", Refuted), ("hard", Vacuous), ("third", Refuted), ("even", Refuted)]);
}
