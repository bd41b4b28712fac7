//! Remembers which native function Rhai chose for a call, so that the same types need not ask again. Since Rhai does the
//! choosing, its library, the host's functions and those that a program has added are all alike here.

use std::any::TypeId;
use std::cell::{Cell, OnceCell};

use arrayvec::ArrayVec;
use rhai::{Caches, Dynamic, Expr, FnResolutionCache, NativeCallContext, Position, RhaiFunc};
use smallvec::SmallVec;

use super::{Machine, Outcome};
use crate::script::call::DROPS_RESULT;

/// Calls with more are always put to Rhai.
const MOST_ARGUMENTS: usize = 20;

/// Gives the operation for Rhai.
type Written<'a> = &'a dyn Fn(&mut [Dynamic]) -> Expr;

/// A place in a script where a native function may be called.
pub(super) struct Site {
    name: Box<str>,
    pub position: Position,
    /// Nothing uses what the call gives.
    pub drops_result: bool,
    /// How many lookups of script functions come first, and find nothing.
    script_lookups: usize,
    /// For `+=` this is `+`, which Rhai tries next.
    base_operator: Option<&'static str>,
    /// Most places run only once, and are not worth remembering.
    has_run: Cell<bool>,
    is_left_to_rhai: bool,
    known: [OnceCell<Box<Known>>; 4],
}

/// Numbers stand apart because asking a value for its type is a call.
#[derive(Clone, Copy)]
enum Type {
    Float,
    Int,
    Other(TypeId),
}

impl Type {
    fn of(value: &Dynamic) -> Self {
        match value.type_id() {
            id if id == TypeId::of::<f64>() => Self::Float,
            id if id == TypeId::of::<i64>() => Self::Int,
            id => Self::Other(id),
        }
    }

    #[inline(always)]
    fn is_of(self, value: &Dynamic) -> bool {
        match self {
            Self::Float => value.is_float(),
            Self::Int => value.is_int(),
            Self::Other(id) => value.type_id() == id,
        }
    }
}

struct Known {
    lent: Option<Type>,
    types: SmallVec<[Type; 4]>,
    /// None where Rhai does more than call one function.
    function: Option<RhaiFunc>,
    is_base_operator: bool,
}

impl Known {
    #[inline(always)]
    fn fits(&self, lent: Option<&Dynamic>, values: &[Dynamic]) -> bool {
        let mut fits = match (self.lent, lent) {
            (Some(ty), Some(lent)) => ty.is_of(lent),
            (ty, lent) => ty.is_none() && lent.is_none(),
        };
        for (ty, value) in self.types.iter().zip(values) {
            fits &= ty.is_of(value);
        }
        fits && self.types.len() == values.len()
    }
}

impl Site {
    pub fn new(name: &str, position: Position, script_lookups: usize) -> Self {
        Self {
            name: name.into(),
            position,
            drops_result: false,
            script_lookups,
            base_operator: None,
            has_run: Cell::new(false),
            is_left_to_rhai: false,
            known: Default::default(),
        }
    }

    pub fn of_assignment(name: &str, base_operator: &'static str, position: Position) -> Self {
        Self { base_operator: Some(base_operator), ..Self::new(name, position, 0) }
    }

    pub fn leave_to_rhai(&mut self) {
        self.is_left_to_rhai = true;
    }

    #[inline(always)]
    fn find(&self, lent: Option<&Dynamic>, values: &[Dynamic]) -> Option<&Known> {
        // Iterators' adapters are not inlined here.
        for cell in &self.known {
            let known = cell.get()?;
            if known.fits(lent, values) {
                return Some(known);
            }
        }
        None
    }

    fn has_room(&self) -> bool {
        !self.is_left_to_rhai && self.known.iter().any(|cell| cell.get().is_none())
    }

    /// From all that Rhai looked up in one operation.
    fn learn(&self, lent: Option<Type>, types: SmallVec<[Type; 4]>, lookups: &FnResolutionCache) {
        let found: Vec<&RhaiFunc> = lookups.dict.values().flatten().map(|entry| &entry.func).collect();
        let misses = (lookups.dict.len() - found.len()).saturating_sub(self.script_lookups);
        let is_base_operator = misses == 1 && self.base_operator.is_some();
        let function = match found[..] {
            [only] if only.is_native() && (misses == 0 || is_base_operator) && types.len() < MOST_ARGUMENTS => {
                Some(only.clone())
            }
            _ => None,
        };
        if let Some(free) = self.known.iter().find(|cell| cell.get().is_none()) {
            free.get_or_init(|| Box::new(Known { lent, types, function, is_base_operator }));
        }
    }
}

/// Whether a value holds a closure's variable whose method is running. Rhai refuses to pass that.
#[inline]
pub(super) fn any_in_use(values: &[Dynamic]) -> bool {
    values.iter().any(|value| !(value.is_variant() || value.is_float() || value.is_int()) && value.is_locked())
}

