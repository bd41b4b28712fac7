//! Robert Penner's easing curves.

use std::f64::consts::{FRAC_PI_2, TAU};

use crate::base::{Named, Result, fold, named_enum, unknown};

named_enum! {
    enum Curve: "curve" {
        Sine = "Sine",
        Quad = "Quad",
        Cubic = "Cubic",
        Quart = "Quart",
        Quint = "Quint",
        Expo = "Expo",
        Circ = "Circ",
        Back = "Back",
        Elastic = "Elastic",
        Bounce = "Bounce",
    }
}

named_enum! {
    enum Side: "side" {
        In = "in",
        Out = "out",
        InOut = "inOut",
    }
}

/// By default it is linear.
#[derive(Clone, Copy, Default)]
pub(super) struct Easing(Option<(Side, Curve)>);

impl Easing {
    /// `"inOutCubic"`, or as other libraries spell it, `"easeInOutCubic"`.
    pub fn named(name: &str) -> Result<Self> {
        let folded = fold(name);
        let rest = folded.strip_prefix("ease").unwrap_or(&folded);
        let all = || Side::ALL.iter().flat_map(|side| Curve::ALL.iter().map(move |curve| (*side, *curve)));
        let parsed = |side: &Side| Some((*side, Curve::from_name(rest.strip_prefix(&fold(side.name()))?).ok()?));
        match Side::ALL.iter().find_map(parsed) {
            None if rest != "linear" => {
                let names: Vec<_> = all().map(|(side, curve)| format!("{side}{curve}")).collect();
                Err(unknown("easing", name, &names.iter().map(String::as_str).chain(["linear"]).collect::<Vec<_>>()))
            }
            found => Ok(Self(found)),
        }
    }

    /// 0 up to t = 0, and 1 from t = 1.
    pub fn at(self, t: f64) -> f64 {
        let (Some((side, curve)), true) = (self.0, t > 0.0 && t < 1.0) else { return t.clamp(0.0, 1.0) };
        match side {
            Side::In => curve.starting(t, false),
            Side::Out => 1.0 - curve.starting(1.0 - t, false),
            Side::InOut if t < 0.5 => curve.starting(2.0 * t, true) / 2.0,
            Side::InOut => 1.0 - curve.starting(2.0 - 2.0 * t, true) / 2.0,
        }
    }
}

impl Curve {
    /// The two that swing past their ends have other constants where they are half of a curve.
    fn starting(self, t: f64, is_half: bool) -> f64 {
        match self {
            Self::Sine => 1.0 - (t * FRAC_PI_2).cos(),
            Self::Quad => t.powi(2),
            Self::Cubic => t.powi(3),
            Self::Quart => t.powi(4),
            Self::Quint => t.powi(5),
            Self::Expo => (10.0 * (t - 1.0)).exp2(),
            Self::Circ => 1.0 - (1.0 - t * t).sqrt(),
            Self::Back => {
                let overshoot = 1.70158 * if is_half { 1.525 } else { 1.0 };
                t * t * (t + overshoot * (t - 1.0))
            }
            Self::Elastic => {
                Self::Expo.starting(t, is_half) * ((t - 1.0) * TAU / if is_half { 0.45 } else { 0.3 }).cos()
            }
            // Arcs of one parabola, each half as wide as the one after it.
            Self::Bounce => {
                let arc = |(middle, half_width): (f64, f64)| half_width * half_width - (2.75 * t - middle).powi(2);
                [(0.125, 0.125), (0.5, 0.25), (1.25, 0.5), (2.75, 1.0)].map(arc).into_iter().fold(0.0, f64::max)
            }
        }
    }
}
