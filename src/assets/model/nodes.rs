//! A model as nodes and states.

use std::sync::Arc;

use glam::Vec4;

use super::{BLANK, Model, Part, Picture, Surface, normals};
use crate::base::{Color, Limit, Limits, Result, Span};
use crate::scene::{
    AlphaTest, Blend, ColorFactor, Comparison, CullMode, Deformer, DrawMode, Factor, Instance, Instances, MapKind,
    Mapped, Material, Mesh, Node, NodeKind, Physical, PhysicalMaterial, Rig, Rigging, State, StateKind, Texels,
    Texture, Transform,
};

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Materials {
    Classic,
    Physical,
    /// Physical while there is an environment.
    Both,
}

impl Model {
    /// Whether any of it would answer light, with `shaded`.
    pub fn is_lit(&self) -> bool {
        let is_lit = |part: &Part| part.mesh.mode == DrawMode::Triangles || part.mesh.facts().has_normals;
        self.parts.iter().any(|part| is_lit(part) && !part.surface.material.is_some_and(|material| material.unlit))
    }

    /// With `shaded`, meshes without normals get them, and those without any colour a grey.
    pub fn to_node(
        &self,
        made_at: Option<&Span>,
        (shaded, materials): (bool, Materials),
        limits: &Limits,
    ) -> Result<Node> {
        limits.check(Limit::Nodes, Node::alive() + (self.groups.len() + self.parts.len() + self.lamps.len()) as u64)?;
        let (top, repertoire) = (Node::new(NodeKind::List, made_at.cloned()), &self.repertoire);
        let mut groups = Vec::<Node>::new();
        let add = |kind, name: &str, parent: Option<&Node>| {
            let node = Node::new(kind, made_at.cloned());
            node.edit_label(|label| label.name = name.to_owned());
            parent.unwrap_or(&top).add_child(&node).map(|()| node)
        };
        for (index, group) in self.groups.iter().enumerate() {
            let node = add(NodeKind::List, &group.name, group.parent.map(|parent| &groups[parent]))?;
            let for_animation = repertoire.rest.get(index).filter(|_| !repertoire.clips.is_empty());
            node.edit_transform(|transform| {
                *transform = for_animation.map_or(Transform::from_matrix(group.matrix), |(pose, _)| *pose)
            })?;
            groups.push(node);
        }
        let mut meshes = rustc_hash::FxHashMap::default();
        for part in &self.parts {
            // glTF asks for flat faces, which a physical material gives by itself.
            let is_flat = materials == Materials::Physical && part.surface.physical.is_some();
            let lacks_normals =
                shaded && !is_flat && !part.mesh.facts().has_normals && part.mesh.mode == DrawMode::Triangles;
            let make = || {
                if lacks_normals { Mesh::new(normals::with_creases(&part.mesh)) } else { Mesh::new(part.mesh.clone()) }
            };
            let mesh = meshes.entry(Arc::as_ptr(&part.mesh)).or_insert_with(make).clone();
            let copy = |node_from_mesh: &_| Instance { node_from_mesh: *node_from_mesh, ..Instance::PLAIN };
            let kind = match &part.copies {
                Some(copies) => {
                    NodeKind::Instances(Box::new(Instances { mesh, copies: copies.iter().map(copy).collect() }))
                }
                None => NodeKind::Geometry(Some(mesh)),
            };
            let node = add(kind, &part.name, part.group.map(|group| &groups[group]))?;
            node.edit_transform(|transform| transform.translation = self.origin)?;
            let joints = part
                .joints
                .iter()
                .flat_map(|joints| joints.iter())
                .map(|(group, bind)| (groups[*group].downgrade(), *bind));
            let deformer = Deformer { joints: joints.collect(), weights: self.weights(part) };
            node.data_mut().rigging =
                (deformer.joints.len() + deformer.weights.len() > 0).then(|| Box::new(Rigging::Part(deformer)));
            for (kind, in_environment) in part.states(shaded, materials) {
                let state = State::new(kind);
                state.data_mut().span = made_at.cloned();
                state.data_mut().in_environment = in_environment;
                node.add_state(&state);
            }
        }
        let lamp = |(group, name, light): &(usize, String, _)| {
            Ok(add(NodeKind::Light(Box::new(*light)), name, Some(&groups[*group]))?.downgrade())
        };
        let lamps = self.lamps.iter().map(lamp).collect::<Result<_>>()?;
        let rig = Rig {
            repertoire: repertoire.clone(),
            nodes: groups.iter().map(Node::downgrade).collect(),
            lamps,
            playing: None,
        };
        top.data_mut().rigging = Some(Box::new(Rigging::Model(rig)));
        Ok(top)
    }
}

