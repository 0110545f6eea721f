//! `etc debug`: listens to a run, counts what each rule takes and the documents that get stuck at each place of the program,
//! and keeps one example of each.

mod places;
mod show;

use std::sync::Mutex;

use etc_runtime::internal::{Heard, Listener};
use etc_runtime::v4::{self as rt, Outline, Output, Scratch, Tuple};
use indexmap::IndexMap;

use self::places::Places;
use self::show::{Excerpt, Mark};
use crate::command::filter::turns::lock;
use crate::front::model::{Body, Form, Mode};
use crate::front::slots::Slots;
use crate::plan::render::Stage;
use crate::plan::{Arena, Plan};
use crate::support::diagnostic::Span;

/// A variable shows this many of its spans at most.
const MOST_SPANS: usize = 8;

/// Some documents or matches that have one thing in common, and the first of them.
#[derive(Default)]
struct Group {
    count: u64,
    example: Option<Excerpt>,
    /// For a rule, the start of what it wrote for the example.
    result: Option<String>,
}

#[derive(Default)]
struct Account {
    /// By their place in the program, and by whether its pattern has matched them.
    misses: IndexMap<(Span, bool), Group>,
    of_rules: Vec<Group>,
    /// The rule of the last match in the current document.
    last_rule: Option<usize>,
}

pub struct Debugger<'a, 't> {
    /// The stages up to the one whose documents a run counts.
    listened: Vec<Listened<'a, 't>>,
    later: Vec<&'a dyn rt::Runnable>,
}

/// A stage that keeps an account of its work.
struct Listened<'a, 't> {
    stage: &'a Stage<'t>,
    /// That of the stage, but it leaves the note on misses to the account.
    outline: Outline<'t>,
    /// The first of the bodies that the stage runs.
    body: &'a Body,
    slots: Slots,
    /// Whether a document without a result is a miss, as it is not in a `replace` before other rules.
    counts_misses: bool,
    is_last: bool,
    places: Option<Places<'t>>,
    account: Mutex<Account>,
}

impl<'a, 't> Debugger<'a, 't> {
    pub fn new(arena: &'t Arena, plan: &'a Plan<'t>) -> Debugger<'a, 't> {
        let watched = plan.result_stages().position(|stage| stage.outline.mode != Mode::Replace).unwrap_or(0);
        let listened = plan.stages[..=watched].iter().enumerate().map(|(index, link)| {
            let (stage, body) = (&*link.planned.stage, &*link.planned.parts[0].body);
            let of_rules = (0..body.rules().len().max(1)).map(|_| Group::default()).collect();
            Listened {
                stage,
                outline: Outline { reports_misses: false, ..stage.outline },
                body,
                slots: Slots::new(body.rules()),
                counts_misses: index == watched,
                is_last: index + 1 == plan.stages.len(),
                places: Places::new(arena.allocator(), body, &plan.options),
                account: Mutex::new(Account { of_rules, ..Account::default() }),
            }
        });
        Debugger { listened: listened.collect(), later: plan.stages().split_off(watched + 1) }
    }

    /// The stages to run in place of the plan's own.
    pub fn stages(&self) -> Vec<&dyn rt::Runnable> {
        self.listened.iter().map(|stage| stage as &dyn rt::Runnable).chain(self.later.iter().copied()).collect()
    }
}

impl rt::Stage for Listened<'_, '_> {
    fn outline(&self) -> &Outline<'_> {
        &self.outline
    }

    fn write(&self, tuple: &Tuple<'_, '_>, out: &mut Output, scratch: &mut Scratch) {
        scratch.drops_later_rows = self.is_last;
        self.stage.write(tuple, out, scratch);
    }

    fn starts_record(&self, line: &[u8]) -> bool {
        self.stage.starts_record(line)
    }

    fn listener(&self) -> Option<&dyn Listener> {
        Some(self)
    }
}

impl rt::Runnable for Listened<'_, '_> {
    fn session(&self, memory_limit: usize) -> Box<dyn rt::Session + '_> {
        self.stage.session_for(self, memory_limit)
    }
}

