//! Prints the items that are needed, laid out as in their source files, but compactly: without comments and blank
//! lines, and with attributes on the line of what they apply to.

use std::ops::Range;

use proc_macro2::{TokenStream, TokenTree};

use super::tree::{Item, ItemId, Kind, ROOT, Tree};

/// The modules whose functions run only a few times for each input. Marked as cold, they are optimised less, which
/// takes a tenth off the time of `etc build`.
const COLD_MODULES: [&str; 8] = ["destination", "form", "host", "options", "paths", "run", "size", "summary"];

pub fn print(tree: &Tree, is_needed: &[bool]) -> String {
    let mut printer = Printer { tree, is_needed, text: String::new() };
    printer.children(ROOT, "");
    printer.text
}

struct Printer<'a> {
    tree: &'a Tree,
    is_needed: &'a [bool],
    text: String,
}

impl Printer<'_> {
    fn is_cold(&self, item: &Item) -> bool {
        let parent = &self.tree.items[item.parent];
        let module = if matches!(parent.kind, Kind::Module) { parent } else { &self.tree.items[parent.parent] };
        item.has_body && COLD_MODULES.contains(&module.name.as_str())
    }

    fn children(&mut self, parent: ItemId, indent: &str) {
        let items = &self.tree.items;
        let needed: Vec<ItemId> = items[parent].children.iter().copied().filter(|&id| self.is_needed[id]).collect();
        let is_one_import = |&first: &ItemId, &second: &ItemId| {
            import_start(&items[first]).is_some_and(|start| Some(start) == import_start(&items[second]))
        };
        for group in needed.chunk_by(is_one_import) {
            let (id, item) = (group[0], &items[group[0]]);
            self.text.push_str(indent);
            if let Some(start) = import_start(item) {
                let paths: Vec<String> = group.iter().filter_map(|&id| import_end(&items[id])).collect();
                self.text.extend([&start, "::{", &paths.join(", "), "};\n"]);
                continue;
            }
            self.text.extend([if self.is_cold(item) { "#[cold] " } else { "" }, &as_written(item)]);
            if matches!(item.kind, Kind::Module | Kind::Trait | Kind::Impl { .. }) {
                self.text.push_str(" {\n");
                self.children(id, if matches!(item.kind, Kind::Module) { "" } else { "    " });
                self.text.push('}');
            }
            self.text.push('\n');
        }
    }
}

/// An import as far as the first name of its path, as in `pub use crate`.
fn import_start(item: &Item) -> Option<String> {
    let Kind::Import(path) = &item.kind else { return None };
    Some(format!("{} use {}", as_written(item), path[0]).trim_start().to_string())
}

/// The rest of an import.
fn import_end(item: &Item) -> Option<String> {
    let Kind::Import(path) = &item.kind else { return None };
    let rest = if path.len() == 1 { "self".to_string() } else { path[1..].join("::") };
    Some(if path.last() == Some(&item.name) { rest } else { format!("{rest} as {}", item.name) })
}

/// The tokens of an item, with the line breaks and the indentation that they have in the source.
fn as_written(item: &Item) -> String {
    let mut layout = Layout::default();
    layout.add(item.tokens.clone());
    let Layout { ranges, attribute_ends } = layout;
    let (mut text, mut written) = (String::new(), ranges.first().map_or(0, |first| first.start));
    for Range { start, end } in ranges {
        let gap = item.source.get(written..start).unwrap_or("");
        let gap = gap.rfind('\n').map_or(gap, |line_break| &gap[line_break..]);
        text.push_str(if attribute_ends.contains(&written) { " " } else { gap });
        text.push_str(item.source.get(start.max(written)..end).unwrap_or(""));
        written = written.max(end);
    }
    text
}

/// Where tokens stand in their source.
#[derive(Default)]
struct Layout {
    ranges: Vec<Range<usize>>,
    attribute_ends: Vec<usize>,
}

impl Layout {
    fn add(&mut self, tokens: TokenStream) {
        let mut tokens = tokens.into_iter().peekable();
        while let Some(token) = tokens.next() {
            let Range { start, end } = token.span().byte_range();
            match token {
                TokenTree::Punct(hash) if hash.as_char() == '#' => {
                    if tokens.next_if(is_left_out).is_none() {
                        self.ranges.push(start..end);
                        self.attribute_ends.extend(tokens.peek().map(|brackets| brackets.span().byte_range().end));
                    }
                }
                TokenTree::Group(group) => {
                    self.ranges.push(start..start + 1);
                    self.add(group.stream());
                    self.ranges.push(end - 1..end);
                }
                _ => self.ranges.push(start..end),
            }
        }
    }
}

/// Whether these are the brackets of documentation, or of the condition `std`, which holds in every built filter.
fn is_left_out(attribute: &TokenTree) -> bool {
    let TokenTree::Group(brackets) = attribute else { return false };
    let text = brackets.stream().to_string();
    text.starts_with("doc =") || text == "cfg (feature = \"std\")"
}
