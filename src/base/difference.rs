//! How two pictures differ.

use std::fmt;

use crate::base::{Diagnostic, DiagnosticKind, Encoding, Image, Result};

/// The side of the windows that SSIM compares. They step by half of it.
const WINDOW: u32 = 8;

/// All four channels count.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Difference {
    /// In one channel, out of 255.
    pub largest: u8,
    /// Pixels that differ by more than the tolerance.
    pub differing: u64,
    pub share: f64,
    /// In dB; infinite for equal pictures.
    pub psnr: f64,
    pub ssim: f64,
}

impl fmt::Display for Difference {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let Self { largest, differing, share, psnr, ssim } = self;
        let percent = 100.0 * share;
        write!(
            f,
            "largest difference {largest}, {differing} pixels ({percent:.3}%) past the tolerance, PSNR {psnr:.2} dB, SSIM {ssim:.4}"
        )
    }
}

/// For each pixel, the largest difference in one channel, in 255ths. Floats count with their range, if both have them.
fn gaps<'a>(a: &'a Image, b: &'a Image) -> impl Iterator<Item = u8> + 'a {
    a.pixels().iter().zip(b.pixels()).enumerate().map(|(index, (p, q))| match a.floats().zip(b.floats()) {
        Some((p, q)) => {
            let [p, q] = [p, q].map(|floats| floats.encoding.convert(floats.values[index], Encoding::Srgb));
            ((p - q).abs().max_element() * 255.0).round() as u8
        }
        None => (0..4).map(|channel| p[channel].abs_diff(q[channel])).max().unwrap_or(0),
    })
}

pub(crate) fn compare(a: &Image, b: &Image, tolerance: u8) -> Result<Difference> {
    if a.size() != b.size() {
        let message = format!("the sizes differ: {}x{} and {}x{}", a.width(), a.height(), b.width(), b.height());
        return Err(Diagnostic::new(message).of_kind(DiagnosticKind::Mismatch));
    }
    let gaps = || gaps(a, b);
    let (largest, differing) = (gaps().max().unwrap_or(0), gaps().filter(|gap| *gap > tolerance).count() as u64);
    // An alpha channel that is 255 in both would only flatter the averages.
    let channels = if a.has_alpha() || b.has_alpha() { 4 } else { 3 };
    let squares: u64 = a.as_bytes().iter().zip(b.as_bytes()).map(|(a, b)| u64::from(a.abs_diff(*b)).pow(2)).sum();
    let count = a.pixels().len() as f64;
    Ok(Difference {
        largest,
        differing,
        share: differing as f64 / count,
        psnr: 10.0 * (255.0 * 255.0 * count * channels as f64 / squares as f64).log10(),
        ssim: if largest == 0 {
            1.0
        } else {
            (0..channels).map(|channel| ssim(a, b, channel)).sum::<f64>() / channels as f64
        },
    })
}

/// Structural similarity (Wang, Bovik, Sheikh and Simoncelli, 2004), averaged over square windows.
fn ssim(a: &Image, b: &Image, channel: usize) -> f64 {
    let [width, height] = a.size();
    let starts = |length: u32| (0..length.saturating_sub(WINDOW / 2).max(1)).step_by(WINDOW as usize / 2);
    let (mut total, mut windows) = (0.0, 0.0);
    for (left, top) in starts(height).flat_map(|top| starts(width).map(move |left| (left, top))) {
        let mut sums = [0u32; 6];
        for at in (top..height.min(top + WINDOW))
            .flat_map(|y| (left..width.min(left + WINDOW)).map(move |x| y as usize * width as usize + x as usize))
        {
            let [p, q] = [a, b].map(|image| u32::from(image.pixels()[at][channel]));
            sums.iter_mut().zip([1, p, q, p * p, q * q, p * q]).for_each(|(sum, term)| *sum += term);
        }
        let [_, p, q, pp, qq, pq] = sums.map(|sum| f64::from(sum) / f64::from(sums[0]));
        let [c1, c2] = [0.01, 0.03].map(|k: f64| (k * 255.0).powi(2));
        total +=
            (2.0 * p * q + c1) * (2.0 * (pq - p * q) + c2) / ((p * p + q * q + c1) * (pp - p * p + qq - q * q + c2));
        windows += 1.0;
    }
    total / windows
}

/// `a` in pale grey. Pixels past the tolerance go from yellow, just past it, to red, as far off as any.
pub(crate) fn difference_image(a: &Image, b: &Image, tolerance: u8) -> Image {
    let largest = gaps(a, b).max().unwrap_or(0);
    let pixel = |(a, gap): (&[u8; 4], u8)| match gap {
        gap if gap > tolerance => {
            [255, (200 - 200 * u32::from(gap - tolerance) / u32::from(largest - tolerance)) as u8, 0, 255]
        }
        _ => {
            let darkness = 765 - a[..3].iter().map(|level| u32::from(*level)).sum::<u32>();
            let pale = (255 - darkness * u32::from(a[3]) / (255 * 10)) as u8;
            [pale, pale, pale, 255]
        }
    };
    Image::new(a.width(), a.height(), a.pixels().iter().zip(gaps(a, b)).flat_map(pixel).collect())
}
