# Sourced by the install checks. It sets $root to the checkout, and moves to an empty folder, $away,
# which is deleted at the end.
root=$(cd "$(dirname "$0")/.." && pwd)
if [ -d "${ECGQ_DATA:-}" ]; then ECGQ_DATA=$(cd "$ECGQ_DATA" && pwd); fi
away=$(mktemp -d)
trap 'rm -rf "$away"' EXIT
cd "$away"
