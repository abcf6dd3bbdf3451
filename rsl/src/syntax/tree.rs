//! A module as it is written. No name in it has been looked up.

use crate::source::Span;
use crate::value::Value;

/// An identifier or an operator.
#[derive(Clone, Debug)]
pub struct Name {
    pub text: String,
    pub span: Span,
}

/// A name after those of the objects that it is in, as in `A.B.name`.
#[derive(Clone, Debug)]
pub struct Path {
    pub objects: Vec<Name>,
    pub name: Name,
}

pub struct Module {
    /// The files that it needs, without their extension.
    pub context: Vec<Name>,
    pub name: Name,
    pub kind: ModuleKind,
}

pub enum ModuleKind {
    Scheme(Vec<Object>, Class),
    Object(Class),
    /// A development relation is a theory with one claim.
    Theory(Vec<(Option<Name>, Assertion)>),
}

pub enum Assertion {
    Holds(Expr),
    /// `in CLASS |- ASSERTION`
    Within(Class, Box<Assertion>),
    /// `|- NEW {= OLD`
    Implements {
        new: Class,
        old: Class,
    },
}

pub struct Object {
    pub name: Name,
    pub class: Class,
}

pub struct Class {
    pub span: Span,
    pub kind: ClassKind,
}

pub enum ClassKind {
    Basic(Vec<Declaration>),
    Extend(Box<Class>, Box<Class>),
    Hide(Vec<Item>, Box<Class>),
    Use(Vec<Renaming>, Box<Class>),
    With(Vec<Path>, Box<Class>),
    Instance(Name, Vec<Argument>),
}

/// A name, with the type that tells it from its overloads.
pub struct Item {
    pub name: Name,
    pub of: Option<Type>,
}

/// `NEW for OLD`
pub struct Renaming {
    pub new: Item,
    pub old: Item,
}

/// An object that is given to a scheme, with its own names for those that the scheme expects.
pub struct Argument {
    pub object: Path,
    pub fitting: Vec<Renaming>,
}

pub enum Declaration {
    Object(Object),
    Type(Name, TypeDefinition),
    Value(Typing, Definition),
    Variable(Vec<Name>, Type, Option<Expr>),
    Axiom(Option<Name>, Expr),
    Test(Option<Name>, Expr),
}

pub enum TypeDefinition {
    Sort,
    Abbreviation(Type),
    Record(Vec<Component>),
    /// A wildcard, here and among the members of a union, is `None`.
    Variants(Vec<Variant>),
    Union(Vec<Option<Path>>),
}

pub struct Variant {
    pub constructor: Option<Name>,
    pub components: Vec<Component>,
}

pub struct Component {
    pub destructor: Option<Name>,
    pub of: Type,
    pub reconstructor: Option<Name>,
}

pub enum Definition {
    None,
    Equal(Expr),
    Such(Expr),
    Function(Box<Function>),
}

pub struct Function {
    /// Of the formal application, such as `f(x)(y)`.
    pub head: Span,
    /// One for each pair of brackets.
    pub parameters: Vec<Pattern>,
    pub body: Body,
    pub pre: Option<Expr>,
}

pub enum Body {
    /// It may have a postcondition too, which then is a claim about it.
    Is(Expr, Option<Post>),
    Post(Post),
}

/// `as RESULT post CONDITION`
pub struct Post {
    pub result: Option<Pattern>,
    pub condition: Expr,
}

pub struct Typing {
    pub bindings: Vec<Pattern>,
    pub of: Type,
}

pub struct Type {
    pub span: Span,
    pub kind: TypeKind,
}

pub enum TypeKind {
    /// `Int`, `Text` and so on.
    Literal(&'static str),
    Named(Path),
    Product(Vec<Type>),
    Set(Box<Type>),
    List(Box<Type>),
    Map(Box<Type>, Box<Type>),
    Function {
        from: Box<Type>,
        to: Box<Type>,
        is_total: bool,
        accesses: Vec<Access>,
    },
    Subtype(Box<(Pattern, Type, Expr)>),
}

pub struct Access {
    pub may_write: bool,
    /// `None` is `any`.
    pub variable: Option<Path>,
}

/// A binding is a pattern of names and brackets alone.
pub struct Pattern {
    pub span: Span,
    pub kind: PatternKind,
}

pub enum PatternKind {
    Wildcard,
    Binds(Name),
    /// A literal, or the name of a value.
    Equals(Box<Expr>),
    /// With no parts, it is `()`.
    Product(Vec<Pattern>),
    Record(Path, Vec<Pattern>),
    /// Its first elements, and perhaps the rest.
    List(Vec<Pattern>, Option<Box<Pattern>>),
}

pub struct Expr {
    pub span: Span,
    pub kind: Box<ExprKind>,
}

/// `TYPINGS :- RESTRICTION`
pub struct Limitation {
    pub typings: Vec<Typing>,
    pub restriction: Option<Expr>,
}

/// `BINDING in LIST :- RESTRICTION`
pub struct Traversal {
    pub binding: Pattern,
    pub list: Expr,
    pub restriction: Option<Expr>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Quantifier {
    All,
    Exists,
    ExistsOne,
}

pub enum LetDefinition {
    Explicit(Pattern, Expr),
    Implicit(Limitation),
}

pub enum ExprKind {
    Literal(Value),
    Name(Path),
    /// The value that a variable had before, in a postcondition.
    Before(Path),
    /// `chaos`, `stop` or `swap`.
    Basic(&'static str),
    Initialise(Vec<Name>),
    Product(Vec<Expr>),
    Set(Vec<Expr>),
    List(Vec<Expr>),
    Map(Vec<(Expr, Expr)>),
    RangedSet(Expr, Expr),
    RangedList(Expr, Expr),
    SetOf(Expr, Limitation),
    MapOf(Expr, Expr, Limitation),
    ListOf(Expr, Traversal),
    Lambda(Vec<Typing>, Expr),
    Apply(Expr, Vec<Expr>),
    /// A prefix or an infix operator that a specification may overload.
    Operator(Name, Vec<Expr>),
    Not(Expr),
    /// `/\`, `\/` or `=>`.
    Connective(&'static str, Expr, Expr),
    Quantified(Quantifier, Vec<Typing>, Expr),
    Always(Expr),
    Is {
        left: Expr,
        right: Expr,
        pre: Option<Expr>,
    },
    Post {
        subject: Expr,
        post: Post,
        pre: Option<Expr>,
    },
    /// `EXPR : TYPE`
    Typed(Expr, Type),
    Sequence(Expr, Expr),
    Assign(Path, Expr),
    Local(Vec<Declaration>, Expr),
    Let(Vec<LetDefinition>, Expr),
    If(Expr, Expr, Option<Expr>),
    Case(Expr, Vec<(Pattern, Expr)>),
    While(Expr, Expr),
    Until(Expr, Expr),
    For(Traversal, Expr),
}
