//! What is said about many files at once: each kind of note with its total and its first place, and the summary of edits.

use std::fmt;

use etc_compiler::internal::Outcome;
use etc_compiler::internal::notes::{self, WORDINGS};
use etc_runtime::v4::{Mode, Outline};

/// The notes that a run still has to give.
pub struct Unsaid {
    /// As much of the stage whose documents are counted as notes depend on.
    watched: Outline<'static>,
    /// The named input that is being read, and what has come of it so far.
    pub current: Option<(String, Outcome)>,
    /// The sum of the counts of all files from folders, with the first line of each kind.
    total: Outcome,
    /// The files that those lines are in.
    file_of_miss: String,
    files_of_flaws: [String; WORDINGS.len()],
    of_layout: [OfFiles; 3],
    of_nuls: OfFiles,
}

/// A note that is about whole files.
#[derive(Default)]
struct OfFiles {
    /// The first file, and the note on it.
    first: Option<(String, String)>,
    count: u64,
}

impl OfFiles {
    fn add(&mut self, name: &str, note: Option<String>) {
        let Some(note) = note else { return };
        self.first.get_or_insert_with(|| (name.to_string(), note));
        self.count += 1;
    }

    fn note(&self) -> Option<String> {
        let (name, note) = self.first.as_ref()?;
        let others = if self.count == 1 { String::new() } else { format!(", the first of {} files", self.count) };
        Some(format!("{name}{others}: {note}"))
    }
}

impl Unsaid {
    pub fn new(&Outline { mode, unit, matches_whole, reports_misses, .. }: &Outline<'_>) -> Unsaid {
        Unsaid {
            watched: Outline { mode, unit, matches_whole, reports_misses, ..Outline::PLAIN },
            current: None,
            total: Outcome::default(),
            file_of_miss: String::new(),
            files_of_flaws: Default::default(),
            of_layout: Default::default(),
            of_nuls: OfFiles::default(),
        }
    }

    /// Adds a file of a folder, and says whether a miss has been explained by now.
    pub fn add(&mut self, name: &str, outcome: &Outcome) -> bool {
        let (total, tally) = (&mut self.total.tally, &outcome.tally);
        for (wording, file) in WORDINGS.iter().zip(&mut self.files_of_flaws) {
            let kind = wording.flaw as usize;
            if total.flaws.counts[kind] == 0 && tally.flaws.counts[kind] > 0 {
                (total.flaws.first_lines[kind], *file) = (tally.flaws.first_lines[kind], format!(" of {name}"));
                if let Some(value) = tally.flaws.first_values.get(kind) {
                    total.flaws.first_values[kind].clone_from(value);
                }
            }
            total.flaws.counts[kind] += tally.flaws.counts[kind];
        }
        // Most files of a tree have nothing to do with what is searched for.
        let is_concerned = match self.watched.mode {
            Mode::Replace => tally.replacements > 0,
            Mode::Find if !self.watched.matches_whole => outcome.results != Some(0),
            _ => true,
        };
        if is_concerned && !outcome.is_cut_short {
            if total.misses == 0 && tally.misses > 0 {
                (total.first_miss, self.file_of_miss) = (tally.first_miss.clone(), format!("{name}, "));
            }
            total.documents += tally.documents;
            total.misses += tally.misses;
        }
        for (files, note) in self.of_layout.iter_mut().zip(notes::of_layout(outcome, &self.watched)) {
            files.add(name, note.filter(|_| is_concerned));
        }
        self.of_nuls.add(name, (outcome.is_changed && outcome.has_nul).then(|| format!("it {}", notes::NUL)));
        total.first_miss.is_some()
    }

    /// Gives the notes, and forgets them.
    pub fn take_notes(&mut self) -> Vec<String> {
        let Unsaid { watched, current, total, file_of_miss, files_of_flaws, of_layout, .. } =
            std::mem::replace(self, Unsaid::new(&self.watched));
        let mut all: Vec<String> = of_layout.iter().filter_map(OfFiles::note).collect();
        all.extend(WORDINGS.iter().zip(&files_of_flaws).filter_map(|(wording, file)| wording.note(&total.tally, file)));
        all.extend(notes::of_misses(&total, &watched, &file_of_miss));
        if let Some((name, so_far)) = current {
            let own = notes::of_text(&so_far, &watched).into_iter().chain(notes::of_misses(&so_far, &watched, ""));
            all.extend(own.map(|note| format!("{name}: {note}")));
        }
        all
    }

    /// The warning of changed files with a NUL, which is no note.
    pub fn warning(&self) -> Option<String> {
        self.of_nuls.note().map(|warning| format!("warning: {warning}"))
    }
}

/// What `--in-place` has changed, or would.
#[derive(Default)]
pub struct Summary {
    /// Whether any input is a folder.
    pub has_folder: bool,
    /// Whether the reader of the output has closed it, which only a file that would change can have shown.
    pub is_cut_off: bool,
    /// The matches in the files that change.
    replacements: u64,
    pub changed: u64,
    files: u64,
    pub passed_over: u64,
}

impl Summary {
    /// Adds a file, which has no outcome if it has failed, and no result if it has been counted under another name.
    pub fn add(&mut self, outcome: Option<&Outcome>) {
        self.files += u64::from(outcome.is_none_or(|outcome| outcome.results != Some(0)));
        if let Some(outcome) = outcome.filter(|outcome| outcome.is_changed) {
            self.replacements += outcome.tally.replacements;
            self.changed += 1;
        }
    }
}

impl fmt::Display for Summary {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let some = |count: u64, noun: &str| format!("{count} {noun}{}", if count == 1 { "" } else { "s" });
        let (replacements, files) = (some(self.replacements, "replacement"), some(self.files, "file"));
        write!(formatter, "{replacements} in {} of {files}", self.changed)?;
        match self.passed_over {
            0 => Ok(()),
            count => write!(formatter, "; {} passed over", some(count, "other file")),
        }
    }
}
