# snakemake --profile profiles/slurm, after `pip install snakemake-executor-plugin-slurm`. See docs/reference/running.md.

executor: slurm
jobs: 100
latency-wait: 60
# Each rule asks for more memory and time on a second try.
retries: 1

# Most jobs take under a second, so many share one submission.
groups:
  split: profiles
  fit: profiles
  plot: plots
  listing: listings
group-components:
  profiles: 14
  plots: 28
  listings: 42
# The jobs of a group run one after another, so it needs the memory of one.
cores: 1

# default-resources:
#   slurm_account: ACCOUNT
#   slurm_partition: PARTITION
