//! From one stage's syntax tree to WGSL, checking types and folding constants on the way.
//!
//! An expression becomes a [`Value`], which is free of side effects, and statements for its side effects, which are
//! written out at once. Every name in the output is numbered, so none of the user's can clash with WGSL's or the host's.

mod calls;
mod constructors;
mod expressions;
mod functions;
mod host;
mod interface;
mod library;
mod lookups;
mod operators;
mod statements;
mod value;
mod variables;

use std::rc::Rc;

use naga::ShaderStage;
use rustc_hash::{FxHashMap, FxHashSet};

use self::functions::Function;
pub(super) use self::interface::{Interpolation, Port, UniformCopy};
#[cfg(test)]
pub(super) use self::library::names as library_names;
use self::value::Value;
use super::read::syntax::{Foresight, Statement};
use super::read::{Place, Token, Version};
use super::types::Type;
use crate::base::{Diagnostic, Result};
use crate::scene::WatchSite;
use crate::shader::uniforms::Layout;

/// What the two stages of a program have in common.
#[derive(Default)]
pub(super) struct Shared {
    pub layout: Layout,
    pub watches: Vec<WatchSite>,
    /// The fragment shader came without a vertex shader.
    pub is_alone: bool,
}

/// A stage in WGSL, and what the glue must do around it.
#[derive(Default)]
pub(super) struct Stage {
    /// Its types, globals and functions.
    pub wgsl: String,
    /// The statements that fill the host's variables.
    pub prologue: String,
    /// Those that initialise its globals and call its `main`.
    pub run: String,
    pub inputs: Vec<Port>,
    pub outputs: Vec<Port>,
    pub uniform_copies: Vec<UniformCopy>,
    /// The names of the uniforms' fields, each with the global name that reaches it.
    pub uniform_symbols: Vec<(String, Rc<str>)>,
    /// Names that may be declared, but not used.
    pub refused_if_used: Vec<(Rc<str>, Diagnostic)>,
    /// It uses Shadertoy's uniforms without declaring them.
    pub uses_shadertoy: bool,
    /// The global names that its code uses.
    pub mentioned: FxHashSet<Rc<str>>,
    /// For a global array, by its name in WGSL: how many of its elements are in use.
    pub reach: FxHashMap<String, usize>,
}

#[derive(Clone)]
enum Symbol {
    Value(Value),
    Type(Type),
    /// Indices of the overloads.
    Functions(Vec<usize>),
}

type Scope = FxHashMap<Rc<str>, Symbol>;

/// The function that is being written. Outside all, it is the one that initialises the globals.
#[derive(Default)]
struct Body {
    /// All are declared at its top, so that jumps cannot pass one by.
    variables: String,
    text: String,
    result: Option<Type>,
    returns: bool,
    loops: usize,
    switches: usize,
    calls: Vec<(usize, Place)>,
}

struct Lowering<'a> {
    kind: ShaderStage,
    version: Version,
    foresight: Foresight,
    shared: &'a mut Shared,
    stage: Stage,
    /// The first is the global one.
    scopes: Vec<Scope>,
    functions: Vec<Function>,
    body: Body,
    /// The globals that hold constant arrays, by their text.
    tables: FxHashMap<String, String>,
    names_made: usize,
}

/// `end` is where the code ends.
pub(super) fn lower(
    (items, foresight): (Vec<Statement>, Foresight),
    (kind, version): (ShaderStage, Version),
    end: &Place,
    shared: &mut Shared,
) -> Result<Stage> {
    let (stage, functions, body, tables, names_made) = Default::default();
    let scopes = vec![Scope::default()];
    let mut lowering =
        Lowering { kind, version, foresight, shared, stage, scopes, functions, body, tables, names_made };
    items.iter().try_for_each(|item| lowering.statement(item))?;
    lowering.finish(end)
}

impl Lowering<'_> {
    fn local_name(&mut self, letter: char) -> String {
        self.names_made += 1;
        format!("{letter}{}", self.names_made)
    }

    fn global_name(&mut self, letter: char) -> String {
        format!("pellucid_{}{}", if self.kind == ShaderStage::Vertex { 'v' } else { 'f' }, self.local_name(letter))
    }

    fn emit(&mut self, statement: impl AsRef<str>) {
        self.body.text.extend([statement.as_ref(), "\n"]);
    }

    /// Gives what `work` emits, and keeps that out of the function.
    fn apart<T>(&mut self, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<(String, T)> {
        let outer = std::mem::take(&mut self.body.text);
        let outcome = work(self);
        let inner = std::mem::replace(&mut self.body.text, outer);
        Ok((inner, outcome?))
    }

    fn scoped<T>(&mut self, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.scopes.push(Scope::default());
        let outcome = work(self);
        self.scopes.pop();
        outcome
    }

    fn is_at_top(&self) -> bool {
        self.scopes.len() == 1
    }

    /// From the innermost scope outwards.
    fn symbols<'s>(&'s self, name: &'s str) -> impl Iterator<Item = &'s Symbol> {
        self.scopes.iter().rev().filter_map(move |scope| scope.get(name))
    }

    fn define(&mut self, name: &Token, symbol: Symbol) -> Result<()> {
        match self.scopes.last_mut().and_then(|scope| scope.insert(name.text.clone(), symbol)) {
            Some(_) => Err(name.error(format!("`{}` is already declared here", name.text))),
            None => Ok(()),
        }
    }

    fn stage_name(&self) -> &'static str {
        if self.kind == ShaderStage::Vertex { "vertex" } else { "fragment" }
    }

    fn only_in_fragments(&self, word: &Token) -> Result<()> {
        match self.kind {
            ShaderStage::Fragment => Ok(()),
            _ => Err(word.error(format!("`{}` works only in a fragment shader", word.text))),
        }
    }
}
