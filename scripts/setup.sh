#!/usr/bin/env bash
# Installs those of the named Debian packages that are missing. Root is needed only then.
# It never removes one, and waits its turn if another installation is under way.
set -euo pipefail

missing=()
find_missing() {
    missing=()
    for package in "$@"; do
        [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) == installed ]] ||
            missing+=("$package")
    done
}

if ! command -v dpkg-query >/dev/null; then
    echo "setup: this is not Debian; make sure that you have the equivalent of: $*" >&2
    exit 0
fi

find_missing "$@"
((${#missing[@]})) || exit 0

# Parallel make jobs take turns, and one may have installed what another was missing.
exec 9<"$0"
flock 9
find_missing "$@"
((${#missing[@]})) || exit 0

as_root=()
if ((EUID != 0)); then
    if ! command -v sudo >/dev/null; then
        echo "setup: as root, run: apt-get install ${missing[*]}" >&2
        exit 1
    fi
    as_root=(sudo)
fi

echo "setup: installing, as root: ${missing[*]}" >&2
"${as_root[@]}" apt-get update -qq
"${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -qq --no-install-recommends --no-remove -o DPkg::Lock::Timeout=300 \
    "${missing[@]}" >/dev/null
