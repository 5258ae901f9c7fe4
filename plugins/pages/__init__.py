"""The panel's pages, which show what is on the desk."""
