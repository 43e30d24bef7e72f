#!/bin/sh
# Run a program inside the folder that prepare_ltr.sh made, with the project and the temporary folder at their own paths.
# The mounts belong to this one program, so removing the folder later cannot reach through them.
set -eu
root=$1
shift
if [ -z "${MOUNTS_ARE_PRIVATE:-}" ]; then
    MOUNTS_ARE_PRIVATE=1 exec unshare --mount sh "$0" "$root" "$@"
fi
project=$(realpath "$(dirname "$0")/..")
for folder in /dev /proc /tmp "$project" "$(realpath -m "$project/../shared")"; do
    [ -d "$folder" ] || continue
    mkdir -p "$root$folder"
    mount --bind "$folder" "$root$folder"
done
exec /usr/sbin/chroot "$root" env --chdir="$PWD" "$@"
