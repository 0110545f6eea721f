//! A struct of borrowed and numeric fields is parsed without the heap.

#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

thread_local!(static ALLOCATIONS: Cell<usize> = const { Cell::new(0) });

struct Counting;

// SAFETY: every call goes to the system's allocator unchanged.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        ALLOCATIONS.set(ALLOCATIONS.get() + 1);
        // SAFETY: the caller's promises are passed on.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        // SAFETY: the caller's promises are passed on.
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

#[derive(etc_macros::Parse)]
#[et(from{std::ip} " " .. request{std::quoted} " " status{std::int} " " (size{std::int} | "-"))]
struct Entry<'a> {
    from: std::net::IpAddr,
    request: &'a str,
    status: u16,
    size: Option<u64>,
}

#[test]
fn a_value_takes_no_allocation_and_an_error_at_most_one() {
    let line = r#"192.0.2.7 - - [01/Mar/2025:09:15:02 +0000] "GET /a?b=\"c\" HTTP/1.1" 200 5120"#;
    let before = ALLOCATIONS.get();
    let (entry, found) = (Entry::parse(line).unwrap(), Entry::find_iter(line).flatten().count());
    assert_eq!(ALLOCATIONS.get(), before);
    assert_eq!(
        (entry.from.is_ipv4(), entry.request.len(), entry.status, entry.size, found),
        (true, 25, 200, Some(5120), 1)
    );
    // An error keeps a copy of the text, which takes the heap only if it is long.
    assert!(Entry::parse("192.0.2.7 - -").is_err());
    assert_eq!(ALLOCATIONS.get(), before);
    assert!(Entry::parse(&line[..line.len() - 4]).is_err());
    assert_eq!(ALLOCATIONS.get(), before + 1);
}
