//! The theorems of DIST_MAP. Functions are finite tables, so each inner "for all maps" is decided exactly.

use railcheck_generators::rescheduling::{Commuting, TablePair, Tables, commuting, table_pairs, tables};
use railcheck_harness::{Case, Generator, Heading, Obligation};
use railcheck_model::notation::{Name, Partial, Set, for_all, implies};
use railcheck_model::rescheduling::Constants;
use railcheck_model::rescheduling::dist_map::{DistMap, dunion};
use railcheck_model::rescheduling::tables::{SmallMap, fun, instance, pre_fun};

use super::stated;
use crate::comparison::judged;
use crate::source::Source::ReschedulingPaper;

type Instance = DistMap<Name, Name, Name>;
type Claim<T> = fn(&Instance, &T) -> Partial<bool>;

/// A theorem with its hypotheses apart, so that a test can leave each one out.
struct Theorem<T> {
    heading: Heading,
    cases: Generator<T>,
    sorts: fn(&T) -> &Constants,
    hypotheses: Vec<Claim<T>>,
    goal: Claim<T>,
}

impl<T: Case> Theorem<T> {
    fn obligation(self) -> Obligation {
        let Self { heading, cases, sorts, hypotheses, goal } = self;
        let holds =
            move |c: &T| instance(sorts(c)).map(|x| hypotheses.iter().all(|hypothesis| hypothesis(&x, c) == Ok(true)));
        heading.given(cases, holds).then(move |c| judged(instance(sorts(c)).and_then(|x| goal(&x, c))))
    }
}

fn on_tables(heading: Heading, hypotheses: &[Claim<Tables>], goal: Claim<Tables>) -> Theorem<Tables> {
    Theorem { heading, cases: tables(), sorts: |c| &c.constants, hypotheses: hypotheses.to_vec(), goal }
}

fn weakly(x: &Instance, c: &Tables) -> Partial<bool> {
    x.weakly_delegable(&fun(&c.f), &pre_fun(&c.pre_f))
}

/// The first two hypotheses: `f` is defined under `pre_f`, and weakly delegable.
fn defined_and_weakly(x: &Instance, c: &Tables) -> Partial<bool> {
    Ok(x.is_defined_under(&fun(&c.f), &pre_fun(&c.pre_f))? && weakly(x, c)?)
}

fn distributable(x: &Instance, c: &Tables) -> Partial<bool> {
    Ok(x.analyse_distributable(&c.analyse.function()))
}

/// Analysing the changed part again brings the messages up to date. With `unless_shared`, this is claimed only if no
/// message that goes is also another part's.
fn local_analysis_suffices(x: &Instance, c: &Tables, unless_shared: bool) -> Partial<bool> {
    let (f, pre_f, analyse) = (fun(&c.f), pre_fun(&c.pre_f), c.analyse.function());
    x.for_all_arguments(|d, m| {
        let dm = x.distribute(m);
        implies(x.delegate_pre(&pre_f, d, &dm)?, || {
            let md = dm.at(x.p_of(d)?)?;
            let (msgs, new_msgs) = (analyse(md), analyse(&f(d, md)?));
            let none_shared = for_all(&msgs, |msg| {
                implies(!new_msgs.has(msg), || !analyse(&m.restricted(|key| !md.has(key))).has(msg))
            });
            implies(none_shared || !unless_shared, || {
                Ok(analyse(&f(d, m)?) == analyse(m).difference(&msgs).union(&new_msgs))
            })
        })
    })
}

