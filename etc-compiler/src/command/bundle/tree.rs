//! Parses source files into one tree of items, in which each item can be kept or left out by itself.

use proc_macro2::{TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::{Attribute, Expr, ExprLit, FnArg, ImplItem, Lit, Signature, TraitItem, Type, UseTree, Visibility};

use super::bodies::Bodies;

/// An index into [`Tree::items`].
pub type ItemId = usize;

/// A path without its generic arguments.
pub type Path = Vec<String>;

/// The crate, which is the first item.
pub const ROOT: ItemId = 0;

/// The conditions under which an item is no part of a built filter.
const NEVER: [&str; 4] = ["test", "fuzzing", "any (test , fuzzing)", "feature = \"sources\""];

pub struct Tree {
    pub items: Vec<Item>,
    bodies: Bodies,
}

pub struct Item {
    /// Empty for an `impl`.
    pub name: String,
    pub kind: Kind,
    pub parent: ItemId,
    pub children: Vec<ItemId>,
    /// Its tokens, without its children. For an import they are only the attributes and the visibility.
    pub tokens: TokenStream,
    /// Whether it is a function with a body.
    pub has_body: bool,
    /// The text into which the spans of those tokens point.
    pub source: &'static str,
}

pub enum Kind {
    Module,
    /// One name of a `use`.
    Import(Path),
    Trait,
    Impl {
        of_type: Path,
        of_trait: Option<Path>,
    },
    /// A function or a constant in a trait or an `impl`, with the named types of its parameters.
    Member {
        is_public: bool,
        parameters: Vec<Path>,
    },
    /// A type in a trait or an `impl`.
    AssociatedType,
    /// A struct or an enum.
    Type,
    /// A function, a constant, a static or the alias of a type.
    Other,
}

const CONSTANT: Kind = Kind::Member { is_public: false, parameters: Vec::new() };

/// A file, and where the files of its modules are.
#[derive(Clone, Copy)]
struct Place<'a> {
    source: &'static str,
    folder: &'a str,
    files: &'a [(&'a str, &'static str)],
}

