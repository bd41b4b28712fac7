//! Work that never reaches a picture: what a builder holds at the end, lights that cannot shine as meant, and replaced colours.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use crate::base::{Color, Diagnostic, Lint};
use crate::scene::{LightType, Node, NodeKind, State, StateKind, WeakNode};
use crate::script::compile::Place;
use crate::script::host::Host;

const TURNS: [&str; 7] = [
    "lookAt",
    "rotateLocal_deg",
    "rotateLocal_rad",
    "rotateRel_deg",
    "rotateRel_rad",
    "setRelRotation_deg",
    "setRelRotation_rad",
];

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
    /// All lights, until it has been seen whether they are aimed.
    fresh_lights: RefCell<Vec<(WeakNode, Place)>>,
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
        self.fresh_lights.borrow_mut().push((light.downgrade(), place));
    }

    pub fn note_named(&self, light: &Node) {
        self.lights.borrow_mut().remove(&light.data().label.id);
    }

    fn review_builders(&self, are_all_done: bool, host: &Host) {
        let is_done = |builder: &mut Rc<Leftovers>| are_all_done || Rc::strong_count(builder) == 1;
        host.warn(self.builders.borrow_mut().extract_if(.., is_done).filter_map(|builder| builder.take_warning(host)));
    }

    fn shadows_of_no_sun(&self, host: &Host) -> Option<Diagnostic> {
        let scene = &host.stage.scene;
        let place =
            (scene.environment.borrow().is_some() && !scene.sun.data().active).then(|| self.suns_shadows.take())??;
        let warning =
            Diagnostic::warning(Lint::Unused, "the sun casts no shadows, because setEnvironment has switched it off");
        Some(warning.at(host.units.span_of(place)).hint("write getDefaultLight().activate(); after setEnvironment"))
    }

    /// Between frames. What a callback could still use is let be.
    pub fn review(&self, host: &Host) {
        let may_follow = |names: &[&str]| host.has_callbacks() && host.units.may_call_later(names);
        self.review_builders(!may_follow(&["buildMesh"]), host);
        if !may_follow(&["activate", "setEnvironment"]) {
            host.warn(self.shadows_of_no_sun(host));
        }
        let fresh = self.fresh_lights.take();
        if !may_follow(&TURNS) {
            host.warn(fresh.iter().find_map(|(light, place)| unaimed(&light.upgrade()?, *place, host)));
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

/// In three.js such a light aims from its position at the origin. PADrend has no `setPosition`, and its users know better.
fn unaimed(node: &Node, place: Place, host: &Host) -> Option<Diagnostic> {
    let is_unaimed = matches!(&node.data().kind, NodeKind::Light(light) if light.kind == LightType::Directional)
        && node.matrix().translation.truncate() != glam::DVec2::ZERO
        && node.world_matrix().matrix3 == glam::DMat3::IDENTITY
        && host.units.mention("setPosition");
    let warning = || {
        Diagnostic::warning(
            Lint::Unused,
            "this light still shines along −Z, because a directional light's position means nothing",
        )
    };
    is_unaimed.then(|| warning().at(host.units.span_of(place)).hint("aim it, as in light.lookAt([0, 0, 0])"))
}

/// For a physical material without a colour that is about to replace the material that `setColor` has made.
pub(in crate::script) fn lost_color(node: &Node, state: &State) -> Option<Diagnostic> {
    let is_white = matches!(&state.data().kind, StateKind::Physical(new) if new.base.diffuse == Color::WHITE);
    let is_colored =
        |state: &&State| matches!(&state.data().kind, StateKind::Material(old) if old.diffuse != Color::WHITE);
    let span = is_white.then(|| node.data().states.iter().rfind(is_colored)?.data().span.clone())??;
    let warning =
        || Diagnostic::warning(Lint::Unused, "this colour is replaced by the white material that is added after it");
    span.around()
        .1
        .starts_with("setColor")
        .then(|| warning().at(Some(span.clone())).hint("call setColor after adding the material"))
}
