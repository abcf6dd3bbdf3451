//! Asks the SAT solver for inputs under which some bits of a circuit are true. Only the gates that those bits depend on
//! become clauses.

use batsat::{Callbacks, ClauseKind, Lit, SolverInterface, SolverOpts, lbool};

use super::circuit::{Assignment, Bit, Circuit, Kind};
use super::effort::{Effort, Spent};
use crate::clock::Clock;

/// The steps that it takes to add one clause.
const CLAUSE: u64 = 2;
/// The solver cannot be told a number of propagations. So it is paused after some conflicts, at first after this few.
const FIRST_SLICE: u64 = 100;

struct Pause {
    conflicts_left: u64,
    clock: Clock,
}

impl Callbacks for Pause {
    fn on_new_clause(&mut self, _: &[Lit], _: ClauseKind) {
        let looks_at_the_clock = self.conflicts_left.is_multiple_of(FIRST_SLICE);
        let must_stop = looks_at_the_clock && self.clock.must_stop();
        self.conflicts_left = if must_stop { 0 } else { self.conflicts_left.saturating_sub(1) };
    }

    fn stop(&self) -> bool {
        self.conflicts_left == 0
    }
}

pub struct Sat {
    solver: batsat::Solver<Pause>,
    truth: Lit,
    /// The gates before this one keep the values that they have.
    first_free: usize,
    /// The solver's name for each gate from there on that it knows.
    literals: Vec<Option<Lit>>,
    inputs: Vec<usize>,
    /// Clauses that have not been paid for yet.
    clauses: u64,
    /// Whether each gate is first tried with the value that it has. That finds a nearby model soon, and slows a proof.
    pub stays_close: bool,
}

impl Sat {
    /// The inputs that were made before the gate `first_free` are fixed, and the others are to be found.
    pub fn new(first_free: usize) -> Self {
        let mut solver =
            batsat::Solver::new(SolverOpts::default(), Pause { conflicts_left: 0, clock: Clock::default() });
        let truth = Lit::new(solver.new_var_default(), true);
        solver.add_clause_reuse(&mut vec![truth]);
        Self { solver, truth, first_free, literals: Vec::new(), inputs: Vec::new(), clauses: 0, stays_close: false }
    }

    fn literal(&self, bit: Bit, fixed: &Assignment) -> Option<Lit> {
        let of_gate = match bit.gate().checked_sub(self.first_free) {
            Some(place) => self.literals[place]?,
            None if fixed.0[bit.gate()] => self.truth,
            None => !self.truth,
        };
        Some(if bit.is_negated() { !of_gate } else { of_gate })
    }

    fn add(&mut self, mut clause: Vec<Lit>) {
        self.clauses += 1;
        self.solver.add_clause_reuse(&mut clause);
    }

    /// A new variable, with the clauses that make it the output of a gate.
    fn define(&mut self, kind: Kind, operands: &[Lit], known_value: Option<bool>) -> Lit {
        let preferred = known_value.filter(|_| self.stays_close).map_or(lbool::UNDEF, lbool::new);
        let out = Lit::new(self.solver.new_var(preferred, true), true);
        match (kind, operands) {
            (Kind::Input, _) => {}
            (Kind::Xor, &[a, b]) => {
                for clause in [[!out, a, b], [!out, !a, !b], [out, !a, b], [out, a, !b]] {
                    self.add(clause.to_vec());
                }
            }
            (Kind::Choice, &[test, a, b]) => {
                for clause in [[!out, !test, a], [!out, test, b], [out, !test, !a], [out, test, !b]] {
                    self.add(clause.to_vec());
                }
            }
            _ => {
                operands.iter().for_each(|&operand| self.add(vec![!out, operand]));
                self.add(operands.iter().map(|&operand| !operand).chain([out]).collect());
            }
        }
        out
    }

    /// Makes `root` a condition. `fixed` has the values of the gates before the first free one.
    pub fn require(&mut self, circuit: &Circuit, root: Bit, fixed: &Assignment) {
        let needed = (root.gate() + 1).saturating_sub(self.first_free);
        self.literals.resize(needed.max(self.literals.len()), None);
        // A circuit is too deep to recurse on. A gate stays on the stack until its operands are known.
        let mut stack = vec![root];
        let mut known = Vec::new();
        while let Some(&bit) = stack.last() {
            if self.literal(bit, fixed).is_some() {
                stack.pop();
                continue;
            }
            let (kind, operands) = circuit.gate(bit.gate());
            known.clear();
            for &operand in operands {
                match self.literal(operand, fixed) {
                    Some(literal) => known.push(literal),
                    None => stack.push(operand),
                }
            }
            if known.len() == operands.len() {
                self.literals[bit.gate() - self.first_free] =
                    Some(self.define(kind, &known, fixed.0.get(bit.gate()).copied()));
                self.inputs.extend((kind == Kind::Input).then_some(bit.gate()));
            }
        }
        self.add(self.literal(root, fixed).into_iter().collect());
    }

    /// Whether the conditions can be met. If so, the inputs that they depend on are written to `values`, and all gates
    /// are worked out again.
    pub fn solve(&mut self, circuit: &Circuit, values: &mut Assignment, effort: &mut Effort) -> Result<bool, Spent> {
        effort.spend(1 + CLAUSE * std::mem::take(&mut self.clauses))?;
        let mut slice = FIRST_SLICE;
        loop {
            *self.solver.cb_mut() = Pause { conflicts_left: slice, clock: effort.clock.clone() };
            let before = self.solver.num_propagations();
            let answer = self.solver.solve_limited(&[]);
            let cost = 1 + self.solver.num_propagations() - before;
            let paid = effort.spend(cost);
            if answer == lbool::FALSE {
                return Ok(false);
            }
            if answer == lbool::TRUE {
                self.read(circuit, values);
                return Ok(true);
            }
            paid?;
            if effort.clock.must_stop() {
                return Err(Spent);
            }
            // The slices grow, as far as the effort that is left would pay for them at the present rate.
            slice = (slice.saturating_mul(effort.left) / cost).clamp(FIRST_SLICE, 4 * slice);
        }
    }

    fn read(&self, circuit: &Circuit, values: &mut Assignment) {
        values.0.resize(circuit.size(), false);
        for &gate in &self.inputs {
            let literal = self.literals[gate - self.first_free];
            values.0[gate] = literal.is_some_and(|literal| self.solver.value_lit(literal) == lbool::TRUE);
        }
        circuit.evaluate_from(self.first_free, values);
    }
}
