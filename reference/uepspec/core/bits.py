"""Bits in bytes, the most significant first, and a code for numbers of any size (GEN-8)."""

from uepspec.core.errors import FormatError

__all__ = ["BitReader", "BitWriter", "OutOfBitsError"]

_LONGEST_NUMBER = 48  # bits; a longer one is damage, not data


class OutOfBitsError(FormatError):
    """The data ends before the field that is being read."""


class BitWriter:
    """Collects fields, and gives them as bytes with the last one filled up by zeros.

    >>> writer = BitWriter()
    >>> writer.write(5, 3)
    >>> writer.write_number(3)
    >>> f"{writer.to_bytes()[0]:08b}"
    '10100100'
    """

    def __init__(self) -> None:
        self._bytes = bytearray()
        self._pending = 0
        self.position = 0

    def write(self, value: int, width: int = 1) -> None:
        """Append the `width` bits of `value`, which must fit them."""
        if value >> width:
            raise FormatError(f"{value} does not fit a field of {width} bits")
        pending = self._pending << width | int(value)
        whole_bytes, spare = divmod(self.position % 8 + width, 8)
        self._bytes += (pending >> spare).to_bytes(whole_bytes)
        self._pending = pending & ((1 << spare) - 1)
        self.position += width

    def write_number(self, value: int, order: int = 0) -> None:
        """Append a number from 0 up in the exponential Golomb code of `order` (GEN-9)."""
        shifted = int(value) + (1 << order)
        self.write(shifted, 2 * shifted.bit_length() - 1 - order)

    def write_bytes(self, data: bytes) -> None:
        """Append whole bytes at the current bit."""
        self.write(int.from_bytes(data), 8 * len(data))

    def to_bytes(self) -> bytes:
        """Return all that was written."""
        spare = self.position % 8
        return bytes(self._bytes) + (bytes([self._pending << 8 - spare]) if spare else b"")


class BitReader:
    """Reads back what a `BitWriter` wrote. `what` names the data in a refusal."""

    def __init__(self, data: bytes, what: str = "the data") -> None:
        self._data = data
        self._what = what
        self.position = 0

    @property
    def bytes_read(self) -> int:
        """The number of bytes that the fields so far have touched."""
        return (self.position + 7) // 8

    def read(self, width: int = 1) -> int:
        """Return the next `width` bits as a number."""
        start, end = self.position, self.position + width
        if end > 8 * len(self._data):
            raise OutOfBitsError(f"{self._what} is cut short at {len(self._data)} bytes")
        self.position = end
        covering = int.from_bytes(self._data[start // 8 : self.bytes_read])
        return covering >> -end % 8 & ((1 << width) - 1)

    def read_number(self, order: int = 0) -> int:
        """Return the next number in the exponential Golomb code of `order` (GEN-9)."""
        width = order
        while not self.read():
            width += 1
            if width > _LONGEST_NUMBER:
                raise FormatError(f"{self._what} is damaged: it holds an impossibly large number")
        return (1 << width) + self.read(width) - (1 << order)

    def read_bytes(self, count: int) -> bytes:
        """Return the next `count` bytes, from the current bit."""
        return self.read(8 * count).to_bytes(count)
