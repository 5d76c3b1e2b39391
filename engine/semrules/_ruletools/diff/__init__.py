"""What differs between two rule sets, and what that does to the results."""
