# Runs its arguments, and on SIGHUP stops them cleanly and runs them again.
# Restarting the container would lose the source that Tilt has copied into it.

trap 'again=yes; kill "$child"' HUP
trap 'stopping=yes; kill "$child"' INT TERM

while :; do
  again=
  "$@" &
  child=$!
  wait "$child"
  status=$?
  # A signal ends the wait early, while the child is still leaving its snapshot.
  while kill -0 "$child" 2>/dev/null; do
    wait "$child"
    status=$?
  done
  if [ -n "$stopping" ] || [ -z "$again" ]; then
    exit "$status"
  fi
done
