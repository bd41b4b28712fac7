//! Which pictures a job makes: frames, swept values and shards, as the command line spells them.

use std::str::FromStr;

/// More pictures than any job should make; it catches a stray digit before the memory is taken.
pub(super) const MOST_PICTURES: usize = 10_000_000;

/// In order, each once.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Frames(pub Vec<u32>);

impl FromStr for Frames {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let mut frames = Vec::new();
        for part in text.split(',') {
            let number = |text: &str| {
                text.trim()
                    .parse::<u32>()
                    .map_err(|_| format!("`{part}` is not a frame or a range; write 7, 0-119, 0-119x2 or 1,5,10-20"))
            };
            let (range, step) = part.split_once('x').unwrap_or((part, "1"));
            let (first, last) = range.split_once('-').unwrap_or((range, range));
            let (first, last, step) = (number(first)?, number(last)?, number(step)?);
            if first > last || step == 0 {
                return Err(format!("`{part}` holds no frame: a range runs upwards, in steps of at least 1"));
            } else if frames.len() + ((last - first) / step) as usize >= MOST_PICTURES {
                return Err(format!("a job can have at most {MOST_PICTURES} frames"));
            }
            frames.extend((first..=last).step_by(step as usize));
        }
        frames.sort_unstable();
        frames.dedup();
        Ok(Self(frames))
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Sweep {
    pub name: String,
    pub values: Vec<String>,
}

impl FromStr for Sweep {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (name, values) = text
            .split_once('=')
            .filter(|(name, values)| !name.is_empty() && !values.is_empty())
            .ok_or("write name=a,b,c or name=0..1:5")?;
        let number = |text: &str| text.trim().parse::<f64>().ok().filter(|number| number.is_finite());
        let (range, count) = values.split_once(':').map_or((values, None), |(range, count)| (range, Some(count)));
        let values = match range.split_once("..").and_then(|(first, last)| number(first).zip(number(last))) {
            Some((first, last)) => {
                let count = count
                    .and_then(|count| count.trim().parse::<usize>().ok())
                    .filter(|count| (1..=100_000).contains(count));
                let count = count.ok_or(format!("say how many values, from 1 to 100000, as in {name}={range}:5"))?;
                let at = |index: usize| first + (last - first) * index as f64 / (count - 1).max(1) as f64;
                (0..count).map(|index| tidy(at(index), (last - first).abs() / count as f64)).collect()
            }
            None => values.split(',').map(str::to_owned).collect(),
        };
        Ok(Self { name: name.to_owned(), values })
    }
}

/// To a millionth of the step, so that a file is called 0.3 and not 0.30000000000000004.
fn tidy(value: f64, step: f64) -> String {
    let decimals = (6.0 - step.log10().ceil()).clamp(0.0, 20.0) as usize;
    format!("{value:.decimals$}").parse::<f64>().map_or(value, |rounded| rounded + 0.0).to_string()
}

/// One value for each sweep.
pub(super) type Combination = Vec<(String, String)>;

/// The last sweep changes fastest.
pub(super) fn combinations(sweeps: &[Sweep]) -> Vec<Combination> {
    sweeps.iter().fold(vec![Vec::new()], |so_far, sweep| {
        let extended = |start: &Combination, value: &String| {
            start.iter().cloned().chain([(sweep.name.clone(), value.clone())]).collect()
        };
        so_far.iter().flat_map(|start| sweep.values.iter().map(move |value| extended(start, value))).collect()
    })
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Shard {
    /// From 1.
    index: usize,
    pub count: usize,
}

impl Shard {
    /// Shards take turns, so that a stretch of slow frames is shared too.
    pub(super) fn owns(&self, unit: usize) -> bool {
        unit % self.count == self.index - 1
    }
}

impl FromStr for Shard {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let numbers =
            text.split_once('/').and_then(|(index, count)| index.trim().parse().ok().zip(count.trim().parse().ok()));
        let shard =
            numbers.filter(|(index, count)| (1..=*count).contains(index)).map(|(index, count)| Self { index, count });
        shard.ok_or_else(|| "write I/N with I from 1 to N, as in 2/8".to_owned())
    }
}
