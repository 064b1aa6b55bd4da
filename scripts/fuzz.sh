#!/usr/bin/env bash
# Runs one libFuzzer target on its seeds: fuzz.sh PROGRAM CORPUS [libFuzzer FLAG...]
# The corpus grows from run to run. An input that fails is kept beside it.
set -euo pipefail

root=$(realpath "$(dirname "$0")/..")
program=$(realpath "$1")
target=$(basename "$1")
mkdir -p "$2/corpus"
cd "$2"
shift 2

# A .seeds file has one input to a line, with printf's escapes.
seeds=$root/testbench/unit/fuzz/$target.seeds
if [[ -e $seeds ]]; then
    number=0
    while IFS= read -r seed; do
        number=$((number + 1))
        printf '%b' "$seed" >"corpus/seed-$number"
    done <"$seeds"
fi
case $target in
settings) cp "$root"/docs/examples/*.ini "$root"/csrc/disk/drives/*.ini corpus ;;
drive) cp "$root"/docs/examples/small.* . && cp small.diskspecs small.model corpus ;;
esac

if ! "$program" -max_len=4096 -timeout=60 -print_final_stats=1 "$@" corpus </dev/null >log 2>&1; then
    tail -n 60 log >&2
    echo "fuzz: $target failed; the input and the log are in $PWD" >&2
    exit 1
fi
echo "fuzz: $target: $(awk '/number_of_executed_units/ { print $2 }' log) inputs, no fault"
