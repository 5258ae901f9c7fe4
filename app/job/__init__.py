"""The job file: reading it, checking it, and writing a new one."""

from gaugemark.job.loading import find_job_file, load_job
from gaugemark.job.model import Job

__all__ = ["Job", "find_job_file", "load_job"]
