#!/bin/sh
# Add the self-contained application in this folder to the user's menu. Run it again after moving the folder.
set -eu
here=$(cd "$(dirname "$0")" && pwd)
menu=${XDG_DATA_HOME:-$HOME/.local/share}/applications
mkdir -p "$menu"
{
    grep -v -e '^Exec=' -e '^Icon=' "$here/limbwise.desktop"
    printf 'Exec="%s/limbwise"\nIcon=%s/limbwise.svg\n' "$here" "$here"
} > "$menu/limbwise.desktop"
echo "Limbwise is now in the applications menu."
