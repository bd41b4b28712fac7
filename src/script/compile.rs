//! Script files: parsing them, importing them, and finding places in them.

use std::cell::RefCell;
use std::path::{Path, PathBuf};
use std::rc::{Rc, Weak};
use std::sync::Arc;

use rhai::{
    AST, ASTNode, Dynamic, Engine, EvalAltResult, Expr, FnCallExpr, GlobalRuntimeState, ImmutableString, Module,
    ModuleResolver, OptimizationLevel, Position, Scope, Stmt,
};
use rustc_hash::{FxHashMap, FxHashSet};

use super::errors::{diagnose, raise};
use super::eval::{self, ScriptFunctions};
use super::host::Host;
use crate::assets::Files;
use crate::base::{Diagnostic, Lint, Result, Source, Span, World, folder_of};

/// Imports within imports.
const MOST_IMPORT_DEPTH: usize = 200;

/// A point of a script. It is cheap to keep, and becomes a span only if it is ever shown.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Place {
    file: usize,
    position: Position,
}

struct Unit {
    source: Arc<Source>,
    /// The name at each call and variable.
    sites: FxHashMap<Position, ImmutableString>,
    /// Once an import has run, they carry its constants and imports with them.
    functions: Option<Rc<Module>>,
}

/// The script files of one run. The first is the main one.
#[derive(Default)]
pub(super) struct Units {
    units: RefCell<Vec<Unit>>,
    /// For each function's name, the units that have it and its greatest number of parameters.
    functions: RefCell<FxHashMap<String, (Vec<usize>, usize)>>,
    imported: RefCell<FxHashMap<PathBuf, Rc<Module>>>,
    importing: RefCell<Vec<PathBuf>>,
    pub script_functions: ScriptFunctions,
    /// What functions and closures call, and so may be called when the top level is over.
    called_in_functions: RefCell<FxHashSet<ImmutableString>>,
}

impl Units {
    /// The main file if `name` is not known.
    fn index(&self, name: Option<&str>) -> usize {
        self.units.borrow().iter().position(|unit| Some(unit.source.name.as_str()) == name).unwrap_or(0)
    }

    pub fn source(&self, name: Option<&str>) -> Option<Arc<Source>> {
        self.units.borrow().get(self.index(name)).map(|unit| unit.source.clone())
    }

    pub fn sources(&self) -> Vec<Arc<Source>> {
        self.units.borrow().iter().map(|unit| unit.source.clone()).collect()
    }

    pub fn span(&self, name: Option<&str>, position: Position) -> Option<Span> {
        self.span_of(Place { file: self.index(name), position })
    }

    /// Inside a closure, Rhai names the file that calls it. So if `file` has nothing at `position` that `fits`, and
    /// another has, that one is meant.
    pub fn locate(&self, file: Option<&str>, position: Position, fits: impl Fn(&str) -> bool) -> Place {
        let units = self.units.borrow();
        if units.len() == 1 {
            return Place { file: 0, position };
        }
        let named = self.index(file);
        let has_site = |index: &usize| units[*index].sites.get(&position).is_some_and(|name| fits(name));
        Place { file: std::iter::once(named).chain(0..units.len()).find(has_site).unwrap_or(named), position }
    }

    pub fn span_of(&self, Place { file: index, position }: Place) -> Option<Span> {
        let source = &self.units.borrow().get(index)?.source.clone();
        Some(Span::word(source, source.offset(position.line()? as u32, position.position().unwrap_or(1) as u32)))
    }

    /// The folder of the file being parsed.
    pub fn current_folder(&self, world: &dyn World) -> String {
        self.units
            .borrow()
            .last()
            .map(|unit| world.resolve(folder_of(&unit.source.path)).display().to_string())
            .unwrap_or_default()
    }

    pub fn parameter_count(&self, function: &str) -> Option<usize> {
        self.functions.borrow().get(function).map(|(_, count)| *count)
    }

