VERSION = "0.1.0"
WRITTEN_BY = (
    "Results written by Hardpan"  # Marks an AGS file of ours, so a job does not read it back.
)
