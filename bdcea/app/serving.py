"""Putting the app together, and serving it."""

import gc
import socket
import threading
import webbrowser
from pathlib import Path

import plotly
import uvicorn
from shiny import App
from starlette.types import ASGIApp

from bdcea.app.page import page
from bdcea.app.server import server
from bdcea.app.uploads import Uploads


def application() -> ASGIApp:
    script = Path(plotly.__file__).parent / "package_data" / "plotly.min.js"
    assets = {"/plotly/plotly.min.js": script, "/static": Path(__file__).parent / "static"}
    app = App(page(), server, static_assets=assets)
    app.sanitize_errors = True
    return Uploads(app)


def serve(host: str, port: int, browser: bool) -> None:
    """Serve the app. A port that is taken raises `OSError` before anything else happens."""
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    with socket.create_server((host, port), family=family) as listener:
        config = uvicorn.Config(application(), log_level="warning")
        address = f"http://{f'[{host}]' if ':' in host else host}:{port}"
        print(f"The app is at {address}. Press Ctrl+C to stop it.", flush=True)
        if browser:  # The socket is listening already, so an early visit waits for the server.
            threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()
        gc.freeze()  # Searching the imported libraries for garbage would hold up every visitor.
        uvicorn.Server(config).run([listener])
