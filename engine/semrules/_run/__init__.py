"""A run: check the input, cut the window into days, and profile each unit in each."""
