"""Submit solves and studies to a cluster, follow them, and fetch their results."""

import hashlib
import json
import platform
import re
import secrets
import shlex
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import Any

from rctvrp.formats.declaration import as_words, each_file, parse_arguments, taken, with_keywords
from rctvrp.formats.options import FILES, ReadOptions, ReplanOptions
from rctvrp.formats.pages.settings import PageSettings
from rctvrp.formats.plans import plan_json
from rctvrp.formats.reading import options_of, read
from rctvrp.formats.replanning import read_rest_of_day
from rctvrp.model.check.plans import as_stated
from rctvrp.model.errors import InputError, without_secrets
from rctvrp.model.files import FilePath, ascii_name
from rctvrp.runner import output
from rctvrp.runner.config import Config, load
from rctvrp.runner.jobs import archive
from rctvrp.runner.jobs.bundle import LAUNCHER, JobBundle
from rctvrp.runner.jobs.head import Head
from rctvrp.runner.options import ClusterOptions, FrontOptions, RunOptions, SolveOptions
from rctvrp.runner.studies.definition import define
from rctvrp.runner.studies.reproduction import Factors
from rctvrp.runner.studies.runs import list_runs
from rctvrp.runner.studies.study import default_folder, in_shard
from rctvrp.store.folder import Folder
from rctvrp.store.run_store import RunStore

HEAD_FOLDER = "rctvrp-results"  # in the head's home folder, as Ray deletes a job's own folder
STOP_SECONDS = 30  # that a stopped job has to save its work
POLL_SECONDS = 1.0
MAX_NAME = 40  # characters of an instance's or a study's name, in a job's id or folder


@dataclass(frozen=True)
class Job:
    """The state of a submitted job."""

    id: str
    status: str  # Ray's: PENDING, RUNNING, SUCCEEDED, FAILED or STOPPED
    message: str
    exit_code: int | None
    out: str  # where its results belong
    needs_fetching: bool  # or else the job writes there itself

    @property
    def has_ended(self) -> bool:
        return self.status not in ("PENDING", "RUNNING")


