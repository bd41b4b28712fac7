//! Lenses, and a lens placed in the world.

use glam::{Affine3A, DAffine3, DVec3, Mat4, Vec2, Vec3, Vec4, camera::rh::proj::opengl};

use super::{Extent, Transform, facing, mirrors, narrowed};

/// Edges are left, right, bottom, top.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Projection {
    /// The full vertical angle in degrees. The width follows the output.
    Vertical(f32),
    /// The full horizontal angle in degrees. The height follows the output.
    Horizontal(f32),
    /// Edges at distance 1, used as given.
    Frustum(Vec4),
    Orthographic(Vec4),
}

/// Who set the near and the far plane, which decides whether framing may.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Planes {
    Default,
    Fitted,
    Chosen,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Lens {
    pub projection: Projection,
    pub near: f32,
    pub far: f32,
    pub planes: Planes,
    /// x, y, width, height. Scripts derive planes from it; the picture always fills the output.
    pub viewport: Vec4,
}

impl Lens {
    pub const DEFAULT: Self = Self::new(Projection::Vertical(60.0), 0.1, 5000.0);

    pub const fn new(projection: Projection, near: f32, far: f32) -> Self {
        Self { projection, near, far, planes: Planes::Default, viewport: Vec4::new(0.0, 0.0, 800.0, 600.0) }
    }

    pub fn is_orthographic(&self) -> bool {
        matches!(self.projection, Projection::Orthographic(_))
    }

    /// At distance 1 for a perspective lens.
    pub fn edges(&self, aspect: f32) -> Vec4 {
        let symmetric = |half: Vec2| Vec4::new(-half.x, half.x, -half.y, half.y);
        let tangent = |degrees: f32| (degrees.to_radians() / 2.0).tan();
        match self.projection {
            Projection::Vertical(angle) => symmetric(Vec2::new(aspect, 1.0) * tangent(angle)),
            Projection::Horizontal(angle) => symmetric(Vec2::new(1.0, 1.0 / aspect) * tangent(angle)),
            Projection::Frustum(edges) | Projection::Orthographic(edges) => edges,
        }
    }

    /// In OpenGL's convention: depth runs from −1 to 1.
    pub fn clip_from_view(&self, aspect: f32) -> Mat4 {
        if self.is_orthographic() {
            let [left, right, bottom, top] = self.edges(aspect).to_array();
            opengl::orthographic(left, right, bottom, top, self.near, self.far)
        } else {
            let [left, right, bottom, top] = (self.edges(aspect) * self.near).to_array();
            opengl::frustum(left, right, bottom, top, self.near, self.far)
        }
    }

    /// What the depth buffer holds at this distance along the axis: 0 at the near plane, and 1 at the far plane.
    pub fn depth_at(&self, distance: f32) -> f32 {
        let distance = distance.max(self.near).min(self.far);
        (distance - self.near) / (self.far - self.near) * if self.is_orthographic() { 1.0 } else { self.far / distance }
    }

    /// The inverse of [`Self::depth_at`].
    pub fn distance_at(&self, depth: f32) -> f32 {
        let (near, far, depth) = (f64::from(self.near), f64::from(self.far), f64::from(depth));
        (if self.is_orthographic() { near + depth * (far - near) } else { near * far / (far - depth * (far - near)) })
            as f32
    }

    /// A pose on the +Z side, a little right and above, from which `extent` fills the view however it is turned.
    pub fn frame(&mut self, extent: Extent, aspect: f32) -> Transform {
        let radius = Some(extent.radius() as f32).filter(|radius| radius.is_normal()).unwrap_or(1.0);
        let edges = self.edges(aspect);
        let narrowest = (edges.y - edges.x).abs().min((edges.w - edges.z).abs()) / 2.0;
        let distance = if self.is_orthographic() {
            self.projection =
                Projection::Orthographic(Vec4::new(-aspect, aspect, -1.0, 1.0) * radius / aspect.min(1.0));
            2.0 * radius
        } else {
            1.05 * radius / narrowest.atan().sin()
        };
        let distance = distance.clamp(f32::MIN_POSITIVE, f32::MAX);
        // Planes that suit a scene of about a metre would clip a tiny or a huge one, or leave it no depth precision.
        let would_clip = distance - radius < self.near || distance + radius > self.far;
        if self.planes == Planes::Fitted
            || (self.planes == Planes::Default && would_clip)
            || (self.near, self.far) == (Self::DEFAULT.near, Self::DEFAULT.far)
        {
            self.near = Self::DEFAULT.near.clamp(distance / 1000.0, distance / 4.0);
            self.far = Self::DEFAULT.far.max(distance * 20.0);
            self.planes = Planes::Fitted;
        }
        let direction = Vec3::new(0.45, 0.3, 1.0).normalize();
        let rotation = facing(direction, Vec3::Y).unwrap_or_default();
        Transform { translation: extent.center() + (direction * distance).as_dvec3(), rotation, ..Transform::IDENTITY }
    }
}

