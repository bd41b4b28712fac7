//! Numbers as people read them.

/// The double that prints as `number` does, so that a script gets back 0.1 and not 0.10000000149.
pub(crate) fn widen(number: f32) -> f64 {
    let exact = f64::from(number);
    let scale = [
        (1e-3, 1e10),
        (1e-2, 1e9),
        (1e-1, 1e8),
        (1.0, 1e7),
        (10.0, 1e6),
        (100.0, 1e5),
        (1e3, 1e4),
        (1e4, 1e3),
        (1e5, 1e2),
    ]
    .into_iter()
    .find_map(|(below, scale)| (exact.abs() < below).then_some(scale));
    scale.map(|scale| (exact * scale).round() / scale).filter(|short| *short as f32 == number).unwrap_or(exact)
}
