"""The Qt widgets of the review panel and of the job editor."""
