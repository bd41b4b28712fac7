//! The end of a walk: from a node that is drawn to its items.

use std::num::NonZeroU32;
use std::sync::Arc;

use glam::{Affine3A, DAffine3, DMat3, DVec3, Vec3, Vec4};

use super::walk::{Inherited, InkState, Walk};
use super::{
    Blend, Comparison, DrawState, Instances, Item, Material, MeshData, NodeData, NodeKind, PolygonMode, PolygonOffset,
    Sight, narrowed,
};
use crate::base::{Color, Image};

impl Inherited {
    fn item(&self, node: &NodeData, world_from_object: Affine3A, mesh: Arc<MeshData>) -> Item {
        let &Self { draw_state, material, blend_span, opacity, render_order, scope, .. } = self;
        Item {
            world_from_object,
            mesh,
            pose: None,
            label: node.label.clone(),
            draw_state,
            material,
            blend_span,
            opacity,
            render_order,
            scope,
            ordinal: None,
        }
    }

    /// Takes all rotation away. Whoever draws it knows the camera, and gives it that one's. Gives how it stood before.
    pub fn stand_upright(&mut self) -> Affine3A {
        let turned = narrowed(self.world_from_local);
        let DMat3 { x_axis, y_axis, z_axis } = self.world_from_local.matrix3;
        self.world_from_local.matrix3 = DMat3::from_diagonal(DVec3::from([x_axis, y_axis, z_axis].map(DVec3::length)));
        self.pivot.get_or_insert(self.world_from_local.translation.as_vec3());
        turned
    }
}

impl Walk<'_> {
    /// Text and lines inherit where they may be drawn, but not how surfaces look. Their own states come after this.
    pub fn start_ink(&mut self, kind: &NodeKind, inherited: &mut Inherited) {
        let (color, glyphs, stroke) = match kind {
            NodeKind::Text(text) => (text.color, Some(text.sheet.borrow().clone()), None),
            NodeKind::Line(line) => (line.color, None, Some(line.stroke)),
            _ => return,
        };
        let key = (inherited.draw_state, glyphs.as_ref().map(Image::address), stroke);
        let index = self.last_ink.as_ref().filter(|last| last.key == key).map(|last| last.index).unwrap_or_else(|| {
            let mut state = DrawState {
                blend: Some(Blend::ALPHA),
                cull: None,
                polygon: PolygonMode::Fill,
                lights: Arc::default(),
                environment: None,
                physical: None,
                textures: Default::default(),
                program: None,
                uniforms: Arc::default(),
                stroke,
                glyphs,
                ..self.pass.draw_states[inherited.draw_state as usize].clone()
            };
            // So that it shows on a surface that it lies in.
            if state.depth.function == Comparison::Less {
                state.depth.function = Comparison::LessEqual;
            }
            state.polygon_offset =
                PolygonOffset { factor: state.polygon_offset.factor - 1.0, units: state.polygon_offset.units - 4.0 };
            self.intern(state)
        });
        self.last_ink = Some(InkState { key, index });
        (inherited.draw_state, inherited.material, inherited.blend_span) =
            (index, self.add_material(Material::colored(color)), None);
    }

    fn add_material(&mut self, material: Material) -> u32 {
        let materials = &mut self.pass.materials;
        if materials.last() != Some(&material) {
            materials.push(material);
        }
        materials.len() as u32 - 1
    }

    /// If the node itself is a billboard, `turned` is how it would stand otherwise.
    pub fn list_leaf(&mut self, node: &NodeData, inherited: &Inherited, turned: Option<Affine3A>) {
        let (world, is_y_down) = (narrowed(inherited.world_from_local), self.pass.sight == Sight::Overlay);
        let upturned = |middle: f32| {
            world * Affine3A::from_translation(Vec3::Y * 2.0 * middle) * Affine3A::from_scale(Vec3::new(1.0, -1.0, 1.0))
        };
        match &node.kind {
            NodeKind::Geometry(Some(mesh)) => {
                let mesh = mesh.data();
                let shows_picture = is_y_down
                    && mesh.is_ready_made
                    && self.pass.draw_states[inherited.draw_state as usize].texels().next().is_some();
                self.list(
                    node,
                    inherited,
                    if shows_picture { upturned(mesh.facts().bounds.center().y) } else { world },
                    mesh,
                );
            }
            NodeKind::Text(text) => {
                self.list(node, inherited, if is_y_down { upturned(0.0) } else { world }, text.lettering.mesh.clone())
            }
            NodeKind::Line(line) => self.list(node, inherited, world, line.mesh.clone()),
            NodeKind::Instances(instances) => self.list_instances(node, inherited, world, turned, instances),
            _ => {}
        }
    }

    /// As a billboard, each turns where it stands, which is what particles need.
    fn list_instances(
        &mut self,
        node: &NodeData,
        inherited: &Inherited,
        world: Affine3A,
        turned: Option<Affine3A>,
        instances: &Instances,
    ) {
        let (mesh, plain) = (instances.mesh.data(), self.pass.materials[inherited.material as usize]);
        if mesh.indices.is_empty() {
            return;
        }

        for (copy, ordinal) in instances.copies.iter().zip(1..) {
            let tinted = |color: Color| Color(color.0 * copy.tint);
            let material = if copy.tint == Vec4::ONE {
                inherited.material
            } else {
                self.add_material(Material { ambient: tinted(plain.ambient), diffuse: tinted(plain.diffuse), ..plain })
            };
            let world_from_object = world * copy.node_from_mesh;
            let (world_from_object, pivot) = match turned {
                Some(own) => (
                    Affine3A {
                        translation: own.transform_point3a(copy.node_from_mesh.translation),
                        ..world_from_object
                    },
                    Some(own.transform_point3(copy.node_from_mesh.translation.into())),
                ),
                None => (world_from_object, inherited.pivot),
            };
            self.push(
                Item {
                    material,
                    ordinal: NonZeroU32::new(ordinal),
                    ..inherited.item(node, world_from_object, mesh.clone())
                },
                pivot,
            );
        }
    }

    fn push(&mut self, item: Item, pivot: Option<Vec3>) {
        if let Some(pivot) = pivot {
            self.pass.billboards.push((self.pass.items.len() as u32, pivot));
        }
        self.pass.items.push(item);
    }

    fn list(&mut self, node: &NodeData, inherited: &Inherited, world_from_object: Affine3A, mesh: Arc<MeshData>) {
        if !mesh.indices.is_empty() {
            let world = DAffine3::from_translation(self.pass.origin.as_dvec3()) * inherited.world_from_local;
            let pose = node.deformer().map(|deformer| Arc::new(deformer.pose(&mesh, world)));
            self.push(Item { pose, ..inherited.item(node, world_from_object, mesh) }, inherited.pivot);
        }
    }
}
