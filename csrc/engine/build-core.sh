#!/usr/bin/env bash
# Builds the Verilated core as a shared library:
#   build-core.sh FOLDER/core-PAGES-INDEX_BITS-HASH_BITS-HASH_MIX-CHAIN_LIMIT-{fast,waves}.so [VERILATOR FLAG...]
# The rtl engine runs this when it meets a new geometry, so several may run at once.
set -euo pipefail

library=$1
shift
root=$(realpath "$(dirname "$0")/../..")
IFS=- read -r _ pages index_bits hash_bits hash_mix chain_limit kind <<<"$(basename "$library" .so)"

for tool in verilator g++; do
    command -v $tool >/dev/null || {
        echo "building the core needs $tool: apt-get install verilator g++ zlib1g-dev" >&2
        exit 1
    }
done

mkdir -p "$(dirname "$library")"
folder=$(realpath "$(dirname "$library")")
library=$folder/$(basename "$library")
exec 9<"$folder"
flock 9
[[ ! -e $library ]] || exit 0

work=$(mktemp -d "$folder/work.XXXXXX")
trap 'rm -rf "$work"' EXIT
cd "$work"

verilator_include=$(verilator --getenv VERILATOR_ROOT)/include
compile=(g++ -std=c++17 -O2 -fPIC -fvisibility=hidden -w
    -isystem "$verilator_include" -isystem "$verilator_include/vltstd")

version=$(verilator --version | cut -d' ' -f2)
runtime=$folder/../runtime-$version.a
if [[ ! -e $runtime ]]; then
    for part in verilated verilated_threads verilated_dpi verilated_fst_c; do
        "${compile[@]}" -c "$verilator_include/$part.cpp"
    done
    ar qcs runtime.a ./*.o
    mv runtime.a "$runtime"
fi

waves=0 fused=0
if [[ $kind == waves ]]; then
    waves=1
    set -- --trace-fst --trace-max-array 8 "$@"
elif [[ $version == 5.006 ]]; then
    fused=1
    set -- -fno-table "$@"
    # The first spares compiling what fusing replaces. The rest keep work from leaving its branch.
    compile+=(-fwhole-program -fno-tree-vectorize -fno-tree-pre -fno-code-hoisting)
fi

verilator --cc -O3 --x-assign fast --x-initial unique --inline-mult 0 --timescale 1ns/1ns \
    -GPAGES="$pages" -GINDEX_BITS="$index_bits" -GHASH_BITS="$hash_bits" -GHASH_MIX="$hash_mix" \
    -GCHAIN_LIMIT="$chain_limit" --Mdir . --top-module platter_cache -y "$root/rtl/core" "$@" \
    "$root/csrc/engine/verilated_core.vlt" platter_cache.v
((!fused)) || bash "$root/csrc/engine/fuse-cycle.sh" >fused_cycle.h

# As one unit, the headers are read once and the compiler can inline across the whole design.
printf '#include "%s"\n' Vplatter_cache*.cpp "$root/csrc/engine/verilated_core.cpp" >all.cc
"${compile[@]}" -shared -I. -I"$root/csrc" -I"$root" -DVM_TRACE=$waves -DFUSED=$fused \
    -DPLATTER_PAGES="$pages" -DPLATTER_INDEX_BITS="$index_bits" all.cc "$runtime" -lz -o core.so
mv core.so "$library"
