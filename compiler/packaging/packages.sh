#!/bin/sh
# packages.sh check|install PACKAGE...: names the Debian packages that are missing, or installs them.
set -eu
mode=$1
shift
command -v dpkg-query >/dev/null || exit 0 # not Debian: the compiler will say what it lacks
missing=
for package; do
  dpkg-query -W -f='${Status}\n' "$package" 2>/dev/null | grep -q 'ok installed' || missing="$missing $package"
done
[ -n "$missing" ] || exit 0
if [ "$mode" = check ]; then
  echo "These Debian packages are missing:$missing" >&2
  echo "Install them with 'make setup', or: sudo apt-get install$missing" >&2
  exit 1
fi
echo "Installing missing Debian packages:$missing"
as_root=
[ "$(id -u)" = 0 ] || as_root=sudo
$as_root apt-get update -qq
# shellcheck disable=SC2086 # one word for each package
$as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends $missing
