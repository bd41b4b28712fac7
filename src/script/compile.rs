//! Script files: parsing them, importing them, and finding places in them.

use std::cell::RefCell;
use std::path::{Path, PathBuf};
use std::rc::{Rc, Weak};
use std::sync::Arc;

use rhai::{
    AST, ASTNode, Engine, EvalAltResult, Expr, GlobalRuntimeState, Module, ModuleResolver, OptimizationLevel, Position,
    Scope, Stmt,
};
use rustc_hash::FxHashMap;

use super::errors::{diagnose, raise};
use super::host::Host;
use crate::assets::{Files, extension_of, folder_of, real_path};
use crate::diagnostic::{Diagnostic, Lint, Origin, Result, Source};

/// Imports within imports.
const MOST_IMPORT_DEPTH: usize = 200;

struct Unit {
    source: Arc<Source>,
    /// Line, column and length of what was put into the text before it was parsed, in order.
    insertions: Vec<(u32, u32, u32)>,
    functions: Option<Rc<Module>>,
    /// Set once an import has run.
    module: Option<Rc<Module>>,
}

/// The script files of one run. The first is the main one.
#[derive(Default)]
pub(super) struct Units {
    units: RefCell<Vec<Unit>>,
    /// For each function's name, its unit and its greatest number of parameters.
    functions: RefCell<FxHashMap<String, (usize, usize)>>,
    imported: RefCell<FxHashMap<PathBuf, Rc<Module>>>,
    importing: RefCell<Vec<PathBuf>>,
}

impl Units {
    fn find<T>(&self, name: Option<&str>, read: impl FnOnce(&Unit) -> T) -> Option<T> {
        let units = self.units.borrow();
        units.iter().find(|unit| Some(unit.source.name.as_str()) == name).or(units.first()).map(read)
    }

    /// The main file if `name` is not known.
    pub fn source(&self, name: Option<&str>) -> Option<Arc<Source>> {
        self.find(name, |unit| unit.source.clone())
    }

    pub fn origin(&self, name: Option<&str>, position: Position) -> Option<Origin> {
        let (line, mut column) = (position.line()? as u32, position.position().unwrap_or(1) as u32);
        self.find(name, |unit| {
            for (_, start, length) in unit.insertions.iter().filter(|insertion| insertion.0 == line) {
                column -= column.saturating_sub(*start).min(*length);
            }
            Origin { source: unit.source.clone(), line, column }
        })
    }

    /// The folder of the file being parsed.
    pub fn current_folder(&self) -> String {
        self.units
            .borrow()
            .last()
            .map(|unit| real_path(folder_of(&unit.source.path)).display().to_string())
            .unwrap_or_default()
    }

    pub fn parameter_count(&self, function: &str) -> Option<usize> {
        self.functions.borrow().get(function).map(|(_, count)| *count)
    }

    pub fn function_names(&self) -> Vec<String> {
        self.functions.borrow().keys().cloned().collect()
    }

    /// Rhai looks for a closure's code only in the file that calls it. This puts the file that wrote it in reach.
    pub fn enter_home_of(&self, function: &str, state: &mut GlobalRuntimeState) -> bool {
        let (units, functions) = (self.units.borrow(), self.functions.borrow());
        let home = functions.get(function).filter(|_| function.starts_with("anon$")).map(|(unit, _)| &units[*unit]);
        let Some(home) = home.filter(|home| Some(home.source.name.as_str()) != state.source()) else { return false };
        state.source = Some(home.source.name.as_str().into());
        state.lib.extend(home.functions.clone());
        for (name, import) in home.module.iter().flat_map(|module| module.iter_sub_modules()) {
            state.push_import(name, import.clone());
        }
        true
    }

    fn edit_last(&self, edit: impl FnOnce(&mut Unit)) {
        self.units.borrow_mut().last_mut().map(edit);
    }
}

