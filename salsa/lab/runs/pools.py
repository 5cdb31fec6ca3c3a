"""Where jobs run: on this machine's cores, or on a Dask cluster. `slots` is how many run at once."""

from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any, Protocol

from salsa.errors import InputError, quote
from salsa.lab.extras import require
from salsa.lab.runs.job import Job, Outcome
from salsa.lab.runs.sandbox import Sandbox, own_sandbox, run_in_sandbox

SECONDS_TO_CONNECT = 10
SECONDS_FOR_A_WORKER = 60


class Pool(Protocol):
    slots: int

    def submit(self, job: Job) -> Future[Outcome]: ...

    def close(self) -> None:
        """Abandons the jobs that have not finished."""


class LocalPool:
    def __init__(self, slots: int) -> None:
        self.slots, self.sandboxes, self.is_closed = slots, list[Sandbox](), False
        self.threads = ThreadPoolExecutor(slots, "salsa-lab", self._prepare_thread)

    def _prepare_thread(self) -> None:
        self.sandboxes.append(own_sandbox())
        if self.is_closed:
            own_sandbox().close()

    def submit(self, job: Job) -> Future[Outcome]:
        return self.threads.submit(run_in_sandbox, job)

    def close(self) -> None:
        self.is_closed = True
        self.threads.shutdown(wait=False, cancel_futures=True)
        for sandbox in self.sandboxes:
            sandbox.close()
        self.threads.shutdown()
        self.sandboxes.clear()


class Cluster:
    """Each thread of a Dask worker has a sandbox. If a worker dies, Dask gives its jobs to the others."""

    def __init__(self, address: str) -> None:
        require("a cluster", "cluster", "distributed")
        from distributed import Client

        if not address.strip():
            raise InputError("the scheduler's address is empty")
        connect: Any = Client
        try:
            self.client = connect(address, timeout=SECONDS_TO_CONNECT, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError(f"no Dask scheduler answers at {quote(address)}: {error}") from None
        try:
            self.client.wait_for_workers(1, SECONDS_FOR_A_WORKER)
        except TimeoutError:
            self.close()
            raise InputError(
                f"the scheduler at {quote(address)} has no workers; start one with `dask worker`"
            ) from None
        self.slots = max(1, sum(self.client.nthreads().values()))
        self.executor = self.client.get_executor(pure=False)

    def submit(self, job: Job) -> Future[Outcome]:
        try:
            future: Future[Outcome] = self.executor.submit(run_in_sandbox, job)
        except Exception as error:
            raise InputError(f"the cluster takes no more runs: {error}") from None
        return future

    def close(self) -> None:
        self.client.close()
