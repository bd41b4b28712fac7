//! Walks the scene graph, enabling states on the way, and lists what there is to draw.

mod states;

use std::ops::Range;
use std::sync::Arc;

use glam::{DAffine3, Vec3};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Blend, Depth, DrawState, Hook, Item, Material, Node, Pass, State, StateKind, Stroke, Transparency};
use crate::base::{Diagnostic, Limit, Limits, Lint, Result, did_you_mean};

/// What a node passes down to its children.
#[derive(Clone, Copy)]
pub(super) struct Inherited {
    pub world_from_local: DAffine3,
    pub draw_state: u32,
    pub material: u32,
    pub blend_span: Option<u32>,
    pub opacity: f32,
    pub render_order: i32,
    pub scope: u32,
    /// Where the outermost billboard stands.
    pub pivot: Option<Vec3>,
}

/// What a draw state became for text or a line. The next one most likely needs the same.
pub(super) struct InkState {
    /// The inherited state; and the sheet's address, or the stroke.
    pub key: (u32, Option<usize>, Option<Stroke>),
    pub index: u32,
}

/// A node that has been entered and not yet left.
struct Level {
    node: Node,
    inherited: Inherited,
    next_child: usize,
    first_item: u32,
    /// The heights of the two hook stacks before this node.
    hooks: (usize, usize),
}

/// What it takes to repeat a part of a walk. Nodes go by their ids.
#[derive(Default)]
pub(super) struct Footprints {
    /// The items below each node that has children.
    pub groups: Vec<(u64, Range<u32>)>,
    /// Nodes that have a say in items outside their own subtrees, as lights do.
    pub depends_on: FxHashSet<u64>,
    /// Scripted states, skins and billboards go by more than that.
    pub is_unrepeatable: bool,
}

impl Footprints {
    /// And on its ancestors, which move it.
    pub fn depend_on(&mut self, node: &Node) {
        let _ = node.lineage().all(|node| self.depends_on.insert(node.data().label.id));
    }
}

pub(super) struct Walk<'a> {
    pub pass: &'a mut Pass,
    warnings: &'a mut Vec<Diagnostic>,
    limits: &'a Limits,
    layers: u8,
    /// It and its states count whatever the layers are.
    pub on_all_layers: Option<Node>,
    /// From the top down, the only child that is visited at each level.
    pub way: Vec<Node>,
    footprints: Footprints,
    /// Enabled on every mesh, after its own states.
    overrides: Vec<State>,
    draw_state_indices: FxHashMap<DrawState, u32>,
    material_indices: FxHashMap<*const Material, u32>,
    scopes: u32,
    /// States enabled so far on the current node.
    enabled: u64,
    /// One of them was a billboard.
    faces_camera: bool,
    pub last_ink: Option<InkState>,
    disables: Vec<Hook<()>>,
    renderers: Vec<Hook<bool>>,
}

impl<'a> Walk<'a> {
    pub fn new(pass: &'a mut Pass, warnings: &'a mut Vec<Diagnostic>, limits: &'a Limits) -> Self {
        let (overrides, draw_state_indices, material_indices, disables, renderers) = Default::default();
        pass.materials.push(Material::VERTEX_COLOR);
        Self {
            pass,
            warnings,
            limits,
            layers: 0,
            on_all_layers: None,
            way: Vec::new(),
            footprints: Footprints::default(),
            overrides,
            draw_state_indices,
            material_indices,
            scopes: 0,
            enabled: 0,
            faces_camera: false,
            last_ink: None,
            disables,
            renderers,
        }
    }

    /// Lists `top`'s subtree, under `start` and the states of `outer`, which is not its ancestor.
    pub fn scene(
        &mut self,
        outer: Option<&Node>,
        top: &Node,
        start: DrawState,
        layers: u8,
        overrides: &[State],
    ) -> Result<()> {
        (self.layers, self.overrides) = (layers, overrides.to_vec());
        self.run(outer, top, start)
    }

    pub fn cover(&mut self, quad: &Node, overrides: &[State]) -> Result<()> {
        (self.layers, self.overrides) = (u8::MAX, overrides.to_vec());
        self.run(None, quad, DrawState { covers: true, ..DrawState::new(Arc::default()) })
    }

    /// Later nodes lie over earlier ones.
    pub fn overlay(&mut self, top: &Node, layers: u8) -> Result<()> {
        self.layers = layers;
        self.run(
            None,
            top,
            DrawState {
                blend: Some(Blend::ALPHA),
                depth: Depth { test: false, ..Depth::DEFAULT },
                ..DrawState::new(Arc::default())
            },
        )
    }

    /// Textures and shaders come from different nodes, so only what is drawn shows whether they fit.
    pub fn finish(self) -> Result<Footprints> {
        let pass = &*self.pass;
        let faults: Vec<_> = pass.draw_states.iter().map(|state| state.check_textures().err()).collect();
        let mut items = pass.items.iter().take(if faults.iter().any(Option::is_some) { usize::MAX } else { 0 });
        let has_needs = |state: &DrawState| {
            state.program.as_ref().is_some_and(|program| state.covers || !program.interface.mesh_inputs.is_empty())
        };
        if pass.draw_states.iter().any(has_needs) {
            self.warnings.extend(pass.items.iter().filter_map(|item| lacking(pass.draw_state(item), item)).take(8));
        }
        items
            .find_map(|item| Some(faults[item.draw_state as usize].clone()?.at(item.label.place())))
            .map_or(Ok(self.footprints), Err)
    }

