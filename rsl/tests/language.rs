//! What expressions evaluate to, and what texts are refused.

use railcheck_rsl::{Specification, TestResult};

fn results(declarations: &str, tests: &str) -> Vec<TestResult> {
    let text = format!("scheme S = class {declarations} test_case {tests} end");
    Specification::of_texts(&[("S.rsl", &text)]).unwrap_or_else(|errors| panic!("{}", errors[0])).run_tests()
}

/// Each expression has that value, or has none for a reason with those words in it.
#[track_caller]
fn gives(declarations: &str, cases: &[(&str, &str)]) {
    for (expression, expected) in cases {
        let result = results(declarations, expression).remove(0);
        match (&result.value, &result.undefined) {
            (Some(value), _) => assert_eq!(value, expected, "{expression}"),
            (_, why) => {
                assert!(expected.contains(' ') && why.as_ref().unwrap().contains(expected), "{expression}: {why:?}")
            }
        }
    }
}

fn errors(texts: &[(&str, &str)]) -> Vec<(usize, String)> {
    Specification::of_texts(texts)
        .err()
        .unwrap_or_default()
        .into_iter()
        .map(|error| (error.place.line, error.message))
        .collect()
}

#[test]
fn numbers_are_exact() {
    gives(
        "",
        &[
            ("2 ** 100", "1267650600228229401496703205376"),
            ("9223372036854775807 + 1 - 1", "9223372036854775807"),
            (r"(-7 / 2, -7 \ 2, 7 \ -2)", "(-3, -1, 1)"),
            ("0.1 + 0.2 = 0.3", "true"),
            ("(int -2.7, real 3 / 4.0, 6.25 ** 0.5, abs -2)", "(-2, 0.75, 2.5, 2)"),
            ("1 + 2 * 3 ** 2", "19"),
            ("123456789012345678.0 + 1.0 / 3.0", "123456789012345678.333333333333333"),
            ("{x | x : Int :- 3 * x + 1 = 22}", "{7}"),
            ("1 / 0", "division by zero"),
            ("2 ** -1", "a negative power"),
            ("2 ** 2000000", "the limit of"),
        ],
    );
    assert!(results("", "2.0 ** 0.5")[0].doubt.is_some());
}

