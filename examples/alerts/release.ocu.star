"""A canary that soaks for half an hour, and is reverted if an alert fires meanwhile."""

def install(environment, version):
    print("%s now runs %s" % (environment.name, version or "nothing"))

def start_canary(environment, build, previous):
    print("%s replaces %s" % (build.revision, previous or "nothing"))
    install(environment, build.revision)
    return wait(keep, "30m", soak = True)

def keep(build):
    return done(outputs = {"version": build.revision})

# An alert aborts the deploy. This runs then, and after any other failure.
def revert(environment, build, previous, failure):
    if build.cause == "rollback":
        # A rollback repeats an old release with its inputs, so `previous` is older still.
        discard(environment, build)
        return
    print("reverting, because: " + failure.message)
    install(environment, previous)

def roll_out(environment, build):
    install(environment, build.revision)

def discard(environment, build):
    print("%s has dropped what was left of %s" % (environment.name, build.revision))

deploy(environment("canary"), up = start_canary, on_failure = revert, inputs = {
    "previous": input(ref("./@/deploy/canary#output/version"), default = ""),
})

deploy(environment("production"), up = roll_out, on_failure = discard, rollback = True)
