"""Writes a finished EDF file out again piece by piece, as a recorder does."""


class Recorder:
    def __init__(self, source, path, records=0):
        content = source.read_bytes()
        self.path, self._count = path, content[236:244]
        self._header_bytes = int(content[184:192])
        self._record_bytes = (len(content) - self._header_bytes) // int(self._count)
        self._content = content[:236] + b"-1".ljust(8) + content[244:]
        self.total = int(self._count)
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(b"")
        self.write_to(records)

    def write_to(self, records):
        """Up to this many records, which need not be a whole number."""
        self.records = min(records, self.total)
        stop = self._header_bytes + round(self.records * self._record_bytes)
        with self.path.open("ab") as stream:
            stream.write(self._content[stream.tell() : stop])

    def close(self):
        self.write_to(self.total)
        with self.path.open("rb+") as stream:
            stream.seek(236)
            stream.write(self._count)
