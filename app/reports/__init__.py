"""Certificates and the other documents made from a record."""
