"""Serve JupyterLab on the working folder, for `econb lab`.

Prints the server's address as the one line of standard output, and stops when
standard input closes.
"""

from __future__ import annotations

import argparse
import os
import secrets
import signal
import sys
import threading
from pathlib import Path
from typing import Any
from urllib.parse import urlencode

from jupyterlab.labapp import LabApp


def settings(ip: str, port: int, browser: bool, token: str) -> list[str]:
    """Return Jupyter's arguments, which override any configuration file on the machine."""
    return [
        f"--ServerApp.ip={ip}",
        f"--ServerApp.port={port or 8888}",
        f"--ServerApp.port_retries={0 if port else 50}",
        f"--ServerApp.open_browser={browser}",
        f"--LabApp.open_browser={browser}",
        f"--ServerApp.root_dir={os.getcwd()}",
        f"--IdentityProvider.token={token}",
        "--ServerApp.allow_root=True",
        "--Application.log_level=WARN",
        # A browser that is confined, as Ubuntu's is, cannot read the file that holds the token.
        "--ServerApp.use_redirect_file=False",
        "--MappingKernelManager.default_kernel_name=econb",
        "--KernelSpecManager.allowed_kernelspecs=econb",
        # The usual extension manager asks a package index for its list.
        "--LabApp.extension_manager=readonly",
    ]


def without_news(_handler: object, page: dict[str, Any]) -> dict[str, Any]:
    """Switch off the offer of news and updates: this JupyterLab is pinned, and works offline."""
    disabled = [*page.get("disabledExtensions", []), "@jupyterlab/apputils-extension:announcements"]
    return {**page, "disabledExtensions": disabled}


def chosen_token() -> str:
    """Return the token that Jupyter's variables give, which kernels must not inherit, or else a random one."""
    token, path = os.environ.pop("JUPYTER_TOKEN", ""), os.environ.pop("JUPYTER_TOKEN_FILE", "")
    if path and not token:
        try:
            token = Path(path).read_text().strip()
        except OSError as error:
            sys.exit(f"JUPYTER_TOKEN_FILE cannot be read: {error}")
    return token or secrets.token_hex(24)


def address(ip: str, port: int, base_url: str, token: str) -> str:
    """Return the address for a browser on this machine."""
    host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(ip, ip)
    if ":" in host:
        host = f"[{host}]"
    return f"http://{host}:{port}{base_url}lab?{urlencode({'token': token})}"


def stop_with_parent() -> None:
    """Wait for standard input to close, then shut the server down."""
    while os.read(sys.stdin.fileno(), 1):
        pass
    os.kill(os.getpid(), signal.SIGTERM)


def main() -> None:
    """Start the server."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--ip", required=True)
    parser.add_argument("--port", type=int, required=True)
    parser.add_argument("--browser", action="store_true")
    arguments = parser.parse_args()

    # Only the address goes to the real standard output, which kernels must not inherit.
    report = os.fdopen(os.dup(sys.stdout.fileno()), "w")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())

    token = chosen_token()
    server = LabApp.initialize_server(argv=settings(arguments.ip, arguments.port, arguments.browser, token))
    server.web_app.settings["page_config_hook"] = without_news
    # Ctrl-C reaches econb too, which answers it with SIGTERM.
    signal.signal(signal.SIGINT, lambda *_: None)
    threading.Thread(target=stop_with_parent, daemon=True).start()

    def announce() -> None:
        with report:
            print(address(arguments.ip, server.port, server.base_url, token), file=report)

    server.io_loop.call_later(0.1, announce)
    server.start()


if __name__ == "__main__":
    main()
