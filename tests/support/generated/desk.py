"""A desk: one further service of the counter's, in a sound and in a flawed version."""


class Desk:
    steps = ()
    """The first is the one whose letters `serve` gets."""
    words = ()
    """The texts and numbers that its code knows."""
    needs_records = False
    """The counter posts each vote that it takes, encrypted."""
    needs_mix = False

    def __init__(self, flawed):
        self.flawed = flawed

    def open(self, office):
        """The counter starts."""

    def taken(self, office, voter, vote):
        """It has taken a vote."""

    def serve(self, office, body):
        """It has a letter for this desk."""

    def close(self, office):
        """It has posted the result."""

    def supervise(self, me):
        """The supervisor starts."""

    def observe(self, me):
        """A program of the honest observer."""
        yield from ()

    def widens_alpha(self, facts):
        return False

    def breaks_gamma(self, facts):
        return False