fn texture((image, sampling): &Picture) -> Texture {
    Texture::new(Texels::Image(image.clone()), *sampling)
}

impl Part {
    /// Each with whether it is only for an environment, or only for none.
    fn states(&self, shaded: bool, materials: Materials) -> Vec<(StateKind, Option<bool>)> {
        let Surface { texture: colors, mask, blends, cutoff, culls, .. } = &self.surface;
        let is_blank = shaded && colors.is_none() && self.mesh.facts().single_color == Some(Vec4::ONE);
        let material = self.surface.material.or(is_blank.then_some(Material::colored(BLANK)));
        let physical = (materials != Materials::Classic).then(|| self.physical(material, shaded)).flatten();
        let on_unit = |unit| move |picture| StateKind::Texture { texture: Some(texture(picture)), unit };
        let classic = [material.map(StateKind::Material), colors.as_ref().map(on_unit(0))]
            .into_iter()
            .flatten()
            .filter(|_| physical.is_none() || materials == Materials::Both);
        let only_if =
            |in_environment: bool| (physical.is_some() && materials == Materials::Both).then_some(in_environment);
        let shared = [
            mask.as_ref().map(on_unit(1)),
            blends.then(|| State::blending(Blend::ALPHA).data().kind.clone()),
            cutoff.map(|reference| StateKind::AlphaTest(AlphaTest { mode: Comparison::GreaterEqual, reference })),
            culls.map(|enabled| StateKind::CullFace { enabled, mode: CullMode::Back }),
        ];
        let physical_state = physical.clone().map(|physical| (StateKind::Physical(Box::new(physical)), only_if(true)));
        classic
            .map(|kind| (kind, only_if(false)))
            .chain(physical_state)
            .chain(shared.into_iter().flatten().map(|kind| (kind, None)))
            .collect()
    }

    /// glTF's own, or the nearest to the classic `material`. None for what is unlit, or inherits its material.
    fn physical(&self, material: Option<Material>, shaded: bool) -> Option<PhysicalMaterial> {
        let base = |material: Material| Material { emission: Color::CLEAR, ..material };
        // A viewer that showed glTF's default, a rough metal, would make every scan look cast in lead.
        if let Some(own) = self.surface.physical.as_ref().filter(|_| self.surface.material.is_some() || !shaded) {
            let material = self.surface.material.unwrap_or(Material::VERTEX_COLOR);
            return Some(PhysicalMaterial { base: base(material), surface: own.with_textures(texture) });
        }
        let is_lit = self.mesh.facts().has_normals || (shaded && self.mesh.mode == DrawMode::Triangles);
        let material =
            material.or(shaded.then_some(Material::VERTEX_COLOR)).filter(|material| is_lit && !material.unlit)?;
        let mut surface = Physical::default();
        surface[Factor::Roughness] = if self.surface.material.is_some() { material.roughness().min(0.8) } else { 0.5 };
        surface[ColorFactor::Emissive] = Color(material.emission.0.with_w(1.0));
        surface[MapKind::BaseColor] = self.surface.texture.as_ref().map(|picture| Mapped::plainly(texture(picture)));
        Some(PhysicalMaterial { base: base(material), surface })
    }
}
