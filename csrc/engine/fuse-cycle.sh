#!/usr/bin/env bash
# Writes fused_cycle.h from the C++ that Verilator 5.006 has left in the current folder.
#
# Verilator keeps every wire in memory, and works it out after each edge whether or not the next edge
# needs it. The header has the same statements, but with the wires and ports in a struct of their own.
# When that is a local variable, the compiler drops what a cycle does not use.
set -euo pipefail

root=Vplatter_cache___024root

# The functions of one of Verilator's phases, as blocks, in the order in which it calls them.
phase() {
    sed -n "/^VL_.* void ${root}___$1_\(sequent\|comb\)__TOP__[0-9]*(.*{$/,/^}/{s/^VL_.*/{/;p}" "${root}"__DepSet_*.cpp
}

# The settling phase assigns to every wire, and to nothing else.
wires=$({
    phase stl | tr -d '\n' | grep -oP 'vlSelf->\K\w+(?=(\[\w+\])? *= )'
    grep -oP 'VL_IN\w*\(\K\w+' $root.h
} | sort -u)
registered_outputs=$(grep -oP 'VL_OUT\w*\(\K\w+' $root.h | grep -vxF "$wires")

to_wires() {
    sed -E "s/vlSelf->(${wires//$'\n'/|})\b/wires.\1/g"
}

cat <<END
$(grep -h '^extern const' "${root}"__DepSet_*.cpp)

struct Wires {
$(for wire in $wires $registered_outputs; do echo "    decltype($root::$wire) $wire;"; done)
};

VL_ATTR_ALWINLINE void settle($root *vlSelf, Wires &wires)
{
$(phase stl | to_wires)
}

VL_ATTR_ALWINLINE void clock_edge($root *vlSelf, Wires &wires)
{
$(phase nba | to_wires)
$(for port in $registered_outputs; do echo "wires.$port = vlSelf->$port;"; done)
}
END
