"""Source files: whether they are the user's, which version runs, and their syntax trees."""
