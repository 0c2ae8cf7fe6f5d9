#!/usr/bin/env bash
# envs/wine.sh FOLDER: installs this checkout into the Windows build of Python, which FOLDER/python runs under Wine.
set -euo pipefail

for program in wine x86_64-w64-mingw32-gcc micromamba; do
    if ! command -v "$program" >/dev/null; then
        echo "error: $program is missing. The tests for Windows need micromamba, and Debian's" \
            "wine, wine64 and gcc-mingw-w64-x86-64-win32." >&2
        exit 2
    fi
done

mkdir -p "$1"
folder=$(realpath "$1")
windows="$folder/windows"
cd "$(dirname "$0")/.."

[ -e "$windows/python.exe" ] ||
    micromamba create --quiet --yes --prefix "$windows" --platform win-64 --channel conda-forge python=3.11

# Wheels that are written in Rust take their random numbers from this library, which Wine 8 lacks.
x86_64-w64-mingw32-gcc -shared -o "$windows/bcryptprimitives.dll" -x c - -ladvapi32 <<'SOURCE'
#include <windows.h>
#include <ntsecapi.h>

__declspec(dllexport) BOOL WINAPI ProcessPrng(PBYTE bytes, SIZE_T count) {
    return RtlGenRandom(bytes, (ULONG)count);
}
SOURCE

# Unlike pip, uv reads the dependencies' markers for another system than its own.
.venv/bin/uv pip install --quiet --target "$windows/Lib/site-packages" --python .venv/bin/python \
    --python-platform windows --python-version 3.11 --constraint envs/pins.txt --reinstall-package steadyline .

cat >"$folder/python" <<'LAUNCHER'
#!/usr/bin/env bash
folder=$(dirname "$(realpath "$0")")
export WINEPREFIX="$folder/prefix" WINEPATH="Z:$folder/windows/Library/bin" WINEDEBUG=-all
# numpy needs Python's own C runtime in place of Wine's. After a crash, Wine's debugger would wait for ever.
export WINEDLLOVERRIDES="ucrtbase=n,b;winedbg.exe=d"
# Wine reads the names of files in the locale's encoding.
export LC_ALL=C.UTF-8
exec wine "$folder/windows/python.exe" "$@" </dev/null
LAUNCHER
chmod +x "$folder/python"
# Wine sets itself up at its first start.
"$folder/python" --version