/// Where a picture is taken from. It looks along its local −Z.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Camera {
    pub world_from_view: Affine3A,
    pub lens: Lens,
}

/// Where each face lies, and the direction in which its texture's rows count.
pub(crate) const CUBE_FACES: [(Vec3, Vec3); 6] = [
    (Vec3::X, Vec3::NEG_Y),
    (Vec3::NEG_X, Vec3::NEG_Y),
    (Vec3::Y, Vec3::Z),
    (Vec3::NEG_Y, Vec3::NEG_Z),
    (Vec3::Z, Vec3::NEG_Y),
    (Vec3::NEG_Z, Vec3::NEG_Y),
];

/// So many times the smallest thing that a camera can see, 32-bit floats still place to a fraction of a pixel.
const PRECISE_REACH: f64 = 4096.0;

impl Camera {
    /// Takes x and y from −1 to 1 as they are.
    pub const FLAT: Self = Self {
        world_from_view: Affine3A::IDENTITY,
        lens: Lens::new(Projection::Orthographic(Vec4::new(-1.0, 1.0, -1.0, 1.0)), -1.0, 1.0),
    };

    /// Sees from the origin at the top left to `size` at the bottom right.
    pub fn overlay(size: Vec2) -> Self {
        Self { lens: Lens::new(Projection::Orthographic(Vec4::new(0.0, size.x, size.y, 0.0)), -1e4, 1e4), ..Self::FLAT }
    }

    /// What sees one face of a cube from here, in OpenGL's order and orientation.
    pub fn for_cube_face(&self, face: usize) -> Self {
        let (forward, up) = CUBE_FACES[face];
        let world_from_view = Affine3A::from_cols(
            forward.cross(up).into(),
            up.into(),
            (-forward).into(),
            self.world_from_view.translation,
        );
        // A parallel camera may see behind itself.
        let near = if self.lens.near > 0.0 { self.lens.near } else { Lens::DEFAULT.near };
        Self { world_from_view, lens: Lens::new(Projection::Vertical(90.0), near, self.lens.far.max(2.0 * near)) }
    }

    /// The camera, and the point of the world that its coordinates count from. That is the world's origin, unless the
    /// camera is so far from it that 32-bit floats would shred what it sees.
    pub fn placed(world_from_view: DAffine3, lens: Lens) -> (Self, Vec3) {
        let edges = lens.edges(1.0);
        let smallest = if lens.is_orthographic() { (edges.w - edges.z).abs() } else { lens.near };
        let reach = PRECISE_REACH * f64::from(smallest) * world_from_view.matrix3.y_axis.length();
        let is_far = world_from_view.translation.length() > reach;
        let origin = if is_far { world_from_view.translation } else { DVec3::ZERO }.as_vec3();
        let relative = DAffine3 { translation: world_from_view.translation - origin.as_dvec3(), ..world_from_view };
        (Self { world_from_view: narrowed(relative), lens }, origin)
    }

    /// Whether what winds counter-clockwise from its front shows clockwise.
    pub fn mirrors(&self) -> bool {
        let edges = self.lens.edges(1.0);
        mirrors(self.world_from_view.matrix3) ^ (edges.x > edges.y) ^ (edges.z > edges.w)
    }

    pub fn view_from_world(&self) -> Affine3A {
        self.world_from_view.inverse()
    }

    pub fn clip_from_world(&self, aspect: f32) -> Mat4 {
        self.lens.clip_from_view(aspect) * Mat4::from(self.view_from_world())
    }
}