class Jobs:
    """The jobs of the cluster whose dashboard is at `address`. Its nodes need not have rctvrp."""

    def __init__(self, address: str | None = None, *, python: str = "python") -> None:
        self._head, self._python = Head(address), python
        self.address = without_secrets(self._head.url)

    @with_keywords(SolveOptions, ReadOptions, FrontOptions)
    def solve(
        self,
        instance: FilePath,
        *,
        seeds: int | None = None,
        alternatives: int | None = None,
        **options: Any,
    ) -> Job:
        """Submit a solve, or with `front=True` a front. The keywords are the command's flags."""
        reading = parse_arguments(ReadOptions, taken(options, ReadOptions))
        choice = parse_arguments(FrontOptions, taken(options, FrontOptions))
        given = parse_arguments(SolveOptions, options)
        if given.address or (seeds or alternatives if reading.front else choice.given()):
            cause = "a job runs at the address of its Jobs, with seeds or else with front=True"
            raise InputError(f"{cause} and weights")
        problem = read(instance, **reading.given())
        setup = given.setup()
        setup = setup.for_problem(setup.with_locks(problem))
        bundle, job_id = JobBundle(), _new_id(Path(instance).stem)
        out = _destination(given.out or default_folder(job_id), problem.sheet_info is not None)
        if not out.is_address:
            output.refuse_unusable(out.place, given.overwrite)
            for inner in ("", *map(str, range(1, (alternatives or 0) + 1))):
                output.refuse_replacing_history(Path(out.place, inner), problem)

        words = ["front" if reading.front else "solve", bundle.add_file(instance)]
        words += [f"--config={bundle.add_config('solve.json', setup.as_config())}"]
        words += [f"--seeds={seeds}"] if seeds else []
        words += [f"--alternatives={alternatives}"] if alternatives else []
        words += [f"--lock={vehicle}" for vehicle in setup.options.lock]
        if setup.initial:
            plan = plan_json.dumps(as_stated(problem, setup.initial).to_dict())
            words += [f"--initial={bundle.add_text('initial.json', plan)}"]
        files = {name: each_file(getattr(reading, name), bundle.add_file) for name in FILES}
        if isinstance(reading.past, dict):
            files["past"] = bundle.add_text(
                "past.json", json.dumps({"routes": [], "rules": {"past": reading.past}})
            )
        words += as_words(reading.model_copy(update=files), "front") + as_words(choice)
        if given.basemap:
            PageSettings.for_problem(given, problem)  # a bad file is refused before it is sent
            given = given.model_copy(update={"basemap": bundle.add_file(given.basemap)})
        words += as_words(given, "config", "out", *RunOptions.model_fields)
        return self._submit(job_id, bundle, words, out, job_id)

    @with_keywords(ReplanOptions, SolveOptions, ReadOptions)
    def replan(
        self, instance: FilePath, plan: FilePath, *, flags_only: bool = False, **options: Any
    ) -> Job:
        """Submit a re-plan. The keywords are the command's flags."""
        reading = taken(options, ReplanOptions) | taken(options, ReadOptions)
        problem = read_rest_of_day(instance, plan, flags_only=flags_only, **reading)
        return self.solve(instance, **options_of(problem).given(), **options)

    @with_keywords(ClusterOptions)
    def study(
        self,
        config: Config,
        *,
        out: FilePath | None = None,
        shard: tuple[int, int] | None = None,
        retry_failed: bool = False,
        scale: Factors | None = None,
        **options: Any,
    ) -> Job:
        """Submit a study. It does the runs that neither `out` nor an earlier job for `out` has."""
        definition, bundle = define(config, scale), JobBundle()
        runs, done = in_shard(list_runs(definition), shard), set[str]()
        keys, has_sheet = {run.key for run in runs}, any(run.instance.is_sheet for run in runs)
        folder = _destination(out or default_folder(definition.name), has_sheet)
        if not folder.is_address:
            folder.refuse_unwritable()
            done = RunStore(folder, keys).done(retry_failed)
        table = load(config)[1] | {"name": definition.name}
        table["scale"] = [definition.scale.time, definition.scale.seeds]
        words = ["study", bundle.add_config("study.json", table)]
        words += [f"--skip={bundle.add_text('done.txt', ' '.join(sorted(done)))}"] if done else []
        words += [f"--shard={shard[0]}/{shard[1]}"] if shard else []
        words += ["--retry-failed"] if retry_failed else []
        words += as_words(parse_arguments(ClusterOptions, options), "address")
        owner = hashlib.sha256(f"{platform.node()} {folder.root}".encode()).hexdigest()[:8]
        mirror = f"{ascii_name(definition.name, MAX_NAME)}-{owner}"
        return self._submit(_new_id(definition.name), bundle, words, folder, mirror)

    def _submit(
        self, job_id: str, bundle: JobBundle, words: list[str], out: Folder, mirror: str
    ) -> Job:
        """Start `rctvrp` with these words as a job.

        Unless `out` is a remote address, the job writes to the folder `mirror` on the head, from
        where its results must be fetched.
        """
        target = shlex.quote(out.place) if out.is_address else _on_head(mirror)
        command = f"{shlex.join(['rctvrp', *words])} --address auto --out {target}"
        destination = str(out) if out.is_address else out.root
        metadata = {"rctvrp_out": destination, "rctvrp_python": self._python}
        if not out.is_address:
            metadata["rctvrp_mirror"] = mirror
        if out.private:
            metadata["rctvrp_private"] = "true"
        self._start(job_id, bundle, self._python, command, metadata)
        return self.status(job_id)

    def _start(
        self, job_id: str, bundle: JobBundle, python: str, command: str, metadata: dict[str, str]
    ) -> None:
        """Upload the bundle, and start a job that runs the module that `command` names."""
        variables = {"RAY_JOB_STOP_WAIT_TIME_S": str(STOP_SECONDS), "COLUMNS": "100"}
        with tempfile.TemporaryDirectory() as scratch:
            self._head.submit(
                submission_id=job_id,
                entrypoint=f"exec {shlex.quote(python)} -m {LAUNCHER} {command}",
                runtime_env={"py_modules": bundle.write(Path(scratch)), "env_vars": variables},
                metadata={"job_name": job_id, **metadata},
            )

    def all(self) -> list[Job]:
        """Give all of rctvrp's jobs on the cluster, the oldest first."""
        jobs = self._head.ask("GET", "jobs/").json()
        ours = (job for job in jobs if "rctvrp_out" in (job.get("metadata") or {}))
        return [_as_job(job) for job in sorted(ours, key=lambda job: job["start_time"])]

    def status(self, job: str) -> Job:
        return _as_job(self._ask("GET", job))

    def log(self, job: str) -> str:
        return self._ask("GET", job, "/logs")["logs"].expandtabs()

    def follow(self, job: str, show: Callable[[str], None] = lambda _: None) -> Job:
        """Wait until the job has ended, and pass each line of its log to `show`."""
        shown = 0
        while True:
            state = self.status(job)
            lines = self.log(job).split("\n")
            lines = lines if state.has_ended and lines[-1] else lines[:-1]
            for line in lines[shown:]:
                show(line)
            shown = max(shown, len(lines))
            if state.has_ended:
                return state
            time.sleep(POLL_SECONDS)

    def stop(self, job: str) -> Job:
        """Stop a job, and wait for its end.

        A solve saves its best plan, and a study its finished runs.
        """
        self._ask("POST", job, "/stop")
        return self.follow(job)

    def fetch(self, job: str, out: FilePath | None = None, *, overwrite: bool = False) -> int:
        """Copy the results so far to `out` or the job's own folder, and give the number of runs."""
        metadata = self._ask("GET", job).get("metadata") or {}
        if "rctvrp_mirror" not in metadata:
            own_folder = metadata.get("rctvrp_out")
            cause = "is not rctvrp's" if own_folder is None else f"writes to {own_folder}"
            raise InputError(f"job {job} {cause}, so there is nothing to fetch")
        folder = Folder(out or metadata["rctvrp_out"], private="rctvrp_private" in metadata)
        folder.refuse_unwritable()
        fetch_job = _new_id("fetch")
        command = f"{archive.__name__} {_on_head(metadata['rctvrp_mirror'])}"
        self._start(fetch_job, JobBundle(), metadata["rctvrp_python"], command, {})
        with tempfile.TemporaryDirectory() as scratch:
            try:
                note, path = self._await_archive(job, fetch_job), Path(scratch, "results.zip")
                self._head.download_log(note["node_id"], note["filename"], path)
            finally:
                # It then deletes the archive. Ray would list a job that is deleted now as failed.
                self.stop(fetch_job)
            if archive.digest(path) != note["sha256"]:
                raise InputError(f"job {job}: its results were damaged on the way: fetch again")
            return archive.unpack(path, folder, overwrite)

    def _await_archive(self, job: str, fetch_job: str) -> Any:
        """Wait until the fetching job has logged where its archive is, and give that note."""
        while True:
            state, lines = self.status(fetch_job), self.log(fetch_job).split("\n")[:-1]
            for line in (line for line in lines if line.startswith(archive.MARK)):
                return json.loads(line.removeprefix(archive.MARK))
            if state.has_ended:
                cause = lines[-1] if lines else state.message
                raise InputError(f"job {job}: cannot fetch its results: {cause}")
            time.sleep(POLL_SECONDS)

    def _ask(self, verb: str, job: str, part: str = "") -> Any:
        """Send a request about one job to the head, and give the JSON of the reply."""
        try:
            if not re.fullmatch(r"\w[\w.-]*", job):
                raise LookupError
            return self._head.ask(verb, f"jobs/{job}{part}").json()
        except LookupError:
            raise self._head.error(f"the cluster has no job {job}") from None


def _as_job(details: Any) -> Job:
    metadata = details.get("metadata") or {}
    return Job(
        id=details["submission_id"] or details["job_id"],
        status=details["status"],
        message=details.get("message") or "",
        exit_code=details.get("driver_exit_code"),
        out=metadata.get("rctvrp_out", ""),
        needs_fetching="rctvrp_mirror" in metadata,
    )


def _destination(path: FilePath, private: bool) -> Folder:
    """Give the folder for a job's results, and refuse an address with credentials in it.

    The address enters the job's command, which the dashboard shows to all its users.
    """
    if str(folder := Folder(path, private)) != folder.place:
        advice = "leave them out, and give the head its own, as with AWS_ACCESS_KEY_ID"
        raise InputError(f"--out {folder}: the cluster would keep these credentials: {advice}")
    return folder


def _new_id(name: str) -> str:
    return f"rctvrp-{ascii_name(name, MAX_NAME)}-{datetime.now():%m%d-%H%M}-{secrets.token_hex(2)}"


def _on_head(mirror: str) -> str:
    """Give the path of a folder of results on the head, quoted for its shell."""
    return f'"$HOME"/{shlex.quote(f"{HEAD_FOLDER}/{mirror}")}'
