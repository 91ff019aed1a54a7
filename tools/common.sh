# shellcheck shell=bash
# What the scripts in tools/ share. Sourcing it moves to the root of the project.

cd "$(dirname "${BASH_SOURCE[0]}")/.." || exit
JOBS=${JOBS:-$(nproc)}

# configure FOLDER [OPTION...]: set up a Meson build folder, or bring it up to date. Quiet unless it fails.
configure() {
    local folder=$1 log again=()
    shift
    [[ -f $folder/build.ninja ]] && again=(--reconfigure)
    log=$(meson setup "${again[@]}" "$folder" "$@" 2>&1) || {
        echo "$log" >&2
        return 1
    }
}

# Build the optimised program, build/pcf.
build_program() {
    configure build -Dbuildtype=release
    ninja -C build -j "$JOBS" pcf
}
