//! Pipes that stay open, close early, or do not block.

use std::io::{self, BufRead, BufReader, Write};
use std::process::{Command, Stdio};

use crate::support::{ETC, Folder, PAIRS};

#[test]
fn results_come_while_the_pipe_is_open_and_a_closed_pipe_ends_the_run() {
    let mut command = Command::new(ETC);
    command.args(["run", "-e", PAIRS]).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    let (mut input, mut line) = (child.stdin.take().unwrap(), String::new());
    input.write_all(b"a=\"1\"\n").unwrap();
    BufReader::new(child.stdout.take().unwrap()).read_line(&mut line).unwrap();
    assert_eq!(line, "1 a\n");
    while input.write_all(b"b=\"2\"\n").is_ok() {}
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), &output.stderr[..]), (Some(0), &b""[..]));
}

#[test]
fn a_closed_pipe_is_no_error_and_hides_none() {
    let folder = Folder::new();
    folder.write("in", "a=\"1\"\n");
    for (flags, status) in [("in", 0), ("in -o -", 0), ("in -c", 0), ("missing in", 2), ("missing in -o -", 2)] {
        let (reader, writer) = io::pipe().unwrap();
        drop(reader);
        let mut command = Command::new(ETC);
        command.args(["run", "-e", PAIRS]).args(flags.split(' ')).current_dir(folder.path(""));
        let output = command.stdout(writer).output().unwrap();
        let messages = output.stderr.lines().count();
        assert_eq!((output.status.code(), messages), (Some(status), usize::from(status == 2)), "{flags}: {output:?}");
    }
}

#[cfg(unix)]
#[test]
fn nothing_is_lost_where_reads_and_writes_do_not_block() {
    use std::net::Shutdown;
    use std::os::fd::OwnedFd;
    use std::os::unix::net::UnixStream;

    let (piece, pieces) = ("x".repeat(4_000), 500);
    for flags in [&[][..], &["-o", "-"], &["-j2"]] {
        let (ours, theirs) = UnixStream::pair().unwrap();
        theirs.set_nonblocking(true).unwrap();
        let mut child = Command::new(ETC)
            .args(["run", "-e", &format!(r#"each line; find "a"; emit "{piece}";"#)])
            .args(flags)
            .stdin(OwnedFd::from(theirs.try_clone().unwrap()))
            .stdout(OwnedFd::from(theirs))
            .spawn()
            .unwrap();
        let mut results = BufReader::new(&ours).lines().map(Result::unwrap);
        // In each round the output is far more than the socket holds, and after it there is nothing to read.
        for _ in 0..2 {
            (&ours).write_all("a\n".repeat(pieces).as_bytes()).unwrap();
            assert_eq!(results.by_ref().take(pieces).filter(|result| *result == piece).count(), pieces, "{flags:?}");
        }
        ours.shutdown(Shutdown::Write).unwrap();
        assert!(results.next().is_none() && child.wait().unwrap().success(), "{flags:?}");
    }
}
