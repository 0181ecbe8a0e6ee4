"""Drive the registered kernel as an editor does, for the tests in Go.

Each line of standard input is a request in JSON, and is answered by one line:

    {"cells": [...], "interrupt_at": TEXT}  sends all the cells at once, as Run All does, and
                                            interrupts when the output holds TEXT
    {"complete": CODE, "cursor": N}         presses Tab
    {"inspect": CODE, "cursor": N}          presses Shift-Tab
"""

from __future__ import annotations

import json
import sys
from typing import Any

from jupyter_client.manager import start_new_kernel

WAIT = 600  # seconds


def outputs(manager: Any, client: Any, request: str, interrupt_at: str) -> dict[str, str]:
    """Gather the output of a request as plain text, and its tables and pictures as markup."""
    text = markup = ""
    while True:
        message = client.get_iopub_msg(timeout=WAIT)
        content = message["content"]
        if message["parent_header"].get("msg_id") != request:
            continue
        if content.get("execution_state") == "idle":
            return {"text": text, "markup": markup}
        data = content.get("data", {})
        text += content.get("text", "") + "".join(line + "\n" for line in content.get("traceback", []))
        text += data["text/plain"] + "\n" if "text/plain" in data else ""
        markup += data.get("text/html", "") + data.get("image/svg+xml", "")
        if interrupt_at and interrupt_at in text:
            manager.interrupt_kernel()
            interrupt_at = ""


def reply_to(client: Any, request: str) -> Any:
    """Wait for the reply to a request."""
    while (message := client.get_shell_msg(timeout=WAIT))["parent_header"]["msg_id"] != request:
        pass
    return message["content"]


def answer(manager: Any, client: Any, request: dict[str, Any]) -> Any:
    """Do what one line asks."""
    for key in "complete", "inspect":
        if key in request:
            return reply_to(client, getattr(client, key)(request[key], request["cursor"]))
    sent = [client.execute(cell) for cell in request["cells"]]
    interrupt_at = request.get("interrupt_at", "")
    return [{**outputs(manager, client, each, interrupt_at), **reply_to(client, each)} for each in sent]


def main() -> None:
    """Answer requests until standard input ends."""
    manager, client = start_new_kernel(kernel_name="econb", startup_timeout=WAIT, stdout=sys.stderr)
    try:
        for line in sys.stdin:
            print(json.dumps(answer(manager, client, json.loads(line))), flush=True)
    finally:
        client.stop_channels()
        manager.shutdown_kernel()


if __name__ == "__main__":
    main()
