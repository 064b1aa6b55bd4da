#!/usr/bin/env bash
# Builds the Verilated system of `--engine soc` as a shared library:
#   build-system.sh FOLDER/system-PAGES-INDEX_BITS-HASH_BITS-HASH_MIX-CHAIN_LIMIT.so VexRiscv.v
# The engine runs this when it meets a new geometry, so several may run at once.
set -euo pipefail

root=$(realpath "$(dirname "$0")/../../..")
cpu=$(realpath "$2")
IFS=- read -r _ pages index_bits hash_bits hash_mix chain_limit <<<"$(basename "$1" .so)"

if ! command -v verilator >/dev/null || ! command -v g++ >/dev/null; then
    echo "building the system needs Verilator and g++: apt-get install verilator g++" >&2
    exit 1
fi

mkdir -p "$(dirname "$1")"
library=$(realpath "$1")
exec 9<"${library%/*}"
flock 9
[[ ! -e $library ]] || exit 0

work=$(mktemp -d "${library%/*}/work.XXXXXX")
trap 'rm -rf "$work"' EXIT
cd "$work"

# Signals that the CPU marks as public would keep Verilator from optimizing it.
sed 's,/\* verilator public \*/,,' "$cpu" >VexRiscv.v

verilator --cc -O3 --x-assign fast --x-initial fast --inline-mult 0 --timescale 1ns/1ns --prefix Vsystem \
    -GPAGES="$pages" -GINDEX_BITS="$index_bits" -GHASH_BITS="$hash_bits" -GHASH_MIX="$hash_mix" \
    -GCHAIN_LIMIT="$chain_limit" --Mdir . -y "$root/rtl/core" -y "$root/rtl/bus" -y "$root/rtl/soc" \
    -y "$root/rtl/sim" "$root/csrc/engine/soc/verilated_system.vlt" platter_bare_system.v

include=$(verilator --getenv VERILATOR_ROOT)/include
compile=(g++ -std=c++17 -fPIC -fvisibility=hidden -w -isystem "$include" -isystem "$include/vltstd")
for part in verilated verilated_threads verilated_dpi; do
    "${compile[@]}" -c "$include/$part.cpp"
done
printf '#include "%s"\n' Vsystem*.cpp "$root/csrc/engine/soc/verilated_system.cpp" >all.cc
"${compile[@]}" -O2 -shared -I. -I"$root/csrc" -I"$root" all.cc ./*.o -o system.so
mv system.so "$library"
