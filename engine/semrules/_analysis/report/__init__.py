"""Pages with plots: one HTML file that needs no other, and no network."""
