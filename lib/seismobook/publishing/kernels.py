"""Run a notebook in a kernel of its own."""

import os
import sys
from pathlib import Path
from typing import Any

import zmq
from jupyter_client import AsyncKernelManager
from jupyter_client.kernelspec import KernelSpec, KernelSpecManager
from nbclient import NotebookClient
from nbformat import NotebookNode
from traitlets import default
from traitlets.config import Config

from seismobook._util import memory
from seismobook.publishing import inline

# Loading the libraries makes half a million objects that live to the end. Python would spend
# seconds searching them for garbage: again and again while a page runs, and once more at its exit.
_LESS_COLLECTING = "import atexit, gc; gc.set_threshold(20_000); atexit.register(gc.freeze)"


class _Specs(KernelSpecManager):
    def get_kernel_spec(self, kernel_name: str) -> KernelSpec:
        if kernel_name != "python3":
            return super().get_kernel_spec(kernel_name)
        command = [sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}"]
        command.append(f"--IPKernelApp.code_to_run=exec({_LESS_COLLECTING!r}, dict())")
        # The idle threads of NumPy's linear algebra spin, on a core that another page needs.
        threads = {"OPENBLAS_NUM_THREADS": os.environ.get("OPENBLAS_NUM_THREADS", "1")}
        about = {"supported_encryption": ["curve"]}
        return KernelSpec(argv=command, env=threads, language="python", metadata=about)


class _Manager(AsyncKernelManager):
    """Takes "python3" to mean this interpreter, whatever Jupyter has on record under that name."""

    @default("kernel_spec_manager")
    def _own_specs(self) -> KernelSpecManager:
        return _Specs(data_dir=self.data_dir)


CONFIG = Config({"NotebookClient": {"kernel_manager_class": _Manager}})
# Without this, every kernel starts with a warning that its traffic is not encrypted.
if zmq.has("curve"):
    CONFIG.KernelManager.transport_encryption = "auto"


class _Client(NotebookClient):
    """Also computes the numbers in the prose, each when its cell is reached, as JupyterLab does."""

    async def async_execute_cell(self, cell: NotebookNode, *args: Any, **kwargs: Any) -> Any:
        await super().async_execute_cell(cell, *args, **kwargs)
        texts = {}
        if wanted := {expression: expression for expression in inline.expressions(cell)}:
            assert self.kc is not None
            request = self.kc.execute("", silent=True, user_expressions=wanted)
            reply = await self.async_wait_for_reply(request)
            assert reply is not None
            for expression, result in reply["content"]["user_expressions"].items():
                if result["status"] != "ok":
                    cause = f"{result['ename']}: {result['evalue']}"
                    raise ValueError(f"`{expression}`, in the prose, gave {cause}")
                texts[expression] = result["data"]["text/plain"]
        inline.store(cell, texts)
        return cell


def execute(
    notebook: NotebookNode, folder: Path, timeout: int | None = None, allow_errors: bool = False
) -> None:
    """Run every cell with `folder` as the working directory, and fill in the outputs.

    `timeout` is the number of seconds that any one cell may take.
    """
    _Client(
        notebook,
        config=CONFIG,
        timeout=timeout,
        allow_errors=allow_errors,
        record_timing=False,
        coalesce_streams=True,
        resources={"metadata": {"path": str(folder)}},
    ).execute()


def workers() -> int:
    """Return how many pages can run at once. Each needs a core and up to 1 GiB."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return max(1, min(cores or 1, memory.limit() // 2**30 - 1))
