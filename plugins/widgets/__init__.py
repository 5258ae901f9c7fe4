"""The Qt widgets and dialogs that the pages share."""
