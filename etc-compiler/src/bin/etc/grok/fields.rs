//! Gives each grok field a variable, and each expression its `json { … }`.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxHashMap;

use super::layout::{Member, Names, Value, is_identifier};
use super::numbers;
use super::tree::{Field, Rule, Type, Usage};

/// Patterns are shared between the rules, so a field has the same variable in all.
pub struct Variables {
    names: FxHashMap<Field, String>,
    /// For a field that one rule captures both as a number and as text: an inner variable that marks the numbers.
    numbers: FxHashMap<Field, String>,
}

impl Variables {
    pub fn new(rules: &[Rule<'_>]) -> Variables {
        let mut taken = Names::without(&["for", "if", "else", "_"]);
        let mut fields: Vec<&Field> = rules.iter().flat_map(|rule| rule.summary.fields.keys()).collect();
        // A field whose name will do as it is keeps it.
        fields.sort_by_key(|field| !matches!(&*field.path, [key] if is_identifier(key) && field.level == 0));
        let mut variables = Variables { names: FxHashMap::default(), numbers: FxHashMap::default() };
        for field in fields {
            variables.names.entry(field.clone()).or_insert_with(|| taken.fresh(&field.path.join("_")));
        }
        let usages = rules.iter().flat_map(|rule| &rule.summary.fields);
        for (field, _) in usages.filter(|(_, usage)| usage.as_number() && usage.as_text) {
            let wanted = format!("{}_number", variables.names[field]);
            variables.numbers.entry(field.clone()).or_insert_with(|| taken.fresh(&wanted));
        }
        variables
    }

    pub fn name(&self, field: &Field) -> &str {
        &self.names[field]
    }

    /// The variables of one capture, from the outermost.
    pub fn of_capture(&self, field: &Field, kind: Type) -> Vec<&str> {
        let number = self.numbers.get(field).filter(|_| kind != Type::Text);
        [self.name(field)].into_iter().chain(number.map(String::as_str)).collect()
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
        let cut = numbers::cutter(usage.kind).map_or(text.clone(), |cutter| format!("{}({text})", cutter.name));
        let value = match (usage.as_number(), usage.as_text) {
            (true, true) => {
                let one = format!("if {} {{ number({cut}) }} else {{ {text} }}", self.numbers[field]);
                if usage.most > 1 { format!("[for {name} => {one}]") } else { one }
            }
            (true, false) => format!("number({cut})"),
            _ => text,
        };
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
