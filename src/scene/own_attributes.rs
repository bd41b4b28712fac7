//! The attributes that a script gives a mesh beside the usual ones, and the tangents that it may have to work out.

use std::borrow::Cow;

use glam::{Vec3, Vec4};

use super::{Attribute, MeshData, MeshInput};

/// What a vertex has of an attribute that it was never given, as in OpenGL.
pub(crate) const UNSET_ATTRIBUTE: Vec4 = Vec4::W;

/// A shader's name for an attribute, and that without each of the usual prefixes, in lower case.
pub(crate) fn bare_names(name: &str) -> impl Iterator<Item = String> {
    let name = name.to_lowercase();
    ["", "a", "a_", "in", "in_", "vertex", "vertex_", "avertex"]
        .into_iter()
        .filter_map(move |prefix| name.strip_prefix(prefix).map(str::to_owned))
}

/// By name. A column may end before the vertices do.
#[derive(Clone, Debug, Default)]
pub(crate) struct OwnAttributes(Vec<(String, Vec<Vec4>)>);

impl OwnAttributes {
    /// Gives the vertices from `first` on these values.
    pub fn extend(&mut self, name: &str, first: usize, values: impl IntoIterator<Item = Vec4>) {
        let index = self.0.iter().position(|(known, _)| known == name).unwrap_or_else(|| {
            self.0.push((name.to_owned(), Vec::new()));
            self.0.len() - 1
        });
        self.0[index].1.resize(first, UNSET_ATTRIBUTE);
        self.0[index].1.extend(values);
    }

    pub fn append(&mut self, first: usize, other: &Self) {
        other.0.iter().for_each(|(name, values)| self.extend(name, first, values.iter().copied()));
    }

    pub fn of_vertex(&self, index: usize) -> impl Iterator<Item = (&str, Vec4)> {
        self.0.iter().map(move |(name, values)| (name.as_str(), values.get(index).copied().unwrap_or(UNSET_ATTRIBUTE)))
    }

    pub(super) fn picked(&self, indices: &[u32]) -> Self {
        let picked = |values: &[Vec4]| {
            indices.iter().map(|index| *values.get(*index as usize).unwrap_or(&UNSET_ATTRIBUTE)).collect()
        };
        Self(self.0.iter().map(|(name, values)| (name.clone(), picked(values))).collect())
    }

    pub fn bytes(&self) -> usize {
        self.0.iter().map(|(_, values)| size_of_val(&values[..])).sum()
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.0.iter().map(|(name, _)| name.as_str())
    }

    /// The one that a shader means by that name.
    pub fn find(&self, name: &str) -> Option<&[Vec4]> {
        let loosely =
            || bare_names(name).find_map(|bare| self.0.iter().find(|(known, _)| known.to_lowercase() == bare));
        self.0.iter().find(|(known, _)| known == name).or_else(loosely).map(|(_, values)| &values[..])
    }

    /// Tangents lie in the surface, and so turn with it.
    pub fn turn_tangents(&mut self, matrix: glam::Mat3A) {
        let tangents = self.0.iter_mut().filter(|(name, _)| is_called(name, "tangent") || is_called(name, "bitangent"));
        let side = if super::mirrors(matrix) { -1.0 } else { 1.0 };
        for value in tangents.flat_map(|(_, values)| values) {
            *value = (matrix * value.truncate()).normalize_or_zero().extend(value.w * side);
        }
    }
}

fn is_called(name: &str, bare: &str) -> bool {
    bare_names(name).any(|name| name == bare)
}

impl MeshData {
    pub fn has(&self, input: &MeshInput) -> bool {
        match input.attribute {
            Some(Attribute::Normal) => self.facts().has_normals,
            Some(Attribute::Uv) => self.vertices.has_uvs(),
            Some(_) => true,
            None if input.stands_for_position => true,
            None => {
                self.own.find(&input.name).is_some()
                    || is_called(&input.name, "tangent")
                    || is_called(&input.name, "bitangent")
            }
        }
    }

    /// The values of an attribute that is not one of the usual ones. They may end early.
    pub fn column(&self, MeshInput { name, stands_for_position, .. }: &MeshInput) -> Cow<'_, [Vec4]> {
        let tangents = || self.own.find("tangent").map_or_else(|| self.tangents().into(), Cow::from);
        let bitangent = |(index, tangent): (usize, &Vec4)| {
            (self.vertices.get(index).normal.cross(tangent.truncate()) * tangent.w).normalize_or_zero().extend(1.0)
        };
        match self.own.find(name) {
            Some(values) => values.into(),
            None if is_called(name, "tangent") => tangents(),
            None if is_called(name, "bitangent") => tangents().iter().enumerate().map(bitangent).collect(),
            None if *stands_for_position => {
                self.vertices.positions().iter().map(|position| position.extend(1.0)).collect()
            }
            None => Cow::default(),
        }
    }

    /// The way that u grows, at right angles to the normal. w is −1 where the texture is mirrored.
    fn tangents(&self) -> Vec<Vec4> {
        let mut sums = vec![[Vec3::ZERO; 2]; self.vertices.len()];
        for triangle in self.triangles() {
            let [a, b, c] = triangle.map(|index| self.vertices.get(index as usize));
            let ([first, second], [along_first, along_second]) =
                ([b, c].map(|corner| corner.position - a.position), [b, c].map(|corner| corner.uv - a.uv));
            let side = along_first.perp_dot(along_second).signum();
            let directions =
                [first * along_second.y - second * along_first.y, second * along_first.x - first * along_second.x];
            for index in triangle {
                sums[*index as usize]
                    .iter_mut()
                    .zip(directions)
                    .for_each(|(sum, direction)| *sum += direction.normalize_or_zero() * side);
            }
        }
        let tangent = |(vertex, [u, v]): (super::Vertex, [Vec3; 2])| {
            let normal = vertex.normal.normalize_or(u.cross(v).normalize_or(Vec3::Z));
            u.reject_from_normalized(normal)
                .normalize_or(normal.any_orthonormal_vector())
                .extend(normal.cross(u).dot(v).signum())
        };
        self.vertices.iter().zip(sums).map(tangent).collect()
    }
}
