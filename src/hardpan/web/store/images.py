"""Photographs, logos and signatures, which are checked before they are stored."""

import io

from PIL import Image, ImageOps

from hardpan.web.models import File
from hardpan.web.store.files import store
from hardpan.web.store.writing import RefusedError

IMAGE_SUFFIXES = {"JPEG": ".jpg", "MPO": ".jpg", "PNG": ".png", "WEBP": ".webp"}
_MOST_PIXELS = 64_000_000
_THUMBNAIL = (480, 480)


def store_image(content: bytes) -> tuple[File, File]:
    """The image as it came, and a small copy. It is decoded whole, to be sure that it is one."""
    small = io.BytesIO()
    try:
        with Image.open(io.BytesIO(content), formats=("JPEG", "PNG", "WEBP")) as image:
            if image.width * image.height > _MOST_PIXELS:
                raise Image.DecompressionBombError
            suffix = IMAGE_SUFFIXES[image.format or ""]
            image.load()
            image.thumbnail(_THUMBNAIL)
            ImageOps.exif_transpose(image).convert("RGBA").save(small, "PNG")
    except (Image.DecompressionBombError, Image.DecompressionBombWarning):
        cause = f"It has over {_MOST_PIXELS // 10**6} million pixels. Send a smaller one."
        raise RefusedError(places={(0, "image"): cause}) from None
    except (OSError, SyntaxError, ValueError):
        cause = "This is not a whole JPEG, PNG or WebP image."
        raise RefusedError(places={(0, "image"): cause}) from None
    return store(content, suffix), store(small.getvalue(), ".png")