    /// Whether any file has this text.
    pub fn mention(&self, text: &str) -> bool {
        self.sources().iter().any(|source| source.text.contains(text))
    }

    pub fn may_call_later(&self, names: &[&str]) -> bool {
        names.iter().any(|name| self.called_in_functions.borrow().contains(*name))
    }

    pub fn function_names(&self) -> Vec<String> {
        self.functions.borrow().keys().cloned().collect()
    }

    /// Rhai looks for a closure's code only in the file that calls it. This puts the file that wrote it in reach.
    pub fn enter_home_of(&self, function: &str, state: &mut GlobalRuntimeState) -> bool {
        let (units, functions) = (self.units.borrow(), self.functions.borrow());
        let homes = functions
            .get(function)
            .filter(|(homes, _)| function.starts_with("anon$") && !homes.contains(&self.index(state.source())));
        let Some(home) = homes.and_then(|(homes, _)| units.get(*homes.first()?)) else { return false };
        state.source = Some(home.source.name.as_str().into());
        state.lib.extend(home.functions.clone());
        true
    }

    fn edit_last(&self, edit: impl FnOnce(&mut Unit)) {
        self.units.borrow_mut().last_mut().map(edit);
    }
}

pub(super) fn compile(host: &Host, engine: &Engine, source: Arc<Source>) -> Result<AST> {
    let (units, name) = (&host.units, Some(source.name.as_str()));
    units.units.borrow_mut().push(Unit { source: source.clone(), sites: FxHashMap::default(), functions: None });
    // Rhai takes a first line with `#!` only from files that it reads itself.
    let text = source.text.strip_prefix("#!").map_or_else(|| source.text.clone(), |rest| format!("// {rest}"));
    let ast = engine.compile(&text).map_err(|error| diagnose(host, engine, error.into(), name))?;
    let mut sites = FxHashMap::default();
    ast.walk(&mut |path: &[ASTNode]| {
        if let Some((call, at)) = path.last().and_then(call_in) {
            sites.insert(at, call.name.clone());
            host.warn(truncating_division(call).map(|warning| warning.at(units.span(name, at))));
        } else if let Some(ASTNode::Expr(Expr::Variable(variable, _, at))) = path.last() {
            sites.insert(*at, variable.1.clone());
        }
        true
    });
    ast.clone_functions_only().walk(&mut |path: &[ASTNode]| {
        units.called_in_functions.borrow_mut().extend(path.last().and_then(call_in).map(|(call, _)| call.name.clone()));
        true
    });
    let mut ast = engine.optimize_ast(&bound_names(&ast), ast, OptimizationLevel::Simple);
    ast.set_source(source.name.as_str());
    let ast = eval::compile(ast, engine, host);
    units.edit_last(|unit| (unit.sites, unit.functions) = (sites, Some(ast.shared_lib().clone())));
    for function in ast.iter_functions() {
        let (mut functions, unit) = (units.functions.borrow_mut(), units.units.borrow().len() - 1);
        let (homes, parameters) = functions.entry(function.name.to_owned()).or_default();
        homes.push(unit);
        *parameters = function.params.len().max(*parameters);
    }
    Ok(ast)
}

/// Of a function, an operator or a method.
pub(super) fn call_in<'a>(node: &ASTNode<'a>) -> Option<(&'a FnCallExpr, Position)> {
    match node {
        ASTNode::Expr(Expr::FnCall(call, at) | Expr::MethodCall(call, at)) | ASTNode::Stmt(Stmt::FnCall(call, at)) => {
            Some((call, *at))
        }
        _ => None,
    }
}

