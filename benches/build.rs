//! Makes up a dictionary of long words, which would be dull to keep in the repository, and puts long regexes into macros.

use std::path::PathBuf;

fn main() -> std::io::Result<()> {
    let mut random = fastrand::Rng::with_seed(0);
    let starts = ["", "un", "under", "inter", "re", "dis", "over", "counter", "mis", "pre"];
    let stems = "stand form press struct tend serv port duct script spect ject pos vers tract solv clud nation compar \
                 general organ consider establish determin character represent";
    let (stems, ends) =
        (Vec::from_iter(stems.split(' ')), ["ing", "ation", "able", "iveness", "ment", "ional", "ities"]);
    let mut words = std::collections::BTreeSet::from(["understanding".to_string()]);
    while words.len() < 2_600 {
        let [first, second] = [(); 2].map(|()| stems[random.usize(..stems.len())]);
        let start = if random.bool() { starts[random.usize(..starts.len())] } else { first };
        words.extend(Some([start, second, ends[random.usize(..ends.len())]].concat()).filter(|word| word.len() >= 12));
    }
    let regex = Vec::from_iter(words).join("|");
    let (folder, dates) = (PathBuf::from(std::env::var_os("OUT_DIR").unwrap()), include_str!("src/calls/dates.regex"));
    std::fs::write(folder.join("dates.rs"), format!("search!(dates, \"source.rs\", 600_000, r\"{dates}\")"))?;
    println!("cargo::rerun-if-changed=build.rs");
    std::fs::write(folder.join("dictionary.rs"), format!("search!(dictionary, \"prose.txt\", 60_000, r\"{regex}\")"))
}
