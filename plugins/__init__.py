"""The napari reader, review panel and sample data."""
