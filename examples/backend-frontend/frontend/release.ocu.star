"""A site that is configured with the address of the backend in the same environment.

Its deploy is blocked until the backend is there, and runs again when the address changes.

Inputs:
    api: an address to use in place of the backend's, as the tests do.
"""

load("//environments.star", "ENVIRONMENTS")

def up(environment, api):
    host.shell('echo "frontend in $WHERE calls $API"', env = {"WHERE": environment.name, "API": api})

def discard(environment):
    host.shell('echo "dropped the unfinished frontend in $WHERE"', env = {"WHERE": environment.name})

for name in ENVIRONMENTS:
    deploy(environment(name), up = up, on_failure = discard, rollback = True, inputs = {
        "api": params.get("api", ref("backend/@/deploy/%s#output/url" % name)),
    })
