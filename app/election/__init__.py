"""From a plan to a record, and back."""
