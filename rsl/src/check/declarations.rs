//! The first round of a class: every name gets its number and its type.

use std::sync::Arc;

use super::Checker;
use super::scope::{Entity, Namespace, NamespaceId};
use super::types::LARGEST_TYPE;
use crate::program::{
    self, Constructor, ConstructorId, Frame, Meaning, TypeId, TypeKind, ValueId, Variable, VariableId,
};
use crate::syntax::tree::{self, Component, Declaration, Definition, Name, PatternKind, TypeDefinition, Typing};
use crate::types::Type;

/// One constructor of a record, a variant type or a union.
pub struct Shape {
    pub constructor: Option<Name>,
    pub fields: Vec<Field>,
}

pub struct Field {
    destructor: Option<Name>,
    of: Type,
    reconstructor: Option<Name>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    Constructor,
    Destructor(usize),
    Reconstructor(usize),
}

impl Shape {
    /// The values that it defines for the type.
    pub fn signatures(&self, whole: &Type) -> Vec<(&Name, Type, Role)> {
        let parts = Type::product(self.fields.iter().map(|field| field.of.clone()).collect());
        let of = if self.fields.is_empty() { whole.clone() } else { Type::function(parts, whole.clone(), true) };
        let mut all: Vec<_> = self.constructor.iter().map(|name| (name, of.clone(), Role::Constructor)).collect();
        for (place, field) in self.fields.iter().enumerate() {
            let of = Type::function(whole.clone(), field.of.clone(), false);
            all.extend(field.destructor.as_ref().map(|name| (name, of, Role::Destructor(place))));
            let of = Type::function(Type::product(vec![field.of.clone(), whole.clone()]), whole.clone(), false);
            all.extend(field.reconstructor.as_ref().map(|name| (name, of, Role::Reconstructor(place))));
        }
        all
    }
}

/// How many names a function has for parameters, if it has nothing but names in one pair of brackets.
fn arity(function: &tree::Function) -> Option<usize> {
    let is_name = |pattern: &tree::Pattern| matches!(pattern.kind, PatternKind::Binds(_));
    match &function.parameters[..] {
        [tree::Pattern { kind: PatternKind::Product(parts), .. }] => parts.iter().all(is_name).then_some(parts.len()),
        [_] => Some(1),
        _ => None,
    }
}

impl<'a> Checker<'a> {
    /// It leaves their names in scope.
    pub fn declarations(&mut self, declarations: &'a [Declaration]) -> NamespaceId {
        let names = self.add_namespace(Namespace::new());
        self.enter(names);
        let mut types = Vec::new();
        for declaration in declarations {
            if let Declaration::Type(name, definition) = declaration {
                types.push((self.new_type(names, name), name, definition));
            }
        }
        for declaration in declarations {
            if let Declaration::Object(object) = declaration {
                let inner = self.object_definition(object);
                self.declare(names, &object.name.text, Entity::Object(inner));
            }
        }
        // The type of a function may name a variable.
        for declaration in declarations {
            if let Declaration::Variable(variables, of, initial) = declaration {
                variables.iter().for_each(|name| self.variable_definition(names, name, of, initial.as_ref()));
            }
        }
        // Abbreviations come first, so that the fields of variants can be compared.
        types.sort_by_key(|(_, _, definition)| !matches!(definition, TypeDefinition::Abbreviation(_)));
        for (id, name, definition) in types {
            self.type_definition(names, id, name, definition);
        }
        let mut axioms = 0;
        for declaration in declarations {
            match declaration {
                Declaration::Value(typing, definition) => self.value_definition(names, typing, definition),
                Declaration::Axiom(label, body) => {
                    axioms += 1;
                    self.set_owner(label.as_ref(), axioms);
                    self.later(move |this| this.axiom(body, None));
                }
                Declaration::Test(label, body) => self.later(move |this| this.test(label.as_ref(), body)),
                _ => {}
            }
        }
        names
    }

    /// An axiom without a label goes by its number.
    pub fn set_owner(&mut self, label: Option<&Name>, number: usize) {
        self.context.owner = label.map_or_else(|| format!("axiom-{number}"), |label| label.text.clone());
    }

