//! Values in RSL's ASCII notation.

use crate::program::Program;
use crate::types::Type;
use crate::value::{Function, Value, number};

fn escaped(character: &Value, quote: char) -> String {
    match *character {
        Value::Char('\n') => r"\n".to_owned(),
        Value::Char('\t') => r"\t".to_owned(),
        Value::Char(c) if c == quote || c == '\\' => format!("\\{c}"),
        Value::Char(c) if c.is_control() => format!("\\{:03o}", u32::from(c)),
        Value::Char(c) => c.to_string(),
        _ => String::new(),
    }
}

impl Program {
    /// As it is written inside the object with this qualifier. The type, which may be `Any`, tells `""` from `<..>`.
    pub fn notation(&self, value: &Value, of: &Type, inside: &str) -> String {
        let of = self.bare(of);
        let types = of.parts();
        let type_of = |place: usize| types.get(place).copied().unwrap_or(&Type::Any);
        let show = |value: &Value, of: &Type| crate::with_stack(|| self.notation(value, of, inside));
        let listed = |show: &dyn Fn(usize, &Value) -> String| {
            value.parts().iter().enumerate().map(|(place, part)| show(place, part)).collect::<Vec<_>>().join(", ")
        };
        match value {
            Value::Unit => "()".to_owned(),
            Value::Bool(truth) => truth.to_string(),
            Value::Int(n) => n.to_string(),
            Value::Large(n) => n.to_string(),
            Value::Real(fraction) => number::decimal(fraction)
                .unwrap_or_else(|| format!("({}.0 / {}.0)", fraction.numer(), fraction.denom())),
            Value::Char(_) => format!("'{}'", escaped(value, '\'')),
            Value::Element(_, name) => name.to_string(),
            Value::Tuple(_) => format!("({})", listed(&|place, part| show(part, type_of(place)))),
            Value::Set(_) => format!("{{{}}}", listed(&|_, element| show(element, type_of(0)))),
            Value::List(items)
                if *self.bare(type_of(0)) == Type::Char || matches!(items.first(), Some(Value::Char(_))) =>
            {
                format!("\"{}\"", items.iter().map(|character| escaped(character, '"')).collect::<String>())
            }
            Value::List(_) => format!("<.{}.>", listed(&|_, element| show(element, type_of(0)))),
            Value::Map(_) => format!(
                "[{}]",
                listed(&|_, pair| format!("{} +> {}", show(pair.key(), type_of(0)), show(pair.image(), type_of(1))))
            ),
            Value::Record(record) => {
                let constructor = &self.constructors[record.constructor.0];
                let qualifier = &self.types[constructor.of.0].home.qualifier;
                let name = format!("{}{}", qualifier.strip_prefix(inside).unwrap_or(qualifier), constructor.name);
                if record.fields.is_empty() {
                    name
                } else {
                    format!("{name}({})", listed(&|place, field| show(field, &constructor.fields[place].1)))
                }
            }
            Value::Function(function) => match &function.0 {
                Function::Table { table, otherwise } => {
                    let branch = |pair: &Value| {
                        format!("if x' = {} then {} els", show(pair.key(), type_of(0)), show(pair.image(), type_of(1)))
                    };
                    let branches: String = table.iter().map(branch).collect();
                    let otherwise = show(otherwise, type_of(1));
                    let body = if table.is_empty() { otherwise } else { format!("{branches}e {otherwise} end") };
                    format!("(-\\ x' : {} :- {body})", self.type_text(type_of(0), inside))
                }
                Function::Named { id, arguments, .. } => {
                    let given: String =
                        arguments.iter().map(|argument| format!("({})", show(argument, &Type::Any))).collect();
                    format!("{}{given}", self.values[id.0].name)
                }
                Function::Lambda { lambda, .. } => {
                    format!("({})", crate::syntax::on_one_line(self.sources.text(lambda.span)))
                }
                Function::Composed { outer, inner } => {
                    format!("({} # {})", show(outer, &Type::Any), show(inner, &Type::Any))
                }
            },
        }
    }
}
