//! `etc debug`: counts the documents that each rule takes and those that get stuck at each place of the program, and keeps one
//! example of each.

mod documents;
mod places;
mod show;

use std::io::{self, BufRead};

use etc_runtime::internal::Storage;
use etc_runtime::v4::{self as rt, Matcher as _};
use indexmap::IndexMap;

use self::documents::Documents;
use self::places::Places;
use self::show::{Excerpt, Mark};
use crate::front::model::{Body, Form, Mode};
use crate::front::slots::Slots;
use crate::matcher::{self, Extent, Matcher};
use crate::plan::{self, Arena, Plan};
use crate::support::diagnostic::{Diagnostic, Span};

/// A variable shows this many of its spans at most.
const MOST_SPANS: usize = 8;

/// Some documents that have one thing in common, and the first of them.
struct Group {
    count: u64,
    example: Excerpt,
    /// For a rule, the start of the example's first result.
    result: Option<String>,
}

pub struct Debugger<'a, 't> {
    plan: &'a Plan<'t>,
    body: &'a Body,
    slots: Slots,
    matcher: Matcher<'t>,
    places: Places<'t>,
    /// By the place in the program at which they got stuck.
    misses: IndexMap<Span, Group>,
    of_rules: Vec<Option<Group>>,
}

impl<'a, 't> Debugger<'a, 't> {
    /// It looks at the first stage of a chain, which is the one that sees the input.
    pub fn new(arena: &'t Arena, plan: &'a Plan<'t>) -> Result<Debugger<'a, 't>, Diagnostic> {
        let (body, arena) = (&*plan.program.bodies[0], &*arena.allocator());
        let extent = match body.form {
            Form::Nsst(_) => {
                return Err(Diagnostic::error(body.span, "`etc debug` needs a pattern, and an `nsst` has none"));
            }
            Form::Rules(Mode::Extract, _) => Extent::Unambiguous,
            _ => plan::extent(body),
        };
        let (rules, slots) = (body.rules(), Slots::new(body.rules()));
        let matcher = matcher::compile(arena, rules, &slots, extent, body.unit.kind(), &plan.options);
        let (matcher, places) =
            matcher.zip(Places::new(arena, body, extent, &plan.options)).ok_or_else(|| plan::unsupported(body.span))?;
        let of_rules = rules.iter().map(|_| None).collect();
        Ok(Debugger { plan, body, slots, matcher, places, misses: IndexMap::new(), of_rules })
    }

    pub fn read(&mut self, name: &str, input: impl BufRead) -> io::Result<()> {
        let stage = self.plan.result_stages().next().expect("a program has a stage");
        let mut documents =
            Documents::new(input, stage, self.plan.options.limits.get(crate::support::options::Limit::Memory));
        while let Some((line, text)) = documents.next()? {
            self.take(text, |marks| Excerpt::new(name, line, text, marks));
        }
        Ok(())
    }

    fn take(&mut self, text: &str, excerpt: impl Fn(Vec<Mark>) -> Excerpt) {
        let mut spans = self.matcher.storage();
        let Some(found) = self.matcher.find(text.as_bytes(), 0, &mut Default::default(), &mut spans.slots()) else {
            let (place, at, label) = self.places.of_miss(text);
            let mark = Mark { range: at..at + text[at..].chars().next().map_or(0, char::len_utf8), label };
            let first = || Group { count: 0, example: excerpt(vec![mark]), result: None };
            self.misses.entry(place).or_insert_with(first).count += 1;
            return;
        };
        let index = found.rule as usize;
        let first = || {
            let mut marks = Vec::new();
            for (variable, &slot) in self.body.rules()[index].variables.iter().zip(&self.slots.of_rules[index]) {
                let own = match usize::from(slot).checked_sub(self.slots.singles) {
                    Some(list) => spans.lists[list].as_chunks().0,
                    None => std::slice::from_ref(&spans.singles[usize::from(slot)]),
                };
                let own = own.iter().filter(|span| span[0] != rt::UNSET).take(MOST_SPANS);
                marks.extend(own.map(|&[start, end]| Mark { range: start..end, label: variable.name.to_string() }));
            }
            if marks.is_empty() {
                marks.push(Mark { range: found.start..found.end, label: String::new() });
            }
            let result = rt::Chain::over(&self.plan.stages(), text).run().next();
            Group { count: 0, example: excerpt(marks), result: result.map(|result| show::shortened(&result)) }
        };
        self.of_rules[index].get_or_insert_with(first).count += 1;
    }
}
