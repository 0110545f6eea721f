//! Stable sorts that share their code. The standard one is compiled anew for each comparison, and everyone who uses the
//! macros waits for that. The few sorts that take much of the compiler's own time still use it.

use std::cmp::Ordering;

pub fn by<T>(items: &mut [T], compare: impl Fn(&T, &T) -> Ordering) {
    let sources = order(items.len(), &|first, second| compare(&items[first], &items[second]));
    permute(sources, &mut |first, second| items.swap(first, second));
}

pub fn by_key<T, K: Ord>(items: &mut [T], key: impl Fn(&T) -> K) {
    by(items, |first, second| key(first).cmp(&key(second)));
}

/// For each place, the index of the item that belongs there.
fn order(length: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    let mut indices: Vec<usize> = (0..length).collect();
    indices.sort_by(|&first, &second| compare(first, second));
    indices
}

/// Moves the items round each cycle of the permutation.
fn permute(mut sources: Vec<usize>, swap: &mut dyn FnMut(usize, usize)) {
    for start in 0..sources.len() {
        let mut place = start;
        loop {
            let source = std::mem::replace(&mut sources[place], place);
            if source == start {
                break;
            }
            swap(place, source);
            place = source;
        }
    }
}

/// As `collect`, which for a B-tree would compile another sort.
pub fn into_tree<T, Tree: Default + Extend<T>>(items: impl IntoIterator<Item = T>) -> Tree {
    let mut tree = Tree::default();
    tree.extend(items);
    tree
}

#[test]
fn it_agrees_with_the_standard_sort() {
    for length in 0..60 {
        let mut items = Vec::from_iter((0..length).map(|index: usize| ((index * index * 7 + length) % 11, index)));
        let mut wanted = items.clone();
        wanted.sort_by_key(|item| item.0);
        by_key(&mut items, |item| item.0);
        assert_eq!(items, wanted);
    }
}
