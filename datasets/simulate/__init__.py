"""Seeded simulated images with known truth."""
