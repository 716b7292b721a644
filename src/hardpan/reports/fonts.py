"""The fonts that reports are set in, and the check that they hold every character."""

import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

from hardpan.core.errors import HardpanError

# DejaVu Sans ships with matplotlib, and covers Latin, Greek and Cyrillic.
_OWN = ("DejaVuSans.ttf", "DejaVuSans-Bold.ttf")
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


def load_fonts(extra: Sequence[str]) -> Fonts:
    import matplotlib
    from matplotlib.ft2font import FT2Font

    paths = [
        *(Path(matplotlib.get_data_path(), "fonts", "ttf", name) for name in _OWN),
        *map(Path, extra),
    ]
    families: dict[str, None] = {}
    characters: set[int] = set()
    for path in paths:
        try:
            font = FT2Font(str(path))
        except (OSError, RuntimeError):
            raise HardpanError(f"{path}: it is not a font file that can be read.") from None
        families[font.family_name] = None
        characters |= font.get_charmap().keys() if path.name != _OWN[1] else set()
    return Fonts(tuple(paths), tuple(families), frozenset(characters))
