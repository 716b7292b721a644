"""Water contents as a pandas user would work them out: SHEET to OUTPUT."""

import sys

import pandas as pd

sheet = pd.read_csv(sys.argv[1])
solids = sheet.dry_plus_tare_g - sheet.tare_g
sheet["water_content_pct"] = (100 * (sheet.wet_plus_tare_g - sheet.dry_plus_tare_g) / solids).round(
    1
)
sheet["too_small"] = sheet.wet_plus_tare_g - sheet.tare_g < 20
sheet.to_csv(sys.argv[2], index=False)
