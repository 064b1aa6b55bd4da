#!/usr/bin/env bash
# Prints the man page, made from the program's own help so that the two cannot differ:
#   manual.sh PLATTER DOC_FOLDER
set -euo pipefail

platter=$1

# An indented line is a term and its meaning, with at least two spaces between them.
as_roff() {
    sed -E -e 's/\\/\\e/g; s/-/\\-/g; s/^[.'\'']/\\\&&/' \
        -e 's/^ +([^ ]+( [^ ]+)*)  +(.*)/.TP\n\\fB\1\\fR\n\3/' \
        -e 's/^Usage: (.*)/\\fB\1\\fR\n.PP/; /^Options:$/d; s/^$/.PP/' |
        awk '$0 == ".PP" { held = 1; next } { if (held && $0 != ".TP") print ".PP"; held = 0; print }'
}

cat <<END
.TH PLATTER 1 "" "$("$platter" --version)" "User Commands"
.SH NAME
platter \- simulate a disk drive's cache controller, cycle by cycle
.SH SYNOPSIS
.B platter
.I command
.RI [ option ]...
.SH DESCRIPTION
Platter replays block traces through a cache controller, whose lookup is Verilog and whose policies
are C firmware, over a mechanical model of a disk.
Results go to standard output, as a table or with \fB\-\-json\fR; notes go to standard error.
.SH COMMANDS
END
for command in $("$platter" --help | awk '/^Commands:/ { on = 1; next } !NF { on = 0 } on { print $1 }'); do
    echo ".SS $command"
    "$platter" "$command" --help | as_roff
done
cat <<END
.SH EXIT STATUS
0 on success, 1 if a check failed, 2 for bad input.
.SH ENVIRONMENT
.TP
.B PLATTER_HOME
The checkout or the installation's prefix, if the program has been moved away from it.
.TP
.B XDG_CACHE_HOME
Cores for other cache sizes are built once, and kept in its folder \fIplatter\fR.
The default is \fI~/.cache\fR.
.TP
.B TMPDIR
Where a piped trace of several devices is kept while it is replayed.
Drafts of outputs go there too when they cannot be made beside their files.
.SH EXAMPLES
.nf
platter run synthetic:desktop
platter trace hm_0.csv.gz
platter run hm_0.csv.gz \-\-replay paced \-s cache.policy=arc \-\-json
.fi
.SH SEE ALSO
The manual and the examples are in \fI$2\fR.
END
