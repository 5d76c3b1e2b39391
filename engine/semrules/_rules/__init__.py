"""Rule files: read them, lay each version over the one it extends, check them and compile them."""
