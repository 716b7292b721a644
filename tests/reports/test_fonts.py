from pathlib import Path

import matplotlib
from matplotlib.ft2font import FT2Font

from hardpan.reports.fonts import load_fonts


def test_our_own_font_is_read_as_freetype_reads_it():
    fonts = load_fonts([])
    assert fonts.paths[0] == Path(matplotlib.get_data_path(), "fonts", "ttf", "DejaVuSans.ttf")
    assert {FT2Font(str(path)).family_name for path in fonts.paths} == set(fonts.families)
    assert fonts.characters == set(FT2Font(str(fonts.paths[0])).get_charmap())
