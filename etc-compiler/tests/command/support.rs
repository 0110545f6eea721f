//! Runs commands in a scratch folder.

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use flate2::write::GzEncoder;
use tempfile::TempDir;

pub const ETC: &str = env!("CARGO_BIN_EXE_etc");

pub const PAIRS: &str = r#"each line; extract key{r"[a-zé]+"} "=\"" value{r"[0-9]*"} "\""; emit value " " key;"#;
pub const DIGITS: &str = r#"replace r"\d" => "*";"#;

pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()
}

/// Compares a text with a file of this package's tests. `ETC_OVERWRITE=1` writes that anew, to be reviewed as a diff.
pub fn assert_snapshot(name: &str, text: &str) {
    let path = root().join("etc-compiler/tests").join(name);
    if std::env::var_os("ETC_OVERWRITE").is_some() {
        fs::write(&path, text).unwrap();
    }
    assert!(fs::read_to_string(&path).unwrap() == text, "{name} has changed; run with ETC_OVERWRITE=1 to see how");
}

pub fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

/// An archive that `etc run` gets in reads of `size` bytes, since a read ends with its member. A pipe would cut them
/// by chance.
pub fn gzip_in_pieces(bytes: &[u8], size: usize) -> Vec<u8> {
    let member = |piece: &[u8]| {
        let (mut checksum, size) = (flate2::Crc::new(), piece.len() as u16);
        checksum.update(piece);
        // The header, and one block that is not compressed: setting up a compressor for each byte is slow.
        let header = b"\x1F\x8B\x08\0\0\0\0\0\0\xFF\x01";
        let trailer = [checksum.sum(), size.into()].map(u32::to_le_bytes).concat();
        [header, &size.to_le_bytes()[..], &(!size).to_le_bytes(), piece, &trailer].concat()
    };
    bytes.chunks(size.min(u16::MAX.into())).flat_map(member).collect()
}

#[derive(Debug, PartialEq)]
pub struct Ran {
    pub status: i32,
    pub out: String,
    pub err: String,
}

impl Ran {
    /// Its output, given that it succeeded and had nothing to say.
    #[track_caller]
    pub fn clean(self) -> String {
        assert!(self.status == 0 && self.err.is_empty(), "{self:#?}");
        self.out
    }

    #[track_caller]
    pub fn assert_says(&self, status: i32, words: &str) {
        assert!(self.status == status && self.err.contains(words), "wanted {status} and {words:?}: {self:#?}");
    }
}

pub struct Folder(TempDir);

impl Folder {
    pub fn new() -> Folder {
        Folder(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) -> &Folder {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), bytes).unwrap();
        self
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    pub fn etc(&self, arguments: &[&str]) -> Ran {
        self.run(Command::new(ETC).args(arguments), "")
    }

    pub fn names(&self) -> Vec<String> {
        self.0.path().read_dir().unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect()
    }

    /// Runs a script in which `etc` is the command under test.
    #[cfg(unix)]
    pub fn shell(&self, script: &str) -> Ran {
        self.run(Command::new("sh").args(["-c", &format!(r#"etc() {{ "$0" "$@"; }}; {script}"#), ETC]), "")
    }

    /// Builds `filter` from `p.et`, with plain `rustc`.
    pub fn build_filter(&self) {
        self.etc(&["emit", "p.et", "--main", "-o", "filter.rs"]).clean();
        self.run(Command::new("rustc").arg("filter.rs"), "").clean();
    }

    /// `etc run p.et`, and the filter that is built from it.
    pub fn run_and_filter(&self) -> [Command; 2] {
        let mut run = Command::new(ETC);
        run.args(["run", "p.et"]);
        [run, Command::new(self.path("filter"))]
    }

    /// `input` fits a pipe.
    pub fn run(&self, command: &mut Command, input: &str) -> Ran {
        let piped = command.current_dir(&self.0).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut child = piped.spawn().unwrap();
        // A command that fails early does not read.
        let _ = child.stdin.take().unwrap().write_all(input.as_bytes());
        let output = child.wait_with_output().unwrap();
        let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Ran { status: output.status.code().unwrap(), out, err }
    }
}
