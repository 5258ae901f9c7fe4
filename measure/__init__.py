"""Camera, stage, distances, uncertainty and rounding. No specification is known here."""
