//! Work that never reaches a picture: what a builder holds at the end, and lights that cannot shine.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use crate::base::{Diagnostic, Lint};
use crate::scene::Node;
use crate::script::compile::Place;
use crate::script::host::Host;

/// What one builder has been given that no mesh has got yet, by where it first was.
#[derive(Default)]
pub(in crate::script) struct Leftovers {
    geometry: Cell<Option<Place>>,
    color: Cell<Option<Place>>,
    /// A loop whose last round adds no vertex has done nothing wrong.
    last_used_color: Cell<Option<Place>>,
}

impl Leftovers {
    #[inline]
    pub fn note_geometry(&self, place: impl FnOnce() -> Place) {
        if self.geometry.get().is_none() {
            self.geometry.set(Some(place()));
        }
    }

    #[inline]
    pub fn note_color(&self, place: Place) {
        self.color.set(Some(place).filter(|place| self.last_used_color.get() != Some(*place)));
    }

    #[inline]
    pub fn note_vertex(&self) {
        if let Some(place) = self.color.take() {
            self.last_used_color.set(Some(place));
            self.note_geometry(|| place);
        }
    }

    pub fn note_built(&self) {
        self.geometry.set(None);
    }

    fn take_warning(&self, host: &Host) -> Option<Diagnostic> {
        let (place, message, hint) = match (self.geometry.take(), self.color.take()) {
            (Some(place), _) => (
                place,
                "no mesh gets this, because buildMesh() is not called after it",
                "call buildMesh() last, and put its mesh into a GeometryNode",
            ),
            (_, Some(place)) => (
                place,
                "no vertex gets this colour, because none is added after it",
                "call color(…) before addVertex(), or colour the node with setColor(…)",
            ),
            _ => return None,
        };
        Some(Diagnostic::warning(Lint::Unused, message).at(host.units.span_of(place)).hint(hint))
    }
}

#[derive(Default)]
pub(in crate::script) struct Unused {
    builders: RefCell<Vec<Rc<Leftovers>>>,
    /// By their nodes' ids.
    lights: RefCell<rustc_hash::FxHashMap<u64, Place>>,
    /// Where the sun was told to cast shadows.
    pub suns_shadows: Cell<Option<Place>>,
}

impl Unused {
    pub fn new_builder(&self, host: &Host) -> Rc<Leftovers> {
        if self.builders.borrow().len() == self.builders.borrow().capacity() {
            self.review_builders(false, host);
            let alive = self.builders.borrow().len();
            self.builders.borrow_mut().reserve(alive);
        }
        self.builders.borrow_mut().push_mut(Rc::default()).clone()
    }

    pub fn new_light(&self, light: &Node, place: Place) {
        self.lights.borrow_mut().insert(light.data().label.id, place);
    }

    pub fn note_named(&self, light: &Node) {
        self.lights.borrow_mut().remove(&light.data().label.id);
    }

    fn review_builders(&self, are_all_done: bool, host: &Host) {
        let is_done = |builder: &mut Rc<Leftovers>| are_all_done || Rc::strong_count(builder) == 1;
        host.warn(self.builders.borrow_mut().extract_if(.., is_done).filter_map(|builder| builder.take_warning(host)));
    }

    /// Between frames. What a callback could still use is let be.
    pub fn review(&self, host: &Host) {
        let may_follow = |names: &[&str]| host.has_callbacks() && host.units.may_call_later(names);
        self.review_builders(!may_follow(&["buildMesh"]), host);
        let scene = &host.stage.scene;
        if scene.environment.borrow().is_some()
            && !scene.sun.data().active
            && !may_follow(&["activate", "setEnvironment"])
        {
            host.warn(self.suns_shadows.take().map(|place| {
                let warning = Diagnostic::warning(
                    Lint::Unused,
                    "the sun casts no shadows, because setEnvironment has switched it off",
                );
                warning.at(host.units.span_of(place)).hint("write getDefaultLight().activate(); after setEnvironment")
            }));
        }
        if may_follow(&["LightingState", "setLight", "switchOn"]) {
            return;
        }
        let mut lights: Vec<_> = self.lights.take().into_iter().collect();
        lights.sort_by_key(|(id, _)| *id);
        host.warn(lights.into_iter().map(|(_, place)| {
            let warning =
                Diagnostic::warning(Lint::Unused, "this light shines on nothing, because no LightingState names it");
            warning.at(host.units.span_of(place)).hint("write scene += LightingState(light);")
        }));
    }
}
