# Windows Python and Qt on Debian 12, through Wine 8. .ci/windows sources this, with $work set.
# shellcheck shell=bash disable=SC2154

export WINEARCH=win64 WINEDEBUG=-all LANG=C.UTF-8
# Only the modules that get imported are compiled, and each only once.
export PIP_COMPILE=false
unset PYTHONDONTWRITEBYTECODE
# NumPy needs Microsoft's own C runtime. A crash must end its process, and not wait in a debugger.
export WINEDLLOVERRIDES='mscoree,mshtml,winedbg.exe,winemenubuilder.exe=;ucrtbase=n,b'

# Programs run with pipes for streams, since Python refuses the files that Wine would hand it.
# With random addresses, a process now and then finds its place taken, and fails to start.
windows() {
    setarch --addr-no-randomize wine "$@" </dev/null 2>&1 | cat
}

# Python 3.12 calls CopyFile2 and WMI, and either crashes Wine 8.
fetch_python() {
    [[ -e $work/python/ready ]] && return
    rm -rf "$work/python" "$work/icu"
    local create=(micromamba create --quiet --yes --platform win-64 --override-channels)
    "${create[@]}" --channel conda-forge --prefix "$work/python" python=3.11
    "${create[@]}" --channel conda-forge --prefix "$work/icu" icu=78
    rm -rf "${work:?}/python/lib"  # to Windows it is the same folder as Lib
    touch "$work/python/ready"
}

# A library with no code, whose every function is another library's: forward FILE NAME=TARGET...
forward() {
    local file=$1
    shift
    printf '%s\n' "LIBRARY $(basename "$file")" EXPORTS "$@" >"$work/forward.def"
    as -o "$work/empty.o" </dev/null
    objcopy -O pe-x86-64 "$work/empty.o" "$work/empty.obj"
    ld -m i386pep --shared -e 0 -o "$file" "$work/empty.obj" "$work/forward.def"
}

# An empty Windows 10 in $WINEPREFIX. What Wine lacks goes into its system folder, where Windows
# has it, so that no build takes it along.
make_prefix() {
    rm -rf "$WINEPREFIX"
    windows wineboot --init
    windows winecfg -v win10
    wineserver --wait
    local system=$WINEPREFIX/drive_c/windows/system32 icu=$work/icu/Library/bin converters
    cp /usr/share/fonts/truetype/dejavu/*.ttf "$system/../Fonts/"
    cp --remove-destination "$work/python/ucrtbase.dll" "$icu"/icu{uc,dt}78.dll "$system"
    rm -f "$system"/spool/drivers/color/*  # Qt would have it converted, which Wine cannot do
    mapfile -t converters < <(
        objdump -p "$icu/icuuc78.dll" | sed -nE 's/.*\] (ucnv_\w+)_78$/\1=icuuc78.\1_78/Ip'
    )
    forward "$system/icuuc.dll" "${converters[@]}"
    forward "$system/bcryptprimitives.dll" ProcessPrng=advapi32.SystemFunction036
}
