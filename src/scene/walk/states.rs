//! What each kind of state does to the nodes below it.

use std::sync::Arc;

use super::{Inherited, Walk};
use crate::base::{Diagnostic, Limit, Lint, Result, Span};
use crate::scene::{
    DrawState, Given, MAX_CLIP_PLANES, MAX_LIGHTS, Material, Node, NodeData, State, StateData, StateKind, StateResult,
    Stroke, Transparency, Uniform, WeakNode, unknown_uniform,
};

impl Walk<'_> {
    /// Enables the node's states in order, and says whether the node is to be drawn.
    pub(super) fn enable_states(&mut self, node: &Node, inherited: &mut Inherited) -> Result<bool> {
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
}
