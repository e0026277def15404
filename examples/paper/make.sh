#!/usr/bin/env bash
# Runs the study and typesets results/paper.pdf, under the current folder. Arguments go to
# `bundlesim run`. A second call makes only the fits that are missing.
set -euo pipefail
here=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
# The command that BUNDLESIM names, or a checkout's, or the installed one.
[[ -x $here/../../run ]] && usual=$here/../../run || usual=bundlesim

"${BUNDLESIM:-$usual}" run "$here/study.json" --out results/study.h5 "$@" >/dev/null
cd results
for _ in tables references; do
  pdflatex -interaction=batchmode -halt-on-error "$here/paper.tex" >/dev/null ||
    { echo "pdflatex failed: see results/paper.log" >&2 && exit 1; }
done
echo "Paper: results/paper.pdf"
