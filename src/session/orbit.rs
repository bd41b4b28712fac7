//! The camera in the user's hand.

use glam::{Affine3A, Quat, Vec2, Vec3};

use crate::scene::{Camera, Extent, Lens, Pass, Projection, narrowed};

/// For a drag across the picture's whole height.
const RADIANS_PER_HEIGHT: f32 = 4.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Orbit {
    camera: Camera,
    pivot: Vec3,
    /// What the two count from: the origin of the pass that they were taken from.
    origin: Vec3,
}

impl Orbit {
    /// Takes over from the pass's camera, to turn around the point ahead of it that is as deep as the scene's centre.
    pub fn around(pass: &Pass) -> Self {
        let (camera, scene) = (pass.camera, pass.bounds());
        let (eye, ahead) = (
            Vec3::from(camera.world_from_view.translation),
            camera.world_from_view.transform_vector3(Vec3::NEG_Z).normalize(),
        );
        let depth = Some((scene.center() - eye).dot(ahead)).filter(|depth| *depth > camera.lens.near.max(0.0));
        Self {
            camera,
            pivot: eye + ahead * depth.unwrap_or((scene.size().length() / 4.0).max(1.0)),
            origin: pass.origin,
        }
    }

    /// None if there is nothing to frame.
    pub fn framing(pass: &Pass, aspect: f32) -> Option<Self> {
        let scene =
            Extent::of(pass.bounds(), &glam::DAffine3::IDENTITY).filter(|scene| (scene.radius() as f32).is_finite())?;
        let lens = pass.camera.lens;
        let mut lens =
            if lens.is_orthographic() { Lens { projection: lens.projection, ..Lens::DEFAULT } } else { Lens::DEFAULT };
        let world_from_view = narrowed(lens.frame(scene, aspect).matrix());
        Some(Self { camera: Camera { world_from_view, lens }, pivot: scene.center().as_vec3(), origin: pass.origin })
    }

    /// In the pass's coordinates.
    pub fn camera(&self, pass: &Pass) -> Camera {
        let world_from_view = Affine3A::from_translation(self.origin - pass.origin) * self.camera.world_from_view;
        Camera { world_from_view, ..self.camera }
    }

    fn offset(&self) -> Vec3 {
        Vec3::from(self.camera.world_from_view.translation) - self.pivot
    }

    /// `drag` is in heights of the picture, y downwards.
    pub fn turn(&mut self, drag: Vec2) {
        let right = self.camera.world_from_view.transform_vector3(Vec3::X).normalize();
        let turn = Quat::from_rotation_y(-drag.x * RADIANS_PER_HEIGHT)
            * Quat::from_axis_angle(right, -drag.y * RADIANS_PER_HEIGHT);
        let about_pivot =
            Affine3A::from_rotation_translation(turn, self.pivot) * Affine3A::from_translation(-self.pivot);
        self.camera.world_from_view = about_pivot * self.camera.world_from_view;
    }

    /// What is as deep as the pivot stays under the pointer.
    pub fn pan(&mut self, drag: Vec2, aspect: f32) {
        let (edges, depth) = (
            self.camera.lens.edges(aspect),
            if self.camera.lens.is_orthographic() { 1.0 } else { self.offset().length() },
        );
        let across = drag * Vec2::new(-(edges.y - edges.x) / aspect, edges.w - edges.z) * depth;
        let shift = self.camera.world_from_view.transform_vector3(across.extend(0.0));
        self.pivot += shift;
        self.camera.world_from_view.translation += glam::Vec3A::from(shift);
    }

    /// Above 1 is closer.
    pub fn zoom(&mut self, factor: f32) {
        let (offset, lens) = (self.offset() / factor, &mut self.camera.lens);
        match &mut lens.projection {
            Projection::Orthographic(edges) if (1e-6..1e12).contains(&(edges.length() / factor)) => *edges /= factor,
            Projection::Orthographic(_) => {}
            _ if (lens.near..lens.far).contains(&offset.length())
                || (offset.length() < lens.near) == (factor < 1.0) =>
            {
                self.camera.world_from_view.translation = (self.pivot + offset).into();
            }
            _ => {}
        }
    }
}

/// Statements that give a script this camera, whose coordinates count from `origin`.
pub(crate) fn in_rhai(camera: &Camera, origin: Vec3) -> String {
    let list =
        |numbers: &[f32]| numbers.iter().map(|number| format!("{:?}", number + 0.0)).collect::<Vec<_>>().join(", ");
    let Lens { projection, near, far, .. } = camera.lens;
    let (node, planes) = match projection {
        Projection::Vertical(degrees) => (format!("CameraNode({degrees:?})"), String::new()),
        Projection::Horizontal(degrees) => ("CameraNode()".to_owned(), format!(".applyHorizontalAngle({degrees:?})")),
        Projection::Frustum(edges) => {
            ("CameraNode()".to_owned(), format!(".setClippingPlanes({})", list(&(edges * near).to_array())))
        }
        Projection::Orthographic(edges) => {
            ("CameraNodeOrtho()".to_owned(), format!(".setClippingPlanes({})", list(&edges.to_array())))
        }
    };
    let pose = camera.world_from_view;
    let [back, up] = [pose.matrix3.z_axis, pose.matrix3.y_axis].map(|vector| list(&vector.to_array()));
    let mirror = if crate::scene::mirrors(pose.matrix3) { ".scale(-1, 1, 1)" } else { "" };
    let position = [0, 1, 2].map(|axis| f64::from(origin[axis]) + crate::base::widen(pose.translation[axis]));
    format!(
        "setActiveCamera({node}.setNearFar({near:?}, {far:?}){planes}\n    .setRelPosition({position:?})\n    .setRelRotation(Vec3({back}), Vec3({up})){mirror});\n"
    )
}
