//! Replacing matches, and what they can be replaced by.

use alloc::borrow::Cow;

use super::{Captures, Match, Owned, Regex, Text, append};

impl Regex {
    /// The haystack with its first match replaced, borrowed if it has none. [`Captures::expand`] says how a replacement
    /// names groups.
    ///
    /// ```
    /// # use etc_regex::regex;
    /// assert_eq!(regex!(r"(\w+) (\w+)").replace("one two three", "$2 $1"), "two one three");
    /// ```
    #[inline]
    pub fn replace<'h, R: Replacer>(&self, haystack: &'h Text, replacer: R) -> Cow<'h, Text> {
        self.replacen(haystack, 1, replacer)
    }

    /// The same with all matches replaced.
    ///
    /// ```
    /// # use etc_regex::regex;
    /// assert_eq!(regex!(r"\d").replace_all("pin 1234", "*"), "pin ****");
    /// ```
    #[inline]
    pub fn replace_all<'h, R: Replacer>(&self, haystack: &'h Text, replacer: R) -> Cow<'h, Text> {
        self.replacen(haystack, 0, replacer)
    }

    /// The same with at most `limit` matches replaced, or all if that is 0.
    pub fn replacen<'h, R: Replacer>(&self, haystack: &'h Text, limit: usize, mut replacer: R) -> Cow<'h, Text> {
        let limit = if limit == 0 { usize::MAX } else { limit };
        let mut rewritten = Rewritten { haystack, copied: None, text: Owned::new() };
        if let Some(plain) = replacer.no_expansion() {
            self.find_iter(haystack).take(limit).for_each(|found| append(rewritten.up_to(found), &plain));
        } else {
            for captures in self.captures_iter(haystack).take(limit) {
                replacer.replace_append(&captures, rewritten.up_to(captures.get_match()));
            }
        }
        let Some(copied) = rewritten.copied else { return Cow::Borrowed(haystack) };
        append(&mut rewritten.text, &haystack[copied..]);
        Cow::Owned(rewritten.text)
    }
}

struct Rewritten<'h> {
    haystack: &'h Text,
    /// The end of the last match.
    copied: Option<usize>,
    text: Owned,
}

impl Rewritten<'_> {
    /// Copies what lies before a match, and gives the text to which its replacement is to be added.
    fn up_to(&mut self, found: Match<'_>) -> &mut Owned {
        if self.copied.is_none() {
            self.text.reserve(self.haystack.len());
        }
        append(&mut self.text, &self.haystack[self.copied.replace(found.end()).unwrap_or(0)..found.start()]);
        &mut self.text
    }
}

impl Captures<'_> {
    /// Appends `replacement` to `to`, with the text of a group for each `$1`, `$name` or `${name}`, and `$` for `$$`.
    ///
    /// A name takes as many letters, digits and `_` as follow, so `$1x` names the group `1x`, and `${1}x` group 1. A group
    /// that does not exist or has taken no part gives no text.
    pub fn expand(&self, mut replacement: &Text, to: &mut Owned) {
        while let Some(dollar) = bytes(replacement).iter().position(|&byte| byte == b'$') {
            let after = &bytes(replacement)[dollar + 1..];
            let Some((name, length)) = reference(after) else {
                append(to, &replacement[..=dollar]);
                replacement = &replacement[dollar + 1 + usize::from(after.starts_with(b"$"))..];
                continue;
            };
            append(to, &replacement[..dollar]);
            if let Some(group) = name.parse().map_or_else(|_| self.name(name), |index| self.get(index)) {
                append(to, group.text());
            }
            replacement = &replacement[dollar + 1 + length..];
        }
        append(to, replacement);
    }
}

fn bytes(text: &(impl AsRef<[u8]> + ?Sized)) -> &[u8] {
    text.as_ref()
}

/// The name that follows a `$`, and its length with any braces.
fn reference(after: &[u8]) -> Option<(&str, usize)> {
    if let Some(inside) = after.strip_prefix(b"{") {
        let length = inside.iter().position(|&byte| byte == b'}')?;
        return Some((str::from_utf8(&inside[..length]).ok()?, length + "{}".len()));
    }
    let length = after.iter().take_while(|&&byte| byte.is_ascii_alphanumeric() || byte == b'_').count();
    Some((str::from_utf8(&after[..length]).ok()?, length)).filter(|_| length > 0)
}

/// What a match can be replaced by: a text that can name groups, a [`NoExpand`], or a function of the match's [`Captures`].
pub trait Replacer {
    /// Appends the replacement for one match.
    fn replace_append(&mut self, captures: &Captures<'_>, to: &mut Owned);

    /// The replacement, if it is the same for all matches. The groups then need not be found.
    fn no_expansion(&mut self) -> Option<Cow<'_, Text>> {
        None
    }

    /// The same replacer, to be passed without giving it up.
    fn by_ref(&mut self) -> ReplacerRef<'_, Self> {
        ReplacerRef(self)
    }
}

/// Makes each of these types, after its parameters in brackets, a replacement that can name groups.
macro_rules! replacers {
    ($([$($parameters:tt)*] $text:ty),*) => {$(
        impl<$($parameters)*> Replacer for $text {
            fn replace_append(&mut self, captures: &Captures<'_>, to: &mut Owned) {
                captures.expand(&self[..], to);
            }

            fn no_expansion(&mut self) -> Option<Cow<'_, Text>> {
                let bytes: &[u8] = self[..].as_ref();
                (!bytes.contains(&b'$')).then(|| Cow::Borrowed(&self[..]))
            }
        }
    )*};
}
pub(crate) use replacers;

impl<F: FnMut(&Captures<'_>) -> T, T: AsRef<Text>> Replacer for F {
    fn replace_append(&mut self, captures: &Captures<'_>, to: &mut Owned) {
        append(to, self(captures).as_ref());
    }
}

/// The replacer of [`Replacer::by_ref`].
#[derive(Debug)]
pub struct ReplacerRef<'a, R: ?Sized>(&'a mut R);

impl<R: Replacer + ?Sized> Replacer for ReplacerRef<'_, R> {
    fn replace_append(&mut self, captures: &Captures<'_>, to: &mut Owned) {
        self.0.replace_append(captures, to);
    }

    fn no_expansion(&mut self) -> Option<Cow<'_, Text>> {
        self.0.no_expansion()
    }
}

/// A replacement in which `$` means nothing.
#[derive(Clone, Debug)]
pub struct NoExpand<'s>(pub &'s Text);

impl Replacer for NoExpand<'_> {
    fn replace_append(&mut self, _captures: &Captures<'_>, to: &mut Owned) {
        append(to, self.0);
    }

    fn no_expansion(&mut self) -> Option<Cow<'_, Text>> {
        Some(Cow::Borrowed(self.0))
    }
}
