"""Rolls a Deployment through staging, then through production behind a canary.

Inputs:
    image: any image with sh and BusyBox's httpd. The default is "busybox:1.37".
    soak: how long the canary runs before it is checked. The default is "1m".
    sick_in: the environment in which this version pretends to be sick.
    staging_namespace, production_namespace: the defaults are those of setup.yaml.
"""

load("./app.star", "deployment", "is_healthy", "roll_out")

SOAK = params.get("soak", "1m")

def target(name):
    return environment(name, {"namespace": params.get(name + "_namespace", "shop-" + name)})

def prepare(environment):
    # A step that fails leaves no memo, so the way back is noted in a step that changes nothing.
    found = kube.get("apps/v1", "Deployment", "shop", environment.attributes["namespace"])
    return handoff(install, memo = {"previous": found["spec"] if found else None})

def install(environment, build):
    manifest = deployment("shop", environment, build)
    if roll_out(manifest) and is_healthy(manifest):
        return done(outputs = {"version": build.revision})
    return abort("%s was sick in %s" % (build.revision, environment.name))

def start_canary(environment, build):
    if not roll_out(deployment("shop-canary", environment, build)):
        return abort("the canary of %s did not start" % build.revision)
    return wait(check_canary, SOAK, soak = True)

def check_canary(environment, build):
    if not is_healthy(deployment("shop-canary", environment, build)):
        return abort("the canary of %s was sick" % build.revision)
    remove_canary(environment)
    return prepare(environment)

def revert(environment, build, memo):
    """Undoes as much as the deploy may have done, wherever it stopped."""
    remove_canary(environment)

    # What came before a rollback is what it was getting away from.
    if "previous" not in memo or build.cause == "rollback":
        return
    if memo["previous"] == None:
        uninstall(environment)
    elif not roll_out(dict(deployment("shop", environment, build), spec = memo["previous"])):
        fail("the version before %s did not come back" % build.revision)

def remove_canary(environment):
    kube.delete("apps/v1", "Deployment", "shop-canary", environment.attributes["namespace"])

def uninstall(environment):
    kube.delete("apps/v1", "Deployment", "shop", environment.attributes["namespace"])

phase("staging", work = [
    deploy(target("staging"), up = prepare, down = uninstall, on_failure = revert),
])

phase("production", work = [
    deploy(target("production"), up = start_canary, down = uninstall, on_failure = revert),
])
