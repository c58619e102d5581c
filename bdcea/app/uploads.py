"""Each visitor's uploads.

The server stores a file and gives the browser a random key for it. No path ever comes from the
browser, so no visitor can name a file of the server's, or of another visitor's.
"""

import re
import secrets
import shutil
from pathlib import Path
from tempfile import mkdtemp

from starlette.requests import ClientDisconnect, Request
from starlette.responses import PlainTextResponse, Response
from starlette.types import ASGIApp, Receive, Scope, Send

from bdcea import InputError

MOST_BYTES = 200_000_000
TOO_LARGE = "A file over 200 MB cannot be uploaded. Use fewer draws, or the bdcea command."
_MOST_BYTES_IN_ALL = 10 * MOST_BYTES
_TOO_MUCH = "Your uploads have reached 2 GB in all. Reload the page to start afresh."

_folders: dict[str, "UploadFolder"] = {}


class UploadFolder:
    """One visitor's uploads, which are deleted when they leave."""

    def __init__(self) -> None:
        self.path = Path(mkdtemp(prefix="bdcea-"))
        self.address = f"upload/{secrets.token_hex(16)}"
        self._files: dict[str, Path] = {}
        self._bytes = 0
        _folders[self.address] = self

    def close(self) -> None:
        _folders.pop(self.address, None)
        shutil.rmtree(self.path, ignore_errors=True)

    def file(self, key: object) -> Path | None:
        if not key:
            return None
        if not isinstance(key, str) or key not in self._files:
            raise InputError("That is not a file that you uploaded.")
        return self._files[key]

    async def store(self, request: Request, size: int) -> Response:
        if self._bytes + size > _MOST_BYTES_IN_ALL:
            return PlainTextResponse(_TOO_MUCH, 413)
        self._bytes += size
        key, name = secrets.token_hex(16), request.query_params.get("name", "")
        file = self.path / key / (re.sub(r"[^\w. ()-]", "_", name)[-60:].strip(". ") or "file")
        try:
            file.parent.mkdir()
            with file.open("wb") as stream:
                async for chunk in request.stream():
                    stream.write(chunk)
        except (OSError, ClientDisconnect):
            return PlainTextResponse("The file could not be stored. Try again.", 500)
        self._files[key] = file
        return PlainTextResponse(key)


class Uploads:
    """Takes every request that has a body. One that is too large, or of unknown size, is refused
    before any of it is stored."""

    def __init__(self, app: ASGIApp) -> None:
        self.app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http" or scope["method"] in ("GET", "HEAD"):
            await self.app(scope, receive, send)
            return
        request = Request(scope, receive)
        size = int(request.headers.get("content-length", 0))
        upload_folder = _folders.get("/".join(scope["path"].split("/")[-2:]))
        if size > MOST_BYTES or "transfer-encoding" in request.headers:
            response: Response = PlainTextResponse(TOO_LARGE, 413)
        elif upload_folder is None:
            response = PlainTextResponse("This page has expired. Reload it.", 404)
        else:
            response = await upload_folder.store(request, size)
        await response(scope, receive, send)
