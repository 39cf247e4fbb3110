"""The programs in the certificates that version 0.1 generated. They are only read and run."""
