"""Execute a notebook on the Go kernel, for `econb run`.

Reads the job as JSON from standard input and prints one JSON event a line;
kernel/run.go describes both.
"""

from __future__ import annotations

import json
import os
import signal
import sys
from pathlib import Path
from typing import Any

import nbformat
from export import to_html
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError, CellTimeoutError, DeadKernelError

KERNEL = {"name": "econb", "display_name": "Go (econ)", "language": "go"}
LANGUAGE = {"name": "go", "file_extension": ".go", "mimetype": "text/x-go"}
LAST_LINES = 20


class CellFailedError(Exception):
    """A cell failed, for the reason given."""


def emit(**event: object) -> None:
    """Tell econb of an event."""
    print(json.dumps(event), flush=True)


def message(cell: Any) -> str:
    """Return a failed cell's error, after the last lines that it wrote to standard error."""
    written = "".join(output.text for output in cell.outputs if output.get("name") == "stderr")
    errors = [line for output in cell.outputs if output.output_type == "error" for line in output.traceback]
    return "\n".join(written.splitlines()[-LAST_LINES:] + errors)


def execute_cell(client: Any, cell: Any, index: int) -> None:
    """Execute one code cell, and raise CellFailedError if it fails in any way."""
    try:
        client.execute_cell(cell, index, execution_count=client.code_cells_executed + 1)
    except CellExecutionError as error:
        raise CellFailedError(message(cell) or error.evalue) from error
    except CellTimeoutError as error:
        raise CellFailedError(f"it took more than {client.timeout:g} seconds") from error
    except DeadKernelError as error:
        raise CellFailedError("the kernel died") from error


def execute(notebook: Any, folder: str, timeout: float) -> None:
    """Execute the code cells, in place, up to the first that fails."""
    code = [(index, cell) for index, cell in enumerate(notebook.cells) if cell.cell_type == "code"]
    for _, cell in code:
        cell.outputs, cell.execution_count = [], None
        cell.metadata.pop("execution", None)
    client: Any = NotebookClient(notebook, kernel_name=KERNEL["name"], record_timing=False, startup_timeout=120)
    client.timeout_func = lambda _: timeout or None
    client.timeout = round(timeout)
    client.reset_execution_trackers()
    # The kernel's log goes with ours, which econb shows only if we fail.
    with client.setup_kernel(cwd=folder, stdout=sys.stderr):
        for index, cell in code:
            try:
                execute_cell(client, cell, index)
            except CellFailedError as failure:
                # An empty cell is not run, and has no prompt.
                emit(cell=client.code_cells_executed, failure=str(failure))
                return
            emit(done=True)


def join_streams(notebook: Any) -> None:
    """Join the pieces of printed text, which arrive split at random."""
    for cell in notebook.cells:
        if cell.cell_type != "code":
            continue
        joined: list[Any] = []
        for output in cell.outputs:
            if joined and output.output_type == "stream" and joined[-1].get("name") == output.name:
                joined[-1].text += output.text
            else:
                joined.append(output)
        cell.outputs = joined


def write(path: Path, text: str) -> None:
    """Replace the file at once: it may be the very notebook that was read."""
    temporary = path.with_name(f".{path.name}.{os.getpid()}.tmp")
    try:
        with temporary.open("w", encoding="utf-8") as file:
            file.write(text)
            file.flush()
            os.fsync(file.fileno())
        temporary.replace(path)
    finally:
        temporary.unlink(missing_ok=True)
    emit(wrote=str(path))


def main() -> None:
    """Do the job on standard input."""
    job = json.load(sys.stdin)
    notebook = nbformat.reads(json.dumps(job["notebook"]), as_version=4)
    notebook.metadata.update(kernelspec=KERNEL, language_info=LANGUAGE)
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    execute(notebook, job["folder"], job["timeout"])
    join_streams(notebook)
    out, name = Path(job["out"]), job["name"]
    write(out / f"{name}.ipynb", nbformat.writes(notebook) + "\n")
    write(out / f"{name}.html", to_html(notebook, name, job["folder"]))


if __name__ == "__main__":
    main()
