//! What the names stand for at some place.

use std::collections::BTreeMap;
use std::rc::Rc;

use railcheck_text::suggest::did_you_mean;

use super::Checker;
use crate::program::{Slot, TypeId, ValueId, VariableId};
use crate::syntax::tree::{Name, Path};
use crate::types::Type;

#[derive(Clone, Copy, PartialEq)]
pub struct NamespaceId(pub usize);

#[derive(Clone, PartialEq)]
pub enum Entity {
    Type(TypeId),
    Value(ValueId),
    Variable(VariableId),
    Object(NamespaceId),
    Bound(Slot, Type),
}

/// What a class defines.
pub type Namespace = BTreeMap<String, Vec<Entity>>;

enum Layer {
    Names(NamespaceId),
    Bound(String, Entity),
    /// The objects of a `with`. They are looked up late, since the class inside may define them.
    With(Vec<Path>),
}

/// The innermost layer, and those around it.
#[derive(Clone, Default)]
pub struct Scope(Option<Rc<(Layer, Scope)>>);

impl Scope {
    fn layers(&self) -> impl Iterator<Item = &Layer> {
        std::iter::successors(self.0.as_deref(), |(_, outer)| outer.0.as_deref()).map(|(layer, _)| layer)
    }
}

impl Checker<'_> {
    fn push_layer(&mut self, layer: Layer) {
        self.context.scope = Scope(Some(Rc::new((layer, self.context.scope.clone()))));
    }

    pub fn enter(&mut self, names: NamespaceId) {
        self.push_layer(Layer::Names(names));
    }

    pub fn enter_with(&mut self, objects: &[Path]) {
        self.push_layer(Layer::With(objects.to_vec()));
    }

    pub fn bind_name(&mut self, name: &str, of: Type) -> Slot {
        let slot = self.new_slot();
        self.push_layer(Layer::Bound(name.to_owned(), Entity::Bound(slot, of)));
        slot
    }

    pub fn add_namespace(&mut self, names: Namespace) -> NamespaceId {
        self.namespaces.push(names);
        NamespaceId(self.namespaces.len() - 1)
    }

    pub fn declare(&mut self, names: NamespaceId, name: &str, entity: Entity) {
        self.namespaces[names.0].entry(name.to_owned()).or_default().push(entity);
    }

    pub fn defined_in(&self, names: NamespaceId, name: &str) -> &[Entity] {
        self.namespaces[names.0].get(name).map_or(&[], Vec::as_slice)
    }

    pub fn object_in(&self, names: NamespaceId, name: &str) -> Option<NamespaceId> {
        self.defined_in(names, name).iter().find_map(Entity::as_object)
    }

    /// All that the name stands for, each with the number of layers further in that have it too. A `with` opens its
    /// objects only if `may_open` says so.
    fn unqualified(&self, name: &str, may_open: bool) -> Vec<(Entity, u32)> {
        let mut found: Vec<(Entity, u32)> = Vec::new();
        for layer in self.context.scope.layers() {
            let rank = found.last().map_or(0, |(_, rank)| rank + 1);
            let entities: Vec<&Entity> = match layer {
                Layer::Names(names) => self.defined_in(*names, name).iter().collect(),
                Layer::Bound(own, entity) if own == name => vec![entity],
                Layer::With(paths) if may_open => {
                    let whole = |path: &Path| [&path.objects[..], std::slice::from_ref(&path.name)].concat();
                    let objects = paths.iter().filter_map(|path| self.object_at(&whole(path), false).ok());
                    objects.flat_map(|object| self.defined_in(object, name)).collect()
                }
                _ => continue,
            };
            for entity in entities {
                if found.iter().all(|(known, _)| known != entity) {
                    found.push((entity.clone(), rank));
                }
            }
        }
        found
    }

    /// The error is the place of the first name that is no object.
    fn object_at(&self, names: &[Name], may_open: bool) -> Result<NamespaceId, usize> {
        let outermost = self.unqualified(&names[0].text, may_open).iter().find_map(|(entity, _)| entity.as_object());
        let mut inner = names.iter().enumerate().skip(1);
        inner.try_fold(outermost.ok_or(0_usize)?, |object, (place, name)| {
            self.object_in(object, &name.text).ok_or(place)
        })
    }

    /// There must be a name.
    pub fn object(&mut self, names: &[Name]) -> Option<NamespaceId> {
        let missing = match self.object_at(names, true) {
            Ok(object) => return Some(object),
            Err(place) => &names[place],
        };
        let hint = if self.schemes.contains_key(&*missing.text) {
            format!("; that is a scheme, of which `object O : {}` makes one", missing.text)
        } else {
            String::new()
        };
        self.complain(missing.span, format!("there is no object {}{hint}", missing.text));
        None
    }

    /// What the path stands for, as far as `wanted` takes it. `None` is an object on the path that is not there.
    pub fn entities<T>(&mut self, path: &Path, wanted: impl Fn(&Entity) -> Option<T>) -> Option<Vec<(T, u32)>> {
        let all = if path.objects.is_empty() {
            self.unqualified(&path.name.text, true)
        } else {
            let object = self.object(&path.objects)?;
            self.defined_in(object, &path.name.text).iter().map(|entity| (entity.clone(), 0)).collect()
        };
        Some(all.iter().filter_map(|(entity, rank)| Some((wanted(entity)?, *rank))).collect())
    }

    /// The same, and it is a mistake if there is no such `noun`.
    pub fn look_up<T>(&mut self, path: &Path, noun: &str, wanted: impl Fn(&Entity) -> Option<T>) -> Vec<(T, u32)> {
        /// A hint takes time, and after so many mistakes nobody reads it.
        const HINTS: usize = 50;
        let Some(found) = self.entities(path, &wanted) else { return Vec::new() };
        if found.is_empty() {
            let mut known: Vec<&str> = Vec::new();
            let names_in = |names: NamespaceId| {
                let fitting = self.namespaces[names.0]
                    .iter()
                    .filter(|(_, all)| all.iter().any(|entity| wanted(entity).is_some()));
                fitting.map(|(name, _)| &**name)
            };
            match path.objects.first().and_then(|_| self.object_at(&path.objects, true).ok()) {
                _ if self.mistakes.len() > HINTS => {}
                Some(object) => known.extend(names_in(object)),
                None => self.context.scope.layers().for_each(|layer| match layer {
                    Layer::Names(names) => known.extend(names_in(*names)),
                    Layer::Bound(name, entity) if wanted(entity).is_some() => known.push(name),
                    _ => {}
                }),
            }
            let name = &path.name.text;
            let message = format!("there is no {noun} {name}{}", did_you_mean(name, known));
            self.complain(path.name.span, message);
        }
        found
    }

    pub fn variable(&mut self, path: &Path) -> Option<VariableId> {
        self.look_up(path, "variable", Entity::as_variable).first().map(|&(id, _)| id)
    }
}

impl Entity {
    pub fn as_object(&self) -> Option<NamespaceId> {
        if let Self::Object(names) = self { Some(*names) } else { None }
    }

    pub fn as_type(&self) -> Option<TypeId> {
        if let Self::Type(id) = self { Some(*id) } else { None }
    }

    pub fn as_value(&self) -> Option<ValueId> {
        if let Self::Value(id) = self { Some(*id) } else { None }
    }

    pub fn as_variable(&self) -> Option<VariableId> {
        if let Self::Variable(id) = self { Some(*id) } else { None }
    }
}
