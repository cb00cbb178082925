#!/bin/bash
# Prints the manual page. Commands and options come from the program's own help.
# Usage: scripts/packaging/manual.sh PROGRAM VERSION
set -euo pipefail
program=$1

# One command's help as a subsection, without the options that every command has.
describe() {
    echo ".SS $1"
    "$program" "$1" --help | sed -E 's/^(.{6}--[a-z-]+ [^ ]+) /\1  /; s/\\/\\e/g; s/-/\\-/g' | awk -F '  +' '
        NR == 1 { sub(/^Usage: /, ""); print "\\fB" $0 "\\fR"; next }
        /^Options:$/ || $2 ~ /\\-\\-(json|help|version)$/ { next }
        $1 == "" && $2 ~ /^\\-/ { print ".TP\n\\fB" $2 "\\fR\n\\&" $3; gap = 0; next }
        NF == 0 { gap = 1; next }
        { print (gap ? ".PP\n" : "") "\\&" $0; gap = 0 }'
}

cat <<END
.TH SHOCKCERT 1 "" "shockcert $2" "User Commands"
END
cat <<'END'
.SH NAME
shockcert \- prove that a finite-difference scheme settles on a shock profile
.SH SYNOPSIS
.B shockcert
.I COMMAND
.RI [ OPTION ]...\ [ OPERAND ]...
.SH DESCRIPTION
A problem file gives a conservation law, two end states and a scheme.
.B shockcert
searches for the scheme's discrete shocks, proves in interval arithmetic that they exist and are
stable, and writes a signed certificate that anyone can recheck.
Results go to standard output, and progress and diagnostics to standard error.
.SH OPTIONS
Every command takes these.
.TP
.B \-\-json
print JSON
.TP
.B \-h, \-\-help
print the command's help
.TP
.B \-\-version
print the version
.SH COMMANDS
END
commands=$("$program" --help | sed -n 's/^  \([a-z][a-z-]*\)  .*/\1/p')
for command in $commands; do
    describe "$command"
done
cat <<'END'
.SH EXIT STATUS
.TP
.B 0
proved, or valid
.TP
.B 1
not proved, or a certificate is invalid
.TP
.B 2
bad usage, a bad problem file, an I/O error, or a timeout
.SH FILES
.TP
.I $XDG_CONFIG_HOME/shockcert/
your own pair of keys, made on first use; by default in
.I ~/.config
.TP
.IB CERT .minisig
the signature of a certificate
.SH EXAMPLES
Put this in
.IR lw.shock :
.PP
.RS
.EX
f(u)    = u\(ha2/2
u_minus = 1
u_plus  = \-1
lambda  = 1/2
scheme  = lax_wendroff
.EE
.RE
.PP
Then prove, recheck and plot it:
.PP
.RS
.EX
shockcert prove lw.shock
shockcert audit lw.cert
shockcert report lw.cert \-o lw.html
.EE
.RE
.SH SEE ALSO
.BR shockcert\-check (1),
.BR minisign (1),
.BR sbatch (1).
The full manual is in
.I share/doc/shockcert
under the installation prefix.
END
