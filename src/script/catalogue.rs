//! The API's table as plain data, for the language service.

use std::rc::Rc;

use super::api;
use super::registry::Entry;
use super::signature::Signature;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Role {
    Function,
    Method,
    Property,
    Constant,
}

/// One signature, or one constant.
pub(crate) struct Described {
    pub role: Role,
    pub name: String,
    pub namespace: &'static str,
    /// Its heading in the reference, which for one kind of node or state is that kind.
    pub section: &'static str,
    /// The type that it is called on. None for Rhai's own methods.
    pub receiver: Option<&'static str>,
    pub parameters: Vec<String>,
    /// A method without one gives its receiver.
    pub result: Option<&'static str>,
    /// As the reference writes it.
    pub spelling: String,
    pub doc: String,
}

pub(crate) struct Catalogue {
    pub all: Vec<Described>,
    /// The kinds of node and of state, each with which of the two it is.
    kinds: Vec<(&'static str, &'static str)>,
}

fn described(entry: &Entry, signature: &Signature) -> Option<Described> {
    let (role, name) = match (signature.name.strip_prefix("get$"), entry.receiver) {
        (Some(property), _) => (Role::Property, property),
        _ if signature.is_implicit() => return None,
        (None, Some(_)) => (Role::Method, &*signature.name),
        (None, None) => (Role::Function, &*signature.name),
    };
    let result = signature.result.map(|ty| ty.name());
    let makes_a_kind =
        role == Role::Function && name.starts_with(char::is_uppercase) && matches!(result, Some("Node" | "State"));
    Some(Described {
        role,
        name: name.to_owned(),
        namespace: signature.namespace,
        section: entry.section,
        receiver: entry.receiver.and_then(api::name_of),
        parameters: signature.parameters.iter().map(ToString::to_string).collect(),
        result: if makes_a_kind { Some(entry.section) } else { result },
        spelling: entry.spelt(signature).replace("get$", ""),
        doc: entry.doc.clone(),
    })
}

/// From the rows of the reference's last table.
fn of_rhai() -> impl Iterator<Item = Described> {
    let rows = include_str!("library.md")
        .lines()
        .filter_map(|row| row.strip_prefix("| `")?.strip_suffix(" |")?.rsplit_once("` | "));
    rows.flat_map(|(calls, doc)| calls.split("`<br>`").map(move |call| (call, doc))).filter_map(|(call, doc)| {
        let (callee, _) = call.split_once('(')?;
        let (role, name) = callee.rsplit_once('.').map_or((Role::Function, callee), |(_, name)| (Role::Method, name));
        let (spelling, doc) = (call.replace("\\|", "|"), doc.replace("\\|", "|"));
        let known = Described {
            role,
            name: name.to_owned(),
            namespace: "",
            section: "",
            receiver: None,
            parameters: Vec::new(),
            result: Some("any"),
            spelling,
            doc,
        };
        (!name.is_empty() && name.chars().all(|c| c.is_alphanumeric() || c == '_')).then_some(known)
    })
}

impl Catalogue {
    pub fn get() -> Rc<Self> {
        thread_local!(static CATALOGUE: Rc<Catalogue> = Catalogue::new().into());
        CATALOGUE.with(Rc::clone)
    }

    fn new() -> Self {
        let (api, mut all, mut kinds) = (api::all(), Vec::new(), Vec::new());
        for (entry, signature) in
            api.entries.iter().flat_map(|entry| entry.signatures.iter().map(move |signature| (entry, signature)))
        {
            let Some(one) = described(entry, signature) else { continue };
            kinds.extend(one.result.zip(signature.result.map(|ty| ty.name())).filter(|(kind, ty)| kind != ty));
            all.push(one);
        }
        for group in &api.constants {
            all.extend(group.values.iter().map(|(name, value)| Described {
                role: Role::Constant,
                name: (*name).to_owned(),
                namespace: group.namespace,
                section: group.section,
                receiver: None,
                parameters: Vec::new(),
                result: Some(api::type_name(value)),
                spelling: [group.namespace, name].join("::").trim_start_matches(':').to_owned(),
                doc: group.doc.to_owned(),
            }));
        }
        all.extend(of_rhai());
        Self { all, kinds }
    }

    /// Words that may stand before any name.
    pub fn is_prefix(word: &str) -> bool {
        super::registry::NAMESPACES.contains(&word)
    }

    /// Those of a type or a kind; all if it is not known.
    pub fn members<'a>(&'a self, ty: Option<&'a str>) -> impl Iterator<Item = &'a Described> {
        let whole = |kind: &str| self.kinds.iter().find(|(known, _)| *known == kind).map(|(_, ty)| *ty);
        let (ty, base) = (ty.filter(|ty| *ty != "any"), ty.and_then(whole));
        self.all.iter().filter(|one| matches!(one.role, Role::Method | Role::Property)).filter(move |one| {
            match (ty, base) {
                (None, _) => true,
                (Some("number" | "int" | "string" | "array" | "map"), _) => one.receiver.is_none(),
                (Some(kind), Some(_)) => one.receiver == base && (one.section == kind || whole(one.section).is_none()),
                (_, None) => one.receiver == ty,
            }
        })
    }

    /// The functions and constants of a namespace, or of none.
    pub fn within<'a>(&'a self, namespace: &'a str) -> impl Iterator<Item = &'a Described> {
        let namespace = if Self::is_prefix(namespace) { "" } else { namespace };
        self.all
            .iter()
            .filter(move |one| matches!(one.role, Role::Function | Role::Constant) && one.namespace == namespace)
    }
}
