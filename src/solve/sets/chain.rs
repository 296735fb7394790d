//! A list that shares its beginning with its copies, as the pieces of a set share their past.

use std::sync::Arc;

#[derive(Debug)]
struct Link<T> {
    item: T,
    before: Chain<T>,
}

#[derive(Debug)]
pub struct Chain<T>(Option<Arc<Link<T>>>);

impl<T> Default for Chain<T> {
    fn default() -> Self {
        Self(None)
    }
}

impl<T> Clone for Chain<T> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<T> Drop for Chain<T> {
    /// A long list would overflow the stack if each link dropped the next.
    fn drop(&mut self) {
        while let Some(mut link) = self.0.take().and_then(Arc::into_inner) {
            self.0 = link.before.0.take();
        }
    }
}

impl<T> Chain<T> {
    pub fn push(&mut self, item: T) {
        self.0 = Some(Arc::new(Link { item, before: std::mem::take(self) }));
    }

    /// From the last item to the first.
    pub fn backwards(&self) -> impl Iterator<Item = &T> {
        std::iter::successors(self.0.as_deref(), |link| link.before.0.as_deref()).map(|link| &link.item)
    }
}
