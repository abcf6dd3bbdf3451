//! Random well-typed formulas, as text, over every operator of the mathematical language.

/// Choices that are read from bytes. When those run out each is the first, which ends every recursion.
pub struct Dice<'a>(pub &'a [u8]);

impl Dice<'_> {
    pub fn below(&mut self, bound: usize) -> usize {
        let Some((&byte, rest)) = self.0.split_first() else { return 0 };
        self.0 = rest;
        usize::from(byte) % bound
    }

    pub fn pick<T: Clone>(&mut self, options: &[T]) -> T {
        options[self.below(options.len())].clone()
    }
}

#[derive(Clone, PartialEq)]
pub enum Sort {
    Int,
    Bool,
    /// The carrier set `S`, whose elements have no names.
    Thing,
    /// The carrier set `C`, of `red` and `green`.
    Colour,
    Set(Box<Sort>),
    Pair(Box<Sort>, Box<Sort>),
}

impl Sort {
    pub fn set(self) -> Self {
        Self::Set(self.into())
    }

    pub fn to(self, right: Self) -> Self {
        Self::Pair(self.into(), right.into())
    }

    fn text(&self) -> String {
        match self {
            Self::Int => "ℤ".to_owned(),
            Self::Bool => "BOOL".to_owned(),
            Self::Thing => "S".to_owned(),
            Self::Colour => "C".to_owned(),
            Self::Set(base) => format!("ℙ({})", base.text()),
            Self::Pair(left, right) => format!("({} × {})", left.text(), right.text()),
        }
    }
}

const ARROWS: [&str; 11] = ["↔", "<<->", "<->>", "<<->>", "⇸", "→", "⤔", "↣", "⤀", "↠", "⤖"];

pub struct Writer<'a, 'b> {
    pub dice: &'a mut Dice<'b>,
    /// The identifiers in scope. One of them must be a `Thing`.
    pub names: Vec<(String, Sort)>,
}

impl Writer<'_, '_> {
    fn scalar_sort(&mut self) -> Sort {
        self.dice.pick(&[Sort::Int, Sort::Int, Sort::Int, Sort::Thing, Sort::Bool, Sort::Colour])
    }

    /// Half of the time it is one that an identifier has, or that of its elements.
    fn sort(&mut self) -> Sort {
        match self.dice.below(10) {
            0 | 1 => self.scalar_sort(),
            2 => self.scalar_sort().set(),
            3 => self.scalar_sort().to(self.scalar_sort()),
            4 => match self.dice.below(3) {
                0 => Sort::Int.to(Sort::Int.to(Sort::Bool)),
                1 => Sort::Int.to(Sort::Bool).to(Sort::Int.to(Sort::Int)),
                _ => Sort::Int.to(Sort::Bool).to(self.dice.pick(&[Sort::Int, Sort::Bool])),
            },
            choice => match self.dice.pick(&self.names).1 {
                Sort::Set(base) if choice > 5 => *base,
                other => other,
            },
        }
    }

    fn set_of(&mut self, sort: &Sort, depth: u32) -> String {
        self.expression(&sort.clone().set(), depth)
    }

    fn relation(&mut self, left: &Sort, right: &Sort, depth: u32) -> String {
        self.set_of(&left.clone().to(right.clone()), depth)
    }

    /// Writes something with one more identifier in scope. It is given that, and a guard that bounds it.
    fn binding(&mut self, sort: &Sort, depth: u32, inside: impl FnOnce(&mut Self, &str, String) -> String) -> String {
        let name = format!("v{}", self.names.len());
        let mut guard = match self.dice.below(6) {
            0 => format!("{name} = {}", self.expression(sort, depth)),
            1 if *sort == Sort::Int => format!("{} < {name} + 1 ∧ 2 − {name} ≥ {}", self.integer(0), self.integer(0)),
            2 if *sort == Sort::Int => format!("{name} ∈ ℤ ∧ {} ∗ {name} = {}", self.integer(0), self.integer(depth)),
            3 => {
                let other = self.scalar_sort();
                format!("{name} ↦ {} ∈ {}", self.expression(&other, 0), self.relation(sort, &other, depth))
            }
            _ => format!("{name} ∈ {}", self.set_of(sort, depth)),
        };
        self.names.push((name.clone(), sort.clone()));
        if self.dice.below(2) == 1 {
            guard += &format!(" ∧ {}", self.predicate(depth));
        }
        let written = inside(self, &name, guard);
        self.names.pop();
        written
    }

