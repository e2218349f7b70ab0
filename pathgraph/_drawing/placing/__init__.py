"""Where boxes and lines go on the page."""
