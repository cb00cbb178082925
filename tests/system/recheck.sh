#!/bin/bash
# The second checker confirms the stored WENO3 profile, which is too slow for `make check`.
set -euo pipefail
scripts/recheck.py proofs/weno3.cert
