"""The job file: reading, checking and writing it."""
