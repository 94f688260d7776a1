#!/bin/sh
# Draws one picture or film in shards with GNU parallel, then merges the parts.
#
#   parallel.sh SHARDS OUT render|animate [FLAG...]
#   parallel.sh 16 poster.png render --preset seahorse --size 20000x20000
#
# FRACTAL names the binary (default: `fractal`). GNU parallel takes further options from PARALLEL,
# such as `--jobs 1 --sshloginfile hosts --workdir .` for machines that share this folder.
set -eu

if [ $# -lt 3 ]; then
    echo "usage: $0 SHARDS OUT render|animate [FLAG...]" >&2
    exit 2
fi
shards=$1 out=${2%/} command=$3
shift 3
fractal=${FRACTAL:-fractal}

# A picture's parts are files of its own kind. A film's part is a folder of frames.
case $command in
    render) suffix=.${out##*.} ;;
    animate) suffix=/ ;;
    *) echo "$0: expected render or animate, not $command" >&2; exit 2 ;;
esac
# The folder is named after the command line, so parts of another job are never in it.
parts=$out.parts-$(printf '%s\n' "$shards" "$command" "$@" | cksum | cut -d ' ' -f 1)
mkdir -p -- "$parts"

# --quote keeps a formula such as 'z*z + c' one word.
seq 0 $((shards - 1)) |
    parallel --quote --halt soon,fail=1 -I '@SHARD@' \
        "$fractal" "$command" "$@" --shard "@SHARD@/$shards" --output="$parts/part-@SHARD@$suffix"

"$fractal" merge --output="$out" -- "$parts"/part-*
rm -r -- "$parts"
