//! Types that the code of earlier releases names, in functions that the runtime never calls. That code also has its
//! assignments as tables, and those run instead. No value of [`Buffers`] can exist, so its methods only have to compile.

use alloc::vec::Vec;

enum Never {}

#[derive(Clone, Copy)]
pub struct Buffer;

impl Buffer {
    pub fn clear(&mut self) {}

    pub fn take(&mut self) -> Buffer {
        Buffer
    }

    pub fn widen(&mut self, _part: Buffer) {}
}

pub struct Buffers<'a>(&'a Never);

impl<'a> Buffers<'a> {
    pub fn new(_storage: &'a mut Vec<u8>, _document: &[u8], _registers: usize) -> Option<Buffers<'a>> {
        None
    }

    pub fn register(&self, _index: usize) -> Buffer {
        match *self.0 {}
    }

    pub fn document(&self, _start: usize, _end: usize) -> Buffer {
        match *self.0 {}
    }

    pub fn append(&mut self, _to: &mut Buffer, _from: Buffer) -> Option<()> {
        match *self.0 {}
    }

    pub fn prepend(&mut self, _to: &mut Buffer, _from: Buffer) -> Option<()> {
        match *self.0 {}
    }

    pub fn append_text(&mut self, _to: &mut Buffer, _text: &str) -> Option<()> {
        match *self.0 {}
    }

    pub fn prepend_text(&mut self, _to: &mut Buffer, _text: &str) -> Option<()> {
        match *self.0 {}
    }

    pub fn finish(self, _result: Buffer) -> Option<&'a str> {
        match *self.0 {}
    }
}
