"""Election records: `election.json` and `board.jsonl`. docs/record.md is their specification."""
