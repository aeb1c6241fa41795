"""A synthetic video whose frames show their own time, in words and as a row of bits."""

import io
import struct
from datetime import timedelta

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from support.driver import pixels

_BITS, _BAR = 24, 1 / 12  # hundredths of a second since midnight; the bar's share of the height


def video_name(patient, start, ending="_Video.avi"):
    """By the EDF+ convention."""
    day = f"{start:%d-%b-%Y}".upper()
    return f"{patient}_{day}_{start:%Hh%Mm%S}.{start.microsecond // 1000:03}s{ending}"


def write_video(path, start, seconds, fps=10, size=(192, 144)):
    """Motion JPEG in an AVI file, which needs no encoder but Pillow. `start` is a datetime."""
    font = ImageFont.load_default(size[1] // 6)
    times = (start + timedelta(seconds=index / fps) for index in range(round(seconds * fps)))
    frames = [_chunk(b"00dc", _frame(time, size, font)) for time in times]
    places = np.cumsum([4, *map(len, frames)])
    index = b"".join(
        b"00dc" + struct.pack("<3I", 0x10, place, len(frame) - 8)
        for place, frame in zip(places, frames, strict=False)
    )
    count = len(frames)
    main = struct.pack("<10I16x", round(1e6 / fps), 0, 0, 0x10, count, 0, 1, 0, *size)
    stream = b"vidsMJPG" + struct.pack("<12x7I8x", 1, fps, 0, count, 0, 0, 0)
    picture = struct.pack("<3I2H4s20x", 40, *size, 1, 24, b"MJPG")
    streams = _chunk(b"LIST", b"strl", _chunk(b"strh", stream), _chunk(b"strf", picture))
    head = _chunk(b"LIST", b"hdrl", _chunk(b"avih", main), streams)
    body = _chunk(b"LIST", b"movi", *frames)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(_chunk(b"RIFF", b"AVI ", head, body, _chunk(b"idx1", index)))
    return path


def time_on(screen):
    """The second of the day that the pixels of a video's screen show; None without a frame."""
    shown = pixels(screen)
    rows, columns = np.nonzero((shown[..., 2] > shown[..., 0] + 30) | (shown.min(axis=2) > 250))
    if not (shown[..., 2] > shown[..., 0] + 30).mean() > 0.1:
        return None
    (top, bottom), (left, right) = ((each.min(), each.max() + 1) for each in (rows, columns))
    bar = shown[round(bottom - (bottom - top) * _BAR / 2)]
    bits = bar[(left + (np.arange(_BITS) + 0.5) * (right - left) / _BITS).astype(int), 1] > 160
    return int(bits @ 2 ** np.arange(_BITS)) / 100


def _frame(time, size, font):
    (width, height), image = size, Image.new("RGB", size, (30, 60, 110))
    draw = ImageDraw.Draw(image)
    words = f"Synthetic video\n{time:%H:%M:%S}.{time.microsecond // 10_000:02}"
    draw.text((width / 2, height * 0.45), words, font=font, anchor="mm", align="center")
    since = time - time.replace(hour=0, minute=0, second=0, microsecond=0)
    hundredths, step = round(since.total_seconds() * 100), width / _BITS
    for bit in (bit for bit in range(_BITS) if hundredths >> bit & 1):
        box = (bit * step, height * (1 - _BAR), (bit + 1) * step - 1, height)
        draw.rectangle(box, (150, 200, 250))
    image.save(stored := io.BytesIO(), "JPEG")
    return stored.getvalue()


def _chunk(name, *parts):
    content = b"".join(parts)
    return name + struct.pack("<I", len(content)) + content + b"\0" * (len(content) % 2)
