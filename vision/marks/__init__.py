"""Finding and measuring punch marks, laser dots, lines and crosses."""
