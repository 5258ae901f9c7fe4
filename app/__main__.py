"""``python -m gaugemark``."""

from gaugemark.cli import main

if __name__ == "__main__":
    main()
