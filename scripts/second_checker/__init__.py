"""The parts of scripts/recheck.py (docs/second-checker.md)."""
