"""The software validation behind `gaugemark validate`."""
