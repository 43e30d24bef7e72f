#!/bin/sh
# Prepare the current long-term QGIS in a Debian 13 folder of its own.
# It needs root and 3 GB. Usage: prepare_ltr.sh FOLDER
set -eu
root=$(realpath -m "$1")
project=$(realpath "$(dirname "$0")/..")
[ "$(id -u)" = 0 ] || { echo "This needs root, for debootstrap and chroot. Run it with sudo." >&2; exit 1; }
if [ ! -x "$root/usr/bin/qgis" ]; then
    sh "$project/scripts/apt_install.sh" debootstrap
    [ -x "$root/usr/bin/apt-get" ] || debootstrap --variant=minbase trixie "$root" ${MIRROR:-}
    sed -n '1s/ trixie / trixie-backports /p' "$root/etc/apt/sources.list" > "$root/etc/apt/sources.list.d/backports.list"
    chroot "$root" apt-get update -qq
    DEBIAN_FRONTEND=noninteractive chroot "$root" apt-get install -y -qq --no-install-recommends -t trixie-backports \
        qgis python3-qgis qgis-providers python3-gdal python3-scipy python3-matplotlib fonts-dejavu-core
fi >&2
