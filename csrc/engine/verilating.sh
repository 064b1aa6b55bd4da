# shellcheck shell=bash
# What the scripts that build a Verilated library share. Source it with the library's path, whose
# folder's name ends in Verilator's version. It returns in an empty folder, with the tools checked,
# unless the library exists by then: several builds may start at once.

exec 1>&2 # newer Verilators report on stdout, which is for results

oldest_verilator=5.006
root=$(realpath "$(dirname "${BASH_SOURCE[0]}")/../..")

fail() {
    echo "$*"
    exit 1
}

for tool in verilator g++; do
    command -v $tool >/dev/null || fail "building the RTL needs $tool: apt-get install verilator g++ zlib1g-dev"
done
version=$(bash "$root/csrc/engine/verilator-version.sh") || fail "cannot tell Verilator's version"
printf '%s\n' $oldest_verilator "$version" | sort -CV ||
    fail "Verilator $version is too old: Platter needs $oldest_verilator or newer, as in Debian 12 and Ubuntu 24.04"

mkdir -p "$(dirname "$1")"
folder=$(realpath "$(dirname "$1")")
library=$folder/$(basename "$1")
[[ $folder == *-"$version" ]] || fail "Verilator is now $version, which is not what $folder is for; run make again"
exec 9<"$folder"
flock 9
[[ ! -e $library ]] || exit 0

work=$(mktemp -d "$folder/work.XXXXXX")
trap 'rm -rf "$work"' EXIT
cd "$work" || exit

include=$(verilator --getenv VERILATOR_ROOT)/include
# shellcheck disable=SC2034 # the scripts that source this use it
verilate=(verilator --cc -O3 --x-assign fast --inline-mult 0 --timescale 1ns/1ns --Mdir .)
compile=(g++ -std=c++17 -O2 -fPIC -fvisibility=hidden -w -isystem "$include" -isystem "$include/vltstd")
link=()

# use_runtime NAME PART... links those parts of Verilator's runtime, which are compiled only once.
use_runtime() {
    local archive=$folder/../$1-$version.a part
    shift
    if [[ ! -e $archive ]]; then
        for part in "$@"; do
            "${compile[@]}" -c "$include/$part.cpp"
            ar qcs runtime.a "$part.o"
        done
        mv runtime.a "$archive"
    fi
    link=("$archive" "${link[@]}")
}

# link_library SHIM FLAG... compiles what Verilator has written, and the shim. As one unit, the headers
# are read once and the compiler can inline across the whole design.
link_library() {
    printf '#include "%s"\n' V*.cpp "$root/$1" >all.cc
    "${compile[@]}" -shared -I. -I"$root/csrc" -I"$root" "${@:2}" all.cc "${link[@]}" -o library.so &&
        mv library.so "$library"
}

use_runtime verilated verilated verilated_threads verilated_dpi
