//! Lenient reading of glTF's JSON, in which anything may be missing or of the wrong type.

use serde_json::Value;

pub(super) fn items<'a>(value: &'a Value, key: &str) -> &'a [Value] {
    value[key].as_array().map_or(&[], Vec::as_slice)
}

pub(super) fn objects<'a>(value: &'a mut Value, key: &str) -> impl Iterator<Item = &'a mut Value> + use<'a> {
    value.get_mut(key).and_then(Value::as_array_mut).into_iter().flatten().filter(|item| item.is_object())
}

/// Gives its index.
pub(super) fn append(document: &mut Value, key: &str, item: Value) -> usize {
    if !document[key].is_array() {
        document[key] = Value::Array(Vec::new());
    }
    document[key].as_array_mut().into_iter().for_each(|list| list.push(item.clone()));
    items(document, key).len() - 1
}

pub(super) fn index(value: &Value) -> Option<usize> {
    value.as_u64()?.try_into().ok()
}

/// The one of `list` that `at` names, or null.
pub(super) fn entry<'a>(list: &'a Value, at: &Value) -> &'a Value {
    index(at).map_or(&Value::Null, |at| &list[at])
}

pub(super) fn number(value: &Value) -> Option<f32> {
    value.as_f64().map(|number| number as f32).filter(|number| number.is_finite())
}

/// The first so many.
pub(super) fn numbers<const N: usize>(value: &Value) -> Option<[f32; N]> {
    value.as_array()?.iter().take(N).map(number).collect::<Option<Vec<_>>>()?.try_into().ok()
}

pub(super) fn name(value: &Value) -> String {
    value["name"].as_str().unwrap_or_default().to_owned()
}
