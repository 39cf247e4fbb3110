"""The files that `feint examples` copies. They are installed as `feint._examples`."""
