//! Packs a shader's own values into the locations between its stages, and writes the code for both ends.

use crate::scene::{Scalar, UniformType, VaryingLocations};

/// The host's own take the locations up to 5, 14 and 15; beside WGSL, all up to 15.
pub(super) struct Varyings {
    free: std::vec::IntoIter<usize>,
    pub locations: VaryingLocations,
    /// For smooth values and for flat ones: the location that is being filled, and how many have been added.
    filling: [(usize, usize); 2],
    /// Statements for the end of the vertex stage.
    pub sending: String,
    /// For the start of the fragment stage.
    pub receiving: String,
}

impl Varyings {
    fn new(free: Vec<usize>) -> Self {
        let (locations, filling, sending, receiving) = Default::default();
        Self { free: free.into_iter(), locations, filling, sending, receiving }
    }

    pub fn for_glsl() -> Self {
        Self::new((6..14).chain(16..32).collect())
    }

    pub fn for_wgsl() -> Self {
        Self::new((16..32).collect())
    }

    pub fn scalars(&self) -> usize {
        self.filling[0].1 + self.filling[1].1
    }

    fn next(&mut self, is_flat: bool) -> String {
        let (location, count) = &mut self.filling[usize::from(is_flat)];
        if *count % 4 == 0 {
            *location = self.free.next().unwrap_or(*location);
            *if is_flat { &mut self.locations.flat } else { &mut self.locations.smooth } |= 1 << *location;
        }
        *count += 1;
        format!("pellucid_varying{location}[{}]", (*count - 1) % 4)
    }

    /// A float. `receive` makes a statement of its value.
    pub fn add_smooth(&mut self, from: &str, receive: impl FnOnce(&str) -> String) {
        let place = self.next(false);
        self.sending += &format!("{place} = {from};\n");
        self.receiving += &(receive(&place) + "\n");
    }

    pub fn add_flat(&mut self, scalar: Scalar, from: &str, to: &str) {
        let (place, ty) = (self.next(true), UniformType { scalar, rows: 1, columns: 1 });
        let [packing, unpacking] = if scalar == Scalar::Bool {
            ["u32".to_owned(), ty.to_string()]
        } else {
            ["bitcast<u32>".to_owned(), format!("bitcast<{ty}>")]
        };
        self.sending += &format!("{place} = {packing}({from});\n");
        self.receiving += &format!("{to} = {unpacking}({place});\n");
    }
}
