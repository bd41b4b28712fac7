//! The table of everything scripts can call. The engine, the hints, the manual and the editor's definitions all come
//! from it, so a function cannot exist without its signature and its description.

use std::any::TypeId;
use std::cell::Cell;
use std::collections::BTreeMap;
use std::rc::{Rc, Weak};

use rhai::{Dynamic, Engine, EvalAltResult, FuncRegistration, Module, NativeCallContext, RhaiFunc};
use rustc_hash::FxHashMap;

use super::call::Call;
use super::doubts;
use super::errors::raise;
use super::host::Host;
use super::signature::{Parameter, Signature, Type, sig};
use super::values::{FromValue, IntoValue, describe};
use crate::base::{Diagnostic, Named, Result};

/// Any of these may stand before a name, or be left out.
pub(super) const NAMESPACES: [&str; 5] = ["Rendering", "MinSG", "Geometry", "Util", "PADrend"];

/// Gives none if the receiver is not of the entry's class.
type Body = Rc<dyn Fn(Option<&mut Dynamic>, &Call) -> Option<Result<Dynamic>>>;

/// Lends the part of a receiver that a class's methods work on, if it has one.
pub(super) type Access<V> = fn(&mut Dynamic, &mut dyn FnMut(&mut V));

pub(super) struct Entry {
    /// The heading it stands under in the manual; for a method, also the type it belongs to.
    pub section: &'static str,
    pub receiver: Option<TypeId>,
    /// Overloads and aliases.
    pub signatures: Vec<Signature>,
    pub doc: String,
    body: Body,
}

pub(super) struct Constants {
    pub section: &'static str,
    /// Empty for those that stand alone.
    pub namespace: &'static str,
    pub values: Vec<(&'static str, Dynamic)>,
    pub doc: &'static str,
}

impl Entry {
    /// As a script would call it.
    pub fn spelt(&self, signature: &Signature) -> String {
        if self.receiver.is_some() { format!("{}.{signature}", self.section) } else { signature.to_string() }
    }
}

#[derive(Default)]
pub(super) struct Api {
    pub entries: Vec<Entry>,
    pub constants: Vec<Constants>,
    section: &'static str,
    setups: Vec<fn(&mut Engine)>,
}

/// Registers methods of one script type.
pub(super) struct Class<'a, V> {
    api: &'a mut Api,
    receiver: TypeId,
    access: Access<V>,
}

/// The receiver itself.
pub(super) fn whole<T: Clone + 'static>(receiver: &mut Dynamic, lend: &mut dyn FnMut(&mut T)) {
    if let Some(mut value) = receiver.write_lock::<T>() {
        lend(&mut value);
    }
}

impl Api {
    pub fn section(&mut self, section: &'static str) -> &mut Self {
        self.section = section;
        self
    }

    fn add(&mut self, receiver: Option<TypeId>, signatures: Vec<Signature>, doc: String, body: Body) {
        self.entries.push(Entry { section: self.section, receiver, signatures, doc, body });
    }

    pub fn function<R: IntoValue>(
        &mut self,
        signatures: Vec<Signature>,
        doc: impl Into<String>,
        body: impl Fn(&Call) -> Result<R> + 'static,
    ) -> &mut Self {
        self.add(None, signatures, doc.into(), Rc::new(move |_, call| Some(body(call).map(R::into_value))));
        self
    }

    /// Methods of the script type `T` that belong under the current section.
    pub fn class<T: Clone + 'static>(&mut self) -> Class<'_, T> {
        self.part_of::<T, T>(whole)
    }

    /// Methods of those values of `T` that `access` finds a `V` in.
    pub fn part_of<T: 'static, V>(&mut self, access: Access<V>) -> Class<'_, V> {
        Class { api: self, receiver: TypeId::of::<T>(), access }
    }

