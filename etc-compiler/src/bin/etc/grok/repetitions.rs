//! Reads the repetitions that follow an atom of an Onigmo regex, and the comments that can stand between them.

use super::cursor::{Cursor, Parsed};
use super::tree::{Group, Node, Repetition};

/// The largest count that Onigmo takes.
const LARGEST_COUNT: usize = 100_000;

/// The atom with all the repetitions that follow it.
pub fn repeated<'a>(mut node: Node, cursor: &mut Cursor<'a>) -> Parsed<'a, Node> {
    loop {
        skip_comments(cursor);
        let (start, rest) = (cursor.at, cursor.rest());
        let Some(mut repetition) = counts(cursor)? else { return Ok(node) };
        cursor.check_depth(start, node.height())?;
        // After `{2}` a `?` is a repetition of its own, and so is a `+` after any count in braces.
        let written = &rest[..cursor.at - start];
        let has_braces = written.starts_with('{');
        let is_lazy = (!has_braces || written.contains(',')) && cursor.eat("?");
        repetition.is_lazy = is_lazy && repetition.max != Some(repetition.min);
        node = Node::Repeat(Box::new(node), repetition);
        if !has_braces && !is_lazy && cursor.eat("+") {
            node = Node::Group(Group::Atomic, Box::new(node));
        }
    }
}

/// Reads `*`, `+`, `?` or a count in braces, if one comes next. Any other `{` is a character.
pub fn counts<'a>(cursor: &mut Cursor<'a>) -> Parsed<'a, Option<Repetition>> {
    let (start, greedy) = (cursor.at, |min, max| Ok(Some(Repetition { min, max, is_lazy: false })));
    if cursor.eat("*") {
        return greedy(0, None);
    } else if cursor.eat("+") {
        return greedy(1, None);
    } else if cursor.eat("?") {
        return greedy(0, Some(1));
    }
    let Some(rest) = cursor.rest().strip_prefix('{') else { return Ok(None) };
    let (inside, after) = rest.split_at(rest.bytes().take_while(|&byte| byte.is_ascii_digit() || byte == b',').count());
    let (low, high) = inside.split_once(',').unwrap_or((inside, inside));
    if !after.starts_with('}') || high.contains(',') || (low.is_empty() && high.is_empty()) {
        return Ok(None);
    }
    cursor.at += inside.len() + "{}".len();
    let number = |digits: &str| (!digits.is_empty()).then(|| digits.parse().unwrap_or(usize::MAX));
    let (min, max) = (number(low).unwrap_or(0), number(high));
    if min.max(max.unwrap_or(0)) > LARGEST_COUNT {
        return cursor.fail(cursor.error(start, format!("a count cannot be above {LARGEST_COUNT}")));
    } else if max.is_some_and(|max| max < min) {
        return cursor.fail(cursor.error(start, "the lower count is above the upper one"));
    }
    greedy(min, max)
}

/// Passes over `(?#…)`, and under `(?x)` over white space and `#` comments.
pub fn skip_comments(cursor: &mut Cursor<'_>) {
    loop {
        let (rest, is_extended) = (cursor.rest(), cursor.flags.ignores_white_space);
        cursor.at += match rest.bytes().next() {
            Some(b'(') if rest.starts_with("(?#") && rest.contains(')') => rest.find(')').map_or(0, |end| end + 1),
            Some(b'#') if is_extended => rest.find('\n').unwrap_or(rest.len()),
            Some(space) if is_extended && space.is_ascii_whitespace() => 1,
            _ => return,
        };
    }
}
