//! Puts modules together, looks every name up, and checks types. The result is a [`Program`].
//!
//! A class is read in two rounds, since its definitions may use each other in any order. `classes` and `declarations` first
//! give every name its number and its type. The bodies wait as *jobs*, which `definitions` and `claims` then do.
//!
//! A name may be overloaded. So an expression has several `readings`, which are worked out from the inside, and the place
//! that it stands in picks one. An expression with an error has one reading that fits everywhere, so checking goes on.

mod accesses;
mod applications;
mod bindings;
mod claims;
mod classes;
mod declarations;
mod definitions;
mod expressions;
mod matching;
mod operators;
mod readings;
mod scope;
mod structured;
mod types;

use std::collections::{BTreeMap, VecDeque};

use scope::{Entity, Namespace, NamespaceId, Scope};

use crate::program::{Frame, Home, Program, Slot};
use crate::source::{Mistake, Sources, Span};
use crate::syntax::tree::{Class, Module, ModuleKind, Object};

/// Schemes that each use the last one twice multiply, and so this counts expressions and classes in all instances.
const MOST_PHRASES: usize = 3_000_000;

/// Where a phrase stands.
#[derive(Clone, Default)]
struct Context {
    scope: Scope,
    home: Home,
    /// The name of the definition that it is in.
    owner: String,
    /// Whether it is inside an expression.
    is_local: bool,
    /// Whether tests that stand here are run.
    runs_tests: bool,
    /// Whether it is in a test, whose literals are no hints for a search.
    is_in_test: bool,
}

type Job<'a> = Box<dyn FnOnce(&mut Checker<'a>) + 'a>;

#[derive(Default)]
struct Checker<'a> {
    program: Program,
    mistakes: Vec<Mistake>,
    schemes: BTreeMap<&'a str, (&'a [Object], &'a Class)>,
    /// The first has the global objects.
    namespaces: Vec<Namespace>,
    context: Context,
    frame: Frame,
    /// Each with the slots that it captures.
    jobs: VecDeque<(Context, usize, Job<'a>)>,
    /// How many mistakes there were when this job began.
    earlier_mistakes: usize,
    phrases: usize,
}

const GLOBAL: NamespaceId = NamespaceId(0);

impl<'a> Checker<'a> {
    fn complain(&mut self, span: Span, message: String) {
        self.mistakes.push(Mistake { span, message });
    }

    /// Counts a phrase, and says whether there have been too many.
    fn is_too_much(&mut self, span: Span, weight: usize) -> bool {
        let was_too_much = self.phrases > MOST_PHRASES;
        self.phrases += weight;
        if self.phrases > MOST_PHRASES && !was_too_much {
            self.complain(
                span,
                format!(
                    "with all instances of its schemes, the specification passes the limit of {MOST_PHRASES} phrases"
                ),
            );
        }
        self.phrases > MOST_PHRASES
    }

    /// Whatever `work` changes in the context is undone after it.
    fn scoped<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.context.clone();
        let result = crate::with_stack(|| work(self));
        self.context = outer;
        result
    }

    /// Does `work` in a frame of its own, and gives that frame too.
    fn framed<T>(&mut self, captures: usize, work: impl FnOnce(&mut Self) -> T) -> (T, Frame) {
        let outer = std::mem::replace(&mut self.frame, Frame { captures, size: captures });
        let result = self.scoped(work);
        (result, std::mem::replace(&mut self.frame, outer))
    }

    fn new_slot(&mut self) -> Slot {
        self.frame.size += 1;
        self.frame.size - 1
    }

    /// Does `job` in this context and a new frame, once all names have their types.
    fn later(&mut self, job: impl FnOnce(&mut Self) + 'a) {
        self.jobs.push_back((self.context.clone(), self.frame.size, Box::new(job)));
    }

    fn do_jobs(&mut self) {
        let outer = self.earlier_mistakes;
        while let Some((context, captures, job)) = self.jobs.pop_front() {
            self.earlier_mistakes = self.mistakes.len();
            self.framed(captures, |this| {
                this.context = context;
                job(this);
            });
        }
        self.earlier_mistakes = outer;
    }

    /// A module of the context is checked on its own too, in case nothing uses it.
    fn module(&mut self, module: &'a Module, is_last: bool, wants_objects: bool) {
        let name = &module.name;
        self.context = Context { runs_tests: is_last, ..Context::default() };
        self.context.home = Home { module: name.text.as_str().into(), qualifier: "".into(), is_asked: is_last };
        self.enter(GLOBAL);
        if self.schemes.contains_key(&*name.text) || self.namespaces[GLOBAL.0].contains_key(&name.text) {
            self.complain(name.span, format!("another file has a module {} too", name.text));
        }
        match &module.kind {
            ModuleKind::Scheme(parameters, class) => {
                self.formal_parameters(parameters);
                self.class(class);
                self.do_jobs();
                self.schemes.insert(&name.text, (parameters, class));
            }
            ModuleKind::Object(class) => {
                if !is_last {
                    self.context.home.qualifier = format!("{}.", name.text).into();
                    self.context.home.is_asked = wants_objects;
                }
                let names = self.class(class);
                self.do_jobs();
                self.declare(GLOBAL, &name.text, Entity::Object(names));
            }
            ModuleKind::Theory(claims) => self.theory(claims),
        }
    }
}

/// The last module is the one that is asked about. With any mistake, the program must not be run.
pub fn check(sources: Sources, modules: &[Module]) -> (Program, Vec<Mistake>) {
    let mut checker = Checker { namespaces: vec![Namespace::new()], ..Checker::default() };
    checker.program.sources = sources;
    // A theory is about its claims, and not about the definitions that they use.
    let wants_objects = !modules.last().is_some_and(|last| matches!(last.kind, ModuleKind::Theory(_)));
    for (place, module) in modules.iter().enumerate() {
        let earlier = checker.mistakes.len();
        checker.module(module, place + 1 == modules.len(), wants_objects);
        // What shows up in a scheme only now comes of the objects that this module gives it, and is better reported here.
        let mut new = checker.mistakes.split_off(earlier);
        if new.iter().any(|mistake| mistake.span.file == module.name.span.file) {
            new.retain(|mistake| mistake.span.file == module.name.span.file);
        }
        checker.mistakes.extend(new);
        checker.program.name.clone_from(&module.name.text);
    }
    checker.program.literals.sort();
    checker.program.literals.dedup();
    (checker.program, checker.mistakes)
}
