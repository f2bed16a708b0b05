"""Source files: whose they are, which version runs, and their syntax trees."""
