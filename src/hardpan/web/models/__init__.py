"""What the web app stores. Readings are text, as typed; figures come from `hardpan.job`."""

from hardpan.web.models.background import BackgroundJob, Mail, unfinished_jobs
from hardpan.web.models.decisions import Acceptance, Closing, Report
from hardpan.web.models.fields import LONGEST_NAME, Versioned
from hardpan.web.models.lab import Equipment, File, Lab, Membership, Project, User
from hardpan.web.models.records import (
    DAY_NOTES,
    NAMES_USED,
    PHOTO,
    PIN,
    PLAN,
    REVIEWED,
    Record,
    Snapshot,
    Tin,
    Upload,
    Use,
    Word,
    live_records,
)
from hardpan.web.models.requests import Answer, Receipt, Token

__all__ = [
    "DAY_NOTES",
    "LONGEST_NAME",
    "NAMES_USED",
    "PHOTO",
    "PIN",
    "PLAN",
    "REVIEWED",
    "Acceptance",
    "Answer",
    "BackgroundJob",
    "Closing",
    "Equipment",
    "File",
    "Lab",
    "Mail",
    "Membership",
    "Project",
    "Receipt",
    "Record",
    "Report",
    "Snapshot",
    "Tin",
    "Token",
    "Upload",
    "Use",
    "User",
    "Versioned",
    "Word",
    "live_records",
    "unfinished_jobs",
]
