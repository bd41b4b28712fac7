//! Remembers which native function Rhai chose for a call, so that the same types need not ask again. Since Rhai does the
//! choosing, its library, the host's functions and those that a program has added are all alike here.

use std::any::TypeId;
use std::cell::{Cell, OnceCell};

use rhai::{Caches, Dynamic, Expr, FnResolutionCache, ImmutableString, NativeCallContext, Position, RhaiFunc};
use smallvec::SmallVec;

use super::fallback::own_copy;
use super::{Machine, Outcome};

/// A place in a script where a native function may be called.
pub(super) struct Site {
    name: ImmutableString,
    pub position: Position,
    /// How many lookups of script functions come first, and find nothing.
    script_lookups: usize,
    /// For `+=` this is `+`, which Rhai tries next.
    base_operator: Option<&'static str>,
    /// Most places run only once, and are not worth remembering.
    has_run: Cell<bool>,
    is_left_to_rhai: bool,
    known: [OnceCell<Box<Known>>; 4],
}

struct Known {
    types: Vec<TypeId>,
    /// None where Rhai does more than call one function.
    function: Option<RhaiFunc>,
    is_base_operator: bool,
}

impl Site {
    pub fn new(name: ImmutableString, position: Position, script_lookups: usize) -> Self {
        Self {
            name,
            position,
            script_lookups,
            base_operator: None,
            has_run: Cell::new(false),
            is_left_to_rhai: false,
            known: Default::default(),
        }
    }

    pub fn of_assignment(name: &str, base_operator: &'static str, position: Position) -> Self {
        Self { base_operator: Some(base_operator), ..Self::new(name.into(), position, 0) }
    }

    pub fn leave_to_rhai(&mut self) {
        self.is_left_to_rhai = true;
    }

    #[inline]
    fn find(&self, lent: Option<&Dynamic>, values: &[Dynamic]) -> Option<&Known> {
        let fits = |known: &&Known| {
            let (first, rest) = known.types.split_at(usize::from(lent.is_some()).min(known.types.len()));
            rest.len() == values.len()
                && lent.zip(first.first()).is_none_or(|(value, ty)| value.type_id() == *ty)
                && values.iter().zip(rest).all(|(value, ty)| value.type_id() == *ty)
        };
        self.known.iter().map_while(|cell| cell.get().map(|known| &**known)).find(fits)
    }

    /// From all that Rhai looked up in one operation.
    fn learn(&self, types: Vec<TypeId>, lookups: &FnResolutionCache) {
        let found: Vec<&RhaiFunc> = lookups.dict.values().flatten().map(|entry| &entry.func).collect();
        let misses = (lookups.dict.len() - found.len()).saturating_sub(self.script_lookups);
        let is_base_operator = misses == 1 && self.base_operator.is_some();
        let function = match found[..] {
            [only] if only.is_native() && (misses == 0 || is_base_operator) => Some(only.clone()),
            _ => None,
        };
        if let Some(free) = self.known.iter().find(|cell| cell.get().is_none()) {
            free.get_or_init(|| Box::new(Known { types, function, is_base_operator }));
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
    /// `lent` is a first argument that the function may change. `written` gives the operation for Rhai.
    #[inline]
    pub(super) fn native(
        &mut self,
        site: &Site,
        lent: Option<&mut Dynamic>,
        values: &mut [Dynamic],
        written: &dyn Fn(&mut [Dynamic]) -> Expr,
    ) -> Outcome {
        if self.host.doubts.roundings.are_any() {
            self.mind_arguments(&site.name, lent.as_deref(), values);
        }
        if site.is_left_to_rhai || !self.program.takes_shortcuts || any_in_use(values) {
            return self.ask(&written(values), lent, site.position);
        }
        match site.find(lent.as_deref(), values) {
            Some(known @ Known { function: Some(function), .. })
                if lent.as_ref().is_none_or(|lent| function.is_pure() || !lent.is_read_only()) =>
            {
                self.call_known(site, known, function, lent, values)
            }
            None if site.has_run.replace(true) && site.known.iter().any(|cell| cell.get().is_none()) => {
                self.ask_and_learn(site, lent, values, written)
            }
            _ => self.ask(&written(values), lent, site.position),
        }
    }

    #[cold]
    fn ask_and_learn(
        &mut self,
        site: &Site,
        lent: Option<&mut Dynamic>,
        values: &mut [Dynamic],
        written: &dyn Fn(&mut [Dynamic]) -> Expr,
    ) -> Outcome {
        let types = lent.as_deref().into_iter().chain(&*values).map(Dynamic::type_id).collect();
        let usual = std::mem::replace(&mut self.caches, recording_caches());
        let outcome = self.ask(&written(values), lent, site.position);
        let mut recorded = std::mem::replace(&mut self.caches, usual);
        outcome.inspect(|_| site.learn(types, recorded.fn_resolution_cache_mut()))
    }

    fn call_known(
        &mut self,
        site: &Site,
        known: &Known,
        function: &RhaiFunc,
        mut lent: Option<&mut Dynamic>,
        values: &mut [Dynamic],
    ) -> Outcome {
        // A function that takes its first argument by value may consume it.
        let mut copy = lent.as_deref().filter(|_| !function.is_method()).cloned();
        let mut arguments = SmallVec::<[&mut Dynamic; 6]>::new();
        if let Some(first) = copy.as_mut().or(lent.as_deref_mut()) {
            arguments.push(first);
        }
        for value in values {
            arguments.push(value);
        }
        let name = site.base_operator.filter(|_| known.is_base_operator).unwrap_or(&site.name);
        self.global.level += 1;
        let context = function
            .has_context()
            .then(|| NativeCallContext::from((self.engine, name, None, &*self.global, site.position)));
        let outcome = match (function.get_native_fn(), function.get_plugin_fn()) {
            (Some(function), _) => function(context, &mut arguments),
            (_, plugin) => plugin.map_or(Ok(Dynamic::UNIT), |plugin| plugin.call(context, &mut arguments)),
        };
        self.global.level -= 1;
        drop(arguments);
        match (outcome, lent.filter(|_| known.is_base_operator)) {
            (Ok(value), None) => Ok(own_copy(value)),
            (Ok(value), Some(target)) => {
                *target = value;
                Ok(Dynamic::UNIT)
            }
            (Err(mut error), _) => {
                if error.position() == Position::NONE {
                    error.set_position(site.position);
                }
                Err(error)
            }
        }
    }
}
