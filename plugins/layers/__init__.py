"""Converters from a review to napari layer data. None of them needs a window."""
