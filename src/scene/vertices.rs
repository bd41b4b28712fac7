//! A mesh's vertices, stored attribute by attribute. One that is the same at every vertex is stored once.

use glam::{Vec2, Vec3, Vec4};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Attribute {
    Position,
    Color,
    Normal,
    Uv,
    /// The vertex's number in its mesh, by which a shader finds any other attribute.
    Index,
}

impl Attribute {
    /// In the order they are packed.
    pub const ALL: [Self; 5] = [Self::Position, Self::Color, Self::Normal, Self::Uv, Self::Index];

    /// The one that a shader means by a name such as `aPos` or `in_uv`.
    pub fn called(name: &str) -> Option<Self> {
        super::bare_names(name).find_map(|name| match &*name {
            "pos" | "position" => Some(Self::Position),
            "normal" => Some(Self::Normal),
            "color" | "colour" => Some(Self::Color),
            "uv" | "texcoord" | "texcoords" | "texcoord0" | "texturecoord" => Some(Self::Uv),
            _ => None,
        })
    }

    pub fn floats(self) -> usize {
        match self {
            Self::Index => 1,
            Self::Uv => 2,
            Self::Position | Self::Normal => 3,
            Self::Color => 4,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct AttributeSet(u8);

impl AttributeSet {
    pub const POSITION: Self = Self(1);
    pub const ALL: Self = Self((1 << Attribute::ALL.len()) - 1);

    pub fn has(self, attribute: Attribute) -> bool {
        self.0 >> attribute as u8 & 1 == 1
    }

    pub fn with_if(self, attribute: Attribute, condition: bool) -> Self {
        Self(self.0 | u8::from(condition) << attribute as u8)
    }

    pub fn iter(self) -> impl Iterator<Item = Attribute> {
        Attribute::ALL.into_iter().filter(move |attribute| self.has(*attribute))
    }
}

/// All attributes of one vertex.
#[derive(Clone, Copy, Debug, PartialEq, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub(crate) struct Vertex {
    pub color: Vec4,
    pub position: Vec3,
    /// Zero where there is none.
    pub normal: Vec3,
    pub uv: Vec2,
}

impl Vertex {
    pub const fn at(position: Vec3) -> Self {
        Self { color: Vec4::ONE, position, normal: Vec3::ZERO, uv: Vec2::ZERO }
    }
}

/// One value for each vertex, or one for all.
#[derive(Clone, Debug, Default)]
struct Column<T>(Vec<T>);

impl<T: Copy + PartialEq> Column<T> {
    /// `count` vertices came before.
    #[inline]
    fn push(&mut self, value: T, count: usize) {
        match self.0[..] {
            [shared] if shared == value => return,
            [shared] => self.0.resize(count, shared),
            _ => {}
        }
        self.0.push(value);
    }

    fn set(&mut self, index: usize, value: T, count: usize) {
        if *self.at(index) != value {
            self.0.resize(count, self.0[0]);
            self.0[index] = value;
        }
    }

    #[inline]
    fn at(&self, index: usize) -> &T {
        &self.0[index.min(self.0.len() - 1)]
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Vertices {
    positions: Vec<Vec3>,
    colors: Column<Vec4>,
    normals: Column<Vec3>,
    uvs: Column<Vec2>,
}

impl Vertices {
    pub fn len(&self) -> usize {
        self.positions.len()
    }

    pub fn bytes(&self) -> usize {
        size_of_val(self.positions())
            + size_of_val(self.colors())
            + size_of_val(self.normals())
            + size_of_val(&self.uvs.0[..])
    }

    pub fn positions(&self) -> &[Vec3] {
        &self.positions
    }

    /// Only one if all are the same.
    pub fn colors(&self) -> &[Vec4] {
        &self.colors.0
    }

    /// Only one if all are the same.
    pub fn normals(&self) -> &[Vec3] {
        &self.normals.0
    }

    pub fn has_uvs(&self) -> bool {
        self.uvs.0[..] != [Vec2::ZERO]
    }

    #[inline]
    pub fn push(&mut self, vertex: Vertex) {
        let count = self.len();
        self.positions.push(vertex.position);
        self.colors.push(vertex.color, count);
        self.normals.push(vertex.normal, count);
        self.uvs.push(vertex.uv, count);
    }

    #[inline]
    pub fn get(&self, index: usize) -> Vertex {
        Vertex {
            position: self.positions[index],
            color: *self.colors.at(index),
            normal: *self.normals.at(index),
            uv: *self.uvs.at(index),
        }
    }

    pub fn set(&mut self, index: usize, vertex: Vertex) {
        let count = self.len();
        self.positions[index] = vertex.position;
        self.colors.set(index, vertex.color, count);
        self.normals.set(index, vertex.normal, count);
        self.uvs.set(index, vertex.uv, count);
    }

    #[inline]
    pub fn floats(&self, attribute: Attribute, index: usize) -> &[f32] {
        match attribute {
            Attribute::Position => self.positions[index].as_ref(),
            Attribute::Color => self.colors.at(index).as_ref(),
            Attribute::Normal => self.normals.at(index).as_ref(),
            Attribute::Uv => self.uvs.at(index).as_ref(),
            Attribute::Index => &[],
        }
    }

    pub fn iter(&self) -> impl Iterator<Item = Vertex> {
        (0..self.len()).map(|index| self.get(index))
    }

    /// `change` is given each vertex and its index.
    pub fn update(&mut self, mut change: impl FnMut(&mut Vertex, usize)) {
        let changed = |(index, mut vertex)| {
            change(&mut vertex, index);
            vertex
        };
        *self = self.iter().enumerate().map(changed).collect();
    }
}

impl Extend<Vertex> for Vertices {
    fn extend<I: IntoIterator<Item = Vertex>>(&mut self, vertices: I) {
        let vertices = vertices.into_iter();
        self.positions.reserve(vertices.size_hint().0);
        vertices.for_each(|vertex| self.push(vertex));
    }
}

impl FromIterator<Vertex> for Vertices {
    fn from_iter<I: IntoIterator<Item = Vertex>>(vertices: I) -> Self {
        let mut all = Self::default();
        all.extend(vertices);
        all
    }
}

#[test]
fn an_attribute_takes_room_only_once_it_varies() {
    let red = Vertex { color: Vec4::X, ..Vertex::at(Vec3::Y) };
    let given = [Vertex::at(Vec3::X), Vertex::at(Vec3::Z), red, Vertex::at(Vec3::X)];
    let mut vertices = Vertices::from_iter(given);
    assert!(vertices.iter().eq(given));
    assert_eq!(vertices.bytes(), 4 * (12 + 16) + 12 + 8);
    vertices.update(|vertex, _| vertex.color = Vec4::Z);
    assert_eq!(vertices.colors(), [Vec4::Z]);
}
