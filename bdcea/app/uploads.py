"""The limit on an upload's size, and the check that a file is this visitor's upload."""

import re
import shutil
from pathlib import Path
from tempfile import mkdtemp
from typing import Any

from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Receive, Scope, Send

from bdcea import InputError

MOST_BYTES = 200_000_000
TOO_LARGE = "A file over 200 MB cannot be uploaded. Use fewer draws, or the bdcea command."


class SizeLimit:
    """Refuses a request that is too large, or of unknown size, before any of it is stored."""

    def __init__(self, app: ASGIApp) -> None:
        self.app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        headers = dict(scope.get("headers", ()))
        length = int(headers.get(b"content-length", 0))
        too_large = length > MOST_BYTES or b"transfer-encoding" in headers
        refuse = scope["type"] == "http" and too_large
        await (PlainTextResponse(TOO_LARGE, 413) if refuse else self.app)(scope, receive, send)


def received(value: Any, session: Any, role: str) -> Path | None:
    """The uploaded file under its own name, in a folder that goes when the visitor does.

    A browser can set any input to any value, so the path that it reports is not trusted.
    """
    if not value:
        return None
    home = Path(session._file_upload_manager._basedir).resolve()
    try:
        file, name = Path(value[0]["datapath"]).resolve(), str(value[0]["name"])
    except (TypeError, LookupError, ValueError):
        file, name = home, ""
    if not file.is_relative_to(home) or not file.is_file():
        raise InputError("That is not a file that you uploaded.")
    if file.stat().st_size > MOST_BYTES:
        raise InputError(TOO_LARGE)
    (home / role).mkdir(exist_ok=True)
    kept = Path(mkdtemp(dir=home / role)) / (
        re.sub(r"[^\w. -]", "_", name)[-80:].strip(". ") or "file"
    )
    try:
        kept.hardlink_to(file)
    except OSError:
        shutil.copyfile(file, kept)
    return kept
