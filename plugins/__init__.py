"""The laboratory's window, and the reader, panel and sample data for a napari of one's own."""
