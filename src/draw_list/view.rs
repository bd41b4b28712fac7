//! What one pass sees of a part of its target.

use glam::Vec2;

use crate::base::Color;
use crate::scene::{Camera, Frame, RenderOptions, Target};

/// Pixels counted from the bottom left, as the framebuffer holds them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub(crate) struct Rect {
    pub origin: [u32; 2],
    pub size: [u32; 2],
}

impl Rect {
    pub fn whole(size: [u32; 2]) -> Self {
        Self { origin: [0, 0], size }
    }

    pub fn area(&self) -> u64 {
        u64::from(self.size[0]) * u64::from(self.size[1])
    }

    /// Pieces no larger than `most`, row by row.
    pub fn split(self, most: [u32; 2]) -> impl Iterator<Item = Self> {
        let spans = move |axis: usize| {
            let starts = (0..self.size[axis]).step_by(most[axis].max(1) as usize);
            starts.map(move |start| (self.origin[axis] + start, most[axis].clamp(1, self.size[axis] - start)))
        };
        spans(1)
            .flat_map(move |(y, height)| spans(0).map(move |(x, width)| Self { origin: [x, y], size: [width, height] }))
    }

    /// The scale and offset that stretch this part of a picture of `size` over all of clip space.
    pub fn zoom(&self, size: [u32; 2]) -> (Vec2, Vec2) {
        let [whole, origin, part] = [size, self.origin, self.size].map(|pair| glam::UVec2::from(pair).as_vec2());
        (whole / part, (whole - 2.0 * origin - part) / part)
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Backdrop {
    Color(Color),
    Chequer,
}

impl Backdrop {
    pub const CELL: u32 = 12;
    pub const SHADES: [Color; 2] = [Color::grey(0.8), Color::grey(0.6)];

    pub fn at(self, [x, y]: [u32; 2]) -> Color {
        match self {
            Self::Color(color) => Color(color.0.saturate()),
            Self::Chequer => Self::SHADES[((x / Self::CELL + y / Self::CELL) % 2) as usize],
        }
    }
}

/// One tile of a target, from one camera, on one backdrop.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct View {
    pub options: RenderOptions,
    pub camera: Camera,
    /// None keeps the colour and depth that earlier passes left.
    pub backdrop: Option<Backdrop>,
    pub tile: Rect,
}

impl View {
    /// The whole picture, as the frame's main pass has it. A window then changes the camera, and a large picture the tile.
    pub fn new(frame: &Frame, options: &RenderOptions) -> Self {
        let main = frame.main();
        Self {
            options: *options,
            camera: main.camera,
            backdrop: main.clear.map(Backdrop::Color),
            tile: Rect::whole(options.size),
        }
    }

    /// What another of the frame's passes sees, while its main pass sees this.
    pub fn of_pass(&self, frame: &Frame, index: usize) -> Self {
        let pass = &frame.passes[index];
        let own = Self { camera: pass.camera, backdrop: pass.clear.map(Backdrop::Color), ..*self };
        match frame.targets[pass.target] {
            _ if index == frame.main => *self,
            Target::Picture => own,
            Target::Offscreen { size, samples } => {
                Self { options: RenderOptions { size, samples, ..self.options }, tile: Rect::whole(size), ..own }
            }
        }
    }
}