    pub fn predicate(&mut self, depth: u32) -> String {
        let less = depth.saturating_sub(1);
        let sort = self.sort();
        let text = match self.dice.below(if depth == 0 { 8 } else { 16 }) {
            0 => format!("{} {} {}", self.integer(depth), self.dice.pick(&["<", "≤", ">", "≥"]), self.integer(less)),
            1 | 2 => format!(
                "{} {} {}",
                self.expression(&sort, depth),
                self.dice.pick(&["=", "≠"]),
                self.expression(&sort, less)
            ),
            3 | 4 => format!(
                "{} {} {}",
                self.expression(&sort, less),
                self.dice.pick(&["∈", "∉"]),
                self.set_of(&sort, depth)
            ),
            5 => format!(
                "{} {} {}",
                self.set_of(&sort, depth),
                self.dice.pick(&["⊆", "⊂", "⊈", "⊄"]),
                self.set_of(&sort, less)
            ),
            6 => {
                let [left, right] = [self.scalar_sort(), self.scalar_sort()];
                let relation = self.relation(&left, &right, depth);
                format!(
                    "{relation} ∈ {} {} {}",
                    self.set_of(&left, less),
                    self.dice.pick(&ARROWS),
                    self.set_of(&right, less)
                )
            }
            7 if self.dice.below(3) == 0 => format!("finite({})", self.set_of(&sort, depth)),
            7 => format!(
                "partition({}, {}, {})",
                self.set_of(&sort, less),
                self.set_of(&sort, less),
                self.set_of(&sort, 0)
            ),
            8 => format!("¬{}", self.predicate(less)),
            9 | 10 => {
                format!("{} {} {}", self.predicate(less), self.dice.pick(&["∧", "∨", "⇒", "⇔"]), self.predicate(less))
            }
            11 => format!("∃p, q·p ≤ q ∧ p‥q = {} ∧ q − p < {}", self.set_of(&Sort::Int, less), self.integer(0)),
            12 | 13 => {
                self.binding(&sort, less, |this, name, guard| format!("∀{name}·{guard} ⇒ {}", this.predicate(less)))
            }
            _ => self.binding(&sort, less, |this, name, guard| format!("∃{name}·{guard} ∧ {}", this.predicate(less))),
        };
        format!("({text})")
    }

    fn integer(&mut self, depth: u32) -> String {
        self.expression(&Sort::Int, depth)
    }

    fn leaf(&mut self, sort: &Sort) -> String {
        let named: Vec<&String> = self.names.iter().filter(|(_, of)| of == sort).map(|(name, _)| name).collect();
        if !named.is_empty() && (*sort == Sort::Thing || self.dice.below(4) > 0) {
            return self.dice.pick(&named).clone();
        }
        match sort {
            Sort::Int => self.dice.pick(&["0", "1", "2", "3", "(−1)", "(−3)", "5"]).to_owned(),
            Sort::Bool => self.dice.pick(&["TRUE", "FALSE"]).to_owned(),
            Sort::Colour | Sort::Thing => self.dice.pick(&["red", "green"]).to_owned(),
            Sort::Pair(left, right) => format!("({} ↦ {})", self.leaf(left), self.leaf(right)),
            Sort::Set(base) => match (self.dice.below(10), &**base) {
                (1, _) => format!("(∅ ⦂ {})", sort.text()),
                (2 | 3, Sort::Int) => format!("({}‥{})", self.leaf(base), self.leaf(base)),
                // These are too large to list, and so make open quantifiers.
                (4, Sort::Int) => self.dice.pick(&["(−9‥330)", "(−9‥330)", "ℕ", "ℕ1", "ℤ"]).to_owned(),
                (2..=4, Sort::Bool | Sort::Thing | Sort::Colour) => base.text(),
                (2..=4, Sort::Pair(left, right)) => {
                    format!("({} × {})", self.leaf(&left.clone().set()), self.leaf(&right.clone().set()))
                }
                (0 | 5 | 6, _) => format!("{{{}}}", self.leaf(base)),
                _ => format!("{{{}, {}, {}}}", self.leaf(base), self.leaf(base), self.leaf(base)),
            },
        }
    }

    fn expression(&mut self, sort: &Sort, depth: u32) -> String {
        let Some(less) = depth.checked_sub(1) else { return self.leaf(sort) };
        let text = match (self.dice.below(8), sort) {
            (0, _) => return self.leaf(sort),
            (1, _) if self.dice.below(4) == 0 => match self.dice.below(2) {
                0 => format!("prj1({} ↦ {})", self.expression(sort, less), self.integer(0)),
                _ => format!("prj2({} ↦ {})", self.integer(0), self.expression(sort, less)),
            },
            (1, _) => {
                let key = self.scalar_sort();
                let argument = self.expression(&key, 0);
                // Most relations are no functions, or not there.
                let table = format!("{{{argument} ↦ {}}}", self.expression(sort, 0));
                let function = self.relation(&key, sort, less);
                let function = if self.dice.below(2) == 0 { function } else { format!("({table} <+ {function})") };
                format!("{function}({argument})")
            }
            (_, Sort::Int) => self.arithmetic(less),
            (_, Sort::Bool) => format!("bool({})", self.predicate(less)),
            (_, Sort::Pair(left, right)) => {
                format!("{} ↦ {}", self.expression(left, less), self.expression(right, less))
            }
            (2..=4, Sort::Set(base)) => self.any_set(base, less),
            (_, Sort::Set(base)) => match &**base {
                Sort::Pair(left, right) => self.any_relation(left, right, less),
                Sort::Set(inner) => self.set_of_sets(inner, less),
                Sort::Int if self.dice.below(3) == 0 => format!("{}‥{}", self.integer(less), self.integer(less)),
                _ => self.any_set(base, less),
            },
            (_, Sort::Thing | Sort::Colour) => return self.leaf(sort),
        };
        format!("({text})")
    }

