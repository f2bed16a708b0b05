"""pytest, through plugins of ours."""
