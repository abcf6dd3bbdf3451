//! What all the searches of one project have in common.

use std::collections::BTreeSet;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use railcheck_harness::{Random, Search};

use crate::bounded::Solver;
use crate::clock::Clock;
use crate::compile::Compiler;
use crate::eval::Env;
use crate::options::Options;

pub struct Setup {
    pub search: Search,
    /// How long one obligation may take.
    pub time_limit: Duration,
    /// Absent if only the random search is used.
    pub solver: Option<Solver>,
    /// More is compiled only when a counterexample is checked for well-definedness.
    compiler: Mutex<Compiler>,
    // These three are as they were before any search, so that no search depends on what another has compiled.
    slots: usize,
    literals: Arc<Vec<i64>>,
    counts: Arc<Vec<u32>>,
}

impl Setup {
    /// `compiler` has compiled every sequent that is to be searched.
    pub fn new(compiler: Compiler, search: Search, options: &Options) -> Self {
        let literals: BTreeSet<i64> = compiler.literals.iter().copied().collect();
        Self {
            search,
            time_limit: options.time_limit,
            solver: options.uses_solver.then(|| Solver::new(options.scope)),
            slots: compiler.slot_count(),
            literals: Arc::new(literals.into_iter().collect()),
            counts: Arc::new(compiler.counts.iter().copied().collect()),
            compiler: Mutex::new(compiler),
        }
    }

    /// Starts the time of one obligation.
    pub fn clock(&self) -> Clock {
        Clock { deadline: Instant::now().checked_add(self.time_limit), interrupt: Arc::clone(&self.search.interrupt) }
    }

    /// An environment in which no identifier has its value yet.
    pub fn env(&self, random: Random, deadline: Option<Instant>) -> Env {
        let mut env = Env::new(self.slots, random);
        env.literals = Arc::clone(&self.literals);
        env.counts = Arc::clone(&self.counts);
        env.deadline = deadline;
        env
    }

    pub fn into_compiler(self) -> Compiler {
        self.compiler.into_inner().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn compiler(&self) -> MutexGuard<'_, Compiler> {
        self.compiler.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
