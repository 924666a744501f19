#!/bin/sh
# Stands in for your own tools: a compiler, kubectl or helm, a query of your metrics.
set -eu

case $1 in
  build) echo "built shop $2" ;;
  install) echo "$2 now runs shop $3" ;;
  discard) echo "$2 has dropped what was left of shop $3" ;;
  remove) echo "$2 no longer runs the shop" ;;
  probe)
    echo "$2 is $PRETEND"
    [ "$PRETEND" = healthy ]
    ;;
  *)
    echo "shop.sh: no such command: $1" >&2
    exit 2
    ;;
esac
