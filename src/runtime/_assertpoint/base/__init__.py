"""What every other package stands on: the channel, the session, and safe ways to look and to patch."""
