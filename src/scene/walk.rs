//! Walks the scene graph, enabling states on the way, and lists what there is to draw.

use std::ops::Range;
use std::sync::Arc;

use glam::{DAffine3, Vec3};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{
    Blend, Depth, DrawState, Given, Hook, Item, MAX_CLIP_PLANES, MAX_LIGHTS, Material, Node, NodeData, Pass, State,
    StateData, StateKind, StateResult, Stroke, Transparency, Uniform, WeakNode, unknown_uniform,
};
use crate::base::{Diagnostic, Limit, Limits, Lint, Result, Span, did_you_mean};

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

    /// Enables the node's states in order, and says whether the node is to be drawn.
    fn enable_states(&mut self, node: &Node, inherited: &mut Inherited) -> Result<bool> {
        let (mut draw_state, mut members, mut next) = (None, Vec::new(), 0);
        (self.enabled, self.faces_camera) = (0, false);
        loop {
            let state = members.pop().or_else(|| {
                next += 1;
                let data = node.data();
                let overrides = if data.kind.is_drawn() { &self.overrides[..] } else { &[] };
                data.states.iter().chain(overrides).nth(next - 1).cloned()
            });
            let Some(state) = state else { break };
            match self.enable(&state, node, inherited, &mut draw_state, &mut members)? {
                StateResult::Ok | StateResult::Skipped => {}
                StateResult::SkipOtherStates => break,
                StateResult::SkipRendering => return Ok(false),
            }
        }
        self.enable_own_settings(&node.data(), inherited, &mut draw_state);
        if let Some(draw_state) = draw_state {
            inherited.draw_state = self.intern(*draw_state);
        }
        Ok(true)
    }

    /// What a node says of light without a state.
    fn enable_own_settings(&self, node: &NodeData, inherited: &Inherited, changed: &mut Option<Box<DrawState>>) {
        let lamps = node.rig().map_or(&[][..], |rig| &rig.lamps);
        if node.casts_shadows.or(node.receives_shadows).is_some() || !lamps.is_empty() {
            let state = self.own_state(changed, inherited);
            state.casts_shadows = node.casts_shadows.unwrap_or(state.casts_shadows);
            state.receives_shadows = node.receives_shadows.unwrap_or(state.receives_shadows);
            let shining = lamps.iter().filter_map(WeakNode::upgrade).filter(|lamp| lamp.data().active);
            state.lamps = state.lamps.iter().copied().chain(shining.filter_map(|lamp| lamp.placed_light())).collect();
        }
    }

    /// `changed` is the node's own draw state, copied from the inherited one when something first touches it.
    fn own_state<'s>(&self, changed: &'s mut Option<Box<DrawState>>, inherited: &Inherited) -> &'s mut DrawState {
        changed.get_or_insert_with(|| Box::new(self.pass.draw_states[inherited.draw_state as usize].clone()))
    }

    fn use_material(&mut self, material: &Material, inherited: &mut Inherited) {
        let materials = &mut self.pass.materials;
        let index = self.material_indices.entry(material).or_insert(u32::MAX);
        // A hook may have changed it since.
        if materials.get(*index as usize) != Some(material) {
            *index = materials.len() as u32;
            materials.push(*material);
        }
        inherited.material = *index;
    }

    fn enable(
        &mut self,
        state: &State,
        node: &Node,
        inherited: &mut Inherited,
        changed: &mut Option<Box<DrawState>>,
        members: &mut Vec<State>,
    ) -> Result<StateResult> {
        let data = state.data();
        // Groups that hold the same group twice double at every level.
        self.enabled += 1;
        self.limits
            .check(Limit::Nodes, self.enabled)
            .map_err(|e| e.within("states on one node").at(data.span.clone()))?;
        let inherited_state = &self.pass.draw_states[inherited.draw_state as usize];
        let is_out_of_place = data.in_environment.is_some_and(|wanted| wanted != inherited_state.environment.is_some());
        if !data.active || is_out_of_place || self.misses(data.layers, node) {
            return Ok(StateResult::Skipped);
        }
        match &data.kind {
            StateKind::Material(material) => {
                if changed.as_deref().unwrap_or(inherited_state).physical.is_some() {
                    self.own_state(changed, inherited).physical = None;
                }
                self.use_material(material, inherited);
            }
            StateKind::Physical(material) => {
                let surface = material.surface.with_textures(|texture| texture.bound_at(&data.span));
                self.own_state(changed, inherited).physical = Some(Arc::new(surface));
                self.use_material(&material.base, inherited);
            }
            StateKind::Billboard => self.faces_camera = true,
            StateKind::Group(states) => members.extend(states.iter().rev().cloned()),
            StateKind::NodeRenderer { display, default_channel } => {
                self.footprints.is_unrepeatable = true;
                self.renderers.extend(default_channel.then(|| display.clone()));
            }
            StateKind::Scripted { enable, disable } => {
                self.footprints.is_unrepeatable = true;
                let (enable, disable) = (enable.clone(), disable.clone());
                // The hook may edit this very state.
                drop(data);
                let result = enable(node)?;
                self.disables
                    .extend(disable.filter(|_| matches!(result, StateResult::Ok | StateResult::SkipOtherStates)));
                return Ok(result);
            }
            _ => {
                let draw_state = self.own_state(changed, inherited);
                self.change_draw_state(&data, draw_state, inherited)?;
            }
        }
        Ok(StateResult::Ok)
    }

    fn change_draw_state(
        &mut self,
        state: &StateData,
        draw_state: &mut DrawState,
        inherited: &mut Inherited,
    ) -> Result<()> {
        match &state.kind {
            StateKind::AlphaTest(test) => draw_state.alpha_test = *test,
            StateKind::Blending { blending, depth_mask } => {
                (draw_state.blend, draw_state.blend_depth_mask) =
                    (blending.enabled.then_some(blending.blend), *depth_mask);
                inherited.blend_span = state.span.as_ref().map(|span| {
                    self.pass.spans.push(span.clone());
                    self.pass.spans.len() as u32 - 1
                });
            }
            StateKind::ClipPlane(plane) if !draw_state.clip_planes.contains(plane) => {
                if draw_state.clip_planes.len() == MAX_CLIP_PLANES {
                    return Err(Diagnostic::new(format!(
                        "{MAX_CLIP_PLANES} clip planes are already in force here, which is the most"
                    ))
                    .at(state.span.clone()));
                }
                draw_state.clip_planes = draw_state.clip_planes.iter().chain([plane]).copied().collect();
            }
            StateKind::ColorMask(mask) => draw_state.color_mask = *mask,
            StateKind::PolygonOffset(offset) => draw_state.polygon_offset = *offset,
            StateKind::Scissor(area) => draw_state.scissor = *area,
            StateKind::Stencil(stencil) => draw_state.stencil = Some(*stencil),
            StateKind::CullFace { enabled, mode } => draw_state.cull = enabled.then_some(*mode),
            StateKind::Depth(depth) => (draw_state.depth, draw_state.blend_depth_mask) = (*depth, None),
            StateKind::Lighting { light: Some(light), enable } => {
                self.switch_light(draw_state, light, *enable, &state.span)
            }
            StateKind::PolygonMode(mode) => draw_state.polygon = *mode,
            StateKind::Line(width) => {
                draw_state.stroke = Some(Stroke { width: *width, ..draw_state.stroke.unwrap_or(Stroke::hard(*width)) })
            }
            StateKind::Point(style) => draw_state.point = *style,
            StateKind::Texture { texture, unit } => {
                draw_state.bind(*unit, texture.as_ref().map(|texture| texture.bound_at(&state.span)))?
            }
            StateKind::Shader { shader, uniforms } => {
                draw_state.program = shader.as_ref().map(|shader| shader.program.clone());
                draw_state.uniforms = Arc::default();
                if let Some(shader) = shader {
                    draw_state.uniforms = shader.program.interface.initial.as_slice().into();
                    self.set_uniforms(draw_state, &shader.uniforms.borrow(), false)?;
                }
                self.set_uniforms(draw_state, uniforms, true)?;
            }
            StateKind::ShaderUniform(uniforms) => self.set_uniforms(draw_state, uniforms, false)?,
            StateKind::Transparency(sorting) => {
                draw_state.sorting = Some(*sorting);
                if inherited.scope == 0 && sorting.method != Transparency::Off {
                    self.scopes += 1;
                    inherited.scope = self.scopes;
                }
            }
            StateKind::Lighting { light: None, .. }
            | StateKind::Billboard
            | StateKind::ClipPlane(_)
            | StateKind::Material(_)
            | StateKind::Physical(_)
            | StateKind::Group(_)
            | StateKind::Scripted { .. }
            | StateKind::NodeRenderer { .. } => {}
        }
        Ok(())
    }

    fn switch_light(&mut self, draw_state: &mut DrawState, node: &Node, enable: bool, span: &Option<Span>) {
        self.footprints.depend_on(node);
        let Some(light) = node.placed_light().filter(|_| node.data().active) else { return };
        let mut lights = draw_state.lights.to_vec();
        lights.retain(|other| other.id != light.id);
        if enable && lights.len() >= MAX_LIGHTS {
            let message = format!("this light is left out: {MAX_LIGHTS} are already in force, the sun included");
            let hint =
                "add each LightingState only to the nodes it should light, or call getDefaultLight().deactivate()";
            self.warn(|| Some(Diagnostic::warning(Lint::TooManyLights, message).at(span.clone()).hint(hint)));
        } else if enable {
            lights.push(light);
        }
        draw_state.lights = lights.into();
    }

    fn set_uniforms(&mut self, draw_state: &mut DrawState, uniforms: &[Uniform], expect_known: bool) -> Result<()> {
        let Some(program) = draw_state.program.clone() else { return Ok(()) };
        for uniform in uniforms.iter().flat_map(Uniform::leaves) {
            match (program.interface.field(&uniform.name), &uniform.given) {
                (Some(field), Given::Texture(texture)) if field.sampler.is_some() => {
                    if field.is_read {
                        draw_state.bind_for_sampler(field.first_slot, texture.bound_at(&uniform.span))?;
                    }
                }
                (Some(field), _) => uniform.write(&field, program.language, Arc::make_mut(&mut draw_state.uniforms))?,
                (None, _) if expect_known => {
                    self.warn(|| unknown_uniform(uniform, "the shader", &[&program.interface]))
                }
                (None, _) => {}
            }
        }
        Ok(())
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
