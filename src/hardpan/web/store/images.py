"""Photographs, logos, signatures and plans, which are checked before they are stored."""

import io
import threading

from PIL import Image, ImageOps

from hardpan.web.models import File
from hardpan.web.store.files import store
from hardpan.web.store.writing import RefusedError

TYPES = {".jpg": "image/jpeg", ".png": "image/png", ".webp": "image/webp"}
_SUFFIXES = {"JPEG": ".jpg", "MPO": ".jpg", "PNG": ".png", "WEBP": ".webp", "HEIF": ".heic"}
_MOST_PIXELS = 64_000_000
_THUMBNAIL, _SHOWN, _PLAN = 480, 2000, 3000  # The longer side, in pixels.
_ONE_PDF_AT_A_TIME = threading.Lock()  # PDFium is not safe in threads.


def _refusal(cause: str, key: str = "image") -> RefusedError:
    return RefusedError(places={(0, key): cause})


def _decoded(content: bytes, longest: int) -> tuple[Image.Image, str]:
    """Upright and no larger than this, with the file's suffix. It is read whole, to be sure."""
    import pi_heif

    pi_heif.register_heif_opener()
    try:
        with Image.open(io.BytesIO(content), formats=("JPEG", "PNG", "WEBP", "HEIF")) as image:
            if image.width * image.height > _MOST_PIXELS:
                raise Image.DecompressionBombError
            suffix = _SUFFIXES[image.format or ""]
            image.load()
            upright = ImageOps.exif_transpose(image).convert("RGBA")
    except (Image.DecompressionBombError, Image.DecompressionBombWarning):
        raise _refusal(
            f"It has over {_MOST_PIXELS // 10**6} million pixels. Send a smaller one."
        ) from None
    except (OSError, SyntaxError, ValueError, EOFError, RuntimeError):
        raise _refusal("This is not a whole JPEG, PNG, WebP or HEIC image.") from None
    upright.thumbnail((longest, longest))
    return upright, suffix


def _encoded(image: Image.Image, form: str) -> bytes:
    if form == "JPEG":
        image = Image.alpha_composite(Image.new("RGBA", image.size, "white"), image).convert("RGB")
    image.save(made := io.BytesIO(), form, quality=88)
    return made.getvalue()


def store_small_copy(content: bytes) -> File:
    return store(_encoded(_decoded(content, _THUMBNAIL)[0], "PNG"), ".png")


def store_photograph(content: bytes) -> dict[str, str]:
    """The names of the image as it came and of a small copy; and of one that a browser can show."""
    image, suffix = _decoded(content, _SHOWN)
    names = {"file": store(content, suffix).name}
    if suffix not in TYPES:
        names["shown"] = store(_encoded(image, "JPEG"), ".jpg").name
    image.thumbnail((_THUMBNAIL, _THUMBNAIL))
    return names | {"small": store(_encoded(image, "JPEG"), ".jpg").name}


def _page_of(content: bytes, number: int) -> Image.Image:
    import pypdfium2

    try:
        with _ONE_PDF_AT_A_TIME:
            document = pypdfium2.PdfDocument(content)
            try:
                if number > len(document):
                    raise _refusal(f"The last page of this PDF is page {len(document)}.", "page")
                page = document[number - 1]
                drawn: Image.Image = page.render(scale=_PLAN / max(page.get_size())).to_pil()
                return drawn.convert("RGBA")
            finally:
                document.close()
    except (pypdfium2.PdfiumError, ZeroDivisionError):
        raise _refusal("This PDF cannot be read. It may be damaged, or have a password.") from None


def store_plan(content: bytes, page: int) -> dict[str, str]:
    """The names of the drawing as it came and of its picture, with the picture's size."""
    is_pdf = b"%PDF-" in content[:1024]
    image, suffix = (_page_of(content, page), ".pdf") if is_pdf else _decoded(content, _PLAN)
    names = {
        "file": store(content, suffix).name,
        "shown": store(_encoded(image, "JPEG"), ".jpg").name,
    }
    return names | {"width": str(image.width), "height": str(image.height)}
