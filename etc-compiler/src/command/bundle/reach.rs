//! Finds the items that a program can reach.
//!
//! Paths are resolved as rustc resolves them. Method calls cannot be without types, so a method is kept if its type is
//! kept and any kept code calls a method of that name. A trait is kept only if kept code names it, as a bound does.

use proc_macro2::{Delimiter, Spacing, TokenStream, TokenTree};
use rustc_hash::FxHashSet;

use super::tree::{ItemId, Kind, Path, ROOT, Tree};

/// For each item, whether `program` needs it. That code stands in the crate's root, and imports all of `v4`.
pub fn needed(tree: &Tree, program: TokenStream) -> Vec<bool> {
    let mut search = Search { tree, kept: vec![false; tree.items.len()], uses: Uses::default() };
    search.kept[ROOT] = true;
    let mut names = Names::of(program);
    let in_v4 = |path: &Path| {
        ["v4"]
            .into_iter()
            .chain(path.iter().map(|name| &**name).filter(|name| *name != "rt"))
            .map(String::from)
            .collect()
    };
    names.paths.extend(names.paths.iter().map(in_v4).collect::<Vec<Path>>());
    // The program also needs the members of traits that it implements.
    search.uses.of_any_trait.extend(names.paths.iter().flatten().cloned());
    let mut wanted = Vec::new();
    search.follow(ROOT, names, &mut wanted);
    search.uses.by_program = search.uses.of_any_type.clone();
    loop {
        while let Some(id) = wanted.pop() {
            search.keep(id, &mut wanted);
        }
        wanted.extend((0..tree.items.len()).filter(|&id| !search.kept[id] && search.is_implied(id)));
        if wanted.is_empty() {
            return search.kept;
        }
    }
}

struct Search<'a> {
    tree: &'a Tree,
    kept: Vec<bool>,
    uses: Uses,
}

/// The names of the members that kept code may use.
#[derive(Default)]
struct Uses {
    of_any_trait: FxHashSet<String>,
    of_any_type: FxHashSet<String>,
    of_one_type: FxHashSet<(ItemId, String)>,
    /// Those of any type that the program itself uses.
    by_program: FxHashSet<String>,
}

impl Search<'_> {
    /// Keeps an item, and adds those that it names to `wanted`.
    fn keep(&mut self, id: ItemId, wanted: &mut Vec<ItemId>) {
        if std::mem::replace(&mut self.kept[id], true) {
            return;
        }
        let item = &self.tree.items[id];
        let names = match &item.kind {
            Kind::Import(path) => Names { paths: vec![path.clone()], members: Vec::new() },
            _ => Names::of(item.tokens.clone()),
        };
        wanted.push(item.parent);
        self.follow(self.module_around(id), names, wanted);
    }

    /// Adds the items that some code in `module` names to `wanted`, and notes the members that it uses.
    fn follow(&mut self, module: ItemId, Names { paths, mut members }: Names, wanted: &mut Vec<ItemId>) {
        for path in &paths {
            let targets = self.resolve(module, path, wanted);
            let [first, .., last] = &path[..] else { continue };
            self.uses.of_any_trait.insert(last.clone());
            if first == "Self" || targets.iter().any(|&target| matches!(self.tree.items[target].kind, Kind::Other)) {
                members.push(last.clone());
            }
            self.uses.of_one_type.extend(targets.into_iter().map(|target| (target, last.clone())));
        }
        self.uses.of_any_trait.extend(members.iter().cloned());
        self.uses.of_any_type.extend(members);
    }

    /// Whether kept code can need an item without naming its path.
    fn is_implied(&self, id: ItemId) -> bool {
        let item = &self.tree.items[id];
        let targets = |path: &Path| self.resolve(self.module_around(id), path, &mut Vec::new());
        // A type from `std`, or a type parameter, has no target.
        let exists = |path: &Path| targets(path).into_iter().all(|target| self.kept[target]);
        match (&item.kind, &self.tree.items[item.parent].kind) {
            // An `impl` can stand in a module that no path leads through.
            (Kind::Impl { of_type, of_trait: Some(of_trait) }, _) => exists(of_type) && exists(of_trait),
            (Kind::Member { is_public, parameters }, Kind::Impl { of_type, of_trait: None }) => {
                let is_named_on = |target| self.uses.of_one_type.contains(&(target, item.name.clone()));
                // Where a module only adds methods to another's type, the public ones are for generated code, and the
                // runtime's own are `pub(crate)`. So its calls of `count` or `run` on other types keep none of them.
                let is_for_program = *is_public && !self.kept[self.module_around(id)];
                let called = if is_for_program { &self.uses.by_program } else { &self.uses.of_any_type };
                let is_used = called.contains(&item.name) || targets(of_type).into_iter().any(is_named_on);
                // Nobody can call a function without a value for each parameter.
                is_used && exists(of_type) && parameters.iter().all(exists)
            }
            _ if !self.kept[item.parent] => false,
            (Kind::Member { .. }, Kind::Impl { of_trait: Some(of_trait), .. }) => {
                let declares = |of_trait| self.children_named(of_trait, &item.name).any(|member| self.kept[member]);
                targets(of_trait).into_iter().all(declares)
            }
            (Kind::Member { .. }, _) => self.uses.of_any_trait.contains(&item.name),
            (Kind::AssociatedType, _) => true,
            // A trait is imported for its methods, and any name from `std` can be a trait.
            (Kind::Import(path), _) => {
                let is_kept_trait =
                    |target: ItemId| self.kept[target] && matches!(self.tree.items[target].kind, Kind::Trait);
                targets(path).into_iter().all(is_kept_trait)
            }
            _ => false,
        }
    }

    /// The items that a path means in `module`: several if they are for different targets, and none if the path leaves
    /// the crate. A path to a member or a variant gives its type. The modules and imports on the way go to `passed`.
    fn resolve(&self, module: ItemId, path: &[String], passed: &mut Vec<ItemId>) -> Vec<ItemId> {
        let Some((first, rest)) = path.split_first() else { return Vec::new() };
        let mut named = match first.as_str() {
            "crate" => vec![ROOT],
            "self" => vec![module],
            "super" => vec![self.tree.items[module].parent],
            name => self.children_named(module, name).collect(),
        };
        // A module and a function can share a name, and only the module can have more of a path after it.
        let is_module = |id: &ItemId| matches!(self.tree.items[*id].kind, Kind::Module);
        if !rest.is_empty() && named.iter().any(is_module) {
            named.retain(is_module);
        }
        let mut targets = Vec::new();
        for id in named {
            passed.push(id);
            match &self.tree.items[id].kind {
                Kind::Module if !rest.is_empty() => targets.extend(self.resolve(id, rest, passed)),
                Kind::Import(imported) => targets.extend(self.resolve(module, &[imported, rest].concat(), passed)),
                _ => targets.push(id),
            }
        }
        targets
    }

    fn children_named(&self, parent: ItemId, name: &str) -> impl Iterator<Item = ItemId> {
        self.tree.items[parent].children.iter().copied().filter(move |&child| self.tree.items[child].name == name)
    }

    fn module_around(&self, id: ItemId) -> ItemId {
        let parent = self.tree.items[id].parent;
        if matches!(self.tree.items[parent].kind, Kind::Module) { parent } else { self.tree.items[parent].parent }
    }
}

