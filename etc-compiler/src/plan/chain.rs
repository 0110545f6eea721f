//! Decides which stages of `a then b then c` become one NSST.
//!
//! It fuses from the right: a composition guesses a state of its second part for each register of its
//! first, and a fused NSST has many more registers than its parts.

use std::sync::Arc;

use bumpalo::Bump;
use etc_runtime::v4::Unit;

use super::analysis::{Analysis, Linear};
use super::linear::{self, Obstacle};
use super::program::{Link, Plan};
use super::stage::{self, Planned};
use crate::support::diagnostic::Diagnostic;
use crate::support::options::Options;
use crate::transducer::compose::compose;

/// Takes the stage of each body alone.
pub(super) fn fuse<'t>(arena: &'t Bump, alone: &[Arc<Planned<'t>>], options: &Options) -> Vec<Link<'t>> {
    let thrifty = Options { limits: linear::budget(&options.limits), ..*options };
    let parts: Vec<Arc<Analysis>> = alone.iter().map(|planned| planned.parts[0].clone()).collect();
    let (mut links, mut end, mut why_chained) = (Vec::new(), alone.len(), None);
    while end > 0 {
        let (mut start, mut fused) = (end - 1, None);
        let mut obstacle = (!options.optimisations.fuse).then(|| "fusing is turned off".to_string());
        while start > 0 && obstacle.is_none() {
            match prepend(&parts[start - 1], &parts[start], fused.as_ref(), &thrifty) {
                Ok(longer) => (start, fused) = (start - 1, Some(longer)),
                Err((part, Obstacle::Unsuited(_, reason))) => obstacle = Some(format!("`{}` {reason}", part.body.name)),
                Err((_, Obstacle::TooLarge(_))) => obstacle = Some(TOO_LARGE.to_string()),
            }
        }
        let planned =
            match fused.map(|fused| stage::of_fused(arena, fused, &parts[start..end], &alone[start].stage, options)) {
                None => alone[start].clone(),
                Some(Ok(planned)) => Arc::new(planned),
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

impl Plan<'_> {
    /// The whole program as one NSST that calls no function, whatever that takes of the limits.
    pub(crate) fn as_one_nsst(&self) -> Result<Linear, Diagnostic> {
        let parts: Vec<&Analysis> = self.parts().collect();
        let error = |(part, obstacle): Blame<'_>| match obstacle {
            Obstacle::Unsuited(span, reason) => {
                Diagnostic::error(span, format!("`{}` {reason}", part.body.name)).help(ONLY_LINEAR)
            }
            Obstacle::TooLarge(limit) => {
                self.options.limits.error(limit, self.program.span, "this program as one NSST")
            }
        };
        let mut fused = plain(parts[parts.len() - 1], &self.options).map_err(error)?;
        for pair in parts.windows(2).rev() {
            fused = prepend(pair[0], pair[1], Some(&fused), &self.options).map_err(error)?;
        }
        Ok(fused)
    }
}

const ONLY_LINEAR: &str = "an NSST can stand for an `nsst`, an `extract` with a `dsst` or a linear template without calls, and chains of those";

/// A body, and why it cannot be part of an NSST.
type Blame<'a> = (&'a Analysis, Obstacle);

/// The NSST of a body that calls no function.
fn plain<'a>(part: &'a Analysis, options: &Options) -> Result<Linear, Blame<'a>> {
    let linear = linear::of_body(part, options).and_then(|linear| linear::check_plain(&part.body).map(|()| linear));
    linear.map_err(|obstacle| (part, obstacle))
}

/// The NSST for `first` and then the stages that start with `second`, which may be `fused` already.
fn prepend<'a>(
    first: &'a Analysis,
    second: &'a Analysis,
    fused: Option<&Linear>,
    options: &Options,
) -> Result<Linear, Blame<'a>> {
    if second.body.unit.kind() != Unit::Input {
        let reason = format!("runs on each {} of a result", second.body.unit.kind().name());
        return Err((second, Obstacle::Unsuited(second.body.span, reason)));
    }
    let outer = plain(first, options)?;
    let inner = match fused {
        Some(fused) => fused,
        None => &linear::of_body(second, options).map_err(|obstacle| (second, obstacle))?,
    };
    let composed = compose(&outer.nsst, &inner.nsst, first.body.each_line(), &options.limits)
        .and_then(|nsst| linear::clean(nsst, options));
    let was_garbage_free = outer.was_garbage_free && inner.was_garbage_free;
    Ok(Linear { was_garbage_free, ..composed.map_err(|limit| (first, Obstacle::TooLarge(limit)))? })
}
