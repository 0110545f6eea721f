//! Types that the code of earlier releases names, in functions that the runtime never calls. That code also has its
//! assignments as tables, and those run instead. No [`Buffers`] or [`Replay`] can exist, so their methods only have to
//! compile.

use alloc::vec::Vec;

use crate::output::functions::Function;

enum Never {}

#[derive(Clone, Copy, Default)]
pub struct Rope;

pub struct Replay<'a>(&'a Never);

#[derive(Clone, Copy)]
pub struct Buffer;

pub struct Buffers<'a>(&'a Never);

/// Declares methods of a type that has no values.
macro_rules! never_called {
    ($(fn $name:ident($($parameter:ty),*) -> $result:ty;)*) => {
        $(pub fn $name(&self, $(_: $parameter),*) -> $result { match *self.0 {} })*
    };
}

impl Replay<'_> {
    never_called! {
        fn run(&mut [Rope], fn(&mut Self, u32, &mut [Rope])) -> Rope;
        fn text(usize, usize) -> Rope;
        fn char() -> Rope;
        fn enter() -> Rope;
        fn leave(Function) -> Rope;
        fn copy(&mut Rope) -> ();
        fn join(Rope, Rope) -> Rope;
    }
}

impl Buffer {
    pub fn clear(&mut self) {}

    pub fn take(&mut self) -> Buffer {
        Buffer
    }

    pub fn widen(&mut self, _part: Buffer) {}
}

impl<'a> Buffers<'a> {
    pub fn new(_storage: &'a mut Vec<u8>, _document: &[u8], _registers: usize) -> Option<Buffers<'a>> {
        None
    }

    never_called! {
        fn register(usize) -> Buffer;
        fn document(usize, usize) -> Buffer;
        fn append(&mut Buffer, Buffer) -> Option<()>;
        fn prepend(&mut Buffer, Buffer) -> Option<()>;
        fn append_text(&mut Buffer, &str) -> Option<()>;
        fn prepend_text(&mut Buffer, &str) -> Option<()>;
        fn finish(Buffer) -> Option<&'a str>;
    }
}
