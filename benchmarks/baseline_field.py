"""Field results as a pandas user would work them out, by the division alone: SHEET to OUTPUT."""

import sys

import pandas as pd

MAX_DRY_DENSITY_PCF, REQUIRED_PCT = 118.6, 90

sheet = pd.read_csv(sys.argv[1])
sheet["dry_density"] = (sheet.wet_density_pcf - sheet.moisture_pcf).round(1)
sheet["water_content_pct"] = (100 * sheet.moisture_pcf / sheet.dry_density).round(1)
sheet["compaction_pct"] = (100 * sheet.dry_density / MAX_DRY_DENSITY_PCF).round(1)
sheet["verdict"] = (sheet.compaction_pct >= REQUIRED_PCT).map({True: "pass", False: "fail"})
sheet.to_csv(sys.argv[2], index=False)
