"""Our results against those that someone else worked out."""
