#!/usr/bin/env bash
# Prints the notices of the code from other projects that an installation holds, from its own files:
# notices.sh VERILATOR_INCLUDE VEXRISCV_LICENCE
set -euo pipefail

include=$1
vexriscv_licence=$2

heading() {
    printf '\n======== %s\n\n' "$1"
}

# The comment that opens a C file.
first_comment() {
    sed '\,\*/,q' "$1"
}

echo "Platter itself has no licence. Its programs hold the code below, which keeps its own terms."

in_waves="in bin/platter, and in the cores that write waveforms"
heading "GTKWave's FST library, $in_waves"
first_comment "$include/gtkwave/fstapi.c"
first_comment "$include/gtkwave/wavealloca.h"
heading "FastLZ, $in_waves"
first_comment "$include/gtkwave/fastlz.c"
heading "LZ4, $in_waves"
first_comment "$include/gtkwave/lz4.c"

heading "The runtime of $(verilator --version), unchanged, in the libraries under lib/platter"
sed -n '/Code available from/,/SPDX-License-Identifier/s,^// \?,,p' "$include/verilated.cpp"
echo
echo "On Debian, /usr/share/doc/verilator/copyright has the terms in full."

heading "VexRiscv, in lib/platter/board/VexRiscv.v and lib/platter/soc"
cat "$vexriscv_licence"
