"""All that maples takes from the inside of Snakemake, which offers a Snakefile no public way to it.

`pyproject.toml` therefore admits only the release that `tests/runner/test_internals.py` was run with.
"""

import logging
import shutil
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

# Snakemake forwards `--config` to the jobs on a cluster, but not `--replace-workflow-config`.
_REPLACES = "maples_replace_workflow_config"


@dataclass(frozen=True)
class PlannedJob:
    rule: str
    outputs: Sequence[Path]
    logs: Sequence[Path]


class Invocation:
    """How Snakemake was called. Make it while the rules are read, from the Snakefile's `workflow`."""

    def __init__(self, workflow: Any) -> None:
        self._workflow = workflow
        self._modifier = workflow.modifier
        given = workflow.config_settings
        self.config_files: Sequence[Path] = [Path(file) for file in given.configfiles]
        self.config_entries: Sequence[str] = [
            entry for entry in given.config_args or () if not entry.startswith(_REPLACES)
        ]
        """Each `KEY=VALUE` of `--config`, as it was typed."""
        self.replaces_config: bool = given.replace_workflow_config or _REPLACES in given.config
        if given.replace_workflow_config:
            given.config_args = [*self.config_entries, f"{_REPLACES}=1"]

    @property
    def is_module(self) -> bool:
        """Whether another workflow has taken these rules with `module` and `use rule`."""
        return not self._modifier.is_main_snakefile()

    @property
    def module_config(self) -> Mapping[Any, Any] | None:
        """What its `module` statement gives as `config:`."""
        return self._modifier.globals["config"] if self._modifier.skip_configfile else None

    def placed(self, path: str) -> Path:
        """Where a path of the rules lies, given the module's `prefix:` or `replace_prefix:`."""
        return Path(self._modifier.path_modifier.replace_prefix(path))

    def is_target(self, rule: str) -> bool:
        """Whether the command names this rule, as the module renames it. Ask only once all rules are read."""
        return self._modifier.modify_rulename(rule) in self._workflow.dag_settings.targets

    @property
    def cores(self) -> int:
        return self._workflow.resource_settings.cores or 1

    @property
    def quiet(self) -> bool:
        return any(str(topic) == "all" for topic in self._workflow.output_settings.quiet or ())

    @property
    def verbose(self) -> bool:
        return bool(self._workflow.output_settings.verbose)

    @property
    def wants_lock(self) -> bool:
        """False with `--nolock`. Ask only when jobs are about to be planned."""
        return bool(self._workflow.execution_settings.lock)

    @property
    def may_build(self) -> bool:
        """False for `-n` and in a cluster's job. A command such as `--summary` cannot be told apart yet."""
        return bool(self._workflow.is_main_process and not self._workflow.output_settings.dryrun)

    def before_planning(self, action: Callable[[], None]) -> None:
        """Call `action` if this command builds files: not for `-n` or `--summary`, nor in a cluster's job.

        `onstart:` comes too late for that, after Snakemake has tried its own lock.
        """
        execute = self._workflow.execute

        def act_and_execute(**arguments: Any) -> Any:
            if self.may_build:
                action()
            return execute(**arguments)

        self._workflow.execute = act_and_execute

    def planned_jobs(self) -> list[PlannedJob]:
        return [
            PlannedJob(job.rule.name, [Path(f) for f in job.output], [Path(f) for f in job.log])
            for job in self._workflow.dag.needrun_jobs()
        ]

    def keep_records_of_failed_jobs(self) -> None:
        """Leave the record of a failed job as it was before, as that of a killed job is.

        Snakemake would record the new inputs and settings. The next run would then see nothing changed, and
        take the results that were built on the job's earlier output for current.
        """
        persistence = self._workflow.persistence
        if "finished" in vars(persistence):  # done already
            return
        record = persistence.finished

        async def record_unless_failed(job: Any) -> None:
            is_ours = isinstance(job.params.get("script"), dict)
            if not is_ours or all([await file.exists() for file in job.output]):
                await record(job)

        persistence.finished = record_unless_failed

    def lift_submission_limit(self) -> None:
        """Switch off the limit on jobs per second, which is meant for clusters and has no flag to lift it.

        Each round of the scheduler sets a timer for it, and each timer starts a round. In the shipped run
        that costs about a tenth of all processor time.
        """
        if self._workflow.local_exec:
            self._workflow.scheduler.job_rate_limiter = None


def protected_files(error: BaseException | None) -> list[str]:
    """The outputs that Snakemake refuses to rebuild because they are read-only, if that is its error."""
    if type(error).__name__ != "ProtectedOutputException":
        return []
    return [line.strip() for line in str(error).partition("affected files:")[2].strip().splitlines()]


def snakemakes_logger() -> logging.Logger:
    """It logs each exception while it handles it, and is there before Snakemake is imported."""
    return logging.getLogger("snakemake.logging")


def clear_snakemakes_lock() -> None:
    shutil.rmtree(Path(".snakemake", "locks"), ignore_errors=True)
