"""A file that cannot be written, and a download that fails."""

import hashlib
import http.server
import os
import threading

import pytest

from bdcea import InputError
from bdcea.readers import downloads


@pytest.mark.parametrize("name", ["report.xlsx", "result.bdcea"])
def test_a_file_that_is_open_elsewhere_is_named(sickle_cell, tmp_path, monkeypatch, name):
    def locked(source, target):
        raise PermissionError(13, "Access is denied", str(source))

    def write():
        if name.endswith("xlsx"):
            return sickle_cell.report(tmp_path / name, figures=False)
        return sickle_cell.save(tmp_path / name)

    monkeypatch.setattr(os, "replace", locked)
    with pytest.raises(PermissionError, match=f"{name}.*close it") as caught:
        write()
    assert ".part" not in str(caught.value) and not list(tmp_path.iterdir())
    (tmp_path / name).mkdir()
    with pytest.raises(InputError, match=f"{name}' is a folder"):
        write()


@pytest.mark.parametrize(
    ("answers", "message"), [([503, 200], None), ([503] * 3, "error 503"), ([404], "error 404")]
)
def test_a_busy_server_is_tried_again(tmp_path, monkeypatch, answers, message):
    body, left = b"a\n1\n", list(answers)

    class Handler(http.server.BaseHTTPRequestHandler):
        def do_GET(self):
            self.send_response(left.pop(0))
            self.end_headers()
            self.wfile.write(body)

    monkeypatch.delenv("BDCEA_DATA_DIR")
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.setattr("pooch.os_cache", lambda name: tmp_path)
    monkeypatch.setattr(downloads, "PAUSES", (0, 0))
    with http.server.HTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        home = f"http://127.0.0.1:{server.server_port}/"
        arguments = "a.csv", home, {"a.csv": hashlib.sha256(body).hexdigest()}
        try:
            if message is None:
                assert downloads.table(*arguments)["a"].tolist() == [1]
            else:
                with pytest.raises(InputError, match=message):
                    downloads.table(*arguments)
        finally:
            server.shutdown()
    assert not left
