"""Capturing at the machine: devices → moments of rest → the images that a job lacks. No Qt."""