fn of_functions_and_analyses() -> Vec<Theorem<Tables>> {
    vec![
        on_tables(stated("merge-inverts-distribute", "§4.1 (1)").says("Merging a distributed map gives the map back."), &[], |x, _| {
            Ok(for_all(&x.maps, |m| x.merge(&x.distribute(m)) == *m))
        }),
        on_tables(stated("parts-are-disjoint", "§4.1").prose().says("Distributing a map puts each of its keys into exactly one part."), &[], |x, _| {
            let parts_with = |m: &SmallMap, key| x.distribute(m).values().filter(|part| part.has(key)).count();
            Ok(for_all(&x.maps, |m| for_all(&x.keys, |key| parts_with(m, key) == usize::from(m.has(key)))))
        }),
        on_tables(
            stated("weakly_delegable1-suffices", "§4.1").says("A function that passes weakly_delegable1 is weakly delegable."),
            &[|x, c| x.weakly_delegable1(&fun(&c.f), &pre_fun(&c.pre_f))],
            weakly,
        ),
        on_tables(
            stated("weakly_delegable1-is-necessary", "§4.1")
                .sanity()
                .says("A weakly delegable function that is defined under its precondition passes weakly_delegable1."),
            &[defined_and_weakly],
            |x, c| x.weakly_delegable1(&fun(&c.f), &pre_fun(&c.pre_f)),
        ),
        on_tables(
            stated("local-reanalysis", "§4.1")
                .says("After a delegable change, analysing its part again suffices, unless a message that goes is also another part's."),
            &[defined_and_weakly, distributable],
            |x, c| local_analysis_suffices(x, c, true),
        ),
        on_tables(
            stated("local-reanalysis-if-disjoint", "§4.1").says("For a disjoint analysis, analysing the changed part again always suffices."),
            &[defined_and_weakly, distributable, |x, c| Ok(x.analyse_disjoint(&c.analyse.function()))],
            |x, c| local_analysis_suffices(x, c, false),
        ),
        on_tables(
            stated("empty-partial-analysis", "§4.1").says("If a function never changes the messages, no analysis at all is adequate after it."),
            &[|x, c| {
                let (f, pre_f, analyse) = (fun(&c.f), pre_fun(&c.pre_f), c.analyse.function());
                x.for_all_arguments(|d, m| implies(pre_f(d, m), || Ok(analyse(&f(d, m)?) == analyse(m))))
            }],
            |x, c| x.is_adequate_partial_analysis(&c.analyse.function(), &fun(&c.f), &pre_fun(&c.pre_f), &|_| Set::new()),
        ),
        on_tables(
            stated("own-part-lookups-are-delegable", "§4.1").prose().says("A lookup that ignores the keys of other parts is delegable."),
            &[|x, c| {
                let lookup = pre_fun(&c.pre_f);
                x.for_all_arguments(|d, m| Ok(for_all(m.keys(), |key| x.p_of(key) == x.p_of(d) || lookup(d, m) == lookup(d, &m.clone().without(key)))))
            }],
            |x, c| x.is_delegable_lookup(pre_fun(&c.pre_f)),
        ),
        on_tables(
            stated("identity-is-strongly-delegable", "").source(ReschedulingPaper, "§4").says("The identity function is strongly delegable."),
            &[],
            |x, _| x.strongly_delegable(&|_, m| Ok(m.clone()), &|_, _| true),
        ),
        on_tables(
            stated("empty-analysis", "").source(ReschedulingPaper, "§4").says("The analysis that reports nothing is distributable and disjoint."),
            &[],
            |x, _| Ok(x.analyse_distributable::<Name>(&|_| Set::new()) && x.analyse_disjoint::<Name>(&|_| Set::new())),
        ),
    ]
}

fn of_commuting_functions() -> Theorem<Commuting> {
    Theorem {
        heading: stated("commuting-is-correct", "§4.1 (2) and (3)")
            .says("A distributed function that commutes with distribute is correct."),
        cases: commuting(),
        sorts: |c| &c.constants,
        hypotheses: vec![|x, c| for_all(&x.maps, |m| Ok(x.distribute(c.f.at(m)?) == *c.df.at(&x.distribute(m))?))],
        goal: |x, c| for_all(&x.maps, |m| Ok(x.merge(c.df.at(&x.distribute(m))?) == *c.f.at(m)?)),
    }
}

/// Holds `body` against every timetable, which here is a pair of maps, and against its distribution.
fn for_all_pairs(
    x: &Instance,
    body: impl Fn([&SmallMap; 2], &[(Name, [&SmallMap; 2])]) -> Partial<bool>,
) -> Partial<bool> {
    let distributed: Vec<_> = x.maps.iter().map(|m| (m, x.distribute(m))).collect();
    for_all(&distributed, |(vs, dvs)| {
        for_all(&distributed, |(rs, drs)| {
            body([vs, rs], &dvs.iter().zip(drs).map(|((p, v), (_, r))| (*p, [v, r])).collect::<Vec<_>>())
        })
    })
}

