//! What has been edited since a scene was last walked.
//!
//! Nodes, states and meshes do not know their scenes, but all stay on one thread. So every edit is told to all of that thread's logs.

use std::cell::{Ref, RefCell, RefMut};
use std::rc::Rc;

use super::{Node, WeakNode};

thread_local! {
    /// A log that is no longer here has missed something.
    static LISTENING: RefCell<Vec<Rc<Entries>>> = const { RefCell::new(Vec::new()) };
}

struct Entries {
    nodes: RefCell<Vec<WeakNode>>,
    most: usize,
}

pub(super) struct ChangeLog(Rc<Entries>);

impl ChangeLog {
    /// It gives up after so many nodes.
    pub fn start(most: usize) -> Self {
        let entries = Rc::new(Entries { nodes: RefCell::default(), most });
        LISTENING.with_borrow_mut(|logs| {
            logs.retain(|log| Rc::strong_count(log) > 1);
            logs.push(entries.clone());
        });
        Self(entries)
    }

    /// The nodes that were edited since this was last asked, unless more than that has changed.
    pub fn take(&self) -> Option<Vec<Node>> {
        (Rc::strong_count(&self.0) > 1).then(|| self.0.nodes.take().iter().filter_map(WeakNode::upgrade).collect())
    }
}

pub(super) fn note_edit_of(node: &Node) {
    let note = |log: &Rc<Entries>| {
        let nodes = &mut *log.nodes.borrow_mut();
        if !nodes.last().is_some_and(|last| last.is(node)) {
            nodes.push(node.downgrade());
        }
        nodes.len() <= log.most
    };
    let _ = LISTENING.try_with(|logs| logs.borrow_mut().retain(note));
}

/// A `RefCell` for what any number of nodes may share. An edit could show anywhere, so it ends all logs.
#[derive(Debug, Default)]
pub(crate) struct Shared<T>(RefCell<T>);

impl<T> Shared<T> {
    pub fn new(value: T) -> Self {
        Self(RefCell::new(value))
    }

    pub fn get_mut(&mut self) -> &mut T {
        self.0.get_mut()
    }

    pub fn borrow(&self) -> Ref<'_, T> {
        self.0.borrow()
    }

    pub fn borrow_mut(&self) -> RefMut<'_, T> {
        let _ = LISTENING.try_with(|logs| logs.borrow_mut().clear());
        self.0.borrow_mut()
    }
}
