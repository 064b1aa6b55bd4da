#!/usr/bin/env bash
# Builds the Verilated mover and medium channel as a shared library:
#   build-movers.sh FOLDER/movers-DATA_BITS.so
set -euo pipefail

# shellcheck source=csrc/engine/verilating.sh
source "$(dirname "$0")/../verilating.sh" "$1"
IFS=- read -r _ data_bits <<<"$(basename "$library" .so)"

# No timing depends on an address, so pages of any size can pass as the largest.
verilate+=(-GDATA_BITS="$data_bits" -GINDEX_BITS=5 -y "$root/rtl/bus")
"${verilate[@]}" --prefix Vmover platter_mover.v
"${verilate[@]}" --prefix Vchannel platter_medium_channel.v
link_library csrc/engine/path/verilated_movers.cpp
