#!/usr/bin/env bash
# Builds the Verilated core as a shared library:
#   build-core.sh FOLDER/core-PAGES-INDEX_BITS-HASH_BITS-HASH_MIX-CHAIN_LIMIT-{fast,waves}.so [VERILATOR FLAG...]
# With QUICK_BUILD=1, a fast core has few kinds of cycle, so it builds sooner and runs slower.
set -euo pipefail

# shellcheck source=csrc/engine/verilating.sh
source "$(dirname "$0")/verilating.sh" "$1"
shift
IFS=- read -r _ pages index_bits hash_bits hash_mix chain_limit kind <<<"$(basename "$library" .so)"

verilate+=(--x-initial unique -GPAGES="$pages" -GINDEX_BITS="$index_bits" -GHASH_BITS="$hash_bits"
    -GHASH_MIX="$hash_mix" -GCHAIN_LIMIT="$chain_limit" --top-module platter_cache -y "$root/rtl/core" "$@"
    "$root/csrc/engine/verilated_core.vlt" platter_cache.v)
shim=(csrc/engine/verilated_core.cpp -DPLATTER_PAGES="$pages" -DPLATTER_INDEX_BITS="$index_bits")

if [[ $kind == waves ]]; then
    link+=(-lz)
    if grep -qs -- -llz4 "$include/verilated.mk"; then
        "${compile[@]}" -E -include lz4.h -x c++ -o lz4.ii - <<<'' ||
            fail "the waveforms of Verilator $version need lz4: apt-get install liblz4-dev"
        link+=(-llz4)
    fi
    use_runtime fst verilated_fst_c
    "${verilate[@]}" --trace-fst --trace-max-array 8
    link_library "${shim[@]}" -DVM_TRACE=1 -DFUSED=0
    exit
fi

"${verilate[@]}" -fno-table
if [[ $version == 5.006 ]]; then
    # -fwhole-program spares compiling what fusing replaces, and -O2 would gain nothing over -O1.
    bash "$root/csrc/engine/fuse-cycle.sh" >fused_cycle.h &&
        link_library "${shim[@]}" -DVM_TRACE=0 -DFUSED=1 -DQUICK_BUILD="${QUICK_BUILD:-0}" \
            -O1 -fwhole-program 2>fused.log && exit
    echo "fused_kinds.h no longer fits the RTL, so this core runs several times slower:"
    grep -m1 error fused.log || true
fi
link_library "${shim[@]}" -DVM_TRACE=0 -DFUSED=0