/// The optimiser would put a constant such as `PI` in the place of a script's own variable of that name.
fn bound_names(ast: &AST) -> Scope<'static> {
    let mut bindings = FxHashMap::<ImmutableString, i32>::default();
    let mut count = |name: &ImmutableString, more: i32| *bindings.entry(name.clone()).or_default() += more;
    ast.iter_fn_def().flat_map(|function| &function.params).for_each(|name| count(name, 1));
    ast.walk(&mut |path: &[ASTNode]| {
        match path.last() {
            Some(ASTNode::Stmt(Stmt::Var(parts, ..))) => count(&parts.0.name, 1),
            Some(ASTNode::Stmt(Stmt::For(parts, _))) => {
                [&parts.0].into_iter().chain(&parts.1).for_each(|variable| count(&variable.name, 1))
            }
            Some(ASTNode::Stmt(Stmt::TryCatch(flow, _))) if let Expr::Variable(caught, ..) = &flow.expr => {
                count(&caught.1, 1)
            }
            // What a closure captures is among its parameters, but is no new name.
            Some(ASTNode::Stmt(Stmt::Share(captured))) => {
                captured.iter().for_each(|(variable, _)| count(&variable.name, -1))
            }
            _ => {}
        }
        true
    });
    let bound = bindings.into_iter().filter(|(name, count)| *count > 0 && super::api::is_constant(name));
    bound.map(|(name, _)| (name.as_str().to_owned(), Dynamic::UNIT)).collect()
}

fn truncating_division(call: &FnCallExpr) -> Option<Diagnostic> {
    let ("/", &[Expr::IntegerConstant(top, _), Expr::IntegerConstant(bottom, _)]) =
        (call.name.as_str(), &call.args[..])
    else {
        return None;
    };
    top.checked_rem(bottom).filter(|rest| *rest != 0).map(|_| {
        Diagnostic::warning(
            Lint::IntegerDivision,
            format!("{top}/{bottom} is {} because both are integers", top / bottom),
        )
        .hint(format!("write {top}.0/{bottom} for {}", top as f64 / bottom as f64))
    })
}

/// Resolves `import` against the file that has it. Each file runs once.
pub(super) struct Importer(pub Weak<Host>);

impl ModuleResolver for Importer {
    fn resolve(
        &self,
        engine: &Engine,
        from: Option<&str>,
        name: &str,
        position: Position,
    ) -> Result<Rc<Module>, Box<EvalAltResult>> {
        let missing = || Box::new(EvalAltResult::ErrorModuleNotFound(name.to_owned(), position));
        let host = self.0.upgrade().ok_or_else(missing)?;
        let path = Files::imported(&host.units.source(from).ok_or_else(missing)?.path, name);
        let place = host.units.span(from, position);
        import(&host, engine, &path).map_err(|error| match (error.span(), place) {
            (Some(_), Some(place)) => raise(error.note(format!("imported at {place}"))),
            (_, place) => raise(error.at(place)),
        })
    }
}

fn import(host: &Host, engine: &Engine, path: &Path) -> Result<Rc<Module>> {
    let (units, real) = (&host.units, host.files.world.resolve(path));
    if let Some(module) = units.imported.borrow().get(&real) {
        return Ok(module.clone());
    }
    let is_main = units.source(None).is_some_and(|main| host.files.world.resolve(&main.path) == real);
    if is_main || units.importing.borrow().contains(&real) || units.importing.borrow().len() > MOST_IMPORT_DEPTH {
        return Err(Diagnostic::new(format!("`{}` imports itself, directly or through other files", path.display()))
            .hint("move what both files need into a third"));
    }
    let source = host.code(path)?;
    let ast = compile(host, engine, source.clone())?;
    let unit = units.units.borrow().len() - 1;
    units.importing.borrow_mut().push(real.clone());
    let outcome = Module::eval_ast_as_new(Scope::new(), &ast, engine);
    units.importing.borrow_mut().pop();
    let module = Rc::new(outcome.map_err(|error| diagnose(host, engine, *error, Some(&source.name)))?);
    units.units.borrow_mut()[unit].functions = Some(module.clone());
    Ok(units.imported.borrow_mut().entry(real).or_insert(module).clone())
}