pub(super) fn compile(host: &Host, engine: &Engine, source: Arc<Source>) -> Result<AST> {
    let (units, name) = (&host.units, Some(source.name.as_str()));
    units.units.borrow_mut().push(Unit {
        source: source.clone(),
        insertions: Vec::new(),
        functions: None,
        module: None,
    });
    let parse = |text: &str| engine.compile(text).map_err(|error| diagnose(host, engine, error.into(), name));
    // Rhai takes a first line with `#!` only from files that it reads itself.
    let mut text = source.text.strip_prefix("#!").map_or_else(|| source.text.clone(), |rest| format!("//{rest}"));
    let mut ast = parse(&text)?;
    let findings = inspect(&ast);
    host.warn(findings.divisions.iter().map(|&(position, top, bottom)| {
        Diagnostic::warning(
            Lint::IntegerDivision,
            format!("{top}/{bottom} is {} because both are integers", top / bottom),
        )
        .at(units.origin(name, position))
        .hint(format!("write {top}.0/{bottom} for {}", top as f64 / bottom as f64))
    }));
    if !findings.captures.is_empty() {
        let mut insertions = Vec::new();
        for (brace, variable) in findings.captures.iter().rev() {
            let Some(brace) = units.origin(name, *brace) else { continue };
            let copy = format!("let {variable} = {variable};");
            if source.text[brace.offset()..].starts_with('{') {
                text.insert_str(brace.offset() + 1, &copy);
                insertions.insert(0, (brace.line, brace.column + 1, copy.chars().count() as u32));
            }
        }
        units.edit_last(|unit| unit.insertions = insertions);
        ast = parse(&text)?;
    }
    // A first constant makes the table that `global::` reads, so that callbacks share it and see the later ones too.
    let mut ast = engine.optimize_ast(
        &Scope::new(),
        parse("const pellucid_constants = ();")?.merge(&ast),
        OptimizationLevel::Simple,
    );
    ast.set_source(source.name.as_str());
    units.edit_last(|unit| unit.functions = Some(ast.shared_lib().clone()));
    for function in ast.iter_functions() {
        let (mut functions, unit) = (units.functions.borrow_mut(), units.units.borrow().len() - 1);
        let entry = functions.entry(function.name.to_owned()).or_insert((unit, 0));
        entry.1 = entry.1.max(function.params.len());
    }
    Ok(ast)
}

#[derive(Default)]
struct Findings {
    divisions: Vec<(Position, i64, i64)>,
    /// Where a `for` body opens, and a variable of that loop that a closure in it captures. Rhai has one variable for
    /// all rounds, so every closure would see the last value; each round gets a copy.
    captures: Vec<(Position, String)>,
}

fn inspect(ast: &AST) -> Findings {
    let mut findings = Findings::default();
    ast.walk(&mut |path: &[ASTNode]| {
        match path.last() {
            Some(ASTNode::Expr(Expr::FnCall(call, at)) | ASTNode::Stmt(Stmt::FnCall(call, at))) if call.name == "/" => {
                if let [Expr::IntegerConstant(top, _), Expr::IntegerConstant(bottom, _)] = call.args[..]
                    && top.checked_rem(bottom).is_some_and(|rest| rest != 0)
                {
                    findings.divisions.push((*at, top, bottom));
                }
            }
            Some(ASTNode::Stmt(Stmt::Share(shared))) => {
                for node in path {
                    let ASTNode::Stmt(Stmt::For(parts, _)) = node else { continue };
                    let variables = [Some(&parts.0), parts.1.as_ref()].into_iter().flatten();
                    let captured =
                        variables.filter(|variable| shared.iter().any(|(name, _)| name.name == variable.name));
                    findings
                        .captures
                        .extend(captured.map(|variable| (parts.2.body.span().start(), variable.name.to_string())));
                }
            }
            _ => {}
        }
        true
    });
    findings.captures.sort();
    findings.captures.dedup();
    findings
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
        let mut path = Files::beside(&host.units.source(from).ok_or_else(missing)?.path, name);
        if extension_of(&path) != "rhai" {
            path.as_mut_os_string().push(".rhai");
        }
        let place = host.units.origin(from, position);
        import(&host, engine, &path).map_err(|error| match (error.origin(), place) {
            (Some(_), Some(place)) => raise(error.note(format!("imported at {place}"))),
            (_, place) => raise(error.at(place)),
        })
    }
}

fn import(host: &Host, engine: &Engine, path: &Path) -> Result<Rc<Module>> {
    let (units, real) = (&host.units, real_path(path));
    if let Some(module) = units.imported.borrow().get(&real) {
        return Ok(module.clone());
    }
    let is_main = units.source(None).is_some_and(|main| real_path(&main.path) == real);
    if is_main || units.importing.borrow().contains(&real) || units.importing.borrow().len() > MOST_IMPORT_DEPTH {
        return Err(Diagnostic::new(format!("`{}` imports itself, directly or through other files", path.display()))
            .hint("move what both files need into a third"));
    }
    let source = host.files.source(path)?;
    let ast = compile(host, engine, source.clone())?;
    let unit = units.units.borrow().len() - 1;
    units.importing.borrow_mut().push(real.clone());
    let outcome = Module::eval_ast_as_new(Scope::new(), &ast, engine);
    units.importing.borrow_mut().pop();
    let module = Rc::new(outcome.map_err(|error| diagnose(host, engine, *error, Some(&source.name)))?);
    units.units.borrow_mut()[unit].module = Some(module.clone());
    Ok(units.imported.borrow_mut().entry(real).or_insert(module).clone())
}
