"""Certificates, original records, workbooks and digital certificates, from a stored record."""

from gaugemark.reports.exporting import export, write_document

__all__ = ["export", "write_document"]
