//! `watch(value)`, which the probe records and every other draw passes over.

use crate::base::Span;
use crate::scene::{Scalar, UniformType, WatchSite};

/// Adds the call to `sites`, and gives the statements for it: one for each column. `value` is cheap to use twice.
pub(super) fn statements(
    sites: &mut Vec<WatchSite>,
    span: Span,
    expression: &str,
    ty: UniformType,
    value: &str,
) -> String {
    let (site, expression) = (sites.len(), expression.split_whitespace().collect::<Vec<_>>().join(" "));
    sites.push(WatchSite { span, expression, ty });
    let words = UniformType { scalar: Scalar::Uint, columns: 1, ..ty };
    let column = |index: usize| {
        let value = if ty.columns > 1 { format!("{value}[{index}]") } else { value.to_owned() };
        let bits =
            if ty.scalar == Scalar::Bool { format!("{words}({value})") } else { format!("bitcast<{words}>({value})") };
        format!("pellucid_watch({site}u, vec4u({bits}{}));", ", 0u".repeat(4 - ty.rows))
    };
    (0..ty.columns).map(column).collect()
}