#[test]
fn collections_have_their_operators() {
    gives(
        "",
        &[
            (r"({1, 2} union {2, 3}) \ {1} inter {1, 3}", "{2, 3}"),
            ("({1} << {1}, {1} <<= {1}, {1, 2} >> {2}, 2 ~isin <.1.>)", "(false, true, true, true)"),
            ("(inds <.7, 8.>, elems <.7, 7.>, tl <.1 .. 3.> ^ <.9.>, {3 .. 2})", "({1, 2}, {7}, <.2, 3, 9.>, {})"),
            ("[1 +> 2, 3 +> 4] !! [1 +> 5]", "[1 +> 5, 3 +> 4]"),
            (r"([1 +> 2, 3 +> 4] / {1}, [1 +> 2] \ {1}, [2 +> 'b'] # [1 +> 2, 5 +> 6])", "([1 +> 2], [], [1 +> 'b'])"),
            (r#"(tl "a", "a\n\"" ^ "b", len "ab")"#, r#"("", "a\n\"b", 2)"#),
            (r"<.x * x | x in <.1 .. 4.> :- x \ 2 = 0.>", "<.4, 16.>"),
            ("[1 +> 2] union [1 +> 3]", "two values for 1"),
            ("<.1.>(2)", "no index 2"),
            ("hd {}", "hd of {}"),
        ],
    );
}

#[test]
fn a_quantifier_is_decided_where_its_body_bounds_it() {
    let is_in = "value is_in : Int >< Int-set -> Bool  is_in(x, s) is x isin s";
    gives(
        is_in,
        &[
            (r"{x | x : Int :- x > 2 /\ ~(x >= 5)}", "{3, 4}"),
            (r"{x | x : Nat :- x isin {-1, 1} \/ x = 7}", "{1, 7}"),
            (r"{y | y : Int :- exists x : Int :- x isin {1, 2} /\ y = 10 * x}", "{10, 20}"),
            ("{x | x : Int :- is_in(x, {4, 5})}", "{4, 5}"),
            ("{a | a, b : Int :- (a, b, a) isin {(1, 2, 1), (3, 4, 5)}}", "{1}"),
            ("card {s | s : Int-set :- s <<= {1, 2, 3}}", "8"),
            ("(exists! b : Bool :- b, exists! x : Int :- x isin <.1, 1.>)", "(true, true)"),
            ("all x : Int :- x < 3", "false"),
            ("exists x : Int :- x isin {0, 1} /\\ 1 / x = 1", "true"),
            ("all x : Nat :- x * x >= x", "nothing bounds x"),
            ("{x | x : Nat :- x > 5}", "nothing bounds x"),
        ],
    );
}

#[test]
fn variants_records_and_unions_are_built_and_taken_apart() {
    let types = "type Car :: seats : Nat <-> with_seats, Van :: load : Nat, Vehicle = Car | Van,
                      Tree == leaf | node(left : Tree, key : Int, right : Tree), Even = {| n : Int :- n \\ 2 = 0 |}
                 value size : Vehicle -> Nat  size(v) is case v of mk_Car(n) -> n, mk_Van(_) -> 0 end,
                       half : Even -> Int  half(n) is n / 2";
    gives(
        types,
        &[
            ("with_seats(4, mk_Car(2))", "mk_Car(4)"),
            ("(size(mk_Car(5)), card {mk_Car(1), mk_Van(1)})", "(5, 2)"),
            ("case node(leaf, 1, leaf) of leaf -> 0, node(=leaf, k, _) -> k end", "1"),
            ("let <.a, b.> ^ rest = <.1, 2, 3.> in (b, a, rest) end", "(2, 1, <.3.>)"),
            ("key(leaf)", "no such field"),
            ("mk_Car(0 - 1)", "not of the type Nat"),
            ("half(3)", "not of the type Even"),
            ("case 3 of 1 -> true end", "no pattern matches 3"),
        ],
    );
}

#[test]
fn functions_are_overloaded_curried_and_passed() {
    let values = "type V :: x : Int
        value + : V >< V -> V  a + b is mk_V(x(a) + x(b)),
              none : Int-set = {}, none : Text = \"\",
              add : Int -> Int -> Int  add(a)(b) is a + b,
              root : Nat -~-> Nat  root(n) as r post r <= n /\\ r * r = n pre n > 0,
              grow : Int -> Int  grow(n) is n * n as r post r > n";
    gives(
        values,
        &[
            ("mk_V(1) + mk_V(2)", "mk_V(3)"),
            ("(card none, len none)", "(0, 0)"),
            (r"(add(1) # (-\ n : Int :- n * 10))(4)", "41"),
            (r"let k = 5, f = -\ (a : Int, b : Int) :- a - b + k in f(3, 1) end", "7"),
            ("let x = 2 in x(mk_V(x)) end", "2"),
            ("root(49)", "7"),
            ("root(0)", "precondition is false for root(0)"),
            ("root(2)", "no value meets"),
            ("grow(1)", "postcondition is false"),
            ("add(1) = add(1)", "cannot be compared"),
        ],
    );
}

#[test]
fn variables_last_from_test_to_test_and_locals_do_not() {
    let class = "variable count : Nat := 0
        value tick : Unit -> write count Nat  tick() is count := count + 1 ; count,
              jump : Nat -> write count Unit  jump(n) post count = count` + n,
              sum : Nat -> Nat  sum(n) is
                local variable total : Nat := n
                      value step : Nat -> write total Unit  step(k) is total := total + k * n
                in if n > 0 then step(sum(n - 1)) end ; total end";
    let tests = "tick(), tick() + tick(), jump(10) ; count, tick() as c post c = count` + 1, count := 0 - 1, initialise ; count,
                 sum(3), for i in <.1 .. 3.> :- i ~= 2 do count := count + i end ; do count := count * 2 until count > 9 end ; count";
    let values: Vec<_> = results(class, tests).into_iter().map(|result| result.value.unwrap_or_default()).collect();
    assert_eq!(values, ["1", "5", "13", "true", "", "0", "15", "16"]);
}

#[test]
fn what_does_not_end_is_reported_with_its_calls() {
    let values = "variable n : Int := 0 value spin : Int -> Int  spin(x) is spin(1 - x), climb : Int -> Int  climb(x) is climb(x + 1),
                  down : Nat -> Nat  down(x) is if x = 0 then 0 else 1 + down(x - 1) end";
    gives(
        values,
        &[
            ("spin(0)", "never ends, at S.rsl:1:"),
            ("climb(0)", "limit of 100,000 calls inside each other"),
            ("down(90000)", "90000"),
            ("while true do n := 1 - n end", "this loop comes back"),
        ],
    );
    assert!(results(values, "climb(0)")[0].undefined.as_ref().unwrap().contains("in climb(100000), called at"));
}

#[test]
fn an_open_choice_shows_only_if_it_matters() {
    let found = results("", "hd {1, 2}, hd {1, 2} > 0, let x : Nat :- x < 2 in x end, hd {1, 2} = hd {2, 1}");
    let outcomes: Vec<_> = found.iter().map(|result| result.outcomes.join(" ")).collect();
    assert_eq!(outcomes, ["1 2", "", "0 1", ""]);
}

#[test]
fn modules_are_instantiated_renamed_and_hidden() {
    let context = [
        ("E.rsl", "scheme E = class type Elem value zero : Elem end"),
        (
            "BOX.rsl",
            "scheme BOX(X : E) = hide secret in class type Box :: inside : X.Elem value secret : Box = mk_Box(X.zero), fresh : Box = secret test_case 0 end",
        ),
        ("N.rsl", "object N : class type Number = Int value zero : Int = 7 end"),
    ];
    let with = |body: &str| {
        let text = format!(
            "scheme S = with A in class object A : use new for fresh in BOX(N{{Number for Elem}}), B : BOX(N{{Number for Elem}}) test_case {body} end"
        );
        Specification::of_texts(&[&context[..], &[("S.rsl", &text)]].concat())
            .map(|own| own.run_tests())
            .map_err(|errors| errors[0].message.clone())
    };
    let tests = with("(inside(new), B.fresh)").unwrap();
    assert_eq!((tests.len(), tests[0].value.as_deref()), (1, Some("(7, B.mk_Box(7))")));
    assert!(with("B.secret").unwrap_err().contains("no value secret"));
    assert!(with("new = B.fresh").unwrap_err().contains("A.Box and B.Box"));
    let unfit = errors(&[&context[..], &[("S.rsl", "scheme S = BOX(N)")]].concat());
    assert_eq!(unfit, [(1, "N cannot stand for X, as it has no type Elem".to_owned())]);
}

#[test]
fn several_errors_are_reported_each_at_its_line() {
    let syntax = "scheme S = class\n value\n  a : Int = 1 +,\n  b : Int = 2,\n  c : Int = (3,\n  d : Int\n axiom\n  [x] 1 < 2 < 3\nend";
    assert_eq!(errors(&[("S.rsl", syntax)]).iter().map(|(line, _)| *line).collect::<Vec<_>>(), [3, 7, 8]);
    let types = "scheme S = class\n value\n  alpha : Int = true,\n  b : Int = alpah,\n  c : Int-set = {1, 'x'}\nend";
    let found = errors(&[("S.rsl", types)]);
    assert_eq!(found.iter().map(|(line, _)| *line).collect::<Vec<_>>(), [3, 4, 5]);
    assert_eq!(found[1].1, "there is no value alpah; did you mean alpha?");
}

#[test]
fn each_kind_of_error_says_what_is_wrong() {
    let deep = format!("value a : Int = {}1{}", "(".repeat(600), ")".repeat(600));
    for (declarations, message) in [
        ("channel c : Int", "a channel belongs to concurrency"),
        ("value f : Unit -> Unit f() is skip || skip", "parallel composition"),
        ("transition_system [t] local x : Int in skip end", "RSL*"),
        ("object O[i : Int] : class end", "array of objects"),
        ("axiom ∀ x : Int :- true", "is written all"),
        ("value t : Text = \"open", "not closed"),
        ("/* never closed", "no end"),
        (&deep, "limit of 500"),
        ("type A = B-set, B = A-list", "abbreviation of itself"),
        ("value a : Int, a : Nat", "a is defined twice"),
        ("value f : Int -> Int g(x) is x", "this defines g"),
        ("value f : Int -> Int f(x, y) is x", "2 parts"),
        ("value e : Int-set, e : Text test_case e", "several ways"),
        ("variable v : Int value f : Unit -> read v Unit f() is v := 1", "`write v`"),
        ("value f : Int >< Int -> Int f(x, x) is x", "x is bound twice"),
        ("value + : Int >< Int -> Int a + b is a", "a meaning of its own"),
        ("variable v : Int type T = {| x : Int :- x > v |}", "must not use a variable"),
        ("variable v : Int axiom (v := 1 ; true)", "may only read"),
        ("test_case 1 + 1.0", "cannot be applied to Nat and Real"),
        ("test_case if true then 1 end", "needs an `else`"),
    ] {
        let found = errors(&[("S.rsl", &format!("scheme S = class {declarations} end"))]);
        assert!(found.first().is_some_and(|(_, said)| said.contains(message)), "{declarations:.80}: {found:?}");
    }
}