fn of_timetables_as_pairs() -> Vec<Theorem<TablePair>> {
    fn analyse(c: &TablePair, [vs, rs]: [&SmallMap; 2]) -> Set<Name> {
        c.vanalyse.function()(vs).union(&c.ranalyse.function()(rs))
    }
    let theorem = |name: &str, says: &str, hypotheses: &[Claim<TablePair>], goal| Theorem {
        heading: stated(&format!("splitting/{name}"), "").source(ReschedulingPaper, "§4").says(says),
        cases: table_pairs(),
        sorts: |c| &c.constants,
        hypotheses: hypotheses.to_vec(),
        goal,
    };
    vec![
        theorem(
            "delegable",
            "A function on timetables whose two parts are weakly delegable can itself be done by one dispatch unit.",
            &[
                |x, c| x.weakly_delegable(&fun(&c.vf), &pre_fun(&c.pre_vf)),
                |x, c| x.weakly_delegable(&fun(&c.rf), &pre_fun(&c.pre_rf)),
            ],
            |x, c| {
                let pre = |d: &Name, [vs, rs]: [&SmallMap; 2]| pre_fun(&c.pre_vf)(d, vs) && pre_fun(&c.pre_rf)(d, rs);
                let f =
                    |d: &Name, [vs, rs]: [&SmallMap; 2]| -> Partial<_> { Ok([fun(&c.vf)(d, vs)?, fun(&c.rf)(d, rs)?]) };
                for_all_pairs(x, |tt, parts| {
                    for_all(
                        parts
                            .iter()
                            .flat_map(|part| x.p_of.iter().filter(|(_, p)| *p == part.0).map(move |(d, _)| (d, part))),
                        |(d, (own, local))| {
                            implies(pre(d, *local), || {
                                Ok(pre(d, tt) && {
                                    let (changed, whole) = (f(d, *local)?, f(d, tt)?);
                                    let held = |side: usize| {
                                        parts
                                            .iter()
                                            .flat_map(|(p, part)| if p == own { &changed[side] } else { part[side] })
                                            .copied()
                                            .collect::<SmallMap>()
                                    };
                                    [held(0), held(1)] == whole
                                })
                            })
                        },
                    )
                })
            },
        ),
        theorem(
            "distributable",
            "An analysis of timetables whose two parts are distributable is itself distributable.",
            &[
                |x, c| Ok(x.analyse_distributable(&c.vanalyse.function())),
                |x, c| Ok(x.analyse_distributable(&c.ranalyse.function())),
            ],
            |x, c| {
                for_all_pairs(x, |tt, parts| {
                    Ok(analyse(c, tt) == dunion(parts.iter().map(|(_, part)| analyse(c, *part))))
                })
            },
        ),
        theorem(
            "disjoint",
            "An analysis of timetables whose two parts are disjoint, and share no message, is itself disjoint.",
            &[
                |_, c| Ok(dunion(c.vanalyse.0.values().cloned()).is_disjoint(&dunion(c.ranalyse.0.values().cloned()))),
                |x, c| Ok(x.analyse_disjoint(&c.vanalyse.function())),
                |x, c| Ok(x.analyse_disjoint(&c.ranalyse.function())),
            ],
            |x, c| {
                for_all_pairs(x, |_, parts| {
                    Ok(for_all(parts, |(p, a)| {
                        for_all(parts, |(q, b)| p <= q || analyse(c, *a).is_disjoint(&analyse(c, *b)))
                    }))
                })
            },
        ),
    ]
}

pub fn obligations() -> Vec<Obligation> {
    let mut all: Vec<_> = of_functions_and_analyses().into_iter().map(Theorem::obligation).collect();
    all.insert(1, of_commuting_functions().obligation());
    all.extend(of_timetables_as_pairs().into_iter().map(Theorem::obligation));
    all
}

#[cfg(test)]
mod tests {
    use railcheck_harness::{Search, Verdict};

    use super::*;

    fn assert_each_hypothesis_is_needed<T: Case>(theorem: Theorem<T>) {
        for left_out in 0..theorem.hypotheses.len() {
            let mut hypotheses = theorem.hypotheses.clone();
            _ = hypotheses.remove(left_out);
            let weakened =
                Theorem { heading: theorem.heading.clone(), cases: theorem.cases.clone(), hypotheses, ..theorem }
                    .obligation();
            assert_eq!(
                weakened.search(&Search::default()).verdict,
                Verdict::Refuted,
                "{} without hypothesis {left_out}",
                weakened.id()
            );
        }
    }

    #[test]
    fn each_theorem_is_refuted_without_any_one_of_its_hypotheses() {
        of_functions_and_analyses().into_iter().for_each(assert_each_hypothesis_is_needed);
        assert_each_hypothesis_is_needed(of_commuting_functions());
        of_timetables_as_pairs().into_iter().for_each(assert_each_hypothesis_is_needed);
    }

    #[test]
    fn local_reanalysis_is_refuted_without_its_inner_condition() {
        let theorem = on_tables(stated("test", ""), &[defined_and_weakly, distributable], |x, c| {
            local_analysis_suffices(x, c, false)
        });
        assert_eq!(theorem.obligation().search(&Search::default()).verdict, Verdict::Refuted);
    }

    /// Equation (1) and the identity have no hypothesis but the parameter's type: `p_of` gives every key a part in `P`.
    #[test]
    fn the_unconditional_theorems_fail_for_a_key_without_a_part() {
        let mut constants = Constants::default();
        (constants.p_of, constants.range) = ([("d".into(), "p".into())].into(), ["r".into()].into());
        let x = Instance { parts: Set::new(), ..instance(&constants).unwrap() };
        assert!(x.maps.iter().any(|m| x.merge(&x.distribute(m)) != *m));
        assert!(x.strongly_delegable(&|_, m| Ok(m.clone()), &|_, _| true).is_err());
    }
}
