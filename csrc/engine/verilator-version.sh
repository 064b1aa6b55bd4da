#!/usr/bin/env bash
# Prints the version of the Verilator on PATH, such as 5.006, or fails.
set -uo pipefail

command -v verilator >/dev/null || exit 1
verilator --version | grep -oP '^Verilator \K[0-9.]+' && exit

# Some builds, such as PyPI's, give it only in a header.
grep -oP 'VERILATOR_VERSION "\K[0-9.]+' "$(verilator --getenv VERILATOR_ROOT)/include/verilated_config.h"
