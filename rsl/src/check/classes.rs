//! Class expressions. Each gives the names that it defines.

use railcheck_text::layout::counted;
use railcheck_text::suggest::did_you_mean;

use super::scope::{Entity, Namespace, NamespaceId, Scope};
use super::{Checker, GLOBAL};
use crate::source::Span;
use crate::syntax::tree::{Argument, Class, ClassKind, Item, Name, Object, Path, Renaming};

/// A class counts as so many phrases, since it costs more than an expression.
pub const CLASS_WEIGHT: usize = 100;

fn whole(path: &Path) -> Vec<Name> {
    path.objects.iter().chain([&path.name]).cloned().collect()
}

impl<'a> Checker<'a> {
    pub fn class(&mut self, class: &'a Class) -> NamespaceId {
        if self.is_too_much(class.span, CLASS_WEIGHT) {
            return self.add_namespace(Namespace::new());
        }
        self.scoped(|this| match &class.kind {
            ClassKind::Basic(declarations) => {
                let names = this.declarations(declarations);
                this.refuse_repeats(names, class.span);
                names
            }
            ClassKind::Extend(first, second) => this.extension(first, second),
            ClassKind::Hide(items, inner) => {
                let inner = this.class(inner);
                let mut names = this.namespaces[inner.0].clone();
                items.iter().for_each(|item| _ = this.take_item(inner, &mut names, item));
                this.add_namespace(names)
            }
            ClassKind::Use(renamings, inner) => {
                let inner = this.class(inner);
                let names = this.renamed(inner, renamings.iter().map(|Renaming { new, old }| (old, &new.name)));
                this.refuse_repeats(names, class.span);
                names
            }
            ClassKind::With(objects, inner) => {
                this.enter_with(objects);
                let names = this.class(inner);
                this.enter(names);
                objects.iter().for_each(|path| _ = this.object(&whole(path)));
                names
            }
            ClassKind::Instance(name, arguments) => match this.enter_scheme(name, arguments) {
                Some(body) => this.class(body),
                None => this.add_namespace(Namespace::new()),
            },
        })
    }

    fn extension(&mut self, first: &'a Class, second: &'a Class) -> NamespaceId {
        let old = self.scoped(|this| {
            // The tests of a scheme that is extended are its own affair.
            this.context.runs_tests &= !matches!(first.kind, ClassKind::Instance(..));
            this.class(first)
        });
        self.enter(old);
        let new = self.class(second);
        let mut names = self.namespaces[old.0].clone();
        for (name, entities) in &self.namespaces[new.0] {
            names.entry(name.clone()).or_default().extend(entities.iter().cloned());
        }
        let both = self.add_namespace(names);
        self.refuse_repeats(both, second.span);
        both
    }

    /// Two things may share a name only if they are values or variables of different maximal types.
    pub fn refuse_repeats(&mut self, names: NamespaceId, class: Span) {
        self.later(move |this| {
            let mut found = Vec::new();
            for (name, entities) in &this.namespaces[names.0] {
                for (place, later) in entities.iter().enumerate() {
                    if entities[..place].iter().any(|earlier| this.are_confusable(earlier, later)) {
                        let span = later.as_value().map_or(class, |id| this.program.values[id.0].span);
                        found.push((span, format!("{name} is defined twice")));
                    }
                }
            }
            found.into_iter().for_each(|(span, message)| this.complain(span, message));
        });
    }

    fn are_confusable(&self, a: &Entity, b: &Entity) -> bool {
        let type_of = |entity: &Entity| match entity {
            Entity::Value(id) => Some(&self.program.values[id.0].of),
            Entity::Variable(id) => Some(&self.program.variables[id.0].of),
            _ => None,
        };
        match (a, b) {
            _ if a == b => false,
            (Entity::Type(_), Entity::Type(_)) | (Entity::Object(_), Entity::Object(_)) => true,
            // A type with an error in it is like every other.
            _ => {
                self.mistakes.is_empty()
                    && type_of(a).zip(type_of(b)).is_some_and(|(a, b)| self.program.are_alike(a, b))
            }
        }
    }

