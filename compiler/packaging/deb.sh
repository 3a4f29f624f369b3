#!/bin/bash
# deb.sh MAINTAINER: stages an installation and packs it as $BUILD/gnepc_VERSION_ARCHITECTURE.deb. It needs no root.
set -euo pipefail
umask 022
architecture=$(dpkg --print-architecture)
package=$(realpath "$BUILD")/gnepc_${VERSION}_$architecture.deb
libraries=usr/lib/$(dpkg-architecture -qDEB_HOST_MULTIARCH)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
stage=$work/debian/gnepc

DESTDIR=$stage PREFIX=/usr LIBDIR=/$libraries PYTHONDIR=/usr/lib/python3/dist-packages \
  compiler/packaging/install.sh install >/dev/null
cd "$stage"
programs=(usr/bin/gnepc "$libraries/libgnep.so.$VERSION")
strip --strip-unneeded "${programs[@]}"
strip --strip-debug -D "$libraries/libgnep.a"
gzip -9n usr/share/man/man1/gnepc.1
install -m 644 /usr/share/doc/libtcc-dev/copyright usr/share/doc/gnepc/copyright.libtcc 2>/dev/null ||
  echo "warning: this system has no /usr/share/doc/libtcc-dev/copyright to put in the package" >&2

mkdir DEBIAN
find usr -type f -print0 | sort -z | xargs -0 md5sum >DEBIAN/md5sums
echo "libgnep ${VERSION%%.*} gnepc (>= $VERSION)" >DEBIAN/shlibs
echo "activate-noawait ldconfig" >DEBIAN/triggers
cat >DEBIAN/prerm <<'SCRIPT'
#!/bin/sh
set -e
rm -rf "${DPKG_ROOT:-}/usr/lib/python3/dist-packages/gnep/__pycache__"
SCRIPT
chmod 755 DEBIAN/prerm

# dpkg-shlibdeps sees what is linked. LAPACK is loaded at first use, so it is named here.
printf 'Source: gnepc\n\nPackage: gnepc\nArchitecture: any\n' >../control
linked=$(cd "$work" && dpkg-shlibdeps -O "${programs[@]/#/$stage/}")
cat >DEBIAN/control <<CONTROL
Package: gnepc
Version: $VERSION
Architecture: $architecture
Maintainer: $1
Installed-Size: $(du -sk --apparent-size usr | cut -f1)
Depends: ${linked#shlibs:Depends=}, libopenblas0 | liblapack3 | liblapack.so.3
Suggests: python3 (>= 3.9), bash-completion, pkgconf, libsuitesparse-dev, libutf8proc-dev
Built-Using: $(dpkg-query -W -f='${source:Package} (= ${source:Version})' libtcc-dev)
Section: math
Priority: optional
Description: compiler and solver for equilibria of games
 gnepc reads a game written as it stands on paper, finds a generalised Nash
 equilibrium, and checks that no player can do better.
 .
 The package holds the command, the C library libgnep with its header, a
 Python module and example models.
CONTROL
dpkg-deb --root-owner-group --build "$stage" "$package" >/dev/null
echo "Built $package"