impl Listened<'_, '_> {
    /// Whether its one rule takes whole documents, however many tuples each has.
    fn takes_every_way(&self) -> bool {
        matches!(self.body.form, Form::Rules(Mode::Extract, _) | Form::Nsst(_))
    }

    fn span_of_rule(&self, index: usize) -> Span {
        self.body.rules().get(index).map_or(self.body.span, |rule| rule.span)
    }

    fn excerpt(&self, heard: &Heard<'_>, marks: Vec<Mark>) -> Option<Excerpt> {
        let name = match heard.file {
            "-" => "standard input".to_string(),
            "" => format!("the input of `{}`", self.body.name),
            file => file.to_string(),
        };
        Some(Excerpt::new(&name, heard.first_line as usize, text_of(heard), marks))
    }
}

fn text_of<'a>(heard: &Heard<'a>) -> &'a str {
    &heard.document.buffer[heard.document.start..heard.document.end]
}

impl Listener for Listened<'_, '_> {
    fn hear_match(&self, tuple: &Tuple<'_, '_>, heard: Heard<'_>) {
        let (mut account, index) = (lock(&self.account), tuple.rule as usize);
        account.last_rule = Some(index);
        let group = &mut account.of_rules[index];
        group.count += u64::from(!self.takes_every_way());
        if group.example.is_some() {
            return;
        }
        // The tuple's text ends where the buffer does.
        let (base, length) = (heard.document.buffer.len() - tuple.text.len(), text_of(&heard).len());
        let in_document = |at: usize| at.saturating_add(base).saturating_sub(heard.document.start).min(length);
        let mark = |&[start, end]: &[usize; 2], label: &str| Mark {
            range: in_document(start)..in_document(end),
            label: label.into(),
        };
        let variables = self.body.rules()[index].variables.iter().zip(&self.slots.of_rules[index]);
        let mut marks = Vec::new();
        for (variable, &slot) in variables.filter(|(_, slot)| usize::from(**slot) < tuple.slots()) {
            marks.extend(tuple.spans(slot.into()).iter().take(MOST_SPANS).map(|span| mark(span, &variable.name)));
        }
        if marks.is_empty() {
            marks.push(mark(if self.takes_every_way() { &[0, usize::MAX] } else { &tuple.whole()[0] }, ""));
        }
        let has_rows = !self.stage.has_rows || heard.written.is_some_and(|row| !row.is_empty());
        (group.example, group.result) =
            (self.excerpt(&heard, marks), heard.written.filter(|_| has_rows).map(show::shortened));
    }

    fn hear_document(&self, is_miss: bool, heard: Heard<'_>) {
        let (mut account, text) = (lock(&self.account), text_of(&heard));
        let last_rule = account.last_rule.take();
        if !is_miss && self.takes_every_way() {
            let group = &mut account.of_rules[0];
            group.count += 1;
            if group.example.is_none() {
                group.example = self.excerpt(&heard, vec![Mark { range: 0..text.len(), label: String::new() }]);
                group.result = heard.written.and_then(|all| all.split_terminator('\0').next()).map(show::shortened);
            }
        }
        if !is_miss || !self.counts_misses {
            return;
        }
        // Under `find`, a `skip` of a part does not explain why the rest has no match.
        let refused = last_rule.filter(|&rule| self.outline.matches_whole || !self.outline.is_skip(rule as u32));
        let stuck = self.places.as_ref().filter(|_| refused.is_none()).and_then(|places| places.of_miss(text));
        let key = stuck.as_ref().map_or((self.span_of_rule(refused.unwrap_or(0)), true), |(place, _)| (*place, false));
        let group = account.misses.entry(key).or_default();
        group.count += 1;
        if group.example.is_none() {
            let label = match refused {
                Some(rule) if self.outline.is_skip(rule as u32) => "a `reject` rule matches it",
                Some(_) => "it matches, but a later stage gives nothing for it",
                None => "no way through the transducer or the later stages takes it",
            };
            let mark = stuck.map_or_else(|| Mark { range: 0..text.len(), label: label.into() }, |(_, mark)| mark);
            group.example = self.excerpt(&heard, vec![mark]);
        }
    }
}
