"""Reading images and tables, and simulating specimens and dials with known truth."""
