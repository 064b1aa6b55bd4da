#!/usr/bin/env bash
# Writes a bitstream to a board's flash memory, and first warns if that may erase a bootloader.
# Usage: flash.sh OFFSET BOOTLOADER_END LOADER...     Either number may be empty.
set -euo pipefail

offset=$1 bootloader_end=$2
shift 2

if [[ ! ${offset:-0} =~ ^(0|[1-9][0-9]{0,8}|0x[0-9a-fA-F]{1,7})$ ]] || ((${offset:-0} % 65536)); then
    echo "flash: FLASH_OFFSET is '$offset'; give a multiple of 64 KiB in bytes, such as 0x200000" >&2
    exit 2
fi

if ((${offset:-0} < ${bootloader_end:-0})); then
    cat >&2 <<EOF
flash: warning: if this board has a DFU bootloader, writing at ${offset:-0} erases it.
  To keep it, add FLASH_OFFSET=$bootloader_end. \`make load\` leaves the flash memory alone.
EOF
    if [[ -z $offset && -t 0 ]]; then
        read -r -p "  Write at 0? [y/N] " answer
        [[ $answer == [yY]* ]] || exit 1
    fi
fi

exec "$1" -f --offset "$((${offset:-0}))" "${@:2}"
