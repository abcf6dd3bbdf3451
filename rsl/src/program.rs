//! A specification after its modules have been put together and its names looked up.
//!
//! Every type, value and variable has a number. Each instance of a scheme has its own. A bound name is a *slot* in the
//! *frame* of its function, and no two names share one. What is defined inside an expression *captures* the slots before
//! it: its own frame begins with copies of them.

use std::sync::{Arc, OnceLock};

use crate::eval::{CHOOSERS, Eval, Marks};
use crate::source::{Sources, Span};
use crate::types::Type;
use crate::value::Value;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct TypeId(pub usize);
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SubtypeId(pub usize);
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct ConstructorId(pub usize);
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ValueId(pub usize);
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct VariableId(pub usize);
pub type Slot = usize;
pub type Node = Arc<Expr>;

#[derive(Default)]
pub struct Program {
    pub sources: Sources,
    /// Of the module that was asked for.
    pub name: String,
    pub types: Vec<TypeDefinition>,
    pub subtypes: Vec<Subtype>,
    pub constructors: Vec<Constructor>,
    pub values: Vec<Definition>,
    pub variables: Vec<Variable>,
    pub tests: Vec<Test>,
    pub subjects: Vec<Subject>,
    /// The numbers, characters and texts that the specification has outside its tests.
    pub literals: Vec<Value>,
}

/// Where a definition stands.
#[derive(Clone, Debug, Default)]
pub struct Home {
    pub module: Arc<str>,
    /// The names of the objects around it, each with its dot.
    pub qualifier: Arc<str>,
    /// Whether it is a part of what was asked about, and not only of its context.
    pub is_asked: bool,
}

pub struct TypeDefinition {
    pub name: String,
    pub home: Home,
    pub kind: TypeKind,
}

pub enum TypeKind {
    Sort,
    Abbreviation(Type),
    Variants { constructors: Vec<ConstructorId>, is_union: bool, has_wildcard: bool },
}

pub struct Constructor {
    pub name: String,
    pub of: TypeId,
    /// Each with the name of its destructor.
    pub fields: Vec<(Option<String>, Type)>,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Frame {
    pub captures: usize,
    pub size: usize,
}

pub struct Subtype {
    pub base: Type,
    pub span: Span,
    pub frame: Frame,
    pub pattern: Pattern,
    pub restriction: Node,
    /// Its members, as values for the names in its pattern.
    pub members: Arc<Domain>,
}

pub struct Variable {
    pub name: String,
    pub home: Home,
    pub of: Type,
    pub is_local: bool,
    pub initial: Option<(Frame, Node)>,
}

pub struct Definition {
    pub name: String,
    pub home: Home,
    pub span: Span,
    pub of: Type,
    pub frame: Frame,
    /// If it is a function whose parameters are so many names, which are its first own slots.
    pub arity: Option<usize>,
    pub has_pre: bool,
    pub is_local: bool,
    pub meaning: Meaning,
    /// A constant's value under each way of choosing, once it has been needed.
    pub known: [OnceLock<(Eval<Value>, Marks)>; CHOOSERS],
}

pub enum Meaning {
    /// It has only a signature.
    None,
    Constant(Node),
    /// There is a pattern for each pair of brackets.
    Function {
        parameters: Vec<Pattern>,
        pre: Option<Node>,
        body: Node,
    },
    Constructor(ConstructorId),
    Destructor(Arc<[(ConstructorId, usize)]>),
    Reconstructor(Arc<[(ConstructorId, usize)]>),
}

pub struct Test {
    pub label: String,
    pub span: Span,
    pub frame: Frame,
    pub body: Node,
    pub of: Type,
}

/// What is asked of a [`Subject`] as a whole, besides the conditions in it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Demand {
    Nothing,
    /// Its goal has a value.
    Total,
    /// Its goal, that some result meets a postcondition, is true.
    Satisfiable,
    /// Its goal is true.
    Claim,
}

