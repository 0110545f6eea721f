//! The built-in functions on arguments of all the lengths that they treat differently.

use etc_compiler::internal::Bump;
use etc_oracle::naive;

use crate::support::{plan, results};

#[test]
fn functions_agree_with_their_definitions() {
    // U+0800 takes the place of NUL among the remembered letters, and U+2C4F that of 'я'.
    let rare: Vec<char> = "\"',&<>=\r\x0B\t\\\0 AßİΣяŉȺ𐐨ﬁ\u{800}\u{2C4F}".chars().collect();
    let mut random = fastrand::Rng::with_seed(0);
    let mut line = |length: usize| {
        let odds = random.choice([2, 20, 200]).unwrap();
        let mut letter = || random.choice(&rare).filter(|_| random.usize(..odds) == 0).copied().unwrap_or('a');
        (0..length).map(|_| letter()).collect::<String>() + "\r\n"
    };
    let text: String = (0..1_500).map(|index| line(index % 150)).collect();
    for name in ["json", "csv", "cell", "html", "upper", "lower", "trim"] {
        let source = format!("each line; extract all{{..}}; emit {name}(all);");
        let got = results(&plan(&Bump::new(), &source), &text);
        for (index, line) in text.lines().enumerate() {
            assert_eq!(got[index], naive::function(name, line), "{name} of {line:?}");
        }
    }
}
