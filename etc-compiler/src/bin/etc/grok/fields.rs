//! Gives each grok field a variable, and each expression its `json { … }`.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxHashMap;

use super::layout::{Member, Names, Value, is_identifier};
use super::numbers;
use super::tree::{Field, Rule, Type, Usage};

/// Patterns are shared between the rules, so a field has the same variable in all.
#[derive(Default)]
pub struct Variables {
    names: FxHashMap<Field, String>,
    /// For a field that one rule captures both as a number and as text: an inner variable that marks the numbers.
    numbers: FxHashMap<Field, String>,
    /// The same for one that is both `:int` and `:float`, to mark the integers.
    integers: FxHashMap<Field, String>,
}

impl Variables {
    pub fn new(rules: &[Rule<'_>]) -> Variables {
        let mut taken = Names::without(&["for", "if", "else", "_"]);
        let mut fields: Vec<&Field> = rules.iter().flat_map(|rule| rule.summary.fields.keys()).collect();
        // A field whose name will do as it is keeps it.
        fields.sort_by_key(|field| !matches!(&*field.path, [key] if is_identifier(key) && field.level == 0));
        let mut variables = Variables::default();
        for field in fields {
            variables.names.entry(field.clone()).or_insert_with(|| taken.fresh(&field.path.join("_")));
        }
        let usages = rules.iter().flat_map(|rule| &rule.summary.fields);
        for (field, _) in usages.clone().filter(|(_, usage)| usage.as_number() && usage.as_text) {
            let wanted = format!("{}_number", variables.names[field]);
            variables.numbers.entry(field.clone()).or_insert_with(|| taken.fresh(&wanted));
        }
        for (field, _) in usages.filter(|(_, usage)| usage.as_int_and_float()) {
            let wanted = format!("{}_int", variables.names[field]);
            variables.integers.entry(field.clone()).or_insert_with(|| taken.fresh(&wanted));
        }
        variables
    }

    pub fn name(&self, field: &Field) -> &str {
        &self.names[field]
    }

    /// The variables of one capture, from the outermost.
    pub fn of_capture(&self, field: &Field, kind: Type) -> Vec<&str> {
        let number = self.numbers.get(field).filter(|_| kind != Type::Text);
        let integer = self.integers.get(field).filter(|_| kind == Type::Int);
        [self.name(field)].into_iter().chain(number.into_iter().chain(integer).map(String::as_str)).collect()
    }

    /// The members of a rule's object.
    pub fn members(&self, rule: &Rule<'_>) -> Vec<Member> {
        let mut object = Object::default();
        for (field, &usage) in &rule.summary.fields {
            let slot = field.path.iter().fold(&mut object, |object, key| object.inner.entry(key).or_default());
            slot.fields.push((field, usage));
        }
        self.members_of(&object)
    }

    fn members_of(&self, object: &Object<'_>) -> Vec<Member> {
        let mut keys: IndexSet<String> = object.inner.keys().map(|key| key.to_string()).collect();
        let mut members = Vec::new();
        for (&key, slot) in &object.inner {
            let mut spare_key = |ending: &str| {
                let mut spare = format!("{key}_{ending}");
                while !keys.insert(spare.clone()) {
                    spare.push('_');
                }
                spare
            };
            let mut levels = slot.fields.clone();
            levels.sort_by_key(|(field, _)| std::cmp::Reverse(field.level));
            if !slot.inner.is_empty() {
                members.push(Member { key: key.to_string(), value: Value::Object(self.members_of(slot)) });
            }
            if !levels.is_empty() {
                // With both `a` and `[a][b]`, the object has taken the key.
                let key = if slot.inner.is_empty() { key.to_string() } else { spare_key("value") };
                members.push(Member { key, value: Value::Plain(self.outermost(&levels)) });
            }
            for &(field, usage) in levels.iter().skip(1) {
                members.push(Member { key: spare_key("inner"), value: Value::Plain(self.value(field, usage)) });
            }
        }
        members
    }

    /// The value of the first of these levels of a field that has matched.
    fn outermost(&self, levels: &[(&Field, Usage)]) -> String {
        let (field, usage) = levels[0];
        let value = self.value(field, usage);
        if levels.len() == 1 || usage.fewest > 0 {
            return value;
        }
        format!("if {} {{ {value} }} else {{ {} }}", self.name(field), self.outermost(&levels[1..]))
    }

    fn value(&self, field: &Field, usage: Usage) -> String {
        let name = self.name(field);
        // A group under a repetition has its last span.
        let text = if usage.is_repeated && usage.most == 1 { format!("last({name})") } else { name.to_string() };
        let number = |kind: Type| match numbers::cutter(kind) {
            Some(cutter) => format!("number({}({text}))", cutter.name),
            None => format!("number({text})"),
        };
        let mut value = if usage.as_number() { number(usage.kind) } else { text.clone() };
        if usage.as_int_and_float() {
            value = format!("if {} {{ {} }} else {{ {value} }}", self.integers[field], number(Type::Int));
        }
        let is_also_text = usage.as_number() && usage.as_text;
        if is_also_text {
            value = format!("if {} {{ {value} }} else {{ {text} }}", self.numbers[field]);
        }
        if (is_also_text || usage.as_int_and_float()) && usage.most > 1 {
            value = format!("[for {name} => {value}]");
        }
        // A field that did not match is `null`, also where it would be an array.
        if usage.most > 1 && usage.fewest == 0 { format!("if {name} {{ {value} }}") } else { value }
    }
}

/// The fields that have one path, and by their next key those whose paths are longer.
#[derive(Default)]
struct Object<'a> {
    fields: Vec<(&'a Field, Usage)>,
    inner: IndexMap<&'a str, Object<'a>>,
}
