"""Small copies of browse images, held in the HTML report itself."""

import base64
import io
import os
import warnings
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from urllib.parse import quote

from pdsgen.checks.files import check_readable
from pdsgen.checks.threads import cores

MOST = 48
_BOX = (480, 480)
_MOST_PIXELS = 50_000_000
_THREADS = 2
"""Each may hold the largest image."""


@dataclass(frozen=True)
class Thumbnail:
    path: str
    link: str
    source: str
    width: int
    height: int


def thumbnails(root: Path, images: Sequence[str]) -> list[Thumbnail]:
    """Return at most MOST thumbnails, spread evenly over the images. Unreadable ones are left out."""
    count = min(MOST, len(images))
    chosen = (images[number * len(images) // count] for number in range(count))
    with warnings.catch_warnings(action="ignore"), ThreadPoolExecutor(min(cores(), _THREADS)) as pool:
        return list(filter(None, pool.map(partial(_thumbnail, root), chosen)))


def _thumbnail(root: Path, path: str) -> Thumbnail | None:
    from PIL import Image

    if check_readable(root / path, root):
        return None
    packed = io.BytesIO()
    try:
        with Image.open(root / path, formats=("PNG", "JPEG", "GIF", "TIFF")) as image:
            if image.width * image.height > _MOST_PIXELS:
                return None
            small = image.convert("RGBA" if image.has_transparency_data else "RGB")
        small.thumbnail(_BOX, reducing_gap=1.5)
        if small.mode == "RGBA":
            small = Image.alpha_composite(Image.new("RGBA", small.size, "white"), small).convert("RGB")
        small.save(packed, "JPEG", quality=72, optimize=True)
    except Exception:  # Decoders raise almost anything on damaged files.
        return None
    source = "data:image/jpeg;base64," + base64.b64encode(packed.getvalue()).decode()
    return Thumbnail(path, "./" + quote(os.fsencode(path)), source, *small.size)
