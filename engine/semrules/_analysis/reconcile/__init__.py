"""Our Dispatch Quantities against those that someone else worked out."""