    fn arithmetic(&mut self, depth: u32) -> String {
        match self.dice.below(11) {
            0..=5 => {
                let operator = self.dice.pick(&["+", "−", "∗", "∗", "÷", "mod"]);
                format!("{} {operator} {}", self.integer(depth), self.integer(depth))
            }
            6 => format!("{} ^ {}", self.integer(depth), self.integer(0)),
            7 => format!("{}({})", self.dice.pick(&["−", "succ", "pred"]), self.integer(depth)),
            8 => format!("{}({})", self.dice.pick(&["min", "max"]), self.set_of(&Sort::Int, depth)),
            _ => {
                let sort = self.sort();
                format!("card({})", self.set_of(&sort, depth))
            }
        }
    }

    fn any_set(&mut self, base: &Sort, depth: u32) -> String {
        let other = self.scalar_sort();
        match self.dice.below(11) {
            0..=3 => format!(
                "{} {} {}",
                self.set_of(base, depth),
                self.dice.pick(&["∪", "∩", "∖"]),
                self.set_of(base, depth)
            ),
            4 => format!("dom({})", self.relation(base, &other, depth)),
            5 => format!("ran({})", self.relation(&other, base, depth)),
            6 => format!("{}[{}]", self.relation(&other, base, depth), self.set_of(&other, depth)),
            7 => format!("{}({})", self.dice.pick(&["union", "inter"]), self.set_of(&base.clone().set(), depth)),
            8 => self.binding(&other, depth, |this, name, guard| {
                format!("{}{name}·{guard} ∣ {}", this.dice.pick(&["⋃", "⋂"]), this.set_of(base, depth))
            }),
            9 => self.binding(base, depth, |_, name, guard| format!("{{{name} ∣ {guard}}}")),
            _ => self.binding(&other, depth, |this, name, guard| {
                format!("{{{name}·{guard} ∣ {}}}", this.expression(base, depth))
            }),
        }
    }

    fn set_of_sets(&mut self, base: &Sort, depth: u32) -> String {
        match base {
            Sort::Pair(left, right) if self.dice.below(3) > 0 => {
                format!("{} {} {}", self.set_of(left, depth), self.dice.pick(&ARROWS), self.set_of(right, depth))
            }
            _ => format!("{}({})", self.dice.pick(&["ℙ", "ℙ1"]), self.set_of(base, depth)),
        }
    }

    fn any_relation(&mut self, left: &Sort, right: &Sort, depth: u32) -> String {
        let via = self.scalar_sort();
        let typed = |operator: &str| format!("({operator} ⦂ ℙ({} × {}))", left.text(), right.text());
        match (self.dice.below(13), left, right) {
            (0, ..) => format!("{} × {}", self.set_of(left, depth), self.set_of(right, depth)),
            (1, ..) => format!("{}∼", self.relation(right, left, depth)),
            (2, ..) => format!(
                "{} {} {}",
                self.set_of(left, depth),
                self.dice.pick(&["◁", "⩤"]),
                self.relation(left, right, depth)
            ),
            (3, ..) => format!(
                "{} {} {}",
                self.relation(left, right, depth),
                self.dice.pick(&["▷", "⩥"]),
                self.set_of(right, depth)
            ),
            (4, ..) => format!("{} ; {}", self.relation(left, &via, depth), self.relation(&via, right, depth)),
            (5, ..) => format!("{} ∘ {}", self.relation(&via, right, depth), self.relation(left, &via, depth)),
            (6, ..) => self.binding(left, depth, |this, name, guard| {
                format!("λ{name}·{guard} ∣ {}", this.expression(right, depth))
            }),
            (7 | 8, Sort::Pair(a, b), Sort::Pair(c, d)) => {
                format!("{} ∥ {}", self.relation(a, c, depth), self.relation(b, d, depth))
            }
            (7..=10, _, Sort::Pair(a, b)) => {
                format!("{} ⊗ {}", self.relation(left, a, depth), self.relation(left, b, depth))
            }
            (7..=10, Sort::Pair(first, _), _) if **first == *right => {
                format!("{} ◁ {}", self.set_of(left, depth), typed("prj1"))
            }
            (7..=10, Sort::Pair(_, second), _) if **second == *right => {
                format!("{} ◁ {}", self.set_of(left, depth), typed("prj2"))
            }
            (7, Sort::Int, Sort::Int) => self.dice.pick(&["succ", "pred"]).to_owned(),
            (8, ..) if left == right => typed("id"),
            _ => format!("{} <+ {}", self.relation(left, right, depth), self.relation(left, right, depth)),
        }
    }
}
