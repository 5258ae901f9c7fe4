"""The state of a review, with no window: what to look at, corrections, undo and sign-off."""
