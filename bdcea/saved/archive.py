"""The `.bdcea` file: a zip of a result's contents, with a manifest of their checksums."""

import hashlib
import json
import os
import zipfile
from collections.abc import Mapping
from pathlib import Path

from bdcea import files, limits
from bdcea.analysis.state import State
from bdcea.errors import InputError, listing
from bdcea.saved import contents
from bdcea.version import __version__

SUFFIX = ".bdcea"
MANIFEST = "manifest.json"

_ADVICE = "load() opens what result.save() wrote; pass a model's output to dcea()."
_JSON_BYTES = 128 * 1024**2
_MOST_FILES = 50_000
_MOST_PACKING = 100
"""How many times its own size a large archive may unpack to. Draws hardly compress at all."""
_ALWAYS_UNPACKED = 16 * 1024**2
_METHODS = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
"""The methods for which `zipfile` stops unpacking at a member's stated size."""


def save(state: State, path: object) -> Path:
    file = files.destination(path, [SUFFIX], "save")
    members = contents.write(state)
    manifest = {
        "format": "bdcea",
        "format_version": contents.FORMAT_VERSION,
        "written_by": f"bdcea {__version__}",
        "sha256": {name: hashlib.sha256(content).hexdigest() for name, content in members.items()},
    }
    members = {MANIFEST: json.dumps(manifest, indent=1).encode(), **members}
    _check_sizes([(name, len(content)) for name, content in members.items()], file)
    contents.check_readable(members)
    with files.replacing(file) as scratch, zipfile.ZipFile(scratch, "w") as archive:
        for name, content in members.items():
            member = zipfile.ZipInfo(name)  # Undated, so that equal results give equal files.
            member.external_attr = 0o644 << 16
            archive.writestr(member, content)
    return file


def load(path: object) -> State:
    file = _existing(path)
    members = _unpack(file)
    _check_against_manifest(members, file)
    return contents.read(members, file.name)


def _existing(path: object) -> Path:
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"load: needs the path of a {SUFFIX} file, not {type(path).__name__}.")
    with files.located(path, [SUFFIX]) as file, file.open("rb") as stream:
        start = stream.read(4)
    if len(start) < 4 and b"PK\x03".startswith(start):
        raise _cut(file)
    if not start.startswith(b"PK"):
        is_pickle = start.startswith(b"\x80")
        advice = "Open a pickle that you trust with pickle.load()." if is_pickle else _ADVICE
        raise InputError(f"{file.name}: is not a saved result, or its start is damaged. {advice}")
    if file.stat().st_size > limits.UNPACKED_BYTES + _JSON_BYTES:
        raise _too_large(file, "size in bytes", file.stat().st_size, limits.UNPACKED_BYTES)
    return file


def _unpack(file: Path) -> dict[str, bytes]:
    """Every member, once the archive's index has shown that they are safe to unpack."""
    if not zipfile.is_zipfile(file):
        raise _cut(file)
    try:
        with zipfile.ZipFile(file) as archive:
            index = [member for member in archive.infolist() if not member.is_dir()]
            _check_index(index, file)
            return {member.filename: _read_member(archive, member) for member in index}
    except (InputError, MemoryError):
        raise
    except Exception as error:  # zipfile and zlib raise half a dozen kinds on damaged bytes.
        raise _altered(file, str(error)[:200].rstrip(".") or "it ends too soon") from None


def _read_member(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> bytes:
    # Without a size, `read` inflates all that the member holds before it cuts that short.
    with archive.open(member) as stream:
        return stream.read(member.file_size)


def _check_index(index: list[zipfile.ZipInfo], file: Path) -> None:
    names = [member.filename for member in index]
    if MANIFEST not in names and contents.ANALYSIS not in names:
        raise InputError(f"{file.name}: is not a saved result, or is damaged. {_ADVICE}")
    _check_sizes([(member.filename, member.file_size) for member in index], file)
    unpacked, packed = sum(member.file_size for member in index), file.stat().st_size
    if unpacked > (most := max(_ALWAYS_UNPACKED, _MOST_PACKING * packed)):
        raise _too_large(file, f"unpacked size in bytes, from {packed:,} packed,", unpacked, most)
    if len(set(names)) < len(names):
        raise _altered(file, "a file is in it twice")
    for member in index:
        if member.compress_type not in _METHODS or member.flag_bits & 1:
            raise _altered(file, "it is encrypted, or compressed otherwise than by deflate")
        if member.compress_size > packed:
            raise _altered(file, f"{listing([member.filename])} is larger than the whole")


def _check_sizes(sizes: list[tuple[str, int]], file: Path) -> None:
    """The limits on loading. Saving keeps to them too, so that whatever is saved will load."""
    text = sum(size for name, size in sizes if name.endswith(".json"))
    for what, count, most in (
        ("number of files", len(sizes), _MOST_FILES),
        ("unpacked size in bytes", sum(size for _, size in sizes), limits.UNPACKED_BYTES),
        ("JSON's size in bytes", text, _JSON_BYTES),
    ):
        if count > most:
            raise _too_large(file, what, count, most)


def _check_against_manifest(members: Mapping[str, bytes], file: Path) -> None:
    try:
        manifest = contents.parse_json(members, MANIFEST)
    except InputError as error:
        raise _altered(file, str(error).replace(":", "").rstrip(".")) from None
    if not isinstance(manifest, dict) or manifest.get("format") != "bdcea":
        raise InputError(f"{file.name}: is not a saved result, or is damaged. {_ADVICE}")
    # The version comes first, since a newer format may check its contents in another way.
    contents.check_version(manifest.get("format_version"), file.name, manifest.get("written_by"))
    if not isinstance(digests := manifest.get("sha256"), dict):
        raise _altered(file, "its manifest has no checksums")
    if missing := digests.keys() - members.keys():
        raise _altered(file, f"it lacks {listing(sorted(missing))}")
    if added := members.keys() - digests.keys() - {MANIFEST}:
        raise _altered(file, f"it was saved without {listing(sorted(added))}")
    for name, digest in digests.items():
        if hashlib.sha256(members[name]).hexdigest() != digest:
            raise _altered(file, f"{listing([name])} does not match its checksum")


def _cut(file: Path) -> InputError:
    return InputError(
        f"{file.name}: is cut short, at {file.stat().st_size:,} bytes, or its end is damaged. "
        "Copy or download it again."
    )


def _altered(file: Path, evidence: str) -> InputError:
    return InputError(
        f"{file.name}: has been altered or damaged since it was saved: {evidence}. Use another "
        "copy. To change a setting, load the result, call a setter and save it again."
    )


def _too_large(file: Path, what: str, count: int, most: int) -> InputError:
    return InputError(
        f"{file.name}: is too large: its {what} is {count:,}, which is past the limit of {most:,}."
    )
