//! Resolves `dsst` and `nsst` bodies. Afterwards every update is copyless, and says what becomes of
//! each register that it reads.

use std::collections::BTreeMap;
use std::sync::Arc;

use indexmap::IndexMap;

use super::{Checker, reserved};
use crate::front::model::{Jump, Label, Pattern, PatternKind, Side, State, Symbol, Transducer, Variable};
use crate::front::syntax::ast::{self, LabelOption, Name};
use crate::support::charset::CharSet;
use crate::support::diagnostic::{Diagnostic, Span};
use crate::support::options::Limit;

struct Scope<'a> {
    registers: IndexMap<&'a str, Span>,
    states: IndexMap<&'a str, Span>,
}

/// Where one rule or `accept` has read each register.
type Reads = BTreeMap<u16, Span>;

impl Checker<'_> {
    /// A `dsst` has the pattern's variables; an `nsst` has none.
    pub(super) fn transducer(
        &mut self,
        written: &ast::Transducer,
        variables: Option<&[Variable]>,
    ) -> Option<Transducer> {
        let scope = Scope {
            registers: self.declare("register", &written.registers),
            states: self.declare("state", written.states.iter().map(|state| &state.name)),
        };
        self.within(Limit::Registers, scope.registers.len(), written.span, "the number of registers")?;
        let mut errors: Vec<Diagnostic> = written
            .registers
            .iter()
            .filter(|name| name.text == "char")
            .map(|name| reserved(name, "register"))
            .collect();
        if variables.is_some() {
            let starts = written.starts.get(1).map(|second| (second.target.span, "a `dsst` has only one `start`"));
            let accepts = written.states.iter().filter_map(|state| state.accepts.get(1));
            let extras = starts
                .into_iter()
                .chain(accepts.map(|second| (second.1, "a state of a `dsst` has at most one `accept`")));
            errors.extend(
                extras.map(|(span, message)| Diagnostic::error(span, message).help("an `nsst` may have several")),
            );
        }
        self.diagnostics.extend(errors);
        let starts = self.all(&written.starts, |checker, start| checker.jump(start, &scope, false));
        let states = self.all(&written.states, |checker, state| {
            let rules = checker.all(&state.rules, |checker, (label, jump)| {
                let label = checker.label(label, variables);
                checker.jump(jump, &scope, true).and_then(|jump| Some((label?, jump)))
            });
            let accepts =
                checker.all(&state.accepts, |checker, (word, _)| checker.word(word, &scope, false, &mut Reads::new()));
            Some(State {
                name: state.name.text.as_str().into(),
                span: state.name.span,
                rules: rules?,
                accepts: accepts?,
            })
        });
        let registers = scope.registers.keys().map(|name| name.to_string()).collect();
        Some(Transducer { span: written.span, registers, starts: starts?, states: states? })
    }

    fn jump(&mut self, jump: &ast::Jump, scope: &Scope<'_>, has_char: bool) -> Option<Jump> {
        let target = self.resolve("state", &jump.target, &scope.states);
        let (mut reads, mut writes) = (Reads::new(), Reads::new());
        let mut update =
            self.all(&jump.assignments, |checker, ast::Assignment { register: name, appends, word }| {
                let register = checker.register(name, scope)?;
                if let Some(earlier) = writes.insert(register, name.span) {
                    let error = Diagnostic::error(name.span, format!("the register `{}` is assigned twice", name.text));
                    return checker.fail(
                        error.related(earlier, "first assigned here").help("a rule's assignments happen at once"),
                    );
                }
                let own = appends.then(|| checker.read(name, scope, &mut reads));
                let rest = checker.word(word, scope, has_char, &mut reads);
                Some((register, own.into_iter().chain(rest?.into_iter().map(Some)).collect::<Option<_>>()?))
            })?;
        update.extend(
            reads.keys().filter(|register| !writes.contains_key(register)).map(|&register| (register, Vec::new())),
        );
        Some(Jump { target: target?, update })
    }

    fn word(
        &mut self,
        word: &[ast::Symbol],
        scope: &Scope<'_>,
        has_char: bool,
        reads: &mut Reads,
    ) -> Option<Vec<Symbol>> {
        let symbols = self.all(word, |checker, symbol| match symbol {
            ast::Symbol::Text(text) => Some((!text.is_empty()).then(|| Symbol::Text(text.as_str().into()))),
            // Where no character is read, `char` is nothing, as it is on a marker.
            ast::Symbol::Name(name) if name.text == "char" => Some(has_char.then_some(Symbol::Char)),
            ast::Symbol::Name(name) => checker.read(name, scope, reads).map(Some),
        })?;
        Some(symbols.into_iter().flatten().collect())
    }

    fn read(&mut self, name: &Name, scope: &Scope<'_>, reads: &mut Reads) -> Option<Symbol> {
        let register = self.register(name, scope)?;
        if let Some(earlier) = reads.insert(register, name.span) {
            let error = Diagnostic::error(name.span, format!("the register `{}` is read twice", name.text));
            let help = "reading a register moves its text; to have the text twice, build it in two registers";
            return self.fail(error.related(earlier, "first read here").help(help));
        }
        Some(Symbol::Register(register))
    }

    fn register(&mut self, name: &Name, scope: &Scope<'_>) -> Option<u16> {
        self.resolve("register", name, &scope.registers).map(|index| index as u16)
    }

    pub(super) fn label(&mut self, written: &ast::Label, variables: Option<&[Variable]>) -> Option<Label> {
        let mut label = Label { span: written.span, ..Label::default() };
        let sets = self.all(&written.options, |checker, option| match option {
            LabelOption::AnyCharacter => Some(CharSet::any()),
            LabelOption::AnyLetter => {
                let all = 0..variables.map_or(0, <[Variable]>::len);
                label.markers.extend(all.flat_map(|variable| [(variable, Side::Open), (variable, Side::Close)]));
                Some(CharSet::any())
            }
            LabelOption::Pattern(ast::Pattern { kind: ast::PatternKind::Marker(side, name), span }) => {
                let Some(variables) = variables else {
                    let error = Diagnostic::error(*span, "an `nsst` reads the plain document, which has no markers");
                    return checker.fail(error.help("for markers, write `extract` with a `dsst`"));
                };
                label.markers.insert((checker.variable(name, variables)?, *side));
                Some(CharSet::default())
            }
            LabelOption::Pattern(written) => {
                let set = one_character(&checker.pattern(written)?);
                let error = || Diagnostic::error(written.span, "a label stands for exactly one character");
                checker.report(set.ok_or_else(|| error().help("for several, use one state for each")))
            }
        })?;
        Some(Label { characters: CharSet::union(&sets), ..label })
    }
}

/// The characters that the pattern matches, if it matches one character and does nothing else.
fn one_character(pattern: &Arc<Pattern>) -> Option<CharSet> {
    match &pattern.kind {
        PatternKind::Class(set) => Some(CharSet::clone(set)),
        PatternKind::Text(text) => text.parse().ok().map(CharSet::single),
        PatternKind::Choice(parts) => {
            Some(CharSet::union(&parts.iter().map(one_character).collect::<Option<Vec<_>>>()?))
        }
        PatternKind::Sequence(parts) => {
            // Flags leave an empty text behind.
            let mut parts =
                parts.iter().filter(|part| !matches!(&part.kind, PatternKind::Text(text) if text.is_empty()));
            parts.next().filter(|_| parts.next().is_none()).and_then(one_character)
        }
        _ => None,
    }
}
