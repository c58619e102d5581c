"""An R file's bytes, unpacked as they are needed, so that a huge vector can be stepped over."""

import bz2
import gzip
import lzma
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any

from bdcea import limits
from bdcea.errors import InputError
from bdcea.readers import source

_PACKED: dict[bytes, Callable[..., Any]] = {
    b"\x1f\x8b": gzip.open,
    b"BZh": bz2.open,
    b"\xfd7zXZ": lzma.open,
}
_ZSTD = b"\x28\xb5\x2f\xfd"
_BLOCK = 2**22


class Bytes:
    """What is taken counts against the limit on unpacked size. What is skipped does not."""

    def __init__(self, stream: IO[bytes], file: Path) -> None:
        self._stream, self._file = stream, file
        self._ahead = memoryview(b"")
        self._allowed, self._taken, self._skipped = source.most_unpacked(file), 0, 0

    def is_too_large(self, count: int) -> bool:
        return self._taken + count > self._allowed

    def charge(self, count: int) -> None:
        self._taken += count
        if self._taken > self._allowed:
            source.check_unpacked(self._taken, self._file)

    def peek(self, count: int) -> memoryview:
        """The next bytes, or fewer at the end of the file or past the limit."""
        if len(self._ahead) < count:
            blocks, missing = [bytes(self._ahead)], min(count, self._allowed + 1) - len(self._ahead)
            while missing > 0 and (block := self._stream.read(_BLOCK)):
                blocks.append(block)
                missing -= len(block)
            self._ahead = memoryview(b"".join(blocks))
        return self._ahead[:count]

    def take(self, count: int) -> memoryview:
        self.charge(count)
        return self._next(count)

    def rest(self) -> bytes:
        return bytes(self.take(len(self.peek(self._allowed + 1))))

    def skip(self, count: int) -> None:
        self._skipped += count
        what = f"{self._file.name}: unpacked size in bytes"
        limits.check(self._skipped, limits.UNPACKED_BYTES, what, "Save only the model's output.")
        for start in range(0, count, _BLOCK):
            self._next(min(_BLOCK, count - start))

    def _next(self, count: int) -> memoryview:
        if len(data := self.peek(count)) != count:
            raise ValueError("it is cut short, or damaged")
        self._ahead = self._ahead[count:]
        return data


@contextmanager
def opened(file: Path) -> Iterator[Bytes]:
    with file.open("rb") as raw:
        magic = raw.read(6)
    if magic.startswith(_ZSTD):
        raise InputError(
            f"{file.name}: is packed with zstd, which cannot be read. In R, save it again with "
            'compress = "gzip", as in saveRDS(x, "psa.rds", compress = "gzip").'
        )
    unpack = next((opener for mark, opener in _PACKED.items() if magic.startswith(mark)), open)
    with unpack(file, "rb") as stream:
        yield Bytes(stream, file)
        stream.read(_BLOCK)  # The checksum is tested only at the end.
