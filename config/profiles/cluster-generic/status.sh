#!/usr/bin/env bash
# Print running, success or failed for a job id.
job=${1%%;*} # sbatch adds ";cluster" in a federation

look_up() {
    squeue --noheader --states=all --format=%T --jobs="$job" 2>/dev/null | grep . ||
        sacct --noheader --allocations --parsable2 --format=State --jobs="$job" 2>/dev/null
}

# UNTESTED, for other schedulers:
# SGE: look_up() { qstat -j "$job" &>/dev/null && echo RUNNING || qacct -j "$job" | awk '/^exit_status/ {print $2 ? "FAILED" : "COMPLETED"}'; }
# PBS: look_up() { qstat -fx "$job" | awk '/job_state/ {s = "RUNNING"} /Exit_status/ {s = $3 ? "FAILED" : "COMPLETED"} END {print s}'; }
# LSF: look_up() { bjobs -noheader -o stat "$job" | sed 's/DONE/COMPLETED/; s/EXIT/FAILED/'; }

# A busy scheduler may not answer, and a job that has just ended may be in neither list yet.
for pause in 0 5 20; do
    sleep "$pause"
    case $(look_up) in
    "") continue ;;
    COMPLETED*) echo success ;;
    BOOT_FAIL* | CANCELLED* | DEADLINE* | FAILED* | NODE_FAIL* | OUT_OF_ME* | PREEMPTED* | TIMEOUT*) echo failed ;;
    *) echo running ;;
    esac
    exit
done
echo failed