impl Tree {
    /// `files` has the path and the text of each module that `root` leads to.
    pub fn parse(root: &'static str, files: &[(&str, &'static str)]) -> Tree {
        let mut tree = Tree { items: Vec::new(), bodies: Bodies::default() };
        let place = Place { source: root, folder: "", files };
        tree.add(ROOT, place, "crate", Kind::Module, quote!());
        tree.items[ROOT].children.clear();
        tree.file(ROOT, place);
        tree
    }

    fn add(
        &mut self,
        parent: ItemId,
        place: Place<'_>,
        name: impl ToString,
        kind: Kind,
        tokens: TokenStream,
    ) -> ItemId {
        let (id, name) = (self.items.len(), name.to_string());
        let (tokens, has_body) = self.bodies.put_back(tokens);
        self.items.push(Item { name, kind, parent, children: Vec::new(), tokens, has_body, source: place.source });
        self.items[parent].children.push(id);
        id
    }

    fn file(&mut self, module: ItemId, place: Place<'_>) {
        let tokens = self.bodies.take_out(place.source.parse().expect("the runtime's source is tokens"));
        let file: syn::File = syn::parse2(tokens).expect("the runtime's source parses");
        file.items.into_iter().for_each(|item| self.item(module, place, item));
    }

    fn item(&mut self, module: ItemId, place: Place<'_>, item: syn::Item) {
        let (attributes, name) = match &item {
            syn::Item::Const(item) => (&item.attrs, item.ident.to_string()),
            syn::Item::Enum(item) => (&item.attrs, item.ident.to_string()),
            syn::Item::Fn(item) => (&item.attrs, item.sig.ident.to_string()),
            syn::Item::Impl(item) => (&item.attrs, String::new()),
            syn::Item::Mod(item) => (&item.attrs, item.ident.to_string()),
            syn::Item::Static(item) => (&item.attrs, item.ident.to_string()),
            syn::Item::Struct(item) => (&item.attrs, item.ident.to_string()),
            syn::Item::Trait(item) => (&item.attrs, item.ident.to_string()),
            syn::Item::Type(item) => (&item.attrs, item.ident.to_string()),
            syn::Item::Use(item) => (&item.attrs, String::new()),
            other => unimplemented!("this kind of item cannot be bundled: {}", other.to_token_stream()),
        };
        if attributes.iter().any(is_never_built) {
            return;
        }
        match item {
            syn::Item::Mod(item) => self.module(module, place, item),
            syn::Item::Use(syn::ItemUse { attrs, vis, tree, .. }) => {
                self.imports(module, place, &quote!(#(#attrs)* #vis), &tree, Vec::new());
            }
            syn::Item::Trait(mut item) => {
                let members = std::mem::take(&mut item.items);
                let id = self.add(module, place, name, Kind::Trait, without_braces(&item));
                for member in &members {
                    let (name, kind) = match member {
                        TraitItem::Fn(function) => (function.sig.ident.to_string(), method(&function.sig, false)),
                        TraitItem::Const(constant) => (constant.ident.to_string(), CONSTANT),
                        _ => (String::new(), Kind::AssociatedType),
                    };
                    self.add(id, place, name, kind, member.to_token_stream());
                }
            }
            syn::Item::Impl(mut item) => {
                let members = std::mem::take(&mut item.items);
                let of_trait = item.trait_.as_ref().map(|of_trait| path(&of_trait.0));
                let kind = Kind::Impl { of_type: named_type(&item.self_ty).unwrap_or_default(), of_trait };
                let id = self.add(module, place, name, kind, without_braces(&item));
                for member in &members {
                    let (name, kind) = match member {
                        ImplItem::Fn(function) => (
                            function.sig.ident.to_string(),
                            method(&function.sig, matches!(function.vis, Visibility::Public(_))),
                        ),
                        ImplItem::Const(constant) => (constant.ident.to_string(), CONSTANT),
                        _ => (String::new(), Kind::AssociatedType),
                    };
                    self.add(id, place, name, kind, member.to_token_stream());
                }
            }
            other => {
                let kind =
                    if matches!(other, syn::Item::Enum(_) | syn::Item::Struct(_)) { Kind::Type } else { Kind::Other };
                self.add(module, place, name, kind, other.to_token_stream());
            }
        }
    }

    fn module(&mut self, parent: ItemId, place: Place<'_>, item: syn::ItemMod) {
        let syn::ItemMod { attrs, vis, mod_token, ident, content, .. } = item;
        let file_name = attrs.iter().find_map(given_path).unwrap_or_else(|| ident.to_string());
        let attrs = attrs.iter().filter(|attribute| given_path(attribute).is_none());
        let id = self.add(parent, place, &ident, Kind::Module, quote!(#(#attrs)* #vis #mod_token #ident));
        if let Some((_, items)) = content {
            return items.into_iter().for_each(|item| self.item(id, place, item));
        }
        let stem = format!("{}{}", place.folder, file_name.trim_end_matches(".rs"));
        let is_its_file = |path: &str| matches!(path.strip_prefix(&stem), Some(".rs" | "/mod.rs"));
        let &(_, source) = place.files.iter().find(|file| is_its_file(file.0)).expect("every module is listed");
        self.file(id, Place { source, folder: &format!("{stem}/"), ..place });
    }

    /// Adds an item for each name in `tree`, which follows `path` in a `use`.
    fn imports(&mut self, module: ItemId, place: Place<'_>, start: &TokenStream, tree: &UseTree, mut path: Path) {
        let (last, alias) = match tree {
            UseTree::Path(step) => {
                path.push(step.ident.to_string());
                return self.imports(module, place, start, &step.tree, path);
            }
            UseTree::Group(group) => {
                return group.items.iter().for_each(|tree| self.imports(module, place, start, tree, path.clone()));
            }
            UseTree::Name(name) => (&name.ident, None),
            UseTree::Rename(rename) => (&rename.ident, Some(rename.rename.to_string())),
            UseTree::Glob(_) => unimplemented!("a glob import cannot be bundled: {}", path.join("::")),
        };
        path.extend((last != "self").then(|| last.to_string()));
        let name = alias.unwrap_or_else(|| path[path.len() - 1].clone());
        self.add(module, place, name, Kind::Import(path), start.clone());
    }
}

fn is_never_built(attribute: &Attribute) -> bool {
    let condition = attribute.meta.require_list().ok().filter(|list| list.path.is_ident("cfg"));
    condition.is_some_and(|condition| NEVER.contains(&condition.tokens.to_string().as_str()))
}

/// The file in `#[path = "file"]`.
fn given_path(attribute: &Attribute) -> Option<String> {
    let setting = attribute.meta.require_name_value().ok().filter(|setting| setting.path.is_ident("path"))?;
    if let Expr::Lit(ExprLit { lit: Lit::Str(file), .. }) = &setting.value { Some(file.value()) } else { None }
}

fn without_braces(item: &impl ToTokens) -> TokenStream {
    let mut tokens: Vec<TokenTree> = item.to_token_stream().into_iter().collect();
    tokens.pop();
    tokens.into_iter().collect()
}

fn method(signature: &Signature, is_public: bool) -> Kind {
    let parameter = |input: &FnArg| if let FnArg::Typed(typed) = input { named_type(&typed.ty) } else { None };
    Kind::Member { is_public, parameters: signature.inputs.iter().filter_map(parameter).collect() }
}

/// The path of a type, or of the type that it refers to.
fn named_type(of: &Type) -> Option<Path> {
    match of {
        Type::Path(named) => Some(path(&named.path)),
        Type::Reference(reference) => named_type(&reference.elem),
        _ => None,
    }
}

fn path(path: &syn::Path) -> Path {
    path.segments.iter().map(|segment| segment.ident.to_string()).collect()
}