    fn run(&mut self, outer: Option<&Node>, top: &Node, start: DrawState) -> Result<()> {
        let origin = if start.covers { glam::DVec3::ZERO } else { self.pass.origin.as_dvec3() };
        let mut inherited = Inherited {
            world_from_local: DAffine3::from_translation(-origin) * top.parent_matrix(),
            draw_state: self.intern(start),
            material: 0,
            blend_span: None,
            opacity: 1.0,
            render_order: 0,
            scope: 0,
            pivot: None,
        };
        // A transparency renderer among the overrides must have all meshes in one scope.
        let sorts = |state: &State| matches!(state.data().kind, StateKind::Transparency(sorting) if state.data().active && sorting.method != Transparency::Off);
        if self.overrides.iter().flat_map(State::with_members).any(|state| sorts(&state)) {
            self.scopes += 1;
            inherited.scope = self.scopes;
        }
        let drawn = match outer {
            Some(outer) => self.enable_states(outer, &mut inherited)?,
            None => true,
        };
        let mut levels = Vec::new();
        if drawn {
            levels.extend(self.enter(top.clone(), inherited)?);
        }
        while let [above @ .., level] = &mut levels[..] {
            // By index, because hooks may change the children on the way.
            let child = match self.way.get(above.len()) {
                Some(only) => (level.next_child == 0).then(|| only.clone()),
                None => level.node.data().children().get(level.next_child).cloned(),
            };
            level.next_child += 1;
            if let Some(child) = child {
                let inherited = level.inherited;
                levels.extend(self.enter(child.clone(), inherited)?);
                self.limits
                    .check(Limit::SceneDepth, levels.len() as u64)
                    .map_err(|e| e.at(child.data().label.place()))?;
            } else if let Some(level) = levels.pop() {
                self.footprints
                    .groups
                    .push((level.node.data().label.id, level.first_item..self.pass.items.len() as u32));
                self.leave(&level.node, level.hooks)?;
            }
        }
        outer.map_or(Ok(()), |outer| self.leave(outer, (0, 0)))
    }

    fn misses(&self, layers: u8, node: &Node) -> bool {
        layers & self.layers == 0 && self.on_all_layers.as_ref() != Some(node)
    }

    /// Gives a level if the node has children to visit.
    fn enter(&mut self, node: Node, mut inherited: Inherited) -> Result<Option<Level>> {
        if !node.data().active || self.misses(node.data().layers, &node) {
            return Ok(None);
        }
        for display in self.renderers.iter().rev() {
            if !display(&node)? {
                return Ok(None);
            }
        }
        let hooks = (self.disables.len(), self.renderers.len());
        self.start_ink(&node.data().kind, &mut inherited);
        if self.enable_states(&node, &mut inherited)? {
            let data = node.data();
            self.footprints.is_unrepeatable |= self.faces_camera || data.rigging.is_some();
            inherited.world_from_local *= data.transform().matrix();
            inherited.opacity *= data.opacity;
            inherited.render_order = data.render_order.unwrap_or(inherited.render_order);
            let turned = self.faces_camera.then(|| inherited.stand_upright());
            if data.kind.is_drawn() {
                self.list_leaf(&data, &inherited, turned);
            } else if !data.children().is_empty() {
                return Ok(Some(Level {
                    node: node.clone(),
                    inherited,
                    next_child: 0,
                    first_item: self.pass.items.len() as u32,
                    hooks,
                }));
            }
        }
        self.leave(&node, hooks).map(|()| None)
    }

    fn leave(&mut self, node: &Node, (disables, renderers): (usize, usize)) -> Result<()> {
        self.renderers.truncate(renderers);
        self.disables.drain(disables..).rev().try_for_each(|disable| disable(node))
    }

    /// A state shared by many nodes raises the same warning for each; a few are enough.
    fn warn(&mut self, warning: impl FnOnce() -> Option<Diagnostic>) {
        if self.warnings.len() < 64 {
            self.warnings.extend(warning());
        }
    }

    pub fn intern(&mut self, draw_state: DrawState) -> u32 {
        *self.draw_state_indices.entry(draw_state).or_insert_with_key(|draw_state| {
            self.pass.draw_states.push(draw_state.clone());
            self.pass.draw_states.len() as u32 - 1
        })
    }
}

/// The warning for what an item's shader reads in vain. A mesh may go without a texture, but what covers a target has
/// nothing else to show.
fn lacking(state: &DrawState, item: &Item) -> Option<Diagnostic> {
    let warning = if let Some(name) = state.covers.then(|| state.empty_sampler()).flatten() {
        Diagnostic::warning(Lint::EmptyUnit, format!("the sampler `{name}` has no texture, and so is white"))
            .hint(format!("give it one with `uniforms: #{{ {name}: texture }}`"))
    } else {
        let input = state.program.as_ref()?.interface.mesh_inputs.iter().find(|input| !item.mesh.has(input))?;
        let hint = match input.attribute {
            Some(super::Attribute::Normal) => "call calculateNormals(mesh), or the builder's normal(…)".to_owned(),
            Some(_) => "call the builder's texCoord0(…)".to_owned(),
            None => did_you_mean(&input.name, item.mesh.own.names())
                .unwrap_or(format!("call the builder's attribute(\"{}\", value)", input.name)),
        };
        Diagnostic::warning(
            Lint::MissingAttribute,
            format!("this mesh has no `{}`, so the shader reads (0, 0, 0, 1)", input.name),
        )
        .hint(hint)
    };
    Some(warning.at(item.label.place()))
}
