//! Calling the functions of the model by name, with arguments whose types are known only at run time.

mod call;
mod constants;
mod value;

use std::sync::LazyLock;

pub use call::Call;
pub use constants::Constants;
pub use value::{Sort, Value};

use crate::Reading;
use crate::notation::Partial;

/// JSON that is not a value of the wanted type, with the path to the fault.
pub type ReadError = serde_path_to_error::Error<serde_json::Error>;

/// One parameter of a [`Function`].
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Parameter {
    /// Its name.
    pub name: &'static str,
    /// Its type, as the model spells it.
    pub sort: &'static str,
    /// Reads an argument from JSON text.
    pub read: fn(&str) -> Result<Value, ReadError>,
    pub(crate) type_id: std::any::TypeId,
}

/// A function of a specification.
#[derive(Debug)]
#[non_exhaustive]
pub struct Function {
    /// `SCHEME.function`, as the source spells it. Overloads of one arity add `/Type`.
    pub name: &'static str,
    /// The specification that it belongs to, such as `tram`.
    pub specification: &'static str,
    /// Whether the source declares it total.
    pub total: bool,
    /// Whether it is declared total and yet applies a partial operation, so that its totality is worth a search.
    pub totality_in_doubt: bool,
    /// What it takes.
    pub parameters: Vec<Parameter>,
    pub(crate) body: fn(Reading, &Constants, &[Value]) -> Partial<Value>,
}

impl Function {
    /// Applies the function. Panics unless `arguments` have the types of its parameters.
    pub fn apply(&self, reading: Reading, constants: &Constants, arguments: &[Value]) -> Partial<Value> {
        (self.body)(reading, constants, arguments)
    }
}

/// Every function of every specification, in the order of the sources.
pub fn functions() -> &'static [Function] {
    static ALL: LazyLock<Vec<Function>> = LazyLock::new(|| {
        [crate::tram::functions(), crate::rescheduling::functions(), crate::domain::functions()]
            .into_iter()
            .flatten()
            .collect()
    });
    &ALL
}

/// Each scheme with one that it extends, and whose functions it therefore has.
const EXTENDS: &[(&str, &str)] = &[
    ("TIMETABLE", "NET"),
    ("PATH", "UNIT"),
    ("UNIT_STATES", "PATH"),
    ("ROUTE", "UNIT_STATES"),
    ("NETWORK1", "ROUTE"),
    ("NETWORK1", "NETWORK0"),
    ("TIMETABLE1", "TIMETABLE0"),
    ("SCHEDULE0", "TIMETABLE0"),
    ("DIST_SCHEDULE0", "SCHEDULE0"),
    ("PROJECT0", "DIST_SCHEDULE0"),
    // The level 1 forms have the text of level 0, on top of TIMETABLE1.
    ("SCHEDULE1", "SCHEDULE0"),
    ("SCHEDULE1", "TIMETABLE1"),
    ("DIST_SCHEDULE1", "DIST_SCHEDULE0"),
    ("DIST_SCHEDULE1", "SCHEDULE1"),
    ("PROJECT1", "PROJECT0"),
    ("PROJECT1", "DIST_SCHEDULE1"),
];

/// The overloads of `SCHEME.function`, which differ in their number of parameters. The scheme's own come before those
/// that it inherits.
pub fn named(name: &str) -> impl Iterator<Item = &'static Function> + use<> {
    let mut found: Vec<_> = functions().iter().filter(|function| function.name == name).collect();
    if let Some((scheme, function)) = name.split_once('.') {
        for (_, parent) in EXTENDS.iter().filter(|(child, _)| *child == scheme) {
            let inherited = named(&format!("{parent}.{function}"));
            let new: Vec<_> = inherited.filter(|f| !found.iter().any(|known| std::ptr::eq(*known, *f))).collect();
            found.extend(new);
        }
    }
    found.into_iter()
}

/// Lists a scheme's functions, one a line: how it is declared, the name, the parameters and the call. The scheme is
/// built from the reading and the constants. A function is `partial` or `total`; a total one that cannot lack a value
/// on arguments of its types is an `observer`, an `axiom` or `infallible`.
///
/// A list is built once, so mark its function `#[cold]`, which has it compiled for size.
macro_rules! signatures {
    ($specification:literal, |$reading:pat_param, $constants:pat_param| $scheme:ident = $build:expr;
     $($declared:ident $name:literal ($($parameter:ident: $sort:ty),*) $body:expr;)*) => {
        vec![$($crate::calls::Function {
            name: $name,
            specification: $specification,
            total: stringify!($declared) != "partial",
            totality_in_doubt: stringify!($declared) == "total",
            parameters: vec![$($crate::calls::Parameter {
                name: stringify!($parameter),
                sort: stringify!($sort),
                read: $crate::calls::Value::read::<$sort>,
                type_id: std::any::TypeId::of::<$sort>(),
            }),*],
            body: |$reading, $constants, arguments| {
                let $scheme = $build;
                let _ = &$scheme;
                let [$($parameter),*] = arguments else { panic!("{} has another number of parameters", $name) };
                $(let $parameter: &$sort = $parameter.get().expect("an argument has the type of its parameter");)*
                Ok($crate::calls::Value::new($body))
            },
        }),*]
    };
}
pub(crate) use signatures;
