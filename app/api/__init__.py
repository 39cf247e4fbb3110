"""One module for each command: the typed function behind it."""
