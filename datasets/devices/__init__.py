"""The screen, cameras, watched folders, serial lines and keys. Nothing here measures."""
