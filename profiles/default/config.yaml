# Snakemake reads this profile unasked, so that `snakemake --cores 8` needs no other flag.

# Jobs only hand their work to a warm process (docs/architecture.md); threads are enough for that.
force-use-threads: true
# The default scheduler calls a solver in every round, and weighs every waiting job.
scheduler: greedy
scheduler-subsample: 16
# One country's bad survey must not cost the others their results.
keep-going: true
# What an interrupted or failed job began is done again. Its outputs are never half-written, and keeping
# them keeps Snakemake's record of the options that they were made with.
rerun-incomplete: true
keep-incomplete: true
