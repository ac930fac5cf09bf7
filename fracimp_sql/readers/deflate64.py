"""Read a zip member packed with Deflate64, as the Census Bureau's national files are. Python's zipfile cannot."""

import io
import struct
import zipfile
import zlib
from pathlib import Path
from typing import IO, Any

import inflate64

METHOD = 9
_CHUNK = 2**18


class _Member(io.RawIOBase):
    def __init__(self, path: Path, info: zipfile.ZipInfo) -> None:
        self._file, self._info = path.open("rb"), info
        self._file.seek(info.header_offset + 26)
        self._file.seek(sum(struct.unpack("<HH", self._file.read(4))), io.SEEK_CUR)  # past its name and extra field
        self._inflater, self._packed, self._checksum = inflate64.Inflater(), info.compress_size, 0
        self._ready = memoryview(b"")
        # inflate64 never lets go of a buffer that it is given, so it is always given this one.
        self._chunk = bytearray(_CHUNK)

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        while not self._ready and self._packed:
            chunk = self._chunk if self._packed >= _CHUNK else bytearray(self._packed)
            if self._file.readinto(chunk) < len(chunk):
                raise EOFError("the zip file ends too soon")
            self._packed -= len(chunk)
            try:
                self._ready = memoryview(self._inflater.inflate(chunk))
            except ValueError as error:
                raise zipfile.BadZipFile(str(error)) from error
            self._checksum = zlib.crc32(self._ready, self._checksum)
            if not self._packed and self._checksum != self._info.CRC:
                raise zipfile.BadZipFile("its checksum is wrong")
        size = min(len(buffer), len(self._ready))
        buffer[:size], self._ready = self._ready[:size], self._ready[size:]
        return size

    def close(self) -> None:
        self._file.close()
        super().close()


def open_member(path: Path, info: zipfile.ZipInfo) -> IO[bytes]:
    return io.BufferedReader(_Member(path, info), 2**20)