/// What some code names.
#[derive(Default)]
struct Names {
    /// Each identifier, with those that `::` joins to it.
    paths: Vec<Path>,
    /// The identifiers that are called after a dot, and those after generic arguments and `::`.
    members: Vec<String>,
}

impl Names {
    fn of(tokens: TokenStream) -> Names {
        let (mut names, mut unread) = (Names::default(), vec![tokens]);
        while let Some(tokens) = unread.pop() {
            let tokens: Vec<TokenTree> = tokens.into_iter().collect();
            for (at, token) in tokens.iter().enumerate() {
                match token {
                    TokenTree::Ident(name) => names.add(name.to_string(), &tokens[..at], &tokens[at + 1..]),
                    TokenTree::Group(group) => unread.push(group.stream()),
                    TokenTree::Literal(literal) => names.add_formatted(&literal.to_string()),
                    TokenTree::Punct(_) => {}
                }
            }
        }
        names
    }

    fn add(&mut self, name: String, before: &[TokenTree], after: &[TokenTree]) {
        let is = |token: &TokenTree, mark: char| matches!(token, TokenTree::Punct(punct) if punct.as_char() == mark);
        let is_colons = |first: &TokenTree, second: &TokenTree| {
            is(first, ':')
                && is(second, ':')
                && matches!(first, TokenTree::Punct(one) if one.spacing() == Spacing::Joint)
        };
        let is_called = match after {
            [TokenTree::Group(arguments), ..] => arguments.delimiter() == Delimiter::Parenthesis,
            [first, second, ..] => is_colons(first, second),
            _ => false,
        };
        match before {
            [.., previous, first, second] if is_colons(first, second) => match self.paths.last_mut() {
                Some(path) if matches!(previous, TokenTree::Ident(_)) => path.push(name),
                _ => self.members.push(name),
            },
            _ => {
                if is_called && before.last().is_some_and(|dot| is(dot, '.')) {
                    self.members.push(name.clone());
                }
                self.paths.push(vec![name]);
            }
        }
    }

    /// Adds the names in a format string, as in `"{NOTE}"`.
    fn add_formatted(&mut self, literal: &str) {
        let is_in_name = |character: char| character == '_' || character.is_alphanumeric();
        for placeholder in literal.split('{').skip(1).filter_map(|rest| rest.split_once('}')) {
            self.paths.extend(placeholder.0.split(|one| !is_in_name(one)).map(|name| vec![name.to_string()]));
        }
    }
}
