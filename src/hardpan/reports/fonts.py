"""The fonts that reports are set in, and the check that they hold every character."""

import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from struct import iter_unpack, unpack_from

from hardpan.core.errors import HardpanError

# DejaVu Sans ships with matplotlib, and covers Latin, Greek and Cyrillic.
_OWN = ("DejaVuSans.ttf", "DejaVuSans-Bold.ttf")
_OWN_FAMILY = "DejaVu Sans"
_MOST_NAMED = 5


@dataclass(frozen=True)
class Fonts:
    paths: tuple[Path, ...]
    families: tuple[str, ...]
    characters: frozenset[int]

    def check(self, texts: Iterable[str]) -> None:
        """A character with no glyph would print as a box, and nobody would be told."""
        lacking: dict[str, str] = {}
        for text in texts:
            for character in () if text.isascii() else text:
                if ord(character) not in self.characters and not character.isspace():
                    lacking.setdefault(character, text)
        if not lacking:
            return
        named = [
            f"{character} (U+{ord(character):04X} {unicodedata.name(character, 'unnamed')})"
            for character in list(lacking)[:_MOST_NAMED]
        ]
        raise HardpanError(
            f"the report's fonts lack {', '.join(named)}, as in "
            f"'{next(iter(lacking.values()))[:60]}'. "
            'Add a font that has it: --font FILE, or fonts = ["FILE"] under [report] in job.toml.',
            code="missing-glyph",
        )


@cache
def _own_fonts() -> Fonts:
    """Found without importing matplotlib, which is slow, and which only a chart needs."""
    package = find_spec("matplotlib")
    assert package and package.origin
    folder = Path(package.origin).with_name("mpl-data") / "fonts" / "ttf"
    paths = tuple(folder / name for name in _OWN)
    return Fonts(paths, (_OWN_FAMILY,), _characters_of(paths[0].read_bytes()))


def _characters_of(font: bytes) -> frozenset[int]:
    """From a TrueType font's map of all Unicode: the subtable of format 12 in its cmap table."""
    (count,) = unpack_from(">H", font, 4)
    cmap = dict(iter_unpack(">4s4xI4x", font[12 : 12 + 16 * count]))[b"cmap"]
    (count,) = unpack_from(">H", font, cmap + 2)
    starts = (cmap + at for (at,) in iter_unpack(">4xI", font[cmap + 4 : cmap + 4 + 8 * count]))
    start = next(at for at in starts if unpack_from(">H", font, at) == (12,))
    (count,) = unpack_from(">I", font, start + 12)
    runs = iter_unpack(">II4x", font[start + 16 : start + 16 + 12 * count])
    return frozenset(code for first, last in runs for code in range(first, last + 1))


def load_fonts(extra: Sequence[str]) -> Fonts:
    fonts = _own_fonts()
    for path in map(Path, extra):
        from matplotlib.ft2font import FT2Font

        try:
            font = FT2Font(str(path))
        except (OSError, RuntimeError):
            raise HardpanError(f"{path}: it is not a font file that can be read.") from None
        families = tuple(dict.fromkeys((*fonts.families, font.family_name)))
        fonts = Fonts((*fonts.paths, path), families, fonts.characters.union(font.get_charmap()))
    return fonts