/// Rhai caches a lookup only when its filter has seen it before, so this one has seen everything.
pub(super) fn recording_caches() -> Caches {
    thread_local! {
        static SATURATED: FnResolutionCache = {
            let mut cache = FnResolutionCache::default();
            (0..1 << 12).for_each(|hash| _ = cache.bloom_filter.is_absent_and_set(hash));
            cache
        };
    }
    let mut caches = Caches::new();
    *caches.fn_resolution_cache_mut() = SATURATED.with(Clone::clone);
    caches
}

impl Machine<'_> {
    /// `lent` is a first argument that the function may change.
    #[inline]
    pub(super) fn native(
        &mut self,
        site: &Site,
        lent: Option<&mut Dynamic>,
        values: &mut [Dynamic],
        written: Written,
    ) -> Outcome {
        if self.host.doubts.roundings.are_any() {
            self.mind_arguments(&site.name, lent.as_deref(), values);
        }
        if any_in_use(values) {
            return self.ask_anew(site, lent, values, written);
        }
        match site.find(lent.as_deref(), values) {
            Some(known @ Known { function: Some(function), .. })
                if lent.as_ref().is_none_or(|lent| function.is_pure() || !lent.is_read_only()) =>
            {
                self.call_known(site, known, function, lent, values)
            }
            None if self.program.takes_shortcuts && site.has_run.replace(true) && site.has_room() => {
                self.ask_and_learn(site, lent, values, written)
            }
            _ => self.ask_anew(site, lent, values, written),
        }
    }

    #[inline(never)]
    fn ask_anew(
        &mut self,
        site: &Site,
        lent: Option<&mut Dynamic>,
        values: &mut [Dynamic],
        written: Written,
    ) -> Outcome {
        self.ask(&written(values), lent, site.position)
    }

    #[cold]
    fn ask_and_learn(
        &mut self,
        site: &Site,
        lent: Option<&mut Dynamic>,
        values: &mut [Dynamic],
        written: Written,
    ) -> Outcome {
        let (first, others) = (lent.as_deref().map(Type::of), values.iter().map(Type::of).collect());
        let usual = std::mem::replace(&mut self.caches, recording_caches());
        let outcome = self.ask_anew(site, lent, values, written);
        let mut recorded = std::mem::replace(&mut self.caches, usual);
        outcome.inspect(|_| site.learn(first, others, recorded.fn_resolution_cache_mut()))
    }

    #[inline(always)]
    fn call_known(
        &mut self,
        site: &Site,
        known: &Known,
        function: &RhaiFunc,
        lent: Option<&mut Dynamic>,
        values: &mut [Dynamic],
    ) -> Outcome {
        match lent {
            Some(target) if known.is_base_operator => {
                let name = site.base_operator.unwrap_or_default();
                *target = self.call_with_lent(site, name, function, target, values)?;
                Ok(Dynamic::UNIT)
            }
            Some(lent) => self.call_with_lent(site, &site.name, function, lent, values),
            None => self.invoke(site, &site.name, function, None, values),
        }
    }

    #[inline(always)]
    fn call_with_lent(
        &mut self,
        site: &Site,
        name: &str,
        function: &RhaiFunc,
        lent: &mut Dynamic,
        values: &mut [Dynamic],
    ) -> Outcome {
        if function.is_method() {
            self.invoke(site, name, function, Some(lent), values)
        } else {
            // A function that takes its first argument by value may consume it.
            self.invoke(site, name, function, Some(&mut lent.clone()), values)
        }
    }

    #[inline(never)]
    fn invoke(
        &mut self,
        site: &Site,
        name: &str,
        function: &RhaiFunc,
        first: Option<&mut Dynamic>,
        values: &mut [Dynamic],
    ) -> Outcome {
        let mut arguments = ArrayVec::<&mut Dynamic, MOST_ARGUMENTS>::new();
        first.into_iter().for_each(|first| arguments.push(first));
        values.iter_mut().for_each(|value| arguments.push(value));
        self.global.level += 1;
        let source = site.drops_result.then_some(DROPS_RESULT);
        let context = function
            .has_context()
            .then(|| NativeCallContext::from((self.engine, name, source, &*self.global, site.position)));
        let mut outcome = match (function.get_native_fn(), function.get_plugin_fn()) {
            (Some(function), _) => function(context, &mut arguments),
            (_, plugin) => plugin.map_or(Ok(Dynamic::UNIT), |plugin| plugin.call(context, &mut arguments)),
        };
        self.global.level -= 1;
        match &mut outcome {
            Ok(value) if value.is_shared() || value.is_read_only() => *value = value.flatten_clone(),
            Err(error) if error.position() == Position::NONE => _ = error.set_position(site.position),
            _ => {}
        }
        outcome
    }
}