    fn new_type(&mut self, names: NamespaceId, name: &Name) -> TypeId {
        let id = TypeId(self.program.types.len());
        let home = self.context.home.clone();
        self.program.types.push(program::TypeDefinition { name: name.text.clone(), home, kind: TypeKind::Sort });
        if self.defined_in(names, &name.text).is_empty() {
            self.declare(names, &name.text, Entity::Type(id));
        } else {
            self.complain(name.span, format!("{} is defined twice", name.text));
        }
        id
    }

    fn field(&mut self, component: &'a Component) -> Field {
        Field {
            destructor: component.destructor.clone(),
            of: self.resolve(&component.of),
            reconstructor: component.reconstructor.clone(),
        }
    }

    /// A wildcard is a shape without a constructor. A sort and an abbreviation have no shapes.
    pub fn shapes(&mut self, name: &Name, definition: &'a TypeDefinition) -> Vec<Shape> {
        let named = |text: String| Some(Name { text, span: name.span });
        match definition {
            TypeDefinition::Sort | TypeDefinition::Abbreviation(_) => Vec::new(),
            TypeDefinition::Record(components) => {
                vec![Shape {
                    constructor: named(format!("mk_{}", name.text)),
                    fields: components.iter().map(|own| self.field(own)).collect(),
                }]
            }
            TypeDefinition::Variants(variants) => {
                let shape = |variant: &'a tree::Variant| Shape {
                    constructor: variant.constructor.clone(),
                    fields: variant.components.iter().map(|own| self.field(own)).collect(),
                };
                variants.iter().map(shape).collect()
            }
            TypeDefinition::Union(members) => {
                let shape = |member: &Option<tree::Path>| {
                    let Some(path) = member else { return Shape { constructor: None, fields: Vec::new() } };
                    let destructor = named(format!("{}_to_{}", name.text, path.name.text));
                    let field = Field { destructor, of: self.named_type(path), reconstructor: None };
                    Shape { constructor: named(format!("{}_from_{}", name.text, path.name.text)), fields: vec![field] }
                };
                members.iter().map(shape).collect()
            }
        }
    }

    fn type_definition(&mut self, names: NamespaceId, id: TypeId, name: &Name, definition: &'a TypeDefinition) {
        self.context.owner.clone_from(&name.text);
        if let TypeDefinition::Abbreviation(meant) = definition {
            self.program.types[id.0].kind = TypeKind::Abbreviation(self.resolve(meant));
            // Those before it may have grown through it.
            let first = self.namespaces[names.0].values().flatten().filter_map(Entity::as_type).min().unwrap_or(id);
            self.is_too_much(name.span, id.0 - first.0);
            if (first.0..self.program.types.len())
                .any(|own| !self.program.is_small(&Type::Named(TypeId(own)), LARGEST_TYPE))
            {
                self.program.types[id.0].kind = TypeKind::Abbreviation(Type::Any);
                let name_text = &name.text;
                let message = format!(
                    "{name_text} is an abbreviation of itself, or makes a type of more than {LARGEST_TYPE} parts; only a variant type can be recursive"
                );
                self.complain(name.span, message);
            }
            return;
        }
        let shapes = self.shapes(name, definition);
        let mut constructors = Vec::new();
        for shape in &shapes {
            let constructor = shape.constructor.as_ref().map(|name| {
                let field = |field: &Field| (field.destructor.as_ref().map(|name| name.text.clone()), field.of.clone());
                self.program.constructors.push(Constructor {
                    name: name.text.clone(),
                    of: id,
                    fields: shape.fields.iter().map(field).collect(),
                });
                ConstructorId(self.program.constructors.len() - 1)
            });
            constructors.extend(constructor);
            for (name, of, role) in shape.signatures(&Type::Named(id)) {
                self.variant_function(names, name, of, constructor, role);
            }
        }
        if !shapes.is_empty() {
            let has_wildcard = constructors.len() < shapes.len();
            let is_union = matches!(definition, TypeDefinition::Union(_));
            self.program.types[id.0].kind = TypeKind::Variants { constructors, is_union, has_wildcard };
        }
    }

    /// Several variants of one type may have a destructor or a reconstructor in common.
    fn variant_function(
        &mut self,
        names: NamespaceId,
        name: &Name,
        of: Type,
        constructor: Option<ConstructorId>,
        role: Role,
    ) {
        let is_same = |id: &ValueId| self.program.are_alike(&self.program.values[id.0].of, &of);
        let earlier = self.defined_in(names, &name.text).iter().filter_map(Entity::as_value).find(is_same);
        if let (Some(id), Some(constructor)) = (earlier, constructor)
            && let (Meaning::Destructor(places), Role::Destructor(place))
            | (Meaning::Reconstructor(places), Role::Reconstructor(place)) =
                (&mut self.program.values[id.0].meaning, role)
            && places.iter().all(|&(own, _)| own != constructor)
        {
            *places = places.iter().copied().chain([(constructor, place)]).collect();
            return;
        }
        let id = self.new_value(names, name, of);
        self.program.values[id.0].frame = Frame::default();
        self.program.values[id.0].meaning = match (constructor, role) {
            (None, _) => Meaning::None,
            (Some(constructor), Role::Constructor) => Meaning::Constructor(constructor),
            (Some(constructor), Role::Destructor(place)) => Meaning::Destructor(Arc::new([(constructor, place)])),
            (Some(constructor), Role::Reconstructor(place)) => Meaning::Reconstructor(Arc::new([(constructor, place)])),
        };
    }

    fn new_value(&mut self, names: NamespaceId, name: &Name, of: Type) -> ValueId {
        let id = ValueId(self.program.values.len());
        self.program.values.push(program::Definition {
            name: name.text.clone(),
            home: self.context.home.clone(),
            span: name.span,
            of,
            frame: Frame { captures: self.frame.size, size: self.frame.size },
            arity: None,
            has_pre: false,
            is_local: self.context.is_local,
            meaning: Meaning::None,
            known: Default::default(),
        });
        self.declare(names, &name.text, Entity::Value(id));
        id
    }

    pub fn value_definition(&mut self, names: NamespaceId, typing: &'a Typing, definition: &'a Definition) {
        let of = self.resolve(&typing.of);
        for binding in &typing.bindings {
            let leaves = self.leaves(binding, &of);
            let ids: Vec<ValueId> = leaves.iter().map(|(name, of)| self.new_value(names, name, of.clone())).collect();
            for (name, of) in leaves.iter().filter(|(name, _)| crate::syntax::is_operator(&name.text)).cloned() {
                self.later(move |this| this.refuse_built_in(name, &of));
            }
            self.context.owner = leaves.first().map(|(name, _)| name.text.clone()).unwrap_or_default();
            let of = of.clone();
            match (definition, &ids[..]) {
                (Definition::Function(function), &[id]) => {
                    self.program.values[id.0].arity = arity(function);
                    self.program.values[id.0].has_pre = function.pre.is_some();
                    self.later(move |this| this.function(id, function));
                }
                (Definition::Equal(value), _) => self.later(move |this| this.explicit_value(&ids, binding, &of, value)),
                (Definition::Such(restriction), _) => {
                    self.later(move |this| this.implicit_value(&ids, binding, &of, restriction))
                }
                _ => {}
            }
        }
    }

    fn variable_definition(
        &mut self,
        names: NamespaceId,
        name: &Name,
        of: &'a tree::Type,
        initial: Option<&'a tree::Expr>,
    ) {
        self.context.owner.clone_from(&name.text);
        let id = VariableId(self.program.variables.len());
        let of = self.resolve(of);
        let home = self.context.home.clone();
        self.program.variables.push(Variable {
            name: name.text.clone(),
            home,
            of,
            is_local: self.context.is_local,
            initial: None,
        });
        self.declare(names, &name.text, Entity::Variable(id));
        if let Some(initial) = initial {
            self.later(move |this| this.initial_value(id, initial));
        }
    }
}
