"""Records and amendments: what was measured, and who changed what."""
