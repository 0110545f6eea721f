//! The ECSA against its definition: a node stands for a bag of words over steps and relabels.

use alloc::vec;
use alloc::vec::Vec;

use super::enumerate::Enumerator;
use super::relabels::IDENTITY;
use super::{EMPTY, Ecsa, Node};

const RELABELS: &[&[u16]] = &[&[1, 0, 2], &[1, 2, 0], &[0, 2, 1]];

/// Each step's action and position, and for each register where its value is after the relabels that
/// follow the step.
type Path = Vec<(u32, usize, [u16; 3])>;

fn extended(mut path: Path, action: u32, position: usize) -> Path {
    match (RELABELS.get(action as usize - 1), path.last_mut()) {
        (None, _) => path.push((action, position, [0, 1, 2])),
        (Some(sources), Some(last)) => last.2 = [0, 1, 2].map(|register| last.2[usize::from(sources[register])]),
        // All registers are still empty.
        (Some(_), None) => {}
    }
    path
}

fn paths(ecsa: &mut Ecsa, node: usize) -> Vec<Path> {
    let (mut enumerator, mut paths) = (Enumerator::default(), Vec::new());
    enumerator.start(node, 99, 0);
    while enumerator.has_next() {
        let before = enumerator.work;
        let steps = enumerator.next(ecsa).to_vec();
        assert!(enumerator.work - before <= 10 * steps.len() as u64, "the delay is not linear in the path");
        let sources = |relabel: u32| match relabel {
            IDENTITY => [0, 1, 2],
            _ => ecsa.relabels.sources(relabel).try_into().unwrap(),
        };
        paths.push(steps[1..].iter().rev().map(|step| (step.action, step.position, sources(step.relabel))).collect());
    }
    paths.sort();
    paths
}

/// The unions down the left side of a node.
fn depth(ecsa: &Ecsa, node: usize) -> usize {
    match ecsa.node(node) {
        Node::Union { left, .. } => 1 + depth(ecsa, left),
        Node::Relabel { child, .. } => {
            assert!(!matches!(ecsa.node(child), Node::Relabel { .. }));
            depth(ecsa, child)
        }
        Node::Empty | Node::Step { .. } => 0,
    }
}

#[test]
fn nodes_stand_for_their_bags_and_stay_shallow() {
    for seed in 0..150 {
        let (mut random, mut ecsa) = (fastrand::Rng::with_seed(seed), Ecsa::new(RELABELS));
        let mut nodes: Vec<(usize, Vec<Path>)> = vec![(EMPTY, vec![Path::new()])];
        for position in 0..50 {
            let [first, second] = [0; 2].map(|_| nodes[nodes.len() - 1 - random.usize(..nodes.len().min(6))].clone());
            let (size, action) = (ecsa.size(), random.u32(1..7));
            let (node, mut bag) = if random.bool() && first.1.len() + second.1.len() < 60 {
                (ecsa.union(first.0, second.0), [first.1, second.1].concat())
            } else {
                let bag = first.1.into_iter().map(|path| extended(path, action, position)).collect();
                (ecsa.extend(first.0, action, position), bag)
            };
            assert!(ecsa.size() - size <= 7, "an operation adds a constant number of nodes");
            bag.sort();
            nodes.push((node, bag));
            if position % 16 == 15 {
                nodes.retain(|node| node.0 == EMPTY || random.bool());
                ecsa.retain(|visit| nodes.iter_mut().for_each(|node| visit(&mut node.0)));
            }
        }
        for (node, bag) in nodes {
            assert_eq!(ecsa.count(node), Some(bag.len() as u128), "seed {seed}");
            assert_eq!(paths(&mut ecsa, node), bag, "seed {seed}");
            assert!(depth(&ecsa, node) <= 1, "seed {seed}");
        }
        assert!((0..ecsa.size()).all(|node| depth(&ecsa, node) <= 3), "seed {seed}");
    }
}

#[test]
fn every_path_is_kept_through_reclaiming_and_moves() {
    for seed in 0..60 {
        let (mut random, mut ecsa, mut position) = (fastrand::Rng::with_seed(seed), Ecsa::default(), 0);
        let mut nodes = vec![(EMPTY, vec![Vec::<(u32, usize)>::new()])];
        for _ in 0..30 {
            let [(mut node, mut bag), other] = [0; 2].map(|_| random.choice(&nodes).unwrap().clone());
            if random.u8(..4) == 0 && bag.len() + other.1.len() < 5 {
                (node, bag) = (ecsa.union(node, other.0), [bag, other.1].concat());
            }
            for _ in 0..random.choice([1, 5, 31, 32, 33, 100, if seed % 10 == 0 { 5000 } else { 2 }]).unwrap() {
                let action = random.u32(1..20);
                position += random.usize(..20);
                node = ecsa.extend(node, action, position);
                bag.iter_mut().for_each(|path| path.push((action, position)));
            }
            nodes.push((node, bag));
            if random.bool() {
                nodes.retain(|node| node.0 == EMPTY || random.u8(..3) > 0);
                ecsa.retain(|visit| nodes.iter_mut().for_each(|node| visit(&mut node.0)));
            }
            if random.u8(..8) == 0 {
                ecsa.shift(|position| *position /= 2);
                nodes.iter_mut().flat_map(|node| &mut node.1).flatten().for_each(|step| step.1 /= 2);
            }
        }
        for (node, mut bag) in nodes {
            let (mut enumerator, mut found) = (Enumerator::default(), Vec::new());
            enumerator.start(node, 99, 0);
            while enumerator.has_next() {
                let mut path = Vec::new();
                for step in &enumerator.next(&mut ecsa)[1..] {
                    path.push((step.action, step.position));
                }
                path.reverse();
                found.push(path);
            }
            bag.sort();
            found.sort();
            assert!(ecsa.count(node) == Some(bag.len() as u128) && found == bag, "seed {seed}");
        }
    }
}

#[test]
fn a_count_that_does_not_fit_is_none() {
    let mut ecsa = Ecsa::default();
    let half = (0..127).fold(EMPTY, |node, _| ecsa.union(node, node));
    let whole = ecsa.union(half, half);
    assert_eq!((ecsa.count(half), ecsa.count(whole)), (Some(1 << 127), None));
}
