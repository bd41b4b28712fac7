//! A contact sheet: every picture of a job in a grid, each above its values.

use image::{Rgba, RgbaImage, imageops};

use super::selection::{Combination, Sweep};
use crate::base::{Image, Limits, Result};
use crate::draw_list::Backdrop;
use crate::text::Typesetter;

const MOST_CELL_SIDE: u32 = 400;
const MOST_LABEL_CHARACTERS: usize = 48;
const EM: f32 = 13.0;
const LINE_HEIGHT: u32 = 17;
const GAP: u32 = 8;
const PAPER: [u8; 4] = [32, 32, 36, 255];

struct Cell {
    picture: RgbaImage,
    values: Combination,
    frame: u32,
}

#[derive(Default)]
pub(super) struct Sheet(Vec<Cell>);

fn mixed(under: u8, over: u8, alpha: u8) -> u8 {
    ((u32::from(over) * u32::from(alpha) + u32::from(under) * u32::from(255 - alpha) + 127) / 255) as u8
}

impl Sheet {
    pub fn add(&mut self, image: &Image, values: &Combination, frame: u32, limits: &Limits) -> Result<()> {
        // The finished sheet takes as much again as its cells.
        limits
            .check_memory(self.0.iter().take(1).map(|cell| (cell.picture.len() * self.0.len()) as u64).sum())
            .map_err(|error| error.within("the sheet"))?;
        let shrink = image.width().max(image.height()).div_ceil(MOST_CELL_SIDE);
        let whole = RgbaImage::from_fn(image.width(), image.height(), |x, y| {
            let ([r, g, b, alpha], [shade, ..]) =
                (image.pixel(x, y).unwrap_or_default(), Backdrop::Chequer.at([x / shrink, y / shrink]).to_bytes());
            Rgba([mixed(shade, r, alpha), mixed(shade, g, alpha), mixed(shade, b, alpha), 255])
        });
        let picture = if shrink == 1 {
            whole
        } else {
            imageops::thumbnail(&whole, image.width().div_ceil(shrink), image.height().div_ceil(shrink))
        };
        self.0.push(Cell { picture, values: values.clone(), frame });
        Ok(())
    }

    /// Whatever changes fastest runs along the rows.
    pub fn compose(self, sweeps: &[Sweep], typesetter: &mut Typesetter) -> Result<Image> {
        let cells = self.0;
        let frames = cells.iter().take_while(|cell| cell.values == cells[0].values).count();
        let axes: Vec<usize> =
            sweeps.iter().map(|sweep| sweep.values.len()).chain([frames]).filter(|length| *length > 1).collect();
        let columns = match axes[..] {
            [_, .., last] => last,
            [only] if only <= 6 => only,
            _ => (cells.len() as f64).sqrt().ceil().max(1.0) as usize,
        } as u32;

        let mut labels_of = |cell: &Cell| -> Result<Vec<_>> {
            let lines = cell
                .values
                .iter()
                .map(|(name, value)| if name.is_empty() { value.clone() } else { format!("{name}={value}") })
                .chain((frames > 1 || cell.values.is_empty()).then(|| format!("frame {}", cell.frame)));
            lines
                .map(|line| {
                    typesetter
                        .dots(&line.replace('\n', " ").chars().take(MOST_LABEL_CHARACTERS).collect::<String>(), EM)
                })
                .collect()
        };
        let labels: Vec<_> = cells.iter().map(&mut labels_of).collect::<Result<_>>()?;
        let width = cells
            .iter()
            .map(|cell| cell.picture.width())
            .chain(labels.iter().flatten().map(|label| label.width))
            .max()
            .unwrap_or(0)
            + GAP;
        let picture_height = cells.iter().map(|cell| cell.picture.height()).max().unwrap_or(0) + 3;
        let height = picture_height + LINE_HEIGHT * labels.first().map_or(0, Vec::len) as u32 + GAP;
        let mut sheet = RgbaImage::from_pixel(
            GAP + width * columns,
            GAP + height * (cells.len() as u32).div_ceil(columns),
            Rgba(PAPER),
        );
        for ((cell, labels), index) in cells.iter().zip(&labels).zip(0..) {
            let (left, top) = (GAP + index % columns * width, GAP + index / columns * height);
            imageops::replace(&mut sheet, &cell.picture, left.into(), top.into());
            for (label, line) in labels.iter().zip(0..) {
                for &([x, y], coverage) in &label.coverage {
                    let dot = sheet.get_pixel_mut_checked(left + x, top + picture_height + line * LINE_HEIGHT + y);
                    dot.into_iter().for_each(|dot| dot.0 = dot.0.map(|level| mixed(level, 255, coverage)));
                }
            }
        }
        Ok(Image::new(sheet.width(), sheet.height(), sheet.into_raw()))
    }
}