    pub fn values(
        &mut self,
        namespace: &'static str,
        values: Vec<(&'static str, Dynamic)>,
        doc: &'static str,
    ) -> &mut Self {
        self.constants.push(Constants { section: self.section, namespace, values, doc });
        self
    }

    pub fn constants<T: Named>(&mut self, namespace: &'static str, doc: &'static str) -> &mut Self {
        self.values(namespace, T::ALL.iter().map(|value| (value.names()[0], value.number().into())).collect(), doc)
    }

    /// For what has no entry of its own: operators with a number on the left, and additions to Rhai's own functions.
    pub fn setup(&mut self, setup: fn(&mut Engine)) -> &mut Self {
        self.setups.push(setup);
        self
    }

    /// The overloads called `name` that `is_meant` accepts, as a script would call them.
    pub fn spellings(&self, name: &str, is_meant: impl Fn(&Entry) -> bool) -> Vec<String> {
        let named = |entry: &Entry| {
            entry.signatures.iter().filter(|s| s.name == name).map(|s| entry.spelt(s)).collect::<Vec<_>>()
        };
        self.entries.iter().filter(|entry| is_meant(entry)).flat_map(named).collect()
    }

    pub fn install(&self, engine: &mut Engine, host: &Rc<Host>) {
        // Several kinds of node or state can have a method of one name; the first that fits the receiver runs.
        let mut overloads = FxHashMap::<_, Vec<_>>::default();
        for entry in &self.entries {
            for signature in &entry.signatures {
                for arity in signature.arities() {
                    overloads
                        .entry((entry.receiver, signature.namespace, &*signature.name, arity))
                        .or_default()
                        .push(entry);
                }
            }
        }
        let (mut methods, mut modules) = (Module::new(), BTreeMap::<&str, Module>::new());

        for ((receiver, namespace, name, arity), overloads) in overloads {
            let function = native(Rc::downgrade(host), &overloads);
            let types: Vec<_> =
                receiver.into_iter().chain(std::iter::repeat_n(TypeId::of::<Dynamic>(), arity)).collect();
            let module = if receiver.is_some() { &mut methods } else { modules.entry(namespace).or_default() };
            FuncRegistration::new(name).set_into_module_raw(module, types, function);
        }
        for constants in &self.constants {
            let module = modules.entry(constants.namespace).or_default();
            constants.values.iter().for_each(|(name, value)| _ = module.set_var(*name, value.clone()));
        }
        let mut top = modules.remove("").unwrap_or_default();
        for (path, mut module) in modules {
            module.build_index();
            let module = Rc::new(module);
            engine.register_static_module(path, module.clone());
            top.set_sub_module(path, module);
        }
        top.build_index();
        let top = Rc::new(top);
        NAMESPACES.iter().for_each(|namespace| _ = engine.register_static_module(namespace, top.clone()));
        engine.register_global_module(top).register_global_module(methods.into());
        self.setups.iter().for_each(|setup| setup(engine));
    }
}

/// The host is held weakly, because its scripts remember the functions that they call.
fn native(host: Weak<Host>, entries: &[&Entry]) -> RhaiFunc {
    let bodies: Vec<(&'static str, Body)> = entries.iter().map(|entry| (entry.section, entry.body.clone())).collect();
    let receivers = usize::from(entries[0].receiver.is_some());
    let func = move |context: Option<NativeCallContext>, arguments: &mut [&mut Dynamic]| {
        let (Some(context), Some(host)) = (&context, host.upgrade()) else { return Ok(Dynamic::UNIT) };
        let ((receiver, arguments), misused) = (arguments.split_at_mut(receivers), Cell::new(false));
        let call = Call { host: &host, context, arguments, misused: &misused };
        for (section, body) in &bodies {
            if let Some(outcome) = body(receiver.first_mut().map(|receiver| &mut **receiver), &call) {
                doubts::hear_of(&call);
                return outcome.map_err(|error| failure(error, section, &call));
            }
        }
        Err(wrong_receiver(&bodies, receiver.first().map(|receiver| &**receiver), &call))
    };
    // As a method, so that Rhai lends the first argument and does not copy it.
    RhaiFunc::Method { func: Rc::new(func), has_context: true, is_pure: true, is_volatile: true }
}

#[cold]
fn failure(error: Diagnostic, section: &str, call: &Call) -> Box<EvalAltResult> {
    raise(with_usage(error, section, call).at(call.span()))
}

#[cold]
fn wrong_receiver(bodies: &[(&'static str, Body)], receiver: Option<&Dynamic>, call: &Call) -> Box<EvalAltResult> {
    let owners = bodies.iter().map(|(section, _)| *section).collect::<Vec<_>>().join(" and ");
    let (name, found) = (call.context.fn_name(), receiver.map_or(String::new(), describe));
    raise(Diagnostic::new(format!("`{name}` belongs to {owners}, and this is {found}")).at(call.span()))
}

fn with_usage(error: Diagnostic, section: &str, call: &Call) -> Diagnostic {
    if !call.misused.get() {
        return error;
    }
    let api = super::api::all();
    let own = api.entries.iter().filter(|entry| entry.section == section);
    let usages = own.flat_map(|entry| {
        entry.signatures.iter().filter(|s| s.name == call.context.fn_name() && !s.is_implicit()).map(|s| entry.spelt(s))
    });
    usages.fold(error, |error, usage| error.note(format!("usage: {usage}")))
}

/// What a method gives so that another can follow it. A copy takes two allocations.
fn chained(receiver: &Dynamic, call: &Call) -> Dynamic {
    if call.drops_result() { Dynamic::UNIT } else { receiver.flatten_clone() }
}

impl<V: 'static> Class<'_, V> {
    pub fn method<R: IntoValue>(
        &mut self,
        signatures: Vec<Signature>,
        doc: impl Into<String>,
        body: impl Fn(&mut V, &Call) -> Result<R> + 'static,
    ) -> &mut Self {
        let access = self.access;
        let body = move |receiver: Option<&mut Dynamic>, call: &Call| {
            let (mut receiver, mut outcome) = (receiver?, None);
            let mut copy;
            // A constant value must not change; a copy of a constant handle still reaches what it stands for.
            if receiver.is_read_only() {
                copy = receiver.clone();
                receiver = &mut copy;
            }
            access(receiver, &mut |part| outcome = Some(body(part, call)));
            outcome.map(|outcome| {
                outcome.map(|value| if value.chains() { chained(receiver, call) } else { value.into_value() })
            })
        };
        self.api.add(Some(self.receiver), signatures, doc.into(), Rc::new(body));
        self
    }

    /// `setName(value)` and `getName()` for a plain field.
    pub fn field<T: FromValue + IntoValue + Clone + 'static>(
        &mut self,
        name: &str,
        ty: Type,
        doc: &str,
        field: fn(&mut V) -> &mut T,
    ) -> &mut Self {
        self.method(vec![setter(format!("set{name}"), ty), getter(format!("get{name}"), ty)], doc, move |this, call| {
            read_or_write(field(this), call)
        })
    }

    /// A number that reads as `v.x`, `v.x()` and `v.getX()`, and is set by `v.x = 1`, `v.x(1)` and `v.setX(1)`.
    pub fn component<T: FromValue + IntoValue + Clone + 'static>(
        &mut self,
        name: &str,
        ty: Type,
        doc: &str,
        field: impl Fn(&mut V) -> &mut T + 'static,
    ) -> &mut Self {
        let upper = name.to_uppercase();
        let names = [
            (name.to_owned(), name.to_owned()),
            (format!("get{upper}"), format!("set{upper}")),
            (format!("get${name}"), format!("set${name}")),
        ];
        let signatures = names.into_iter().flat_map(|(get, set)| [getter(get, ty), setter(set, ty)]).collect();
        self.method(signatures, doc, move |this, call| read_or_write(field(this), call))
    }

    /// `==`, `!=`, and the text that `print` shows.
    pub fn basics(&mut self, equals: fn(&V, &Dynamic) -> bool, text: fn(&V) -> String) -> &mut Self {
        self.method(sig!("=="(other: any) -> bool; "!="(other: any) -> bool), "", move |this, call| {
            Ok(equals(this, call.raw(0)) == (call.context.fn_name() == "=="))
        })
        .method(
            sig!(to_string() -> string; to_debug() -> string; print() -> string; debug() -> string),
            "",
            move |this, _| Ok(text(this)),
        )
    }
}

pub(super) fn getter(name: String, ty: Type) -> Signature {
    Signature::new(name, &[], Some(ty))
}

pub(super) fn setter(name: String, ty: Type) -> Signature {
    Signature::new(name, &[Parameter::new("value", ty)], None)
}

/// Whether `other` is of the same type and equal.
pub(super) fn same<T: PartialEq + Clone + 'static>(this: &T, other: &Dynamic) -> bool {
    other.read_lock::<T>().is_some_and(|other| *other == *this)
}

/// What a function that both reads and writes gives: the value if it read, else the receiver.
pub(super) struct Reply(pub Option<Dynamic>);

impl IntoValue for Reply {
    fn chains(&self) -> bool {
        self.0.is_none()
    }

    fn into_value(self) -> Dynamic {
        self.0.unwrap_or_default()
    }
}

/// Writes the argument if there is one, else reads.
pub(super) fn read_or_write<T: FromValue + IntoValue + Clone>(field: &mut T, call: &Call) -> Result<Reply> {
    if call.count() > 0 {
        *field = call.get(0)?;
    }
    Ok(Reply((call.count() == 0).then(|| field.clone().into_value())))
}
