//! Frame rates, which television gives as fractions.

/// A number, or a fraction such as `30000/1001`.
pub(crate) fn parse(text: &str) -> Option<f64> {
    let (frames, seconds) = text.split_once('/').unwrap_or((text, "1"));
    let [frames, seconds] = [frames, seconds].map(|number| number.trim().parse::<f64>().ok());
    Some(frames? / seconds?).filter(|rate| (0.001..=1e9).contains(rate))
}

/// The nearest frames and seconds that 16 bits hold.
pub(crate) fn as_fraction(rate: f64) -> (u16, u16) {
    let with_seconds = |seconds: u16| (((rate * f64::from(seconds)).round() as u16).max(1), seconds);
    let error = |(frames, seconds): &(u16, u16)| (f64::from(*frames) / f64::from(*seconds) - rate).abs();
    (1..=u16::MAX).map(with_seconds).min_by(|a, b| error(a).total_cmp(&error(b))).unwrap_or((1, 1))
}
