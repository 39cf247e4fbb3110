"""Election records: `election.json` and `board.jsonl`. docs/protocols.md is their specification."""
