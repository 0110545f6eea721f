//! The ready patterns: what they take whole, and what `find` cuts out of a text.

use std::net::{IpAddr, Ipv4Addr, Ipv6Addr};

use etc_compiler::internal::Arena;

use crate::support::{plan, results, seeds};

/// Text that is an address, or is close to one.
fn near_address(random: &mut fastrand::Rng) -> String {
    let octet = |random: &mut fastrand::Rng| match random.u8(..30) {
        0 => format!("0{}", random.u8(..20)),
        1 => random.u32(250..270).to_string(),
        _ => random.u8(..).to_string(),
    };
    let octets = random.choice([4, 4, 4, 4, 4, 3, 5]).unwrap();
    let ipv4 = (0..octets).map(|_| octet(random)).collect::<Vec<_>>().join(".");
    if random.u8(..4) == 0 {
        return ipv4;
    }
    let group = |random: &mut fastrand::Rng| {
        let length = if random.u8(..40) == 0 { 5 } else { random.usize(1..=4) };
        (0..length).map(|_| char::from(*random.choice(b"0019afAF").unwrap())).collect::<String>()
    };
    let mut groups: Vec<String> = (0..random.usize(..=9)).map(|_| group(random)).collect();
    groups.extend(random.bool().then_some(ipv4));
    let tail = groups.split_off(random.usize(..=groups.len()));
    [groups.join(":"), tail.join(":")].join(random.choice(["::", "::", "::", ":", ":", ":::"]).unwrap())
}

type Parses = fn(&str) -> bool;

const ADDRESSES: [(&str, Parses); 3] = [
    ("ipv4", |text| text.parse::<Ipv4Addr>().is_ok()),
    ("ipv6", |text| text.parse::<Ipv6Addr>().is_ok()),
    ("ip", |text| text.parse::<IpAddr>().is_ok()),
];

#[test]
fn addresses_are_what_core_net_parses() {
    let mut lines: Vec<String> = seeds(10_000).map(|seed| near_address(&mut fastrand::Rng::with_seed(seed))).collect();
    lines.extend((0..1_100).flat_map(|octet| [format!("1.{octet}.1.{octet}"), format!("{octet:03}.1.1.1")]));
    for (name, parses) in ADDRESSES {
        let source = format!(r#"each line; match std::{name}; emit "yes"; match ..; emit "no";"#);
        let answers = results(&plan(&Arena::new(), &source), &(lines.join("\n") + "\n"));
        assert_eq!(answers.len(), lines.len());
        for (line, answer) in lines.iter().zip(&answers) {
            assert_eq!(answer == "yes", parses(line), "std::{name} on {line}");
        }
        assert!(lines.iter().filter(|line| parses(line)).count() > lines.len() / 10);
    }
}

#[test]
fn find_takes_the_longest_address_that_is_not_cut_out_of_something_longer() {
    for (name, parses) in &ADDRESSES[..2] {
        let joins = |byte: &u8| if *name == "ipv4" { byte.is_ascii_digit() } else { byte.is_ascii_alphanumeric() };
        let arena = Arena::new();
        let plan = plan(&arena, &format!("find std::{name};"));
        for seed in seeds(600) {
            let random = &mut fastrand::Rng::with_seed(seed);
            let text =
                [near_address(random), near_address(random)].join(random.choice([" ", ":", ".", "x", ""]).unwrap());
            let is_free = |at: usize| !text.as_bytes().get(at).is_some_and(joins);
            let (mut wanted, mut start) = (Vec::new(), 0);
            while start < text.len() {
                let end = (start..=text.len())
                    .rfind(|&end| is_free(start.wrapping_sub(1)) && is_free(end) && parses(&text[start..end]));
                wanted.extend(end.map(|end| &text[start..end]));
                start = end.unwrap_or(start + 1);
            }
            assert_eq!(results(&plan, &text), wanted, "std::{name} on {text}");
        }
    }
}

#[test]
fn each_pattern_finds_what_its_standard_says() {
    let label = "a".repeat(63);
    let hosts = format!("a-b.c9.example. -x- {label}.org {label}b");
    for (name, text, wanted) in [
        ("int", "-12 +007 1.5 ٣", "-12|+007|1|5"),
        ("float", "-1.5e-3 .5 5. 1e +.e 2E+2", "-1.5e-3|.5|5.|1|2E+2"),
        ("hex", "0xFf 0X1 c0ffee 0x", "0xFf|0X1|c0ffee|0"),
        ("quoted", r#""" "a\"b\\" "open"#, r#"""|"a\"b\\""#),
        ("hostname", &hosts, &format!("a-b.c9.example|x|{label}.org")),
        ("email", "<o'n.e+x@a-b.example>, a@b. c@-d e@f-", "o'n.e+x@a-b.example|a@b|e@f"),
        (
            "uuid",
            "{123e4567-E89B-12d3-a456-426614174000} x123e4567-e89b-12d3-a456-426614174000",
            "123e4567-E89B-12d3-a456-426614174000",
        ),
        (
            "mac",
            "00:1a:2B:3c:4d:5e 00-1a-2b-3c-4d-5f 00:1a-2b:3c:4d:5e 00:1a:2b:3c:4d:5ef",
            "00:1a:2B:3c:4d:5e|00-1a-2b-3c-4d-5f",
        ),
        (
            "iso8601",
            "2025-03-01T09:15:02.5+01:00 2016-12-31 23:59:60Z",
            "2025-03-01T09:15:02.5+01:00|2016-12-31 23:59:60Z",
        ),
        (
            "iso8601",
            "2025-03-01T09:15:02,25-0800. 2025-03-01T09:15:02.",
            "2025-03-01T09:15:02,25-0800|2025-03-01T09:15:02",
        ),
        ("iso8601", "12025-03-01T09:15:02 2025-13-01T09:15:02 2025-03-01T24:15:02 2025-03-01T09:15:023", ""),
        (
            "syslog_time",
            "Mar  1 09:15:02 Jul 31 23:00:00 May 01 00:00:00 Mar 32 09:15:02",
            "Mar  1 09:15:02|Jul 31 23:00:00|May 01 00:00:00",
        ),
        (
            "http_time",
            "[01/Mar/2025:09:15:02 +0000] 101/Mar/2025:09:15:02 +0000 01/Mrz/2025:09:15:02 +0000",
            "01/Mar/2025:09:15:02 +0000",
        ),
    ] {
        assert_eq!(results(&plan(&Arena::new(), &format!("find std::{name};")), text).join("|"), wanted, "std::{name}");
    }
}