/// A definition or a claim, as something to evaluate on inputs.
pub struct Subject {
    pub name: String,
    pub home: Home,
    pub span: Span,
    pub frame: Frame,
    /// Its parameters, and its hypotheses.
    pub inputs: Arc<Domain>,
    pub goal: Node,
    pub demand: Demand,
    /// Those that it may use, which are inputs too.
    pub variables: Vec<VariableId>,
    /// Whether its confidence conditions are obligations.
    pub has_conditions: bool,
    /// RSL that evaluates it, once its inputs have values.
    pub phrase: String,
    /// What is claimed, in words or in RSL.
    pub says: String,
    /// The function that it is the body of.
    pub function: Option<ValueId>,
}

#[derive(Clone, Debug)]
pub struct Binder {
    pub name: String,
    pub slot: Slot,
    pub of: Type,
}

/// The values of some names for which some conjuncts are true.
#[derive(Debug)]
pub struct Domain {
    pub span: Span,
    pub binders: Vec<Binder>,
    pub conjuncts: Vec<Node>,
    /// All its bindings as one value.
    pub whole: Node,
    pub plan: OnceLock<Plan>,
}

/// How to list a [`Domain`].
#[derive(Debug)]
pub struct Plan(pub Vec<Step>);

#[derive(Debug)]
pub enum Step {
    Test(Node),
    /// The next conjunct is such as `(a, b) isin s`, and gives several names their values at once.
    Unpack {
        pattern: Pattern,
        collection: Node,
        binders: Vec<Binder>,
        /// Whether a value could be outside its binder's type.
        is_restricted: bool,
    },
    Bind {
        binder: Binder,
        /// With none, the candidates are those of its type.
        sources: Vec<Source>,
        /// Whether its one source is the very conjunct that is next, which then needs no test.
        is_next: bool,
        /// Whether a candidate could be outside the binder's type.
        is_restricted: bool,
    },
}

/// One step from a value to a part of it.
#[derive(Clone, Debug)]
pub enum Projection {
    Part(usize),
    Field(ConstructorId, usize),
    AnyElement,
}

/// What a conjunct tells of the values that one name can have.
#[derive(Debug)]
pub enum Source {
    Member(Node, Vec<Projection>),
    Equal(Node, Vec<Projection>),
    Subset(Node),
    /// The two sides of an equation, which are linear in the name with this slot.
    Root(Slot, Node, Node),
    /// The limit, and what must be added to it.
    AtLeast(Node, i64),
    AtMost(Node, i64),
    /// Those of each branch of a disjunction.
    Either(Vec<Vec<Source>>),
    /// Those that hold for some values of further names.
    Through(Plan, Vec<Source>),
    /// Those in the body of a function, which is given the arguments that are known.
    Inside(ValueId, Vec<Option<Node>>, Vec<Source>),
}

#[derive(Clone, Debug)]
pub enum Pattern {
    Wildcard,
    Binds(Slot),
    Equals(Node),
    Tuple(Vec<Pattern>),
    Record(ConstructorId, Vec<Pattern>),
    List(Vec<Pattern>, Option<Box<Pattern>>),
}

/// The kinds of confidence condition.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Condition {
    Argument,
    Precondition,
    Postcondition,
    Result,
    Subtype,
    Application,
    NotEmpty,
    Division,
    Power,
    Cases,
    Pattern,
    Destructor,
    Disjoint,
    Choice,
}

/// One confidence condition.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Site {
    pub span: Span,
    pub condition: Condition,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Prefix {
    Negate,
    Abs,
    Int,
    Real,
    Card,
    Inds,
    Elems,
    Head,
    Tail,
    Dom,
    Rng,
}

