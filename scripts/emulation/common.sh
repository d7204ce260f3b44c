# shellcheck shell=bash
# What test-windows and test-aarch64 share. Each sets `target`, `emulator` and `suffix` first. Their arguments are:
#
#     NATIVE [COMMAND...]
#
# NATIVE is a tapelift for this machine, which the emulated one must agree with. COMMAND, if given, runs last. Among its
# words, {} stands for a script that behaves as the emulated tapelift.
: "${target:?}" "${emulator:?}" "${suffix?}"

scripts=$(cd "$(dirname "$0")" && pwd)
repository=$(dirname "$scripts")
builds=${CARGO_TARGET_DIR:-$repository/target}
work=$builds/emulation/$target
mkdir -p "$work"

# Runs a sample of each language in every way, from a snapshot of each system that has been tested so far.
check_samples() {
    local native=$1 emulated=$2 sample name snapshot
    local saved=$builds/emulation/native options=(--steps 300 --json --inspect --no-warnings)
    mkdir -p "$saved"
    for sample in "$repository"/tests/samples/*.*; do
        name=$(basename "${sample%.*}")
        local run=(run "$sample" --lang "$name")
        "$native" "${run[@]}" --steps 100 --quiet --no-warnings --save "$saved/$name.snap"
        "$native" "${run[@]}" "${options[@]}" --resume "$saved/$name.snap" >"$work/wanted"
        "$emulated" "${run[@]}" --steps 100 --quiet --no-warnings --specialise on --save "$work/$name.snap"
        "$native" "${run[@]}" "${options[@]}" --resume "$work/$name.snap" | cmp - "$work/wanted"
        "$emulated" build "$sample" --lang "$name" --no-warnings -o "$work/program"
        for snapshot in "$builds"/emulation/*/"$name.snap"; do
            "$work/program" "${options[@]}" --specialise on --resume "$snapshot" | cmp - "$work/wanted"
        done
    done
    echo "$target: the samples agree with this machine, from the snapshots of: $(cd "$builds/emulation" && echo *)"
}

test_build() {
    local native=${1:?name a tapelift for this machine} emulated=$scripts/emulation/tapelift
    shift
    # CC is for the emulated tapelift, and a change in it would compile the runtime again.
    env -u CC "${CARGO:-cargo}" build --locked --manifest-path "$repository/Cargo.toml" --target "$target"
    export EMULATOR=$emulator EXE_SUFFIX=$suffix EMULATED_TAPELIFT=$builds/$target/debug/tapelift$suffix
    check_samples "$native" "$emulated"
    "${@//'{}'/$emulated}"
}
