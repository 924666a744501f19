# Written by starlane pack, which replaces spec.source and its ConfigMaps and keeps the rest.
apiVersion: v1
kind: ConfigMap
metadata:
  name: canary-82b5c1465c
  labels:
    starlane.dev/source-of: canary
immutable: true
data:
  release.ocu.star: |
    """Releases a shop: a build, staging, a watched canary, then production once someone approves.

    Inputs:
        check_interval: how long to wait before each check of the canary. The default is "5m".
        sick_at_check: the check, from 1 to 6, at which the canary pretends to be sick.
    """

    CHECKS = 6
    CHECK_INTERVAL = params.get("check_interval", "5m")
    SICK_AT_CHECK = int(params.get("sick_at_check", 0))

    def build_shop(build):
        version = "1.%d" % build.number
        host.shell(["./shop.sh", "build", version])
        return done(outputs = {"version": version})

    def install(environment, version):
        host.shell(["./shop.sh", "install", environment.name, version])
        return done(outputs = {"version": version})

    def discard(environment, version):
        host.shell(["./shop.sh", "discard", environment.name, version])

    def start_canary(environment, version, previous):
        print("%s replaces %s" % (version, previous or "nothing"))
        install(environment, version)
        return check_later(1)

    def check_later(check):
        # Nothing runs during a wait. A rollback or a hotfix does not sit out a soak.
        return wait(check_canary, CHECK_INTERVAL, memo = {"check": check}, soak = True)

    def check_canary(environment, version, memo):
        check = memo["check"]
        print("check %d of %d" % (check, CHECKS))
        probe = host.shell(
            ["./shop.sh", "probe", environment.name],
            env = {"PRETEND": "sick" if check == SICK_AT_CHECK else "healthy"},
            continue_on_error = True,
        )
        if probe.exit_code != 0:
            return abort("the canary was sick at check %d of %d" % (check, CHECKS))
        if check < CHECKS:
            return check_later(check + 1)
        return done(outputs = {"version": version})

    def revert(environment, build, version, previous):
        if build.cause == "rollback":
            # A rollback repeats an old release with its inputs, so `previous` is older still.
            discard(environment, version)
        elif previous:
            install(environment, previous)
        else:
            host.shell(["./shop.sh", "remove", environment.name])

    # What this release built, and what the canary ran before it.
    VERSION = ref("./call/build#output/version")
    PREVIOUS = input(ref("./@/deploy/canary#output/version"), default = "")

    phase("build", work = [call(build_shop, "build")])

    # An on_failure runs whenever its work does not succeed. Then a rollback installs the release before.
    phase("staging", rollback = True, work = [
        deploy(environment("staging"), up = install, on_failure = discard, inputs = {"version": VERSION}),
    ])

    phase("canary", work = [
        deploy(
            environment("canary"),
            up = start_canary,
            on_failure = revert,
            inputs = {"version": VERSION, "previous": PREVIOUS},
        ),
    ])

    # If one of the four fails, all of them go back.
    phase("production", approval = "The canary is healthy. Release to production?", rollback = True, work = [
        deploy(environment(name), up = install, on_failure = discard, inputs = {"version": VERSION})
        for name in ["prod1", "prod2", "prod3", "prod4"]
    ])
  shop.sh: |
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
---
apiVersion: starlane.dev/v1alpha1
kind: Release
metadata:
  name: canary
spec:
  source:
    entry: release.ocu.star
    configMaps:
      - name: canary-82b5c1465c
  inputs:
    # Six of these make half an hour. Try 2s, or add "sick_at_check: 3" to see a revert.
    check_interval: 5m
