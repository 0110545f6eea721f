//! The names of a pattern's groups, in a form that a match can keep without its pattern.

#[derive(Clone)]
pub enum Names {
    Compiled(&'static [Option<&'static str>]),
    #[cfg(feature = "dynamic")]
    Dynamic(alloc::sync::Arc<[Option<alloc::boxed::Box<str>>]>),
}

impl Names {
    /// The number of groups, with the whole match as one.
    #[inline]
    pub fn count(&self) -> usize {
        match self {
            Names::Compiled(names) => names.len(),
            #[cfg(feature = "dynamic")]
            Names::Dynamic(names) => names.len(),
        }
    }

    #[inline]
    pub fn get(&self, index: usize) -> Option<&str> {
        match self {
            Names::Compiled(names) => names[index],
            #[cfg(feature = "dynamic")]
            Names::Dynamic(names) => names[index].as_deref(),
        }
    }
}
