"""Which equations hold: the paper's, the tellers', and a user's."""