/// Each stands for all its overloads. `>` and `>>` are these with their operands the other way round.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Infix {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    Power,
    Union,
    MapUnion,
    Inter,
    Difference,
    Override,
    RestrictTo,
    Concatenate,
    Compose,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Relation {
    Equal,
    /// Of values that may have functions in them.
    EqualFunctions,
    Less,
    AtMost,
    Greater,
    AtLeast,
    In,
    Subset,
    ProperSubset,
    Superset,
    ProperSuperset,
}

#[derive(Debug)]
pub struct Lambda {
    pub span: Span,
    pub frame: Frame,
    pub parameter: Pattern,
    pub of: Type,
    pub body: Node,
}

/// How a value of a member of a union becomes one of the union.
#[derive(Clone, Debug)]
pub enum Coercion {
    None,
    /// First the other coercion, and then the constructor.
    Into(ConstructorId, Box<Coercion>),
    /// Of each part of a tuple.
    Parts(Vec<Coercion>),
    /// Of each item of a set, a list or a map.
    Items(Box<Coercion>),
}

#[derive(Clone, Debug)]
pub struct Traversal {
    pub span: Span,
    pub pattern: Pattern,
    pub list: Node,
    pub restriction: Option<Node>,
}

#[derive(Debug)]
pub enum Expr {
    Literal(Value),
    Local(Slot),
    Global(ValueId, Span),
    Variable(VariableId, Span),
    Before(VariableId, Span),
    /// `chaos`, `stop` or `swap`.
    Chaos(&'static str, Span),
    /// What cannot be evaluated, for this reason.
    Unknown(String, Span),
    Tuple(Vec<Node>),
    Set(Vec<Node>),
    List(Vec<Node>),
    /// Of pairs.
    Map(Vec<Node>, Span),
    Range {
        low: Node,
        high: Node,
        is_set: bool,
        span: Span,
    },
    /// With a span it is a map, and the elements are pairs.
    Comprehension(Node, Arc<Domain>, Option<Span>),
    ListOf(Node, Traversal),
    Lambda(Arc<Lambda>),
    Construct(ConstructorId, Vec<Node>, Span),
    /// The span is there if another variant has no such field.
    Field(Node, Arc<[(ConstructorId, usize)]>, Option<Span>),
    /// Of a function with an arity.
    Call(ValueId, Vec<Node>, Span),
    /// Of any function.
    Apply {
        function: Node,
        argument: Node,
        span: Span,
        is_partial: bool,
    },
    /// Of a list or a map.
    Index(Node, Node, Span),
    Prefix(Prefix, Node, Span),
    Infix(Infix, Node, Node, Span),
    Relation(Relation, Node, Node, Span),
    Not(Node),
    /// The number tells a search that the right operand has been reached. `a => b` is `~a \/ b`.
    And(Node, Node, u32),
    Or(Node, Node, u32),
    If(Node, Node, Node, u32),
    /// `all x :- p` is `~(exists x :- ~p)`.
    Exists(Arc<Domain>),
    ExistsOne(Arc<Domain>),
    /// Gives the names of the domain some values, and is their whole. It `is_definition` if it is that of a named value.
    Choose {
        domain: Arc<Domain>,
        is_definition: bool,
    },
    Is(Node, Node, Span),
    /// Whether the condition holds after the subject. If it is a `promise` it must, and the value is the subject's.
    Post {
        subject: Node,
        result: Pattern,
        condition: Node,
        promise: Option<Span>,
    },
    /// The value, which must be of the type.
    Within(Node, Type, Site),
    IsOfType(Node, Type),
    Coerce(Node, Coercion, Span),
    /// The span is there if the pattern may not match.
    Let(Pattern, Node, Node, Option<Span>),
    /// The span is there unless the branches are plainly complete.
    Case(Node, Vec<(Pattern, Node)>, Option<Span>),
    Sequence(Node, Node),
    Assign(VariableId, Node),
    Initialise(Vec<VariableId>),
    /// With variables and values of its own.
    Block(Vec<VariableId>, Vec<ValueId>, Node),
    While(Node, Node, Span),
    For(Traversal, Node),
}