    /// Takes out of `names` what the item stands for in `class`.
    fn take_item(&mut self, class: NamespaceId, names: &mut Namespace, item: &'a Item) -> Vec<Entity> {
        let wanted = item.of.as_ref().map(|of| {
            self.scoped(|this| {
                this.enter(class);
                this.resolve(of)
            })
        });
        let is_meant = |entity: &Entity| match &wanted {
            Some(wanted) => {
                entity.as_value().is_some_and(|id| self.program.are_alike(&self.program.values[id.0].of, wanted))
            }
            None => true,
        };
        let (taken, left): (Vec<_>, _) =
            names.remove(&item.name.text).unwrap_or_default().into_iter().partition(is_meant);
        names.insert(item.name.text.clone(), left);
        if taken.is_empty() {
            let such = if wanted.is_some() { " of that type" } else { "" };
            self.complain(item.name.span, format!("the class defines no {}{such}", item.name.text));
        }
        taken
    }

    /// The same things, of which each item has its new name.
    pub fn renamed(&mut self, class: NamespaceId, changes: impl Iterator<Item = (&'a Item, &'a Name)>) -> NamespaceId {
        let mut names = self.namespaces[class.0].clone();
        let moved: Vec<_> = changes.map(|(item, name)| (name, self.take_item(class, &mut names, item))).collect();
        for (name, entities) in moved {
            names.entry(name.text.clone()).or_default().extend(entities);
        }
        self.add_namespace(names)
    }

    /// The names that the object defines.
    pub fn object_definition(&mut self, object: &'a Object) -> NamespaceId {
        self.scoped(|this| {
            this.context.home.qualifier = format!("{}{}.", this.context.home.qualifier, object.name.text).into();
            this.context.runs_tests = false;
            this.class(&object.class)
        })
    }

    /// Brings objects into scope of which no more is known than their classes. Their axioms are assumptions.
    pub fn formal_parameters(&mut self, parameters: &'a [Object]) {
        let names = self.add_namespace(Namespace::new());
        self.enter(names);
        let is_asked = std::mem::take(&mut self.context.home.is_asked);
        for parameter in parameters {
            let object = self.object_definition(parameter);
            self.declare(names, &parameter.name.text, Entity::Object(object));
        }
        self.context.home.is_asked = is_asked;
    }

    fn actual_parameter(&mut self, argument: &'a Argument) -> Option<NamespaceId> {
        let object = self.object(&whole(&argument.object))?;
        Some(self.renamed(object, argument.fitting.iter().map(|Renaming { new, old }| (new, &old.name))))
    }

    /// Moves the context into the scheme, with its parameters standing for the arguments, and gives its class.
    pub fn enter_scheme(&mut self, name: &Name, arguments: &'a [Argument]) -> Option<&'a Class> {
        let Some(&(parameters, class)) = self.schemes.get(&*name.text) else {
            let hint = did_you_mean(&name.text, self.schemes.keys().copied());
            self.complain(
                name.span,
                format!("there is no scheme {} in the context list of this file{hint}", name.text),
            );
            return None;
        };
        if parameters.len() != arguments.len() {
            let wanted = counted(parameters.len() as u64, "object");
            self.complain(name.span, format!("{} takes {wanted}, and is given {}", name.text, arguments.len()));
            return None;
        }
        let objects = arguments.iter().map(|argument| self.actual_parameter(argument)).collect::<Option<Vec<_>>>()?;
        let home = self.context.home.clone();
        self.context.scope = Scope::default();
        self.enter(GLOBAL);
        let names = self.add_namespace(Namespace::new());
        self.enter(names);
        for ((parameter, argument), object) in parameters.iter().zip(arguments).zip(objects) {
            self.declare(names, &parameter.name.text, Entity::Object(object));
            let home = home.clone();
            self.later(move |this| {
                this.context.home = home;
                this.match_parameter(parameter, &argument.object.name, object);
            });
        }
        self.context.home.module = name.text.as_str().into();
        Some(class)
    }
}
