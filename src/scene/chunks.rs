//! A list whose copies share what they have not changed, so that a frame costs only what differs from the one before.

use std::ops::{Index, IndexMut, Range};
use std::sync::Arc;

const CHUNK: usize = 128;

#[derive(Clone, Debug)]
pub(crate) struct Chunks<T> {
    full: Vec<Arc<[T; CHUNK]>>,
    rest: Vec<T>,
}

impl<T> Default for Chunks<T> {
    fn default() -> Self {
        Self { full: Vec::new(), rest: Vec::new() }
    }
}

impl<T> Chunks<T> {
    pub fn len(&self) -> usize {
        self.full.len() * CHUNK + self.rest.len()
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    pub fn get(&self, index: usize) -> Option<&T> {
        (index < self.len()).then(|| &self[index])
    }

    pub fn last(&self) -> Option<&T> {
        self.iter().next_back()
    }

    pub fn iter(&self) -> Iter<'_, T> {
        Iter { of: self, left: 0..self.len() }
    }

    pub fn push(&mut self, value: T) {
        self.rest.push(value);
        if self.rest.len() == CHUNK {
            self.full.extend(Arc::<[T]>::from_iter(self.rest.drain(..)).try_into());
        }
    }

    /// The places where it differs from a list of the same length. It does not look into what they share.
    pub fn differences<'a>(
        &'a self,
        other: &'a Self,
        is_same: fn(&T, &T) -> bool,
    ) -> Option<impl Iterator<Item = usize> + 'a> {
        let apart = (0..=self.full.len())
            .filter(|chunk| self.full.get(*chunk).zip(other.full.get(*chunk)).is_none_or(|(a, b)| !Arc::ptr_eq(a, b)));
        let places = apart.flat_map(|chunk| chunk * CHUNK..self.len().min((chunk + 1) * CHUNK));
        (self.len() == other.len()).then(|| places.filter(move |place| !is_same(&self[*place], &other[*place])))
    }
}

impl<T: PartialEq> PartialEq for Chunks<T> {
    fn eq(&self, other: &Self) -> bool {
        self.differences(other, T::eq).is_some_and(|mut places| places.next().is_none())
    }
}

impl<T> Index<usize> for Chunks<T> {
    type Output = T;

    #[inline]
    fn index(&self, index: usize) -> &T {
        self.full
            .get(index / CHUNK)
            .map_or_else(|| &self.rest[index - self.full.len() * CHUNK], |chunk| &chunk[index % CHUNK])
    }
}

impl<T: Clone> IndexMut<usize> for Chunks<T> {
    fn index_mut(&mut self, index: usize) -> &mut T {
        match index.checked_sub(self.full.len() * CHUNK) {
            Some(beyond) => &mut self.rest[beyond],
            None => &mut Arc::make_mut(&mut self.full[index / CHUNK])[index % CHUNK],
        }
    }
}

impl<T> Extend<T> for Chunks<T> {
    fn extend<I: IntoIterator<Item = T>>(&mut self, values: I) {
        values.into_iter().for_each(|value| self.push(value));
    }
}

impl<T> FromIterator<T> for Chunks<T> {
    fn from_iter<I: IntoIterator<Item = T>>(values: I) -> Self {
        let mut all = Self::default();
        all.extend(values);
        all
    }
}

pub(crate) struct Iter<'a, T> {
    of: &'a Chunks<T>,
    left: Range<usize>,
}

impl<T> Clone for Iter<'_, T> {
    fn clone(&self) -> Self {
        Self { of: self.of, left: self.left.clone() }
    }
}

impl<'a, T> Iterator for Iter<'a, T> {
    type Item = &'a T;

    fn next(&mut self) -> Option<&'a T> {
        self.left.next().map(|index| &self.of[index])
    }

    fn nth(&mut self, skipped: usize) -> Option<&'a T> {
        self.left.nth(skipped).map(|index| &self.of[index])
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.left.size_hint()
    }
}

impl<T> DoubleEndedIterator for Iter<'_, T> {
    fn next_back(&mut self) -> Option<Self::Item> {
        self.left.next_back().map(|index| &self.of[index])
    }
}

impl<'a, T> IntoIterator for &'a Chunks<T> {
    type Item = &'a T;
    type IntoIter = Iter<'a, T>;

    fn into_iter(self) -> Iter<'a, T> {
        self.iter()
    }
}
