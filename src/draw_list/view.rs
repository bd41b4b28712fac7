//! What one pass sees of a part of its target.

use glam::{IVec2, UVec2, Vec2};

use crate::base::Color;
use crate::scene::{Area, Camera, Channel, Frame, Pass, RenderOptions, Sight, Target};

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

    /// What the two share, which may be nothing.
    pub fn intersection(self, other: Self) -> Self {
        let corners = |rect: Self| (UVec2::from(rect.origin), UVec2::from(rect.origin) + UVec2::from(rect.size));
        let ((own_min, own_max), (min, max)) = (corners(self), corners(other));
        let [min, max] = [min, max].map(|corner| corner.clamp(own_min, own_max));
        Self { origin: min.into(), size: (max - min).into() }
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
            Self::Color(color) => color,
            Self::Chequer => Self::SHADES[((x / Self::CELL + y / Self::CELL) % 2) as usize],
        }
    }
}

/// One tile of a target, from one camera, on one backdrop.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct View {
    /// With the size of the whole target.
    pub options: RenderOptions,
    /// The size that the script counts pixels in. Only a window draws at another.
    pub nominal_size: [u32; 2],
    pub camera: Camera,
    /// None keeps what earlier passes left.
    pub backdrop: Option<Backdrop>,
    pub shows_sky: bool,
    pub tile: Rect,
    /// As the script gave it.
    pub viewport: Option<Area>,
}

impl View {
    /// The whole picture, as the frame's main pass has it. A window then changes the camera, and a large picture the tile.
    pub fn new(frame: &Frame, options: &RenderOptions) -> Self {
        let (main, is_color) = (frame.main(), options.channel == Channel::Color);
        Self {
            options: *options,
            nominal_size: options.size,
            camera: main.camera,
            backdrop: if is_color { main.clear } else { Some(Color::CLEAR) }.map(Backdrop::Color),
            shows_sky: is_color,
            tile: Rect::whole(options.size),
            viewport: None,
        }
    }

    /// With this in place of the background and the sky box.
    pub fn on(self, backdrop: Backdrop) -> Self {
        if self.options.channel == Channel::Color {
            Self { backdrop: Some(backdrop), shows_sky: false, ..self }
        } else {
            self
        }
    }

    /// What another pass sees, while the main pass sees this. `face` is for a cube.
    pub fn of_pass(&self, pass: &Pass, face: usize) -> Self {
        let camera = match pass.sight {
            Sight::Main => self.camera,
            Sight::Overlay => {
                let camera = Camera::overlay(UVec2::from(self.options.size).as_vec2() / self.pixels_per_unit(pass));
                return Self {
                    camera,
                    backdrop: None,
                    viewport: None,
                    options: RenderOptions { transparency: None, ..self.options },
                    ..*self
                };
            }
            Sight::Own | Sight::Flat => pass.camera,
        };
        let own = Self { camera, backdrop: pass.clear.map(Backdrop::Color), viewport: pass.viewport, ..*self };
        let Some(target) = &pass.target else {
            let is_color = self.options.channel == Channel::Color;
            return Self {
                backdrop: own.backdrop.map(|own| if is_color { own } else { Backdrop::Color(Color::CLEAR) }),
                shows_sky: is_color,
                ..own
            };
        };
        let turns = target.shape().is_cube && pass.sight != Sight::Flat;
        Self { camera: if turns { camera.for_cube_face(face) } else { camera }, ..own.of_target(target) }
    }

    pub fn of_target(&self, target: &Target) -> Self {
        let (shape, size) = (target.shape(), target.size(self.options.size));
        let options = RenderOptions {
            size,
            samples: shape.samples,
            format: shape.format,
            channel: Channel::Color,
            ..self.options
        };
        Self {
            options,
            nominal_size: target.size(self.nominal_size),
            shows_sky: true,
            tile: Rect::whole(size),
            ..*self
        }
    }

    pub fn pixels_per_unit(&self, pass: &Pass) -> f32 {
        self.options.size[1] as f32 / pass.unit_height.unwrap_or(self.nominal_size[1] as f32)
    }

    pub fn at_nominal_size(&self) -> Self {
        Self {
            options: RenderOptions { size: self.nominal_size, ..self.options },
            tile: Rect::whole(self.nominal_size),
            ..*self
        }
    }

    pub fn with_one_sample(&self) -> Self {
        Self { options: RenderOptions { samples: 1, ..self.options }, ..*self }
    }

    /// A script's rectangle in the target's pixels, from the bottom left.
    fn placed(&self, area: Area) -> Area {
        let [size, nominal] = [self.options.size, self.nominal_size].map(|size| UVec2::from(size).as_vec2());
        let place = |x: i32, y: i32| Vec2::new(x as f32, nominal.y - y as f32) * (size / nominal);
        Area::between(place(area.min.x, area.max.y), place(area.max.x, area.min.y))
    }

    /// What the camera's view fills, from the bottom left.
    pub fn frame(&self) -> Area {
        let area =
            self.viewport.map_or(Area { min: IVec2::ZERO, max: UVec2::from(self.options.size).as_ivec2() }, |area| {
                self.placed(area)
            });
        Area { max: area.max.max(area.min + 1), ..area }
    }

    pub fn aspect(&self) -> f32 {
        let size = self.frame().size();
        size.x / size.y
    }

    /// The part of the tile that a script's rectangle holds, counted from the tile's corner.
    pub fn within_tile(&self, area: Option<Area>) -> Rect {
        let (tile, Some(area)) = (Rect::whole(self.tile.size), area.map(|area| self.placed(area))) else {
            return Rect::whole(self.tile.size);
        };
        let [min, max] = [area.min, area.max]
            .map(|corner| (corner - UVec2::from(self.tile.origin).as_ivec2()).max(IVec2::ZERO).as_uvec2());
        tile.intersection(Rect { origin: min.into(), size: max.saturating_sub(min).into() })
    }

    /// The scale and offset that take the camera's clip space to the tile's.
    pub fn zoom(&self) -> (Vec2, Vec2) {
        let ([origin, part], frame) =
            ([self.tile.origin, self.tile.size].map(|pair| UVec2::from(pair).as_vec2()), self.frame());
        (frame.size() / part, (frame.size() - 2.0 * (origin - frame.min.as_vec2()) - part) / part)
    }
}
