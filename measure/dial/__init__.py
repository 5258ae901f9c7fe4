"""A job's dial images, as detected, turned into dial-position results and readings."""
