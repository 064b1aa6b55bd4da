#!/usr/bin/env bash
# Makes a Debian package of an installed tree: deb.sh TREE VERSION OUTPUT_FOLDER
set -euo pipefail

output=$(realpath "$3")
version=$2
architecture=$(dpkg --print-architecture)
cd "$1"

mapfile -t programs < <(find usr -type f \( -path 'usr/bin/*' -o -name '*.so' -o -name '*.so.*' \))
strip --strip-unneeded "${programs[@]}"
gzip -9n usr/share/man/man1/platter.1

# dpkg-shlibdeps works only beside a debian/control.
mkdir debian DEBIAN
touch debian/control
libraries=$(dpkg-shlibdeps --warnings=0 --ignore-missing-info -O "${programs[@]/#/$PWD/}")
rm -r debian

cat >DEBIAN/control <<END
Package: platter
Version: $version
Architecture: $architecture
Maintainer: ${DEB_MAINTAINER:-Platter <platter@example.invalid>}
Installed-Size: $(du -sk usr | cut -f1)
Depends: ${libraries#shlibs:Depends=}, verilator, g++, zlib1g-dev
Recommends: gnuplot-nox | gnuplot, nbdkit
Suggests: bash-completion, fio, gtkwave, parallel, pkgconf, slurm-client
Section: electronics
Priority: optional
Description: disk-drive cache controller and its cycle-accurate simulator
 Platter replays block traces through a cache controller whose lookup is
 Verilog and whose policies are C firmware, over a mechanical model of a disk.
 The package holds the program, the RTL, an nbdkit plugin, and a C library for
 trying replacement policies.
END
echo 'activate-noawait ldconfig' >DEBIAN/triggers
echo "libplatter 1 platter (>= $version)" >DEBIAN/shlibs
find usr -type f -print0 | sort -z | xargs -0 md5sum >DEBIAN/md5sums
chmod -R u=rwX,go=rX .

dpkg-deb --root-owner-group -z3 --build . "$output/platter_${version}_$architecture.deb"
