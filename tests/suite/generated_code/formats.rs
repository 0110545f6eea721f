//! The ready programs as generated code. The tests of the command run them interpreted, on the same samples.

macro_rules! formats {
    ($($name:ident: $source:literal,)*) => {$(
        #[test]
        fn $name() {
            mod format {
                etc_macros::et_program!(file = $source);
            }
            let sample = include_str!(concat!("../../../etc-compiler/tests/formats/", stringify!($name), ".log"));
            let wanted = include_str!(concat!("../../../etc-compiler/tests/formats/", stringify!($name), ".jsonl"));
            assert_eq!(Vec::from_iter(format::main::run(sample)), Vec::from_iter(wanted.lines()));
        }
    )*};
}

formats! {
    access_log: "../etc-compiler/formats/access_log.et",
    apache_error: "../etc-compiler/formats/apache_error.et",
    cri: "../etc-compiler/formats/cri.et",
    headers: "../etc-compiler/formats/headers.et",
    java: "../etc-compiler/formats/java.et",
    klog: "../etc-compiler/formats/klog.et",
    logfmt: "../etc-compiler/formats/logfmt.et",
    nginx_error: "../etc-compiler/formats/nginx_error.et",
    postgres: "../etc-compiler/formats/postgres.et",
    python: "../etc-compiler/formats/python.et",
    syslog: "../etc-compiler/formats/syslog.et",
    syslog5424: "../etc-compiler/formats/syslog5424.et",
}
