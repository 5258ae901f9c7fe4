"""Measuring every job of an archive again."""
