"""What the buttons of the header open."""
