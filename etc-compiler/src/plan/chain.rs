//! Decides which stages of `a then b then c` become one NSST.
//!
//! It fuses from the right: a composition guesses a state of its second part for each register of its
//! first, and a fused NSST has many more registers than its parts.

use std::rc::Rc;

use bumpalo::Bump;

use super::linear::{self, Linear, Obstacle};
use super::stage::{self, Planned};
use super::{Analysis, Link};
use crate::options::Options;
use crate::transducer::compose::compose;

/// Takes the stage of each body alone.
pub(super) fn fuse<'t>(arena: &'t Bump, alone: &[Rc<Planned<'t>>], options: &Options) -> Vec<Link<'t>> {
    let thrifty = Options { limits: linear::budget(&options.limits), ..*options };
    let parts: Vec<Rc<Analysis>> = alone.iter().map(|planned| planned.parts[0].clone()).collect();
    let (mut links, mut end, mut why_chained) = (Vec::new(), alone.len(), None);
    while end > 0 {
        let (mut start, mut fused, mut obstacle) = (end - 1, None, None);
        while start > 0 && obstacle.is_none() {
            match prepend(&parts[start - 1], &parts[start], fused.as_ref(), &thrifty) {
                Ok(longer) => (start, fused) = (start - 1, Some(longer)),
                Err(reason) => obstacle = Some(reason),
            }
        }
        let planned = match fused.map(|fused| stage::of_linear(arena, fused, &parts[start..end], options)) {
            None => alone[start].clone(),
            Some(Ok(planned)) => Rc::new(planned),
            Some(Err(_)) => {
                (start, obstacle) = (end - 1, Some(TOO_LARGE.to_string()));
                alone[start].clone()
            }
        };
        links.push(Link { planned, why_chained });
        (end, why_chained) = (start, obstacle);
    }
    links.reverse();
    links
}

const TOO_LARGE: &str = "fusing would pass its budget, a fiftieth of the `states` limit";

/// The NSST for `first` and then the stages that start with `second`, which are `fused` if they are
/// several; or why there is none.
pub(super) fn prepend(
    first: &Analysis,
    second: &Analysis,
    fused: Option<&Linear>,
    options: &Options,
) -> Result<Linear, String> {
    let describe = |part: &Analysis, obstacle: Obstacle| match obstacle {
        Obstacle::Unsuited(_, reason) => format!("`{}` {reason}", part.body.name),
        Obstacle::TooLarge(_) => TOO_LARGE.to_string(),
    };
    if !options.optimisations.fuse {
        return Err("fusing is turned off".to_string());
    }
    if second.body.each_line {
        return Err(format!("`{}` runs on each line", second.body.name));
    }
    let outer = linear::of_body(first, options).and_then(|outer| linear::check_plain(&first.body).map(|()| outer));
    let outer = outer.map_err(|obstacle| describe(first, obstacle))?;
    let inner = match fused {
        Some(fused) => fused,
        None => &linear::of_body(second, options).map_err(|obstacle| describe(second, obstacle))?,
    };
    let composed = compose(&outer.nsst, &inner.nsst, first.body.each_line, &options.limits)
        .and_then(|nsst| linear::clean(nsst, options));
    let was_garbage_free = outer.was_garbage_free && inner.was_garbage_free;
    Ok(Linear { was_garbage_free, ..composed.map_err(|_| TOO_LARGE)? })
}
