#!/bin/sh
# Submits one picture or film to Slurm: a job array with one task for each shard, and a job that
# merges the parts once every task has succeeded.
#
#   slurm.sh SHARDS OUT render|animate [FLAG...]
#   SBATCH_PARTITION=short CPUS=16 slurm.sh 64 poster.png render --preset seahorse --size 20000x20000
#
# Run it in a folder that every node sees. FRACTAL names the binary (default: `fractal`), and CPUS
# the cores for each task (default: 1). sbatch takes further options from its SBATCH_* variables.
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

# Everything reaches the jobs as arguments, so no flag is read by a shell a second time.
cat > "$parts/shard.sbatch" <<'SCRIPT'
#!/bin/sh
parts=$1 suffix=$2 shards=$3
shift 3
exec "$@" --threads "$SLURM_CPUS_PER_TASK" --shard "$SLURM_ARRAY_TASK_ID/$shards" \
    --output="$parts/part-$SLURM_ARRAY_TASK_ID$suffix"
SCRIPT
cat > "$parts/merge.sbatch" <<'SCRIPT'
#!/bin/sh
parts=$1 out=$2 fractal=$3
"$fractal" merge --output="$out" -- "$parts"/part-* && rm -r -- "$parts"/part-*
SCRIPT

array=$(sbatch --parsable --job-name=fractal --array="0-$((shards - 1))" --cpus-per-task="${CPUS:-1}" \
    --output="$parts/shard-%a.log" \
    "$parts/shard.sbatch" "$parts" "$suffix" "$shards" "$fractal" "$command" "$@")
merge=$(sbatch --parsable --job-name=fractal-merge --dependency="afterok:${array%%;*}" \
    --kill-on-invalid-dep=yes --output="$parts/merge.log" \
    "$parts/merge.sbatch" "$parts" "$out" "$fractal")
echo "array ${array%%;*} draws the parts, job ${merge%%;*} writes $out; logs are in $parts"
