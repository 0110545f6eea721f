#!/usr/bin/env bash
# Runs a built filter on a local Spark cluster of two executors, and compares with one process.
# usage: run.sh [PROGRAM.et INPUT]    It needs Rust, Python 3 and Java 17 or newer.
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)
work="$here/../../target/spark"
mkdir -p "$work"

[ -d "$work/venv" ] || python3 -m venv "$work/venv"
"$work/venv/bin/pip" install --quiet 'pyspark>=4,<5'

program=${1:-$here/../access_log/program.et}
input=${2:-$work/access.log}
# 200,000 lines, each with an address of its own.
[ $# -gt 0 ] || awk '{ line[NR] = substr($0, index($0, " ")) }
    END { for (n = 0; n < 200000; n++) print "10." int(n / 65536) "." int(n / 256) % 256 "." n % 256 line[n % NR + 1] }' \
    "$here/../access_log/input.txt" >"$input"

cargo run --quiet --release --manifest-path "$here/../../Cargo.toml" --bin etc -- build "$program" -o "$work/filter"
source "$work/venv/bin/activate"
SPARK_LOCAL_IP=127.0.0.1 python "$here/job.py" "$work/filter" "$input"
