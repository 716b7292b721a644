"""Water contents by a bare csv and Decimal loop, with no checks: SHEET to OUTPUT."""

import csv
import sys
from decimal import Decimal
from pathlib import Path

STEP = Decimal("0.1")


def main(sheet, output):
    with sheet.open(newline="") as source, output.open("w", newline="") as target:
        rows, writer = csv.reader(source), csv.writer(target)
        writer.writerow([*next(rows), "water_content_pct"])
        for row in rows:
            tare, wet, dry = Decimal(row[2]), Decimal(row[3]), Decimal(row[4])
            writer.writerow([*row, (100 * (wet - dry) / (dry - tare)).quantize(STEP)])


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
