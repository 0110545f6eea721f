//! Tells whether a program without a unit is written for LF alone, and would give other results for CRLF.
//!
//! It would if a line can end with a CR that `.` has taken into the result, or if an LF must follow something that
//! cannot be a CR. A program that names CR anywhere is taken to know what it does.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use crate::front::model::{
    Body, Form, Function, Item, Look, Mode, Pattern, PatternKind, Rule, Transducer, Transformation, Unit,
};
use crate::plan::Plan;
use crate::support::charset::CharSet;

impl Plan<'_> {
    pub fn misreads_crlf(&self) -> bool {
        self.options.limits.with_stack(|| {
            let mut findings = Findings::default();
            for body in self.program.bodies.iter().take_while(|body| matches!(body.unit, Unit::Input)) {
                findings.body(body);
                // Only `replace` hands on the line endings that it does not match.
                if !matches!(body.form, Form::Rules(Mode::Replace, _)) {
                    break;
                }
            }
            findings.differs && !findings.names_cr
        })
    }
}

/// What the character before a place in a pattern can be, over all ways to that place.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
struct Before {
    cr: bool,
    /// A CR that shows in the result, taken by a class that leaves LF out.
    stray_cr: bool,
}

impl Before {
    fn or(self, other: Before) -> Before {
        Before { cr: self.cr || other.cr, stray_cr: self.stray_cr || other.stray_cr }
    }
}

#[derive(Default)]
struct Findings<'a> {
    differs: bool,
    names_cr: bool,
    /// The variables of the current rule whose text shows in its result.
    shown: BTreeSet<&'a str>,
    known: FxHashMap<(*const Pattern, Before, bool), Before>,
}

impl<'a> Findings<'a> {
    fn body(&mut self, body: &'a Body) {
        match &body.form {
            Form::Nsst(transducer) => self.transducer(transducer),
            Form::Rules(mode, rules) => rules.iter().for_each(|rule| self.rule(*mode, rule)),
        }
    }

    fn rule(&mut self, mode: Mode, rule: &'a Rule) {
        self.shown.clear();
        self.known.clear();
        let shows_all = match &rule.transformation {
            Transformation::Template(items) => self.template(items, rule) || (mode == Mode::Replace && !rule.is_skip),
            Transformation::Dsst(transducer) => {
                self.transducer(transducer);
                false
            }
            Transformation::Loops(_) => false,
        };
        // A `find` can start after the CR, whereas a `replace` that does leaves the CR behind.
        let start = Before { cr: mode == Mode::Find, stray_cr: false };
        self.differs |= self.pattern(&rule.pattern, start, shows_all).stray_cr;
    }

    /// Notes the variables that these items show, and says whether they show the whole match.
    fn template(&mut self, items: &[Item], rule: &'a Rule) -> bool {
        let mut shows_whole = false;
        for item in items {
            match item {
                Item::Text(text) => self.names_cr |= text.contains('\r'),
                Item::Spans(variable, _) => _ = self.shown.insert(&rule.variables[*variable].name),
                Item::Whole => shows_whole = true,
                Item::Function(Function::Trim, ..)
                | Item::Line(_)
                | Item::File(_)
                | Item::Newline(_)
                | Item::EndRow(_) => {}
                Item::For { body, .. } | Item::Function(.., body) | Item::Call(.., body) | Item::Convert(.., body) => {
                    shows_whole |= self.template(body, rule);
                }
                Item::If { then, otherwise, .. } => {
                    shows_whole |= self.template(then, rule) | self.template(otherwise, rule)
                }
            }
        }
        shows_whole
    }

    fn transducer(&mut self, transducer: &Transducer) {
        for (label, _) in transducer.states.iter().flat_map(|state| &state.rules) {
            self.names_cr |= singles_out_cr(&label.characters);
            self.differs |= label.characters.contains('\r') != label.characters.contains('\n');
        }
    }

    /// What can come before the place after `pattern`. `is_shown` says whether its text shows in the result.
    fn pattern(&mut self, pattern: &Pattern, before: Before, is_shown: bool) -> Before {
        let key = (std::ptr::from_ref(pattern), before, is_shown);
        if let Some(&after) = self.known.get(&key) {
            return after;
        }
        let after = match &pattern.kind {
            PatternKind::Text(text) => {
                text.chars().fold(before, |before, one| self.class(&CharSet::single(one), before, is_shown))
            }
            PatternKind::Class(class) => self.class(class, before, is_shown),
            PatternKind::Anything => before.or(self.class(&CharSet::any(), before, is_shown)),
            PatternKind::Look(look) => {
                self.names_cr |= matches!(look, Look::StartCRLF | Look::EndCRLF);
                self.differs |= *look == Look::EndLF && (before.stray_cr || !before.cr);
                if matches!(look, Look::Start | Look::StartLF) { Before::default() } else { before }
            }
            PatternKind::Capture(name, part) => self.pattern(part, before, is_shown || self.shown.contains(&**name)),
            PatternKind::Marker(..) => before,
            PatternKind::Sequence(parts) => {
                parts.iter().fold(before, |before, part| self.pattern(part, before, is_shown))
            }
            PatternKind::Choice(parts) => {
                parts.iter().fold(Before::default(), |after, part| after.or(self.pattern(part, before, is_shown)))
            }
            PatternKind::Repeat(part, repetition) => {
                let once = self.pattern(part, before, is_shown);
                // A later round can follow either what came before the first, or a round.
                let repeats = repetition.max.is_none_or(|max| max > 1);
                let after = if repeats { once.or(self.pattern(part, before.or(once), is_shown)) } else { once };
                if repetition.min == 0 { after.or(before) } else { after }
            }
            PatternKind::Around(around, part) => {
                self.pattern(part, if around.is_behind { Before { cr: true, stray_cr: false } } else { before }, false);
                before
            }
            PatternKind::Atomic(part) => self.pattern(part, before, is_shown),
        };
        self.known.insert(key, after);
        after
    }

    fn class(&mut self, class: &CharSet, before: Before, is_shown: bool) -> Before {
        let (cr, lf) = (class.contains('\r'), class.contains('\n'));
        self.names_cr |= singles_out_cr(class);
        self.differs |= lf && (before.stray_cr || !(cr || before.cr));
        Before { cr, stray_cr: cr && !lf && is_shown }
    }
}

/// `.`, `\s` and their like treat CR as they treat a form feed, so a class that does not has named one of the two.
fn singles_out_cr(class: &CharSet) -> bool {
    class.contains('\r') != class.contains('\x0C')
}
